namespace AdGen.Solvers;

/// <summary>
/// Finds the best controls, from a function's current point, and leaves it at the best point. A step that gives NaN, or at
/// which a solve fails, is shortened.
/// </summary>
public static class Optimizer
{
    /// <summary>Finds a local minimum.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or the value or derivative at the start is not finite.</exception>
    public static OptimizationResult Minimize(ReducedFunctional functional, OptimizationOptions? options = null) => Optimize(functional, 1, options ?? new());

    /// <summary>Finds a local maximum.</summary>
    /// <inheritdoc cref="Minimize" path="/exception"/>
    public static OptimizationResult Maximize(ReducedFunctional functional, OptimizationOptions? options = null) => Optimize(functional, -1, options ?? new());

    /// <summary>Minimises the sum of the squares of a function's outputs, by Gauss–Newton steps in a trust region.</summary>
    /// <inheritdoc cref="Minimize" path="/exception"/>
    public static LeastSquaresResult LeastSquares(ReducedFunction residuals, OptimizationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        var problem = new LeastSquares(residuals.Replayer);
        var search = new Search(problem, options ?? new());
        bool isDense = problem.IsSmall && search.Options is { Equalities: null, Inequalities: null };
        Run(search, () => isDense ? new LevenbergMarquardt(search, problem) : new NewtonCg(search), isDense ? 0 : search.Tolerance);
        return new LeastSquaresResult(search, problem.Residuals(search.Best.Point), problem.IsSmall ? problem.Jacobian(search.Best.Point) : null);
    }

    private static OptimizationResult Optimize(ReducedFunctional functional, double sign, OptimizationOptions options)
    {
        ArgumentNullException.ThrowIfNull(functional);
        var search = new Search(new SignedFunctional(functional.Replayer, sign), options);
        Run(search, () => options.Method == OptimizationMethod.NewtonCg ? new NewtonCg(search) : new Lbfgs(search), search.Tolerance);
        search.Multipliers = Flat.Times(sign, search.Multipliers);
        return new OptimizationResult(search);
    }

    private static void Run(Search search, Func<IStepper> method, double tolerance)
    {
        try
        {
            if (search.Options is { Equalities: null, Inequalities: null })
                search.Run(method(), tolerance);
            else
                new AugmentedLagrangian(search.Objective, search.Options).Run(search, method);
        }
        catch (OperationCanceledException) when (search.IsCancelled)
        {
            // A solve inside the functional has the same token.
            search.Status = OptimizationStatus.Canceled;
        }
        finally
        {
            search.Objective.LeaveAt(search.Best.Point);
        }
    }
}
