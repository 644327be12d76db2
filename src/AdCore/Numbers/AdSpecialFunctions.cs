using AdGen.Elementary;
using MathNet.Numerics;

namespace AdGen;

/// <summary>Extends MathNet's <see cref="SpecialFunctions"/> to AdGen's numbers and arrays.</summary>
public static class AdSpecialFunctions
{
    extension(SpecialFunctions)
    {
        /// <summary>The error function.</summary>
        public static T Erf<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Erf>>(x, 0.0);

        /// <summary>One less the error function, accurate in the upper tail.</summary>
        public static T Erfc<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Erfc>>(x, 0.0);

        /// <summary>The inverse of the error function.</summary>
        public static T ErfInv<T>(T x) where T : IElementwise<T> => T.Apply<Unary<ErfInv>>(x, 0.0);

        /// <summary>The inverse of one less the error function.</summary>
        public static T ErfcInv<T>(T x) where T : IElementwise<T> => T.Apply<Unary<ErfcInv>>(x, 0.0);

        /// <summary>The gamma function.</summary>
        public static T Gamma<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Gamma>>(x, 0.0);

        /// <summary>The logarithm of the gamma function.</summary>
        public static T GammaLn<T>(T x) where T : IElementwise<T> => T.Apply<Unary<GammaLn>>(x, 0.0);

        /// <summary>The derivative of the logarithm of the gamma function.</summary>
        public static T DiGamma<T>(T x) where T : IElementwise<T> => T.Apply<Unary<DiGamma>>(x, 0.0);

        /// <summary>1 / (1 + e⁻ˣ).</summary>
        public static T Logistic<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Logistic>>(x, 0.0);

        /// <summary>log(1 + x), accurate for small x.</summary>
        public static T Log1p<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Log1p>>(x, 0.0);

        /// <summary>eˣ - 1, accurate for small x.</summary>
        public static T Expm1<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Expm1>>(x, 0.0);

        /// <summary>√(x² + y²) without overflow, with slope 0 at the origin.</summary>
        public static T Hypotenuse<T>(T x, T y) where T : IElementwise<T> => T.Apply<Hypot>(x, y);
    }
}
