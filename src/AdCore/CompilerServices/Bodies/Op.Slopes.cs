using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.CompilerServices;

// The elementary rules, each taking only what it reads, since generated code stores whatever it passes.
public static partial class Op
{
    /// <summary>The slope of y = Abs(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AbsSlope<T>(T x) where T : IFloatingPointIeee754<T> => Abs.Slope(x, T.NaN);

    /// <summary>The slope of y = Sin(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SinSlope<T>(T x) where T : IFloatingPointIeee754<T> => Sin.Slope(x, T.NaN);

    /// <summary>The slope of y = Cos(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CosSlope<T>(T x) where T : IFloatingPointIeee754<T> => Cos.Slope(x, T.NaN);

    /// <summary>The slope of y = SinPi(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SinPiSlope<T>(T x) where T : IFloatingPointIeee754<T> => SinPi.Slope(x, T.NaN);

    /// <summary>The slope of y = CosPi(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CosPiSlope<T>(T x) where T : IFloatingPointIeee754<T> => CosPi.Slope(x, T.NaN);

    /// <summary>The slope of y = Asin(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AsinSlope<T>(T x) where T : IFloatingPointIeee754<T> => Asin.Slope(x, T.NaN);

    /// <summary>The slope of y = Acos(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AcosSlope<T>(T x) where T : IFloatingPointIeee754<T> => Acos.Slope(x, T.NaN);

    /// <summary>The slope of y = Atan(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AtanSlope<T>(T x) where T : IFloatingPointIeee754<T> => Atan.Slope(x, T.NaN);

    /// <summary>The slope of y = Sinh(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SinhSlope<T>(T x) where T : IFloatingPointIeee754<T> => Sinh.Slope(x, T.NaN);

    /// <summary>The slope of y = Cosh(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CoshSlope<T>(T x) where T : IFloatingPointIeee754<T> => Cosh.Slope(x, T.NaN);

    /// <summary>The slope of y = Tanh(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TanhSlope<T>(T x) where T : IFloatingPointIeee754<T> => Tanh.Slope(x, T.NaN);

    /// <summary>The slope of y = Asinh(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AsinhSlope<T>(T x) where T : IFloatingPointIeee754<T> => Asinh.Slope(x, T.NaN);

    /// <summary>The slope of y = Acosh(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AcoshSlope<T>(T x) where T : IFloatingPointIeee754<T> => Acosh.Slope(x, T.NaN);

    /// <summary>The slope of y = Atanh(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AtanhSlope<T>(T x) where T : IFloatingPointIeee754<T> => Atanh.Slope(x, T.NaN);

    /// <summary>The slope of y = Log(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogSlope<T>(T x) where T : IFloatingPointIeee754<T> => Log.Slope(x, T.NaN);

    /// <summary>The slope of y = Log2(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log2Slope<T>(T x) where T : IFloatingPointIeee754<T> => Log2.Slope(x, T.NaN);

    /// <summary>The slope of y = Log10(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log10Slope<T>(T x) where T : IFloatingPointIeee754<T> => Log10.Slope(x, T.NaN);

    /// <summary>The slope of y = Log1p(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log1pSlope<T>(T x) where T : IFloatingPointIeee754<T> => Log1p.Slope(x, T.NaN);

    /// <summary>The slope of y = Expm1(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Expm1Slope<T>(T x) where T : IFloatingPointIeee754<T> => Expm1.Slope(x, T.NaN);

    /// <summary>The slope of y = Erf(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ErfSlope<T>(T x) where T : IFloatingPointIeee754<T> => Erf.Slope(x, T.NaN);

    /// <summary>The slope of y = Erfc(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ErfcSlope<T>(T x) where T : IFloatingPointIeee754<T> => Erfc.Slope(x, T.NaN);

    /// <summary>The slope of y = GammaLn(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T GammaLnSlope<T>(T x) where T : IFloatingPointIeee754<T> => GammaLn.Slope(x, T.NaN);

    /// <summary>The slope of y = DiGamma(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T DiGammaSlope<T>(T x) where T : IFloatingPointIeee754<T> => DiGamma.Slope(x, T.NaN);

    /// <summary>The slope of y = Logistic(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogisticSlope<T>(T x) where T : IFloatingPointIeee754<T> => Logistic.Slope(x, T.NaN);

