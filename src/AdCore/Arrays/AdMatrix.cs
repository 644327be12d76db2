using System.Diagnostics.CodeAnalysis;
using MathNet.Numerics.LinearAlgebra;
using Layout = AdGen.GatherBlock.Layout;

namespace AdGen;

/// <summary>
/// A dense matrix whose operations are recorded on the working tape, each as one block. <c>*</c> is elementwise, and
/// <see cref="Dot(AdMatrix)"/> is the matrix product. Its flat array goes row by row.
/// </summary>
public sealed partial class AdMatrix : AdArray<AdMatrix, double[,]>
{
    /// <summary>Makes a constant matrix of zeros.</summary>
    public AdMatrix(int rows, int columns)
        : this(rows, columns, new double[SizeOf(rows, columns)])
    {
    }

    /// <summary>Makes a constant matrix from a copy of the values.</summary>
    public AdMatrix(double[,] values)
        : this((values ?? throw new ArgumentNullException(nameof(values))).GetLength(0), values.GetLength(1), CopyOf(RowMajor.Span(values)))
    {
    }

    /// <summary>A constant that keeps the given array, which nobody may change afterwards.</summary>
    internal AdMatrix(int rows, int columns, double[] flat)
        : base(flat) => (RowCount, ColumnCount) = (rows, columns);

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    private protected override string Shape => FormattableString.Invariant($"{RowCount} × {ColumnCount}");

    /// <summary>One element. Reading and writing take the same time however large the matrix is.</summary>
    public AdScalar this[int row, int column]
    {
        get => GetElement(IndexOf(row, column));
        set => SetElement(IndexOf(row, column), value);
    }

    /// <summary>A copy of the given rows and columns.</summary>
    public AdMatrix this[Range rows, Range columns]
    {
        get
        {
            int top = rows.Start.GetOffset(RowCount), left = columns.Start.GetOffset(ColumnCount);
            return Slice(top, rows.End.GetOffset(RowCount) - top, left, columns.End.GetOffset(ColumnCount) - left);
        }
    }

    /// <summary>Makes a constant matrix from a copy of the values.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static implicit operator AdMatrix?(double[,]? values) => values is null ? null : new AdMatrix(values);

    /// <summary>Makes a constant matrix from a dense copy of the values.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static implicit operator AdMatrix?(Matrix<double>? values) =>
        values is null ? null : new AdMatrix(values.RowCount, values.ColumnCount, values.ToRowMajorArray());

    /// <summary>Makes a matrix with the given rows.</summary>
    public static AdMatrix FromRows(params ReadOnlySpan<AdVector> rows) => Stack([.. rows], row => (1, row.Length));

    /// <summary>Makes a matrix with the given columns.</summary>
    public static AdMatrix FromColumns(params ReadOnlySpan<AdVector> columns) => FromRows(columns).Transpose();

    /// <summary>Puts matrices one below the other.</summary>
    public static AdMatrix ConcatRows(params ReadOnlySpan<AdMatrix> parts) => Stack([.. parts], part => (part.RowCount, part.ColumnCount));

    /// <summary>Puts matrices side by side.</summary>
    public static AdMatrix ConcatColumns(params ReadOnlySpan<AdMatrix> parts) =>
        ConcatRows([.. parts.ToArray().Select(part => part?.Transpose()!)]).Transpose();

    /// <summary>A copy of one row.</summary>
    public AdVector Row(int row)
    {
        CheckRange(row, 1, RowCount, "rows");
        return Line(row * ColumnCount, ColumnCount, 1);
    }

    /// <summary>A copy of one column.</summary>
    public AdVector Column(int column)
    {
        CheckRange(column, 1, ColumnCount, "columns");
        return Line(column, RowCount, ColumnCount);
    }

    /// <summary>A copy of the main diagonal.</summary>
    public AdVector Diagonal() => Line(0, Math.Min(RowCount, ColumnCount), ColumnCount + 1);

    /// <summary>The sum of each row.</summary>
    public AdVector RowSums() => Dot(Ones(ColumnCount));

    /// <summary>The sum of each column.</summary>
    public AdVector ColumnSums() => Ones(RowCount).Dot(this);

    /// <summary>The transpose.</summary>
    public AdMatrix Transpose() =>
        GatherBlock.Apply(this, new Layout(0, ColumnCount, 1, RowCount, ColumnCount), flat => new AdMatrix(ColumnCount, RowCount, flat));

