using System.Numerics;
using AdGen.Elementary;

namespace AdGen;

/// <summary>Adds special functions to <see cref="Math"/>, for doubles, AdGen's numbers and generic math alike.</summary>
public static class AdSpecialMath
{
    extension(Math)
    {
        /// <summary>The error function.</summary>
        public static T Erf<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<Erf>, T>(x, T.Zero);

        /// <summary>The error function.</summary>
        public static double Erf(double x) => Erf<double>(x);

        /// <summary>One less the error function, accurate in the upper tail.</summary>
        public static T Erfc<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<Erfc>, T>(x, T.Zero);

        /// <summary>One less the error function, accurate in the upper tail.</summary>
        public static double Erfc(double x) => Erfc<double>(x);

        /// <summary>The inverse of the error function.</summary>
        public static T ErfInv<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<ErfInv>, T>(x, T.Zero);

        /// <summary>The inverse of the error function.</summary>
        public static double ErfInv(double x) => ErfInv<double>(x);

        /// <summary>The inverse of one less the error function.</summary>
        public static T ErfcInv<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<ErfcInv>, T>(x, T.Zero);

        /// <summary>The inverse of one less the error function.</summary>
        public static double ErfcInv(double x) => ErfcInv<double>(x);

        /// <summary>The gamma function.</summary>
        public static T Gamma<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<Gamma>, T>(x, T.Zero);

        /// <summary>The gamma function.</summary>
        public static double Gamma(double x) => Gamma<double>(x);

        /// <summary>The logarithm of the gamma function.</summary>
        public static T GammaLn<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<GammaLn>, T>(x, T.Zero);

        /// <summary>The logarithm of the gamma function.</summary>
        public static double GammaLn(double x) => GammaLn<double>(x);

        /// <summary>The derivative of the logarithm of the gamma function.</summary>
        public static T DiGamma<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<DiGamma>, T>(x, T.Zero);

        /// <summary>The derivative of the logarithm of the gamma function.</summary>
        public static double DiGamma(double x) => DiGamma<double>(x);

        /// <summary>1 / (1 + e⁻ˣ).</summary>
        public static T Logistic<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<Logistic>, T>(x, T.Zero);

        /// <summary>1 / (1 + e⁻ˣ).</summary>
        public static double Logistic(double x) => Logistic<double>(x);

        /// <summary>log(1 + x), accurate for small x.</summary>
        public static T Log1p<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<Log1p>, T>(x, T.Zero);

        /// <summary>log(1 + x), accurate for small x.</summary>
        public static double Log1p(double x) => Log1p<double>(x);

        /// <summary>eˣ - 1, accurate for small x.</summary>
        public static T Expm1<T>(T x) where T : IFloatingPointIeee754<T> => Rules.Apply<Unary<Expm1>, T>(x, T.Zero);

        /// <summary>eˣ - 1, accurate for small x.</summary>
        public static double Expm1(double x) => Expm1<double>(x);

        /// <summary>√(x² + y²) without overflow, with slope 0 at the origin.</summary>
        public static T Hypot<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Hypot(x, y);

        /// <summary>√(x² + y²) without overflow, with slope 0 at the origin.</summary>
        public static double Hypot(double x, double y) => double.Hypot(x, y);
    }
}
