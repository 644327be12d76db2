namespace AdGen;

/// <summary>Puts flat arrays end to end.</summary>
internal sealed class ConcatBlock(Recording recording) : LinearBlock(recording)
{
    public override string Name => "Concat";

    public static T Apply<T>(OverloadedType[] parts, Func<double[], T> wrap) where T : OverloadedType
    {
        double[] values = GC.AllocateUninitializedArray<double>(parts.Sum(part => (part ?? throw new ArgumentNullException(nameof(parts))).Size));
        int offset = 0;
        foreach (OverloadedType part in parts)
        {
            part.Flatten(part.Snapshot).CopyTo(values, offset);
            offset += part.Size;
        }
        T result = wrap(values);
        Operand[] operands = Array.ConvertAll(parts, part => new Operand(part));
        if (Operand.RecordingFor(operands) is not { } recording)
            return result;
        var block = new ConcatBlock(recording);
        Array.ForEach(operands, block.DependOn);
        return block.AddOutput(result);
    }

    internal override bool TryLinearize(Partials partials)
    {
        int node = partials.Nodes.Of(Output);
        for (int part = 0; part < DependencyCount; part++)
        {
            (int first, int size) = (NodeOf(partials, part), Recording.SizeAt(DependencySlots[part]));
            for (int i = 0; i < size && first >= 0; i++)
                partials.Add(node + i, first + i, 1);
            node += size;
        }
        return true;
    }

    protected override void Compute(Span<double> output)
    {
        for (int i = 0; i < DependencyCount; i++)
        {
            ReadOnlySpan<double> part = Input(i);
            part.CopyTo(output);
            output = output[part.Length..];
        }
    }

    protected override void PullBack(DerivativeField field)
    {
        ReadOnlySpan<double> weights = field[Output];
        foreach (int part in DependencySlots)
        {
            int size = Recording.SizeAt(part);
            if (State.IsMarked(part))
                field.Add(part, weights[..size]);
            weights = weights[size..];
        }
    }
}
