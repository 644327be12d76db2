using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using AdGen.Elementary;

namespace AdGen.CompilerServices;

// The functions that have a vector form. Any other is taken lane by lane.
public readonly partial struct Wide
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Abs(Wide value) => new(Vector512.Abs(value.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Sqrt(Wide x) => new(Vector512.Sqrt(x.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Max(Wide x, Wide y) => new(Vector512.Max(x.Values, y.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Min(Wide x, Wide y) => new(Vector512.Min(x.Values, y.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Exp(Wide x) => Avx512F.IsSupported ? new(Exp(x.Values)) : ExpOutOfLine(x);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Wide Log(Wide x) => new(Vector512.Log(x.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Wide Sin(Wide x) => new(Vector512.Sin(x.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Wide Cos(Wide x) => new(Vector512.Cos(x.Values));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Wide Cosh(Wide x)
    {
        // Beyond this the exponential overflows before the result does.
        if (Vector512.GreaterThanAny(Vector512.Abs(x.Values), Vector512.Create(700.0)))
            return LaneByLane<Unary<Elementary.Cosh>>(x, x);
        Vector512<double> growing = Exp(Abs(x)).Values;
        return new(0.5 * growing + Vector512.Create(0.5) / growing);
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Wide Tanh(Wide x)
    {
        Vector512<double> size = Vector512.Min(Vector512.Abs(x.Values), Vector512.Create(20.0)), decaying = Exp(new Wide(-2.0 * size)).Values, square = size * size;
        // Near zero, 1 - exp(-2x) would lose its digits. Lambert's continued fraction, cut after nine terms, is exact there.
        Vector512<double> isSmall = Vector512.LessThan(size, Vector512.Create(0.75));
        Vector512<double> above = Vector512.ConditionalSelect(isSmall, size + size * square * Cubic(square, 4729725 / 34459425.0, 135135 / 34459425.0, 990 / 34459425.0, 1 / 34459425.0), Vector512<double>.One - decaying);
        Vector512<double> below = Vector512.ConditionalSelect(isSmall, Vector512<double>.One + square * Cubic(square, 16216200 / 34459425.0, 945945 / 34459425.0, 13860 / 34459425.0, 45 / 34459425.0), Vector512<double>.One + decaying);
        return new(Vector512.CopySign(above / below, x.Values));
    }

    /// <summary>A product in which zero wins over an infinity or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Wide Chain(Wide a, Wide b) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.Values, Vector512<double>.Zero) | Vector512.Equals(b.Values, Vector512<double>.Zero), Vector512<double>.Zero, a.Values * b.Values));

    /// <summary>One where all bits of a lane are set, and zero where none is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Wide Where(Vector512<double> mask) => new(mask & Vector512<double>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Wide Select(Wide holds, Wide whenTrue, Wide whenFalse) => new(Vector512.ConditionalSelect(Vector512.Equals(holds.Values, Vector512<double>.Zero), whenFalse.Values, whenTrue.Values));

    internal static Wide Apply<TRule>(Wide a, Wide b) where TRule : IRule =>
        typeof(TRule) == typeof(ChainProduct) ? Chain(a, b)
        : typeof(TRule) == typeof(Unary<Elementary.Exp>) ? Exp(a)
        : typeof(TRule) == typeof(Unary<Elementary.Log>) ? Log(a)
        : typeof(TRule) == typeof(Unary<Elementary.Sin>) ? Sin(a)
        : typeof(TRule) == typeof(Unary<Elementary.Cos>) ? Cos(a)
        : typeof(TRule) == typeof(Unary<Elementary.Tanh>) ? Tanh(a)
        : typeof(TRule) == typeof(Unary<Elementary.Sqrt>) ? Sqrt(a)
        : typeof(TRule) == typeof(Unary<Logistic>) ? One / (One + Exp(-a))
        : typeof(TRule) == typeof(Step<Signum>) ? Select(a, new(Vector512.ConditionalSelect(Vector512.IsNaN(a.Values), a.Values, Vector512.CopySign(Vector512<double>.One, a.Values))), a)
        : typeof(TRule) == typeof(Step<Same>) ? Where(Vector512.Equals(a.Values, b.Values) | (Vector512.IsNaN(a.Values) & Vector512.IsNaN(b.Values)))
        : typeof(TRule) == typeof(Pow) && b.Values == Vector512.Create(2.0) ? a * a
        : typeof(TRule) == typeof(Pow) && b.Values == Vector512<double>.One ? a
        : LaneByLane<TRule>(a, b);

    /// <summary>eˣ = 2ⁿ · eʳ, with the Taylor series of eʳ. The library's is a call, around which a loop must put all its vectors in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Exp(Vector512<double> x)
    {
        // The first part of log 2 has so few bits that its product with n is exact.
        const double Log2High = 0.693147180369123816490, Log2Low = 1.90821492927058770002e-10;
        x = Vector512.ConditionalSelect(Vector512.GreaterThan(Vector512.Abs(x), Vector512.Create(750.0)), (x & Vector512.Create(-0.0)) | Vector512.Create(750.0), x);
        Vector512<double> n = Vector512.Round(x * (1 / (Log2High + Log2Low)));
        Vector512<double> r = Vector512.MultiplyAddEstimate(n, Vector512.Create(-Log2Low), Vector512.MultiplyAddEstimate(n, Vector512.Create(-Log2High), x)), r2 = r * r, r4 = r2 * r2;
        Vector512<double> tail = Vector512.MultiplyAddEstimate(
            Vector512.MultiplyAddEstimate(Cubic(r, 1 / 3628800.0, 1 / 39916800.0, 1 / 479001600.0, 1 / 6227020800.0), r4, Cubic(r, 1 / 720.0, 1 / 5040.0, 1 / 40320.0, 1 / 362880.0)), r4, Cubic(r, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0));
        Vector512<double> series = Vector512<double>.One + Vector512.MultiplyAddEstimate(tail, r2, r);
        return Avx512F.Scale(series, n);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Wide ExpOutOfLine(Wide x) => new(Vector512.Exp(x.Values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Cubic(Vector512<double> x, double c0, double c1, double c2, double c3) =>
        Vector512.MultiplyAddEstimate(Vector512.MultiplyAddEstimate(Vector512.MultiplyAddEstimate(Vector512.Create(c3), x, Vector512.Create(c2)), x, Vector512.Create(c1)), x, Vector512.Create(c0));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Wide LaneByLane<TRule>(Wide a, Wide b) where TRule : IRule
    {
        InlineArray8<double> y = default;
        for (int lane = 0; lane < Count; lane++)
            y[lane] = TRule.Value(a.Values[lane], b.Values[lane]);
        return new(Vector512.LoadUnsafe(ref y[0]));
    }
}
