namespace AdGen.Solvers;

/// <summary>Why an optimisation stopped.</summary>
public enum OptimizationStatus
{
    /// <summary>The gradient and the constraints met their tolerances, or any further gain is lost in rounding.</summary>
    Converged,

    /// <summary>The iterations ran out.</summary>
    IterationLimit,

    /// <summary>No step improves the value: there is a kink, the edge of the domain, or a wrong rule.</summary>
    LineSearchFailed,

    /// <summary>The cancellation token was set.</summary>
    Canceled,

    /// <summary>No point was found at which the constraints hold.</summary>
    Infeasible,
}

/// <summary>The state of an optimisation after an iteration.</summary>
/// <param name="Iteration">The number of iterations so far.</param>
/// <param name="Value">The value of the functional.</param>
/// <param name="GradientNorm">The norm of the gradient in the controls' inner products, without what bounds and constraints hold back.</param>
public readonly record struct OptimizationProgress(int Iteration, double Value, double GradientNorm);

/// <summary>The best point that an optimisation found.</summary>
public class OptimizationResult
{
    internal OptimizationResult(Search search) =>
        (Status, Point, Value, GradientNorm, Iterations, Evaluations, ConstraintViolation, Multipliers) =
        (search.Status, search.Best.Point, search.Best.Reported, search.GradientNorm, search.Iterations, search.Evaluations, search.Violation, search.Multipliers);

    /// <summary>Why the search stopped.</summary>
    public OptimizationStatus Status { get; }

    /// <summary>The controls, flattened.</summary>
    public double[] Point { get; }

    /// <summary>The value at <see cref="Point"/>.</summary>
    public double Value { get; }

    /// <summary>The norm of the gradient at <see cref="Point"/>, without what bounds and constraints hold back.</summary>
    public double GradientNorm { get; }

    /// <summary>The most by which a constraint fails to hold.</summary>
    public double ConstraintViolation { get; }

    /// <summary>For each equality and then each inequality, the rate at which the best value changes if its zero is raised.</summary>
    public double[] Multipliers { get; }

    /// <summary>The number of steps taken.</summary>
    public int Iterations { get; }

    /// <summary>The number of points at which the functional was evaluated.</summary>
    public int Evaluations { get; }

    /// <summary>The status, the value and the effort.</summary>
    public override string ToString() => FormattableString.Invariant($"{Status} at value {Value} after {Iterations} iterations and {Evaluations} evaluations");
}
