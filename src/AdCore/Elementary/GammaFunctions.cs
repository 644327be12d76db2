using MathNet.Numerics;

namespace AdGen.Elementary;

/// <summary>MathNet's gamma functions, mended where they lose accuracy: near the poles, and near overflow.</summary>
internal static class GammaFunctions
{
    private const double LargestSafe = 140;
    private const double Overflow = 172;

    public static double Gamma(double x) =>
        x < 0 ? (x == Math.Floor(x) ? double.NaN : Math.PI / double.SinPi(x) / Gamma(1 - x))
        : x > Overflow ? double.PositiveInfinity
        : x > LargestSafe ? (x - 1) * Gamma(x - 1)
        : SpecialFunctions.Gamma(x);

    /// <summary>The logarithm of the absolute value.</summary>
    public static double GammaLn(double x) => x < 0 ? Math.Log(Math.PI / Math.Abs(double.SinPi(x))) - SpecialFunctions.GammaLn(1 - x) : SpecialFunctions.GammaLn(x);

    public static double DiGamma(double x) => x < 0 && x != Math.Floor(x) ? SpecialFunctions.DiGamma(1 - x) - Math.PI / double.TanPi(x) : SpecialFunctions.DiGamma(x);
}
