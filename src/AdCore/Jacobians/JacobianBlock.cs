using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace AdGen;

/// <summary>The derivative of one output by one control: a matrix with a row for each element of the output, and a column for each of the control.</summary>
public sealed class JacobianBlock : DenseMatrix
{
    internal JacobianBlock(Matrix<double> entries, int[] outputShape, int[] controlShape)
        : base(entries.RowCount, entries.ColumnCount, entries.ToColumnMajorArray()) => (OutputShape, ControlShape) = ([.. outputShape], [.. controlShape]);

    /// <summary>The output's length along each axis. A scalar has none, and a type of your own has one.</summary>
    public IReadOnlyList<int> OutputShape { get; }

    /// <summary>The control's length along each axis.</summary>
    public IReadOnlyList<int> ControlShape { get; }

    /// <summary>The derivative of one element by another, each with an index for each of its axes.</summary>
    public double Entry(ReadOnlySpan<int> output, ReadOnlySpan<int> control) => At(Flat(output, OutputShape, nameof(output)), Flat(control, ControlShape, nameof(control)));

    private static int Flat(ReadOnlySpan<int> index, IReadOnlyList<int> shape, string name)
    {
        int[] given = index.ToArray();
        return given.Length == shape.Count && given.Zip(shape).All(axis => (uint)axis.First < (uint)axis.Second)
            ? given.Zip(shape).Aggregate(0, (flat, axis) => flat * axis.Second + axis.First)
            : throw new ArgumentOutOfRangeException(name, $"There is no element [{string.Join(", ", given)}] in the shape [{string.Join(", ", shape)}].");
    }
}
