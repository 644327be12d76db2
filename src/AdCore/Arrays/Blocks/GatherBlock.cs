using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>Copies a regular pattern of elements: a slice, a row or column, a transpose, or all of them in a new shape.</summary>
internal sealed class GatherBlock : LinearBlock
{
    private readonly Layout layout;

    private GatherBlock(Recording recording, OverloadedType source, Layout layout, string name)
        : base(recording)
    {
        (this.layout, Name) = (layout, name);
        DependOn(source);
    }

    public override string Name { get; }

    public static T Apply<T>(OverloadedType source, Layout layout, Func<double[], T> wrap, [CallerMemberName] string name = "")
        where T : OverloadedType
    {
        double[] values = GC.AllocateUninitializedArray<double>(layout.Rows * layout.Columns);
        Gather(source.Flatten(source.Snapshot), layout, values);
        T result = wrap(values);
        return Operand.RecordingFor(new Operand(source)) is { } recording ? new GatherBlock(recording, source, layout, name).AddOutput(result) : result;
    }

    internal override bool TryLinearize(Partials partials)
    {
        (int node, int first) = (partials.Nodes.Of(Output), NodeOf(partials, 0) + layout.Start);
        for (int row = 0; row < layout.Rows; row++)
        {
            for (int column = 0; column < layout.Columns; column++)
                partials.Add(node++, first + row * layout.RowStep + column * layout.ColumnStep, 1);
        }
        return true;
    }

    protected override void Compute(Span<double> output) => Gather(Input(0), layout, output);

    protected override void PullBack(DerivativeField field)
    {
        if (!IsMarked(0))
            return;
        Span<double> target = DerivativeOf(field, 0);
        ReadOnlySpan<double> weights = field[Output];
        for (int row = 0; row < layout.Rows && layout.Columns > 0; row++)
        {
            ReadOnlySpan<double> from = weights.Slice(row * layout.Columns, layout.Columns);
            Span<double> to = target[(layout.Start + row * layout.RowStep)..];
            if (layout.ColumnStep == 1)
            {
                TensorPrimitives.Add(to[..from.Length], from, to);
                continue;
            }
            for (int column = 0; column < from.Length; column++)
                to[column * layout.ColumnStep] += from[column];
        }
    }

    private static void Gather(ReadOnlySpan<double> source, Layout layout, Span<double> output)
    {
        for (int row = 0; row < layout.Rows && layout.Columns > 0; row++)
        {
            ReadOnlySpan<double> from = source[(layout.Start + row * layout.RowStep)..];
            Span<double> to = output.Slice(row * layout.Columns, layout.Columns);
            if (layout.ColumnStep == 1)
            {
                from[..to.Length].CopyTo(to);
                continue;
            }
            for (int column = 0; column < to.Length; column++)
                to[column] = from[column * layout.ColumnStep];
        }
    }

    /// <summary>Element (r, c) of the output is element Start + r · RowStep + c · ColumnStep of the source.</summary>
    public readonly record struct Layout(int Start, int Rows, int RowStep, int Columns, int ColumnStep)
    {
        public static Layout Run(int start, int length, int step = 1) => new(start, 1, 0, length, step);
    }
}
