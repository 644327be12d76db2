namespace AdGenerator.Optimizing;

/// <summary>What the passes may do to the sweeps of one method.</summary>
/// <param name="Simplifies">False to do only what is needed.</param>
internal sealed record Tuning(bool Simplifies)
{
    /// <summary>False where a local function could not reach the instance.</summary>
    public bool AllowsKernels { get; init; }

    /// <summary>
    /// Whether the last bits of values may change, through the order of a sum or a function's vector form.
    /// </summary>
    public bool MayReorder { get; init; }

    public bool UsesThreads { get; init; }

    /// <summary>Whether the IR is checked after each pass.</summary>
    public bool Verifies { get; init; }

    /// <summary>Whether the IR after each pass is written to the generated file, as comments.</summary>
    public bool Dumps { get; init; }

    public CancellationToken Cancellation { get; init; }
}
