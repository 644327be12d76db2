namespace AdGen.Checkpointing;

/// <summary>The tangents of one set of sweeps. For a Hessian action they are part of each snapshot.</summary>
internal sealed class TangentStore(SweepState state, SnapshotFiles files) : EvictingStore(files)
{
    private readonly HashSet<Evictable> dropped = [];

    public override bool IsMissing(Evictable value) => dropped.Contains(value);

    /// <summary>After the tangent action of the value's block.</summary>
    public void Note(Evictable value)
    {
        dropped.Remove(value);
        if (!state.Tangents.IsUntouched(value.Variable.Slot))
            Present.Add(value);
    }

    /// <summary>Runs a block's tangent action again, for the outputs that are missing. It adds to all of them, so the others are put back.</summary>
    public void Repeat(Block block, List<Evictable> outputs)
    {
        HashSet<int> missing = [.. outputs.Where(IsMissing).Select(value => value.Variable.Slot)];
        List<(int Slot, double[]? Values)> others =
            [.. block.OutputSlots.ToArray().Where(slot => !missing.Contains(slot)).Select(slot => (slot, state.Tangents.IsUntouched(slot) ? null : state.Tangents.ToArray(slot)))];
        block.RunTangent();
        foreach ((int slot, double[]? values) in others)
        {
            state.Tangents.Clear(slot);
            if (values is not null)
                state.Tangents.Add(slot, values);
        }
        outputs.ForEach(Note);
    }

    protected override bool MustStay(Evictable value) => state.Plan!.Has(value.Variable.Slot, Marks.Sink) || state.Plan.Has(value.Variable.Slot, Marks.Source);

    protected override bool CanGoOnDisk(Evictable value) => true;

    protected override ReadOnlySpan<double> Flat(Evictable value) => state.Tangents[value.Variable.Slot];

    protected override void Put(Evictable value, double[] flat)
    {
        state.Tangents.Add(value.Variable.Slot, flat);
        Note(value);
    }

    protected override void Drop(Evictable value)
    {
        state.Tangents.Discard(value.Variable.Slot);
        dropped.Add(value);
    }
}
