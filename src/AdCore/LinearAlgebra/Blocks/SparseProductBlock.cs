namespace AdGen;

/// <summary>y = A x, from the entries of a sparse A.</summary>
internal sealed class SparseProductBlock(Recording recording, MatrixLayout layout) : ArrayBlock(recording)
{
    public override string Name => "SparseDot";

    public static AdVector Apply(MatrixLayout layout, AdVector entries, AdVector x)
    {
        double[] y = new double[layout.Rows];
        Multiply(layout, entries.Elements, x.Elements, y);
        if (Operand.RecordingFor(new Operand(entries), new Operand(x)) is not { } recording)
            return AdVector.Wrap(y);
        var block = new SparseProductBlock(recording, layout);
        block.DependOn(entries);
        block.DependOn(x);
        return block.AddOutput(AdVector.Wrap(y));
    }

    internal override bool TryLinearize(Partials partials)
    {
        ReadOnlySpan<double> entries = ValuesOf(0), x = ValuesOf(1);
        (int node, int firstEntry, int firstX) = (partials.Nodes.Of(Output), NodeOf(partials, 0), NodeOf(partials, 1));
        for (int entry = 0; entry < entries.Length; entry++)
        {
            (int row, int column) = layout[entry];
            if (firstEntry >= 0)
                partials.Add(node + row, firstEntry + entry, x[column]);
            if (firstX >= 0)
                partials.Add(node + row, firstX + column, entries[entry]);
            if (firstEntry >= 0 && firstX >= 0)
                partials.Couple(firstEntry + entry, firstX + column);
        }
        return true;
    }

    protected override void Compute(Span<double> output) => Multiply(layout, ValuesOf(0), ValuesOf(1), output);

    protected override void EvaluateTangent()
    {
        if (HasTangent(0))
            layout.AddProduct(1, DerivativeOf(State.Tangents, 0), isTransposed: false, ValuesOf(1), State.Tangents[Output]);
        if (HasTangent(1))
            layout.AddProduct(1, ValuesOf(0), isTransposed: false, DerivativeOf(State.Tangents, 1), State.Tangents[Output]);
    }

    protected override void PullBack(DerivativeField field)
    {
        if (IsMarked(0))
            layout.AddOuter(1, field[Output], ValuesOf(1), DerivativeOf(field, 0));
        if (IsMarked(1))
            layout.AddProduct(1, ValuesOf(0), isTransposed: true, field[Output], DerivativeOf(field, 1));
    }

    protected override void AddCurvature()
    {
        if (IsMarked(0) && HasTangent(1))
            layout.AddOuter(1, State.Adjoints[Output], DerivativeOf(State.Tangents, 1), DerivativeOf(State.Hessians, 0));
        if (IsMarked(1) && HasTangent(0))
            layout.AddProduct(1, DerivativeOf(State.Tangents, 0), isTransposed: true, State.Adjoints[Output], DerivativeOf(State.Hessians, 1));
    }

    private static void Multiply(MatrixLayout layout, ReadOnlySpan<double> entries, ReadOnlySpan<double> x, Span<double> y)
    {
        y.Clear();
        for (int entry = 0; entry < entries.Length; entry++)
            y[layout[entry].Row] += entries[entry] * x[layout[entry].Column];
    }
}
