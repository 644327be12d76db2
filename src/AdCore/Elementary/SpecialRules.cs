using System.Numerics;
using MathNet.Numerics;
using static AdGen.Elementary.Rules;

namespace AdGen.Elementary;

internal readonly struct Erf : IUnaryRule
{
    public static double Value(double x) => SpecialFunctions.Erf(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> =>
        Constant<T>(2 / Math.Sqrt(Math.PI)) * T.Exp(-(x * x));
}

internal readonly struct Erfc : IUnaryRule
{
    public static double Value(double x) => SpecialFunctions.Erfc(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => -Erf.Slope(x, y);
}

internal readonly struct ErfInv : IUnaryRule
{
    public static double Value(double x) => SpecialFunctions.ErfInv(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Constant<T>(Math.Sqrt(Math.PI) / 2) * T.Exp(y * y);
}

internal readonly struct ErfcInv : IUnaryRule
{
    public static double Value(double x) => SpecialFunctions.ErfcInv(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => -ErfInv.Slope(x, y);
}

internal readonly struct Gamma : IUnaryRule
{
    public static double Value(double x) => GammaFunctions.Gamma(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => y * GammaLn.Slope(x, y);
}

internal readonly struct GammaLn : IUnaryRule
{
    public static double Value(double x) => GammaFunctions.GammaLn(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Apply<Unary<DiGamma>, T>(x, T.Zero);
}

internal readonly struct DiGamma : IUnaryRule
{
    public static double Value(double x) => GammaFunctions.DiGamma(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Apply<Zeta, T>(x, Constant<T>(2));
}

/// <summary>The sum of (a + k)⁻ᵇ over k ≥ 0, for an integer b. These are the derivatives of the digamma function, without their factorials.</summary>
internal readonly struct Zeta : IRule
{
    public static double Value(double a, double b) => HurwitzZeta.Value((int)b, a);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => -b * Apply<Zeta, T>(a, b + T.One);

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;
}

internal readonly struct Logistic : IUnaryRule
{
    public static double Value(double x) => 1 / (1 + Math.Exp(-x));

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector<double>.One / (Vector<double>.One + Vector.Exp(-x));
        return true;
    }

    // y (1 - y) would lose every digit in the upper tail.
    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> =>
        Constant<T>(0.25) * Tanh.Slope(Constant<T>(0.5) * x, y);
}
