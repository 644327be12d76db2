using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the small operations that differentiated bodies are written with.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class Op
{
    /// <summary>Starts an evaluation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Workspace<T> Rent<T>() where T : IFloatingPointIeee754<T> => Workspace<T>.Rent(null);

    /// <summary>Starts an evaluation that has side effects, with the memory of the block that is calling, if one is.</summary>
    public static Workspace<T> RentWithMemory<T>() where T : IFloatingPointIeee754<T> => Workspace<T>.Rent(CallMemory.Take());

    /// <summary>Starts a forward sweep whose values the calling block keeps.</summary>
    public static Workspace<T> RentToKeep<T>() where T : IFloatingPointIeee754<T> => Workspace<T>.ForKeeping(CallMemory.Take());

    /// <summary>The values that the calling block has kept.</summary>
    public static Workspace<T> Resume<T>() where T : IFloatingPointIeee754<T> => ((Workspace<T>)CallMemory.Take()!.Workspace!).Resume();

    /// <summary>A constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Lift<T>(double value) where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double) ? (T)(object)value : IsWide<T>() ? Constant<T>(value) : Rules.Constant<T>(value);

    /// <summary>The plain value, for the message of an exception.</summary>
    public static double Value<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Primal(x);

    /// <summary>The integer part, which a tape records as a comparison.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Truncate<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Decide<Truncate, T>(x, T.Zero);

    /// <summary>What the operator % gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Modulo<T>(T a, T b) where T : IFloatingPointIeee754<T> => a % b;

    /// <summary>A product in which zero wins over an infinity or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Chain<T>(T a, T b) where T : IFloatingPointIeee754<T> =>
        // Without the layers between, which would use up the JIT's allowance for inlining in a long sweep.
        typeof(T) == typeof(double) ? (T)(object)ChainProduct.Value((double)(object)a, (double)(object)b)
        : typeof(T) == typeof(Wide) ? (T)(object)Wide.Chain((Wide)(object)a, (Wide)(object)b)
        : typeof(T) == typeof(WideDual) ? (T)(object)WideDual.Chain((WideDual)(object)a, (WideDual)(object)b)
        : Rules.Chain(a, b);

    /// <summary>A row of a jagged array, read ahead of a loop that may never use it.</summary>
    public static Cells<T> RowIfAny<T>(Cells<T>[]? rows, int index) where T : IFloatingPointIeee754<T> => rows is not null && (uint)index < (uint)rows.Length ? rows[index] : default;

    /// <summary>The flat index of an element of a matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int row, int column, int rows, int columns)
    {
        if ((uint)row >= (uint)rows || (uint)column >= (uint)columns)
            ThrowOutOfRange();
        return row * columns + column;
    }

    /// <summary>The last value of a loop's counter, or one step before the first if the loop does not run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Last(int first, int end, int step)
    {
        if ((long)first - step is > int.MaxValue or < int.MinValue)
            ThrowWrapsAround();
        return (int)(first + (Count(first, end, step) - 1) * step);
    }

    /// <summary>The number of rounds of a counted loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Rounds(int first, int end, int step, bool includesEnd = false)
    {
        long rounds = Count(first, includesEnd ? end + (step > 0 ? 1L : -1L) : end, step);
        if (first + rounds * step is > int.MaxValue or < int.MinValue)
            ThrowWrapsAround();
        return rounds;
    }

    /// <summary>The elements of a matrix, row by row.</summary>
    public static Span<T> Flat<T>(T[,]? matrix) => matrix is null ? default : RowMajor.Span(matrix);

    /// <summary>The number of rows or columns of a matrix, or 0 if it is null.</summary>
    public static int SizeOf<T>(T[,]? matrix, int axis) => matrix?.GetLength(axis) ?? 0;

    /// <summary>One of the sizes of an array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Axis(int axis, params ReadOnlySpan<int> sizes) => sizes[axis];

    /// <summary>The number of items in a range of ints. It fails as <see cref="Enumerable.Range"/> does.</summary>
    public static int RangeLength(int start, int count) =>
        count >= 0 && (long)start + count - 1 <= int.MaxValue ? count : throw new ArgumentOutOfRangeException(nameof(count));

    /// <summary>The number of elements of a new matrix.</summary>
    public static int MatrixSize(int rows, int columns) =>
        (rows | columns) >= 0 ? checked(rows * columns) : throw new OverflowException($"A matrix cannot have {rows} by {columns} elements.");

    /// <summary>A copy of the values, which is null for a null array.</summary>
    public static T[] ToArray<T>(Cells<T> cells) where T : IFloatingPointIeee754<T> => cells.IsNull ? null! : cells.Span.ToArray();

    /// <summary>The plain values, for a message.</summary>
    public static double[] Values<T>(Cells<T> cells) where T : IFloatingPointIeee754<T> => cells.IsNull ? null! : Array.ConvertAll(ToArray(cells), Value);

    /// <summary>The memory of some doubles, or of structs that hold only doubles.</summary>
    public static ReadOnlySpan<double> Doubles<TItem>(ReadOnlySpan<TItem> items) where TItem : struct => Fields(items);

    /// <inheritdoc cref="Doubles{TItem}(ReadOnlySpan{TItem})"/>
    public static ReadOnlySpan<double> Doubles<TItem>(Span<TItem> items) where TItem : struct => Fields<TItem>(items);

    /// <inheritdoc cref="Doubles{TItem}(ReadOnlySpan{TItem})"/>
    public static ReadOnlySpan<double> Doubles<TItem>(TItem[]? items) where TItem : struct => Fields<TItem>(items);

    /// <inheritdoc cref="Doubles{TItem}(ReadOnlySpan{TItem})"/>
    public static ReadOnlySpan<double> Doubles<TItem>(TItem[,]? items) where TItem : struct => Fields<TItem>(Flat(items));

    /// <summary>Disposes of an enumerator as <c>foreach</c> does, if it is disposable.</summary>
    public static void Dispose<TEnumerator>(TEnumerator enumerator) => (enumerator as IDisposable)?.Dispose();

    /// <summary>The fields of some structs that hold only doubles.</summary>
    public static Span<double> Fields<TStruct>(ReadOnlySpan<TStruct> values) where TStruct : struct =>
        MemoryMarshal.Cast<TStruct, double>(MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(values), values.Length));

    /// <summary>The fields of a struct that holds only doubles.</summary>
    public static Span<double> FieldsOf<TStruct>(in TStruct value) where TStruct : struct => Fields(new ReadOnlySpan<TStruct>(in value));

    /// <summary>Structs from their fields.</summary>
    public static TStruct[] Structs<TStruct>(ReadOnlySpan<double> fields) where TStruct : struct => MemoryMarshal.Cast<double, TStruct>(fields).ToArray();

    /// <summary>A matrix from its elements, row by row.</summary>
    public static T[,] ToMatrix<T>(ReadOnlySpan<T> flat, int rows, int columns)
    {
        T[,] matrix = new T[rows, columns];
        flat.CopyTo(RowMajor.Span(matrix));
        return matrix;
    }

    /// <summary>Pairs values with their tangents.</summary>
    public static Dual<T>[] Duals<T>(ReadOnlySpan<T> values, ReadOnlySpan<T> tangents, [CallerArgumentExpression(nameof(tangents))] string name = "")
        where T : IFloatingPointIeee754<T>
    {
        RequireLength(tangents.Length, values.Length, name);
        Dual<T>[] duals = ConstantDuals(values);
        for (int i = 0; i < tangents.Length; i++)
            duals[i] = new(values[i], tangents[i]);
        return duals;
    }

    /// <summary>Pairs values with zero tangents. A null array stays null.</summary>
    public static Dual<T>[] ConstantDuals<T>(ReadOnlySpan<T> values) where T : IFloatingPointIeee754<T> =>
        Unsafe.IsNullRef(ref MemoryMarshal.GetReference(values)) ? null! : Array.ConvertAll(values.ToArray(), Dual.Constant);

    /// <summary>The tangents of some dual numbers.</summary>
    public static T[] Tangents<T>(ReadOnlySpan<Dual<T>> duals) where T : IFloatingPointIeee754<T> => Array.ConvertAll(duals.ToArray(), dual => dual.Tangent);

    /// <summary>Writes the tangents of some dual numbers.</summary>
    public static void CopyTangents<T>(ReadOnlySpan<Dual<T>> duals, Span<T> destination) where T : IFloatingPointIeee754<T>
    {
        for (int i = 0; i < duals.Length; i++)
            destination[i] = duals[i].Tangent;
    }

    /// <summary>Adds one span to another.</summary>
    public static void Add<T>(ReadOnlySpan<T> terms, Span<T> sums) where T : IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(double) && terms.Length >= 16)
        {
            TensorPrimitives.Add(sums[..terms.Length], terms, sums);
            return;
        }
        for (int i = 0; i < terms.Length; i++)
            sums[i] += terms[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Count(long first, long end, int step) => Math.Max(0, (end - first + step - (step > 0 ? 1 : -1)) / step);

    [DoesNotReturn]
    private static void ThrowWrapsAround() => throw new OverflowException("A loop's counter comes within a step of the limits of int, so the loop cannot be run backwards.");
}
