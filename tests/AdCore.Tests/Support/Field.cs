using AdGen;
using AdGen.Tests;

[assembly: RegisterOverloadedType(typeof(AdField))]

namespace AdGen.Tests;

/// <summary>Values on cells of different widths.</summary>
public sealed class Field(double[] widths, double[] values)
{
    public double[] Widths { get; } = widths;

    public double[] Values { get; } = values;

    public double[] Workspace { get; } = new double[1000];
}

public sealed class AdField(Field value) : OverloadedType<Field>(value)
{
    public static implicit operator AdField(Field value) => new(value);

    protected override object CreateCheckpoint(Field value) => (value.Widths, value.Values.ToArray());

    protected override Field RestoreCheckpoint(object checkpoint)
    {
        (double[] widths, double[] values) = ((double[], double[]))checkpoint;
        return new Field(widths, [.. values]);
    }

    protected override double[] ToFlatArray(Field value) => value.Values;

    protected override Field FromFlatArray(Field example, ReadOnlySpan<double> flat) => new(example.Widths, flat.ToArray());

    protected override bool DifferOnlyInNumbers(Field first, Field second) => first.Widths == second.Widths;

    protected override double InnerProduct(Field example, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += example.Widths[i] * a[i] * b[i];
        return sum;
    }

    protected override void RieszMap(Field example, Span<double> derivative)
    {
        for (int i = 0; i < derivative.Length; i++)
            derivative[i] /= example.Widths[i];
    }
}
