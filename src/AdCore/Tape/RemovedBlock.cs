namespace AdGen;

/// <summary>Stands where optimising a tape removed a block, so that a sweep that needs it fails instead of missing a term.</summary>
internal sealed class RemovedBlock : Block
{
    public RemovedBlock(Block removed)
        : base(removed.Recording)
    {
        foreach (int slot in removed.DependencySlots)
            DependOn(slot);
        foreach (int slot in removed.OutputSlots)
            AddOutputSlot(slot);
        (Name, SteersProgram) = (removed.Name, removed.SteersProgram);
    }

    public override string Name { get; }

    internal override bool SteersProgram { get; }

    public static InvalidOperationException Needed(string what) => new(
        $"{what} that this needs was removed when the tape was optimised for other controls or functionals. Optimise a Copy() of the tape instead.");

    internal override bool TryLinearize(Partials partials) => throw Needed("A block");

    protected override void Recompute() => throw Needed("A block");

    protected override void EvaluateTangent() => throw Needed("A block");

    protected override void EvaluateAdjoint() => throw Needed("A block");

    protected override void EvaluateHessian() => throw Needed("A block");
}
