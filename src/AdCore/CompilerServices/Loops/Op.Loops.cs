using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen.CompilerServices;

// What optimised loops are written with. The tests and the choice take lanes: a test gives one or zero, so that each lane can have its own outcome.
public static partial class Op
{
    private const int ShortestSearch = 16;

    /// <summary>One if a is less than b, and otherwise zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsLess<T>(T a, T b) where T : IFloatingPointIeee754<T> =>
        Constant<T>(Wide.Where(Vector512.LessThan(ValuesOf(a).Values, ValuesOf(b).Values)));

    /// <summary>One if a is at most b, and otherwise zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsAtMost<T>(T a, T b) where T : IFloatingPointIeee754<T> =>
        Constant<T>(Wide.Where(Vector512.LessThanOrEqual(ValuesOf(a).Values, ValuesOf(b).Values)));

    /// <summary>One if the two are equal, and otherwise zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsEqual<T>(T a, T b) where T : IFloatingPointIeee754<T> =>
        Constant<T>(Wide.Where(Vector512.Equals(ValuesOf(a).Values, ValuesOf(b).Values)));

    /// <summary>One of two numbers, by the outcome of a test.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Select<T>(T holds, T whenTrue, T whenFalse) where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(Wide) ? (T)(object)Wide.Select((Wide)(object)holds, (Wide)(object)whenTrue, (Wide)(object)whenFalse)
        : (T)(object)new WideDual(
            Wide.Select(ValuesOf(holds), ValuesOf(whenTrue), ValuesOf(whenFalse)), Wide.Select(ValuesOf(holds), TangentsOf(whenTrue), TangentsOf(whenFalse)));

    /// <summary>Whether an adjoint is zero with all its derivatives, so that it has nothing to pass on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Vanishes<T>(T adjoint) where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double) ? (double)(object)adjoint == 0
        : typeof(T) == typeof(Dual<double>) ? Unsafe.BitCast<T, Dual<double>>(adjoint) is (0, 0)
        : typeof(T) == typeof(Wide) ? ValuesOf(adjoint).Values == Vector512<double>.Zero
        : typeof(T) == typeof(WideDual) ? (ValuesOf(adjoint).Values == Vector512<double>.Zero && TangentsOf(adjoint).Values == Vector512<double>.Zero)
        : Rules.IsConstantZero(adjoint);

    /// <summary>The first index of the largest or smallest of some elements. It is -1 where a loop must decide: for NaN, the signs of zero, or another number type.</summary>
    public static int IndexOfExtreme<T>(Cells<T> cells, int first, int end, bool isLargest) where T : IFloatingPointIeee754<T>
    {
        if (typeof(T) != typeof(double) || first < 0 || end > cells.Length || (long)end - first < ShortestSearch)
            return -1;
        ReadOnlySpan<double> values = Unsafe.BitCast<Span<T>, Span<double>>(cells.Span[first..end]);
        double extreme = isLargest ? TensorPrimitives.Max(values) : TensorPrimitives.Min(values);
        // Equal doubles other than zeros have equal bits, and the search for a long is the quicker.
        return extreme is 0 or double.NaN ? -1 : first + System.Runtime.InteropServices.MemoryMarshal.Cast<double, long>(values).IndexOf(BitConverter.DoubleToInt64Bits(extreme));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static bool IsWide<T>() => typeof(T) == typeof(Wide) || typeof(T) == typeof(WideDual);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Wide ValuesOf<T>(T lanes) => typeof(T) == typeof(Wide) ? (Wide)(object)lanes! : Unsafe.BitCast<T, WideDual>(lanes).Value;

    // A cast through object would box here, since a field is read from it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Wide TangentsOf<T>(T lanes) => Unsafe.BitCast<T, WideDual>(lanes).Tangent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T Constant<T>(Wide values) => typeof(T) == typeof(Wide) ? (T)(object)values : (T)(object)new WideDual(values, default);
}