    /// <summary>The matrix product.</summary>
    public AdMatrix Dot(AdMatrix other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return other.RowCount == ColumnCount
            ? ProductBlock.Apply(this, other, new(RowCount, ColumnCount, other.ColumnCount), flat => new AdMatrix(RowCount, other.ColumnCount, flat))
            : throw new ArgumentException($"A {Shape} matrix cannot multiply a {other.Shape} matrix.", nameof(other));
    }

    /// <summary>This matrix times a vector.</summary>
    public AdVector Dot(AdVector vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        return vector.Length == ColumnCount
            ? ProductBlock.Apply(this, vector, new(RowCount, ColumnCount, 1), AdVector.Wrap)
            : throw new ArgumentException($"A {Shape} matrix cannot multiply a vector of {vector.Length} elements.", nameof(vector));
    }

    /// <summary>A copy of the plain values. The tape does not follow it.</summary>
    public double[,] ToArray() => RowMajor.ToArray(Elements, RowCount, ColumnCount);

    /// <summary>A copy of the plain values. The tape does not follow it.</summary>
    public Matrix<double> ToMathNet() => RowMajor.ToMathNet(Elements, RowCount, ColumnCount);

    /// <summary>The first few values of the first few rows.</summary>
    public override string ToString() => ArrayText.List(
        Enumerable.Range(0, Math.Min(RowCount, ArrayText.MostShown)).Select(row => ArrayText.Of(Elements.Slice(row * ColumnCount, ColumnCount))),
        RowCount);

    internal override int[] DimensionsFor(int size) => [RowCount, ColumnCount];

    internal override string? ShapeMismatch(double[,] value, int size) => value.GetLength(0) == RowCount && value.GetLength(1) == ColumnCount
        ? null
        : $"{value.GetLength(0)} × {value.GetLength(1)} elements where the recorded value has {Shape}";

    /// <inheritdoc/>
    protected override object CreateCheckpoint(double[,] value) => ToFlatArray(value);

    /// <inheritdoc/>
    protected override double[,] RestoreCheckpoint(object checkpoint) => RowMajor.ToArray((double[])checkpoint, RowCount, ColumnCount);

    /// <inheritdoc/>
    protected override double[] ToFlatArray(double[,] value) => CopyOf(RowMajor.Span(value));

    /// <inheritdoc/>
    protected override double[,] FromFlatArray(double[,] example, ReadOnlySpan<double> flat) => RowMajor.ToArray(flat, RowCount, ColumnCount);

    private protected override bool HasShapeOf(AdMatrix other) => (RowCount, ColumnCount) == (other.RowCount, other.ColumnCount);

    private protected override AdMatrix Shaped(double[] flat) => new(RowCount, ColumnCount, flat);

    private static int SizeOf(int rows, int columns) => rows >= 0 && columns >= 0 && (long)rows * columns <= Array.MaxLength
        ? rows * columns
        : throw new ArgumentOutOfRangeException(nameof(rows), $"A matrix cannot have {rows} × {columns} elements.");

    private static AdVector Ones(int length) => AdVector.Wrap([.. Enumerable.Repeat(1.0, length)]);

    private static AdMatrix Stack<T>(T[] parts, Func<T, (int Rows, int Columns)> shapeOf) where T : OverloadedType
    {
        (int Rows, int Columns)[] shapes = [.. parts.Select(part => shapeOf(part ?? throw new ArgumentNullException(nameof(parts))))];
        int[] widths = [.. shapes.Select(shape => shape.Columns).Distinct()];
        return widths.Length <= 1
            ? ConcatBlock.Apply([.. parts], flat => new AdMatrix(shapes.Sum(shape => shape.Rows), widths.FirstOrDefault(), flat))
            : throw new ArgumentException($"The parts do not line up: one is {widths[0]} elements across and another {widths[1]}.", nameof(parts));
    }

    private AdMatrix Slice(int top, int rows, int left, int columns)
    {
        CheckRange(top, rows, RowCount, "rows");
        CheckRange(left, columns, ColumnCount, "columns");
        return GatherBlock.Apply(this, new Layout(top * ColumnCount + left, rows, ColumnCount, columns, 1), flat => new AdMatrix(rows, columns, flat));
    }

    private int IndexOf(int row, int column) => (uint)row < (uint)RowCount && (uint)column < (uint)ColumnCount
        ? row * ColumnCount + column
        : throw new ArgumentOutOfRangeException(nameof(row), $"There is no element ({row}, {column}) in a {Shape} matrix.");
}
