namespace AdGen;

/// <summary>Numbers every double that lies between a plan's controls and its outputs. Those of one variable are consecutive.</summary>
internal sealed class ElementNodes
{
    public const int None = -1;

    private readonly Plan plan;
    private readonly int start;
    private readonly int[] firsts;

    public ElementNodes(Recording recording, Plan plan, int[] controls)
    {
        (this.plan, start) = (plan, controls.Min());
        firsts = new int[plan.End - start];
        for (int slot = start; slot < plan.End; slot++)
        {
            firsts[slot - start] = plan.IsMarked(slot) ? Count : None;
            Count = checked(Count + (plan.IsMarked(slot) ? recording.SizeAt(slot) : 0));
        }
    }

    public int Count { get; }

    /// <summary>The node of a variable's first element, or <see cref="None"/>.</summary>
    public int Of(int slot) => (uint)(slot - start) < (uint)firsts.Length ? firsts[slot - start] : None;

    /// <summary>The same for an output of a block, which has no say in a control.</summary>
    public int OfOutput(int slot) => plan.Has(slot, Marks.Held) ? None : Of(slot);

    /// <summary>The node of each element of some variables laid end to end.</summary>
    public int[] OfElements(IEnumerable<FlatPart> parts) =>
        [.. parts.SelectMany(part => Of(part.Slot) is >= 0 and int first ? Enumerable.Range(first, part.Size) : Enumerable.Repeat(None, part.Size))];
}
