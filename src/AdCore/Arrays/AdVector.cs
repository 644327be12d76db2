using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>A vector whose operations are recorded on the working tape, each as one block. Like an array, it is a reference that can be written to.</summary>
[CollectionBuilder(typeof(AdVector), nameof(Create))]
public sealed partial class AdVector : AdArray<AdVector, double[]>, IEnumerable<AdScalar>
{
    private static readonly AdVector SharedKind = Wrap([]);

    /// <summary>Makes a constant vector of zeros.</summary>
    public AdVector(int length)
        : base(length >= 0 ? new double[length] : throw new ArgumentOutOfRangeException(nameof(length), length, "A length cannot be negative."))
    {
    }

    /// <summary>Makes a constant vector from a copy of the values.</summary>
    public AdVector(ReadOnlySpan<double> values)
        : base(CopyOf(values))
    {
    }

    private AdVector(Kept kept)
        : base(kept.Values)
    {
    }

    /// <summary>The number of elements.</summary>
    public int Length => Size;

    internal override OverloadedType Kind => SharedKind;

    private protected override string Shape => FormattableString.Invariant($"{Length}");

    /// <summary>One element. Reading and writing take the same time however long the vector is.</summary>
    public AdScalar this[int index]
    {
        get => GetElement(Checked(index));
        set => SetElement(Checked(index), value);
    }

    /// <summary>A copy of some elements, or their replacement.</summary>
    public AdVector this[Range range]
    {
        get
        {
            (int start, int length) = Checked(range);
            return Slice(start, length);
        }
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            (int start, int length) = Checked(range);
            Errors.RequireLength(length, value.Length, "the range has", "vector");
            // Checkpointing can drop arrays, but not a record for each element.
            if (ThreadContext.Current.Annotating?.Checkpointer is not null && length > Length / 16)
            {
                Assign(length == Length ? value : Concat(Slice(0, start), value, Slice(start + length, Length - start - length)));
                return;
            }
            foreach ((int offset, AdScalar element) in value.ToScalars().Index())
                SetElement(start + offset, element);
        }
    }

    /// <summary>Makes a constant vector from a copy of the values.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static implicit operator AdVector?(double[]? values) => values is null ? null : new AdVector(values.AsSpan());

    /// <summary>Makes a constant vector from a copy of the values.</summary>
    public static implicit operator AdVector(ReadOnlySpan<double> values) => new(values);

    /// <summary>Makes a constant vector from a copy of the values.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static implicit operator AdVector?(Vector<double>? values) => values is null ? null : Wrap(values.ToArray());

    /// <summary>Makes a vector of scalars, as the collection expression <c>[x, y]</c> does.</summary>
    public static AdVector Create(params ReadOnlySpan<AdScalar> elements)
    {
        var vector = new AdVector(elements.Length);
        for (int i = 0; i < elements.Length; i++)
            vector.SetElement(i, elements[i]);
        return vector;
    }

    /// <summary>Puts vectors end to end.</summary>
    public static AdVector Concat(params ReadOnlySpan<AdVector> parts) => ConcatBlock.Apply([.. parts], Wrap);

    /// <summary>A copy of some elements.</summary>
    public AdVector Slice(int start, int length)
    {
        CheckRange(start, length, Length, "elements");
        return Line(start, length, 1);
    }

    /// <summary>The elements as a matrix, row by row.</summary>
    public AdMatrix Reshape(int rows, int columns) => rows >= 0 && columns >= 0 && (long)rows * columns == Length
        ? GatherBlock.Apply(this, GatherBlock.Layout.Run(0, Length), flat => new AdMatrix(rows, columns, flat))
        : throw new ArgumentException($"A vector of {Length} elements cannot become a {rows} × {columns} matrix.");

    /// <summary>The dot product.</summary>
    public AdScalar Dot(AdVector other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Errors.RequireLength(Length, other.Length, "this one has", "vector");
        return ProductBlock.Dot(this, other);
    }

    /// <summary>This vector, as a row, times a matrix.</summary>
    public AdVector Dot(AdMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix.RowCount == Length
            ? ProductBlock.Apply(this, matrix, new(1, Length, matrix.ColumnCount), Wrap)
            : throw new ArgumentException($"A vector of {Length} elements cannot multiply a matrix with {matrix.RowCount} rows.", nameof(matrix));
    }

    /// <summary>The matrix of the products of each element here, by row, and each of the other vector, by column.</summary>
    public AdMatrix Outer(AdVector other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return ProductBlock.Apply(this, other, new(Length, 1, other.Length), flat => new AdMatrix(Length, other.Length, flat));
    }

    /// <summary>The elements as scalars that the tape follows.</summary>
    public AdScalar[] ToScalars()
    {
        var scalars = new AdScalar[Length];
        for (int i = 0; i < scalars.Length; i++)
            scalars[i] = GetElement(i);
        return scalars;
    }

    /// <summary>A copy of the plain values. The tape does not follow it.</summary>
    public double[] ToArray() => CopyOf(Elements);

    /// <summary>A copy of the plain values. The tape does not follow it.</summary>
    public Vector<double> ToMathNet() => Vector<double>.Build.Dense(ToArray());

    /// <summary>The elements in order.</summary>
    public IEnumerator<AdScalar> GetEnumerator()
    {
        for (int i = 0; i < Length; i++)
            yield return GetElement(i);
    }

    /// <summary>The first few values.</summary>
    public override string ToString() => ArrayText.Of(Elements);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>A constant that keeps the given array, which nobody may change afterwards.</summary>
    internal static AdVector Wrap(double[] values) => new(new Kept(values));

    internal override string? ShapeMismatch(double[] value, int size) => SizeMismatch(value.Length, size);

    /// <inheritdoc/>
    protected override object CreateCheckpoint(double[] value) => CopyOf(value);

    /// <inheritdoc/>
    protected override double[] RestoreCheckpoint(object checkpoint) => CopyOf((double[])checkpoint);

    /// <inheritdoc/>
    protected override double[] ToFlatArray(double[] value) => value;

    /// <inheritdoc/>
    protected override double[] FromFlatArray(double[] example, ReadOnlySpan<double> flat) => CopyOf(flat);

    private protected override bool HasShapeOf(AdVector other) => Length == other.Length;

    private protected override AdVector Shaped(double[] flat) => Wrap(flat);

    private int Checked(int index) => (uint)index < (uint)Length ? index : throw OutOfRange(index);

    private ArgumentOutOfRangeException OutOfRange(int index) => new(nameof(index), index, $"The vector has {Length} elements.");

    private (int Start, int Length) Checked(Range range)
    {
        int start = range.Start.GetOffset(Length), length = range.End.GetOffset(Length) - start;
        CheckRange(start, length, Length, "elements");
        return (start, length);
    }

    private readonly record struct Kept(double[] Values);
}
