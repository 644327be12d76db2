namespace AdGen.Solvers;

/// <summary>Finds the controls at which a functional is least.</summary>
public static class Optimizer
{
    /// <summary>Minimises by L-BFGS from the functional's current point, and leaves it at the best point. Steps that give NaN are shortened.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or the value or derivative at the start is not finite.</exception>
    public static OptimizationResult Minimize(ReducedFunctional functional, OptimizationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(functional);
        options ??= new OptimizationOptions();
        ArgumentOutOfRangeException.ThrowIfNegative(options.MaxIterations);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Memory);
        if (!(options.GradientTolerance >= 0))
            throw new ArgumentOutOfRangeException(nameof(options), options.GradientTolerance, "The gradient tolerance cannot be negative or NaN.");
        return new Lbfgs(new Objective(functional), options).Run();
    }
}
