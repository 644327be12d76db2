using AdGen.Elementary;

namespace AdGen;

/// <summary>Extends <see cref="Math"/> with what only arrays need: a scalar that meets each element, and the special functions.</summary>
public static class AdArrayMath
{
    extension(Math)
    {
        /// <summary>The value further from zero.</summary>
        public static T MaxMagnitude<T>(T x, AdScalar y) where T : IAdArray<T> => T.Apply<Choice<MaxMagnitude>>(x, y);

        /// <summary>The value further from zero.</summary>
        public static T MaxMagnitude<T>(AdScalar x, T y) where T : IAdArray<T> => T.Apply<Choice<MaxMagnitude>>(x, y);

        /// <summary>The value nearer to zero.</summary>
        public static T MinMagnitude<T>(T x, AdScalar y) where T : IAdArray<T> => T.Apply<Choice<MinMagnitude>>(x, y);

        /// <summary>The value nearer to zero.</summary>
        public static T MinMagnitude<T>(AdScalar x, T y) where T : IAdArray<T> => T.Apply<Choice<MinMagnitude>>(x, y);

        /// <summary>The logarithm to a given base.</summary>
        public static T Log<T>(T a, AdScalar newBase) where T : IAdArray<T> => T.Apply<LogBase>(a, newBase);

        /// <summary>The logarithm to a given base.</summary>
        public static T Log<T>(AdScalar a, T newBase) where T : IAdArray<T> => T.Apply<LogBase>(a, newBase);

        /// <summary>The magnitude of x with the sign of y.</summary>
        public static T CopySign<T>(T x, AdScalar y) where T : IAdArray<T> => T.Apply<CopySign>(x, y);

        /// <summary>The magnitude of x with the sign of y.</summary>
        public static T CopySign<T>(AdScalar x, T y) where T : IAdArray<T> => T.Apply<CopySign>(x, y);

        /// <summary>x less the nearest multiple of y.</summary>
        public static T IEEERemainder<T>(T x, AdScalar y) where T : IAdArray<T> => T.Apply<IeeeRemainder>(x, y);

        /// <summary>x less the nearest multiple of y.</summary>
        public static T IEEERemainder<T>(AdScalar x, T y) where T : IAdArray<T> => T.Apply<IeeeRemainder>(x, y);

        /// <summary>x raised to the power y.</summary>
        public static T Pow<T>(T x, AdScalar y) where T : IAdArray<T> => T.Apply<Pow>(x, y);

        /// <summary>x raised to the power y.</summary>
        public static T Pow<T>(AdScalar x, T y) where T : IAdArray<T> => T.Apply<Pow>(x, y);

        /// <summary>The angle of the point (x, y).</summary>
        public static T Atan2<T>(T y, AdScalar x) where T : IAdArray<T> => T.Apply<Atan2>(y, x);

        /// <summary>The angle of the point (x, y).</summary>
        public static T Atan2<T>(AdScalar y, T x) where T : IAdArray<T> => T.Apply<Atan2>(y, x);

        /// <summary>The larger value. At a tie the first gets the derivative.</summary>
        public static T Max<T>(T val1, AdScalar val2) where T : IAdArray<T> => T.Apply<Choice<Max>>(val1, val2);

        /// <summary>The larger value. At a tie the first gets the derivative.</summary>
        public static T Max<T>(AdScalar val1, T val2) where T : IAdArray<T> => T.Apply<Choice<Max>>(val1, val2);

        /// <summary>The smaller value. At a tie the first gets the derivative.</summary>
        public static T Min<T>(T val1, AdScalar val2) where T : IAdArray<T> => T.Apply<Choice<Min>>(val1, val2);

        /// <summary>The smaller value. At a tie the first gets the derivative.</summary>
        public static T Min<T>(AdScalar val1, T val2) where T : IAdArray<T> => T.Apply<Choice<Min>>(val1, val2);

        /// <summary>The error function.</summary>
        public static T Erf<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.Erf(x);

        /// <summary>One less the error function, accurate in the upper tail.</summary>
        public static T Erfc<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.Erfc(x);

        /// <summary>The inverse of Erf for each element.</summary>
        public static T ErfInv<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.ErfInv(x);

        /// <summary>The inverse of Erfc for each element.</summary>
        public static T ErfcInv<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.ErfcInv(x);

        /// <summary>The gamma function.</summary>
        public static T Gamma<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.Gamma(x);

        /// <summary>The logarithm of the gamma function.</summary>
        public static T GammaLn<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.GammaLn(x);

        /// <summary>The derivative of the logarithm of the gamma function.</summary>
        public static T DiGamma<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.DiGamma(x);

        /// <summary>1 / (1 + e⁻ˣ).</summary>
        public static T Logistic<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.Logistic(x);

        /// <summary>log(1 + x), accurate for small x.</summary>
        public static T Log1p<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.Log1p(x);

        /// <summary>eˣ - 1, accurate for small x.</summary>
        public static T Expm1<T>(T x) where T : IAdArray<T> => AdSpecialFunctions.Expm1(x);

        /// <summary>√(x² + y²) without overflow, with slope 0 at the origin.</summary>
        public static T Hypot<T>(T x, T y) where T : IAdArray<T> => T.Apply<Hypot>(x, y);

        /// <summary>Each element, held between two bounds.</summary>
        public static T Clamp<T>(T value, AdScalar min, AdScalar max) where T : IAdArray<T>
        {
            AdMath.ThrowIfCrossed(min > max, min, max);
            return Min(Max(value, min), max);
        }
    }
}
