namespace AdGen;

/// <summary>An array, its first dependency, with some elements replaced by scalars, the others.</summary>
internal sealed class SetElementsBlock : LinearBlock
{
    private readonly int[] indices;

    public SetElementsBlock(Recording recording, BlockVariable array, bool arrayIsConstant, int[] indices, Func<int, AdScalar> elementAt)
        : base(recording)
    {
        this.indices = indices;
        DependOn(arrayIsConstant ? recording.AddConstant(0, array) : array.Slot);
        foreach (int index in indices)
            DependOn(elementAt(index));
    }

    public override string Name => "SetElements";

    internal override bool TryLinearize(Partials partials)
    {
        (int node, int first) = (partials.Nodes.Of(Output), NodeOf(partials, 0));
        for (int k = 0; k < indices.Length; k++)
        {
            if (NodeOf(partials, k + 1) >= 0)
                partials.Add(node + indices[k], NodeOf(partials, k + 1), 1);
        }
        for (int i = 0, next = 0; first >= 0 && i < Recording.SizeAt(Output); i++)
        {
            if (next < indices.Length && indices[next] == i)
                next++;
            else
                partials.Add(node + i, first + i, 1);
        }
        return true;
    }

    protected override void Compute(Span<double> output)
    {
        Input(0).CopyTo(output);
        for (int i = 0; i < indices.Length; i++)
            output[indices[i]] = Input(i + 1)[0];
    }

    protected override void PullBack(DerivativeField field)
    {
        ReadOnlySpan<double> weights = field[Output];
        double[] scalars = field.Scalars;
        ReadOnlySpan<int> elements = DependencySlots[1..];
        for (int i = 0; i < indices.Length; i++)
            scalars[elements[i]] += weights[indices[i]];
        if (!IsMarked(0))
            return;
        using var surviving = new Scratch(weights.Length);
        weights.CopyTo(surviving.Span);
        foreach (int index in indices)
            surviving.Span[index] = 0;
        field.Add(DependencySlots[0], surviving.Span);
    }
}
