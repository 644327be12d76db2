using System.Numerics.Tensors;

namespace AdGen;

/// <summary>C = A B for row-major matrices. With a dimension of one it is a dot, matrix-vector or outer product.</summary>
internal sealed class ProductBlock : ArrayBlock
{
    private readonly Shape shape;

    private ProductBlock(Recording recording, OverloadedType a, OverloadedType b, Shape shape)
        : base(recording)
    {
        this.shape = shape;
        DependOn(a);
        DependOn(b);
    }

    public override string Name => "Dot";

    public static T Apply<T>(OverloadedType a, OverloadedType b, Shape shape, Func<double[], T> wrap) where T : OverloadedType
    {
        double[] values = new double[checked(shape.Rows * shape.Columns)];
        Multiply((double[])a.Snapshot, (double[])b.Snapshot, values, shape);
        T result = wrap(values);
        return Record(a, b, shape)?.AddOutput(result) ?? result;
    }

    public static AdScalar Dot(OverloadedType a, OverloadedType b)
    {
        var shape = new Shape(1, a.Size, 1);
        Span<double> value = [0];
        Multiply((double[])a.Snapshot, (double[])b.Snapshot, value, shape);
        return Record(a, b, shape)?.AddOutput(value[0]) ?? value[0];
    }

    internal override bool TryLinearize(Partials partials)
    {
        ReadOnlySpan<double> a = ValuesOf(0), b = ValuesOf(1);
        (int node, int firstA, int firstB) = (partials.Nodes.Of(Output), NodeOf(partials, 0), NodeOf(partials, 1));
        for (int entry = 0; entry < shape.Rows * shape.Columns; entry++)
        {
            for (int k = 0; k < shape.Inner; k++)
            {
                (int inA, int inB) = (entry / shape.Columns * shape.Inner + k, k * shape.Columns + entry % shape.Columns);
                if (firstA >= 0 && !IsAlwaysZero(1, b[inB]))
                    partials.Add(node + entry, firstA + inA, b[inB]);
                if (firstB >= 0 && !IsAlwaysZero(0, a[inA]))
                    partials.Add(node + entry, firstB + inB, a[inA]);
                if (firstA >= 0 && firstB >= 0)
                    partials.Couple(firstA + inA, firstB + inB);
            }
        }
        return true;
    }

    protected override void Compute(Span<double> output) => Multiply(ValuesOf(0), ValuesOf(1), output, shape);

    protected override void EvaluateTangent()
    {
        if (HasTangent(0))
            AddProduct(DerivativeOf(State.Tangents, 0), ValuesOf(1), State.Tangents[Output]);
        if (HasTangent(1))
            AddProduct(ValuesOf(0), DerivativeOf(State.Tangents, 1), State.Tangents[Output]);
    }

    protected override void PullBack(DerivativeField field)
    {
        if (IsMarked(0))
            AddToLeft(field[Output], ValuesOf(1), DerivativeOf(field, 0));
        if (IsMarked(1))
            AddToRight(ValuesOf(0), field[Output], DerivativeOf(field, 1));
    }

    protected override void AddCurvature()
    {
        if (IsMarked(0) && HasTangent(1))
            AddToLeft(State.Adjoints[Output], DerivativeOf(State.Tangents, 1), DerivativeOf(State.Hessians, 0));
        if (IsMarked(1) && HasTangent(0))
            AddToRight(DerivativeOf(State.Tangents, 0), State.Adjoints[Output], DerivativeOf(State.Hessians, 1));
    }

    private static ProductBlock? Record(OverloadedType a, OverloadedType b, Shape shape) =>
        Operand.RecordingFor(new Operand(a), new Operand(b)) is { } recording ? new ProductBlock(recording, a, b, shape) : null;

    // Values follow IEEE arithmetic, where the derivatives below let zero win over an infinity.
    private static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c, Shape shape)
    {
        (int rows, int inner, int columns) = shape;
        c.Clear();
        for (int i = 0; i < rows && inner > 0; i++)
        {
            Span<double> row = c.Slice(i * columns, columns);
            if (columns == 1)
                row[0] = TensorPrimitives.Dot(a.Slice(i * inner, inner), b);
            for (int k = 0; k < inner && columns > 1; k++)
                TensorPrimitives.MultiplyAdd(b.Slice(k * columns, columns), a[i * inner + k], row, row);
        }
    }

    /// <summary>C += A B.</summary>
    private void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c)
    {
        (int rows, int inner, int columns) = shape;
        for (int i = 0; i < rows; i++)
        {
            if (columns == 1)
                c[i] += ChainKernels.Dot(a.Slice(i * inner, inner), b);
            for (int k = 0; k < inner && columns > 1; k++)
                ChainKernels.AddScaled(a[i * inner + k], b.Slice(k * columns, columns), c.Slice(i * columns, columns));
        }
    }

    /// <summary>A += C Bᵀ.</summary>
    private void AddToLeft(ReadOnlySpan<double> c, ReadOnlySpan<double> b, Span<double> a)
    {
        (int rows, int inner, int columns) = shape;
        for (int i = 0; i < rows; i++)
        {
            if (columns == 1)
                ChainKernels.AddScaled(c[i], b, a.Slice(i * inner, inner));
            for (int k = 0; k < inner && columns > 1; k++)
                a[i * inner + k] += ChainKernels.Dot(c.Slice(i * columns, columns), b.Slice(k * columns, columns));
        }
    }

    /// <summary>B += Aᵀ C.</summary>
    private void AddToRight(ReadOnlySpan<double> a, ReadOnlySpan<double> c, Span<double> b)
    {
        (int rows, int inner, int columns) = shape;
        for (int i = 0; i < rows; i++)
        {
            if (columns == 1)
                ChainKernels.AddScaled(c[i], a.Slice(i * inner, inner), b);
            for (int k = 0; k < inner && columns > 1; k++)
                ChainKernels.AddScaled(a[i * inner + k], c.Slice(i * columns, columns), b.Slice(k * columns, columns));
        }
    }

    public readonly record struct Shape(int Rows, int Inner, int Columns);
}
