namespace AdGenerator.Optimizing;

/// <summary>What the optimiser may do to the sweeps of one method.</summary>
/// <param name="Simplifies">False to do nothing at all.</param>
internal sealed record Tuning(bool Simplifies)
{
    /// <summary>False where a local function could not reach the instance.</summary>
    public bool AllowsKernels { get; init; }

    /// <summary>Whether the last bits of values may change, through the order of a sum or a function's vector form.</summary>
    public bool MayReorder { get; init; }

    public bool UsesThreads { get; init; }
}
