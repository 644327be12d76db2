namespace AdGen.Solvers;

/// <summary>How <see cref="Optimizer"/> chooses its steps. Both take memory in proportion to the controls.</summary>
public enum OptimizationMethod
{
    /// <summary>Limited-memory BFGS, which needs only gradients.</summary>
    Lbfgs,

    /// <summary>Newton's method in a trust region, by conjugate gradients on Hessian actions.</summary>
    NewtonCg,
}

/// <summary>Settings for <see cref="Optimizer"/>.</summary>
public sealed record OptimizationOptions
{
    /// <summary>The method. Least squares has its own.</summary>
    public OptimizationMethod Method { get; init; }

    /// <summary>The least value of each control, flattened. Nothing is evaluated outside the bounds.</summary>
    public IReadOnlyList<double>? Lower { get; init; }

    /// <summary>The greatest value of each control, flattened.</summary>
    public IReadOnlyList<double>? Upper { get; init; }

    /// <summary>A function of the same controls, in the same order, whose outputs must all be zero.</summary>
    public ReducedFunction? Equalities { get; init; }

    /// <summary>A function of the same controls, in the same order, whose outputs must all be zero or more.</summary>
    public ReducedFunction? Inequalities { get; init; }

    /// <summary>The most iterations to take.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>
    /// Stop when the norm of the gradient is this small, or this fraction of the first one if that was below 1. Least squares
    /// stops when the step that remains is this fraction of a standard error.
    /// </summary>
    public double GradientTolerance { get; init; } = 1e-8;

    /// <summary>How far a constraint may be from holding.</summary>
    public double ConstraintTolerance { get; init; } = 1e-8;

    /// <summary>The number of past steps that L-BFGS remembers. Each takes two arrays the size of the controls.</summary>
    public int Memory { get; init; } = 10;

    /// <summary>Told about the start and each iteration.</summary>
    public IProgress<OptimizationProgress>? Progress { get; init; }

    /// <summary>Stops the search, which then returns its best point.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal void Check()
    {
        ArgumentOutOfRangeException.ThrowIfNegative(MaxIterations);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Memory);
        if (!(GradientTolerance >= 0 && ConstraintTolerance >= 0) || !Enum.IsDefined(Method))
            throw new ArgumentOutOfRangeException(nameof(Method), "A tolerance cannot be negative or NaN, and the method must be one of those named.");
    }
}
