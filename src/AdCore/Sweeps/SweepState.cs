namespace AdGen;

/// <summary>The derivatives of one set of sweeps, and the plan that they follow.</summary>
internal sealed class SweepState(Recording recording) : IDisposable
{
    public DerivativeField Tangents { get; } = new(recording);

    public DerivativeField Adjoints { get; } = new(recording);

    public DerivativeField Hessians { get; } = new(recording);

    public Plan? Plan { get; set; }

    /// <summary>Set for a sweep that carries many directions, or finds a pattern.</summary>
    public Partials? Partials { get; set; }

    /// <summary>Whether a reverse sweep leaves the adjoints of intermediate arrays, or frees them as it goes.</summary>
    public bool KeepsIntermediates { get; init; } = true;

    /// <summary>Whether a Hessian sweep will follow the tangent sweep.</summary>
    public bool IsSecondOrder { get; set; }

    /// <summary>What checkpointing knows of the tangents that it has dropped.</summary>
    public IDisposable? Evicted { get; set; }

    public bool IsMarked(int slot) => Plan is { HasMarks: true } plan ? plan.IsMarked(slot) : recording.Records[slot].Form != Form.Constant;

    public void Dispose()
    {
        Plan = null;
        Evicted?.Dispose();
        Tangents.Dispose();
        Adjoints.Dispose();
        Hessians.Dispose();
    }
}