    /// <summary>The slope of y = Sqrt(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SqrtSlope<T>(T y) where T : IFloatingPointIeee754<T> => Sqrt.Slope(T.NaN, y);

    /// <summary>The slope of y = Cbrt(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CbrtSlope<T>(T y) where T : IFloatingPointIeee754<T> => Cbrt.Slope(T.NaN, y);

    /// <summary>The slope of y = Exp(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ExpSlope<T>(T y) where T : IFloatingPointIeee754<T> => Exp.Slope(T.NaN, y);

    /// <summary>The slope of y = Exp2(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp2Slope<T>(T y) where T : IFloatingPointIeee754<T> => Exp2.Slope(T.NaN, y);

    /// <summary>The slope of y = Exp10(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp10Slope<T>(T y) where T : IFloatingPointIeee754<T> => Exp10.Slope(T.NaN, y);

    /// <summary>The slope of y = Tan(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TanSlope<T>(T y) where T : IFloatingPointIeee754<T> => Tan.Slope(T.NaN, y);

    /// <summary>The slope of y = TanPi(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TanPiSlope<T>(T y) where T : IFloatingPointIeee754<T> => TanPi.Slope(T.NaN, y);

    /// <summary>The slope of y = ErfInv(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ErfInvSlope<T>(T y) where T : IFloatingPointIeee754<T> => ErfInv.Slope(T.NaN, y);

    /// <summary>The slope of y = ErfcInv(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ErfcInvSlope<T>(T y) where T : IFloatingPointIeee754<T> => ErfcInv.Slope(T.NaN, y);

    /// <summary>The slope of y = Gamma(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T GammaSlope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Gamma.Slope(x, y);

    /// <summary>The slope in a of y = Pow(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T PowSlopeA<T>(T a, T b) where T : IFloatingPointIeee754<T> => Pow.SlopeA(a, b, T.NaN);

    /// <summary>The slope in b of y = Pow(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T PowSlopeB<T>(T a, T y) where T : IFloatingPointIeee754<T> => Pow.SlopeB(a, T.NaN, y);

    /// <summary>The slope in a of y = Atan2(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Atan2SlopeA<T>(T a, T b) where T : IFloatingPointIeee754<T> => Atan2.SlopeA(a, b, T.NaN);

    /// <summary>The slope in b of y = Atan2(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Atan2SlopeB<T>(T a, T b) where T : IFloatingPointIeee754<T> => Atan2.SlopeB(a, b, T.NaN);

    /// <summary>The slope in a of y = Hypot(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T HypotSlopeA<T>(T a, T y) where T : IFloatingPointIeee754<T> => Hypot.SlopeA(a, T.NaN, y);

    /// <summary>The slope in b of y = Hypot(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T HypotSlopeB<T>(T b, T y) where T : IFloatingPointIeee754<T> => Hypot.SlopeB(T.NaN, b, y);

    /// <summary>The slope in a of y = LogBase(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogBaseSlopeA<T>(T a, T b) where T : IFloatingPointIeee754<T> => LogBase.SlopeA(a, b, T.NaN);

    /// <summary>The slope in b of y = LogBase(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogBaseSlopeB<T>(T b, T y) where T : IFloatingPointIeee754<T> => LogBase.SlopeB(T.NaN, b, y);

    /// <summary>The slope in a of y = Min(a, b), Max(a, b) or the like.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ChoiceSlopeA<T>(T a, T y) where T : IFloatingPointIeee754<T> => Choice<Max>.SlopeA(a, T.NaN, y);

    /// <summary>The slope in b of y = Min(a, b), Max(a, b) or the like.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ChoiceSlopeB<T>(T a, T y) where T : IFloatingPointIeee754<T> => Choice<Max>.SlopeB(a, T.NaN, y);

    /// <summary>The slope in b of y = Remainder(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T RemainderSlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Remainder.SlopeB(a, b, y);

    /// <summary>The slope in a of y = CopySign(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CopySignSlopeA<T>(T a, T y) where T : IFloatingPointIeee754<T> => CopySign.SlopeA(a, T.NaN, y);

    /// <summary>The slope in a of y = RootN(a, b).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T RootNSlopeA<T>(T b, T y) where T : IFloatingPointIeee754<T> => RootN.SlopeA(T.NaN, b, y);
}
