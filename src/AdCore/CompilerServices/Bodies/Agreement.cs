using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>Whether a second evaluation of a body gave the outputs of the first.</summary>
internal static class Agreement
{
    /// <summary>
    /// Enough for a reordered sum that does not cancel, which then needs no second look. It is purely relative, since
    /// any absolute part would hide every change in a small output.
    /// </summary>
    private const double Tolerance = 1e-12;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds<T>(double recorded, T computed) where T : IFloatingPointIeee754<T>
    {
        double value = ValueOf(computed);
        return recorded == value || IsClose(recorded, value);
    }

    public static bool HoldsForAll<T>(ReadOnlySpan<double> recorded, ReadOnlySpan<T> computed)
        where T : IFloatingPointIeee754<T>
    {
        if (recorded.Length != computed.Length)
            return false;
        int start = 0;
        if (typeof(T) == typeof(double))
            start = LengthInAgreement(recorded, Unsafe.BitCast<ReadOnlySpan<T>, ReadOnlySpan<double>>(computed));
        for (int i = start; i < recorded.Length; i++)
        {
            if (!Holds(recorded[i], computed[i]))
                return false;
        }
        return true;
    }

    public static InvalidOperationException Broken(string method) => new(
        $"{method} gave another result when a sweep ran it again, so its derivative would belong to another evaluation. "
            +
        "Most likely it reads state that has changed since the call was recorded, such as a field, a static array or a buffer filled "
        +
        "with random numbers. Pass that in as a [Constant] argument. If nothing has changed, the generated code is at fault: "
        +
        "please report it, and give the method a rule meanwhile.");

    /// <summary>
    /// How many of the first elements a vector loop can pass. It leaves anything unusual to the scalar test.
    /// </summary>
    private static int LengthInAgreement(ReadOnlySpan<double> recorded, ReadOnlySpan<double> computed)
    {
        if (MemoryMarshal.AsBytes(recorded).SequenceEqual(MemoryMarshal.AsBytes(computed)))
            return recorded.Length;
        ReadOnlySpan<Vector<double>> before = MemoryMarshal.Cast<double, Vector<double>>(recorded);
        ReadOnlySpan<Vector<double>> after = MemoryMarshal.Cast<double, Vector<double>>(computed);
        int passed = 0;
        while (passed < before.Length && AreClose(before[passed], after[passed]))
            passed++;
        return passed * Vector<double>.Count;
    }

    // An infinity on either side makes the excess NaN or infinite, so it fails.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreClose(Vector<double> recorded, Vector<double> value) =>
        Vector.LessThanOrEqualAll(Vector.Abs(recorded - value) - Tolerance * Vector.Abs(recorded), Vector<double>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsClose(double recorded, double value) =>
        double.IsFinite(recorded)
            ? Math.Abs(recorded - value) <= Tolerance * Math.Abs(recorded)
            : recorded.Equals(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ValueOf<T>(T number) where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(Dual<double>) ? ((Dual<double>)(object)number).Value : Rules.Primal(number);
}
