namespace AdGen;

/// <summary>
/// Keeps a block away from those of its outputs that are controls: it sees no adjoint in them, and what it writes to
/// them is undone.
/// </summary>
internal sealed class HiddenOutputs : IDisposable
{
    private readonly Recording recording;
    private readonly List<SavedValue> values = [];
    private readonly List<(DerivativeField Field, int Slot, double[] Values)> derivatives = [];

    public HiddenOutputs(Block block, SweepState state)
    {
        recording = block.Recording;
        foreach (int slot in block.OutputSlots)
        {
            if (!state.Plan!.Has(slot, Marks.Held))
                continue;
            values.Add(recording.Save(slot));
            Save(state.Tangents, slot);
            Save(state.Adjoints, slot).Clear();
            Save(state.Hessians, slot).Clear();
        }
    }

    public void Dispose()
    {
        values.ForEach(recording.Restore);
        foreach ((DerivativeField field, int slot, double[] saved) in derivatives)
            saved.CopyTo(field[slot]);
    }

    private Span<double> Save(DerivativeField field, int slot)
    {
        derivatives.Add((field, slot, field.ToArray(slot)));
        return field[slot];
    }
}
