namespace AdGen.Solvers;

/// <summary>Settings for <see cref="Optimizer"/>.</summary>
public sealed record OptimizationOptions
{
    /// <summary>The most iterations to take.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>Stop when the norm of the gradient is this small, or this fraction of the first one if that was below 1.</summary>
    public double GradientTolerance { get; init; } = 1e-8;

    /// <summary>The number of past steps that L-BFGS remembers. Each takes two arrays the size of the controls.</summary>
    public int Memory { get; init; } = 10;

    /// <summary>Told about the start and each iteration.</summary>
    public IProgress<OptimizationProgress>? Progress { get; init; }

    /// <summary>Stops the search, which then returns its best point.</summary>
    public CancellationToken CancellationToken { get; init; }
}
