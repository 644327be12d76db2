using AdGen.Elementary;

namespace AdGen;

/// <summary>Extends <see cref="Math"/> to AdGen's numbers and, element by element, to its arrays.</summary>
public static class AdMath
{
    extension(Math)
    {
        /// <summary>The absolute value, with slope 0 at 0.</summary>
        public static T Abs<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Abs>>(x, 0.0);

        /// <summary>The square root.</summary>
        public static T Sqrt<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Sqrt>>(x, 0.0);

        /// <summary>The cube root.</summary>
        public static T Cbrt<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Cbrt>>(x, 0.0);

        /// <summary>e raised to the given power.</summary>
        public static T Exp<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Exp>>(x, 0.0);

        /// <summary>The natural logarithm.</summary>
        public static T Log<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Log>>(x, 0.0);

        /// <summary>The logarithm to base 2.</summary>
        public static T Log2<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Log2>>(x, 0.0);

        /// <summary>The logarithm to base 10.</summary>
        public static T Log10<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Log10>>(x, 0.0);

        /// <summary>The sine.</summary>
        public static T Sin<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Sin>>(x, 0.0);

        /// <summary>The cosine.</summary>
        public static T Cos<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Cos>>(x, 0.0);

        /// <summary>The tangent.</summary>
        public static T Tan<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Tan>>(x, 0.0);

        /// <summary>The inverse sine.</summary>
        public static T Asin<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Asin>>(x, 0.0);

        /// <summary>The inverse cosine.</summary>
        public static T Acos<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Acos>>(x, 0.0);

        /// <summary>The inverse tangent.</summary>
        public static T Atan<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Atan>>(x, 0.0);

        /// <summary>The hyperbolic sine.</summary>
        public static T Sinh<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Sinh>>(x, 0.0);

        /// <summary>The hyperbolic cosine.</summary>
        public static T Cosh<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Cosh>>(x, 0.0);

        /// <summary>The hyperbolic tangent.</summary>
        public static T Tanh<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Tanh>>(x, 0.0);

        /// <summary>The inverse hyperbolic sine.</summary>
        public static T Asinh<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Asinh>>(x, 0.0);

        /// <summary>The inverse hyperbolic cosine.</summary>
        public static T Acosh<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Acosh>>(x, 0.0);

        /// <summary>The inverse hyperbolic tangent.</summary>
        public static T Atanh<T>(T x) where T : IElementwise<T> => T.Apply<Unary<Atanh>>(x, 0.0);

        /// <summary>1 / x, to full precision so that its slope is right.</summary>
        public static T ReciprocalEstimate<T>(T x) where T : IElementwise<T> =>
            T.Apply<Pow>(x, -1.0);

        /// <summary>1 / √x, to full precision so that its slope is right.</summary>
        public static T ReciprocalSqrtEstimate<T>(T x) where T : IElementwise<T> =>
            T.Apply<Pow>(x, -0.5);

        /// <summary>The next number above, with slope 1.</summary>
        public static T BitIncrement<T>(T x) where T : IElementwise<T> => T.Apply<Unary<BitIncrement>>(x, 0.0);

        /// <summary>The next number below, with slope 1.</summary>
        public static T BitDecrement<T>(T x) where T : IElementwise<T> => T.Apply<Unary<BitDecrement>>(x, 0.0);

        /// <summary>The sine and the cosine.</summary>
        public static (T Sin, T Cos) SinCos<T>(T x) where T : IElementwise<T> => (Sin(x), Cos(x));

        /// <summary>x raised to the power y.</summary>
        public static T Pow<T>(T x, T y) where T : IElementwise<T> => T.Apply<Pow>(x, y);

        /// <summary>The angle of the point (x, y).</summary>
        public static T Atan2<T>(T y, T x) where T : IElementwise<T> => T.Apply<Atan2>(y, x);

        /// <summary>The larger value. At a tie the first gets the derivative.</summary>
        public static T Max<T>(T val1, T val2) where T : IElementwise<T> => T.Apply<Choice<Max>>(val1, val2);

        /// <summary>The smaller value. At a tie the first gets the derivative.</summary>
        public static T Min<T>(T val1, T val2) where T : IElementwise<T> => T.Apply<Choice<Min>>(val1, val2);

        /// <summary>The value further from zero.</summary>
        public static T MaxMagnitude<T>(T x, T y) where T : IElementwise<T> => T.Apply<Choice<MaxMagnitude>>(x, y);

        /// <summary>The value nearer to zero.</summary>
        public static T MinMagnitude<T>(T x, T y) where T : IElementwise<T> => T.Apply<Choice<MinMagnitude>>(x, y);

        /// <summary>The logarithm to a given base.</summary>
        public static T Log<T>(T a, T newBase) where T : IElementwise<T> => T.Apply<LogBase>(a, newBase);

        /// <summary>The magnitude of x with the sign of y.</summary>
        public static T CopySign<T>(T x, T y) where T : IElementwise<T> => T.Apply<CopySign>(x, y);

        /// <summary>x less the nearest multiple of y.</summary>
        public static T IEEERemainder<T>(T x, T y) where T : IElementwise<T> => T.Apply<IeeeRemainder>(x, y);

        /// <summary>x times 2 to the power n.</summary>
        public static T ScaleB<T>(T x, int n) where T : IElementwise<T> => T.Apply<ScaleB>(x, n);

        /// <summary>The nearest integer at or below. Its slope is 0.</summary>
        public static T Floor<T>(T x) where T : IElementwise<T> => T.Apply<Step<Floor>>(x, 0.0);

        /// <summary>The nearest integer at or above. Its slope is 0.</summary>
        public static T Ceiling<T>(T x) where T : IElementwise<T> => T.Apply<Step<Ceiling>>(x, 0.0);

        /// <summary>The integer part. Its slope is 0.</summary>
        public static T Truncate<T>(T x) where T : IElementwise<T> => T.Apply<Step<Truncate>>(x, 0.0);

        /// <summary>The nearest integer. Its slope is 0.</summary>
        public static T Round<T>(T x) where T : IElementwise<T> => Round(x, 0, MidpointRounding.ToEven);

        /// <summary>Rounds to a number of decimal places. Its slope is 0.</summary>
        public static T Round<T>(T x, int digits) where T : IElementwise<T> => Round(x, digits, MidpointRounding.ToEven);

        /// <summary>Rounds to an integer in a given way. Its slope is 0.</summary>
        public static T Round<T>(T x, MidpointRounding mode) where T : IElementwise<T> => Round(x, 0, mode);

        /// <summary>Rounds to a number of decimal places in a given way. Its slope is 0.</summary>
        public static T Round<T>(T x, int digits, MidpointRounding mode) where T : IElementwise<T> =>
            T.Apply<Step<Round>>(x, Elementary.Round.Pack(digits, mode));

        /// <summary>The value, held between two bounds. On a bound the value gets the derivative.</summary>
        public static T Clamp<T>(T value, T min, T max) where T : struct, IAdNumber<T>
        {
            ThrowIfCrossed(min > max, min, max);
            return Min(Max(value, min), max);
        }

        /// <summary>x * y + z, with the rounding errors of the product and the sum added back.</summary>
        public static T FusedMultiplyAdd<T>(T x, T y, T z) where T : struct, IAdNumber<T>
        {
            T product = x * y;
            T error = T.Apply<Step<SumError>>(product, z) + T.Apply<Step<ProductError>>(x, y);
            return product + z + error;
        }

        /// <summary>-1, 0 or 1. On a tape this counts as a comparison.</summary>
        public static int Sign<T>(T x) where T : struct, IAdNumber<T> => Math.Sign(T.Decide<Signum>(x, T.Zero));

        /// <summary>The exponent in base 2. On a tape this counts as a comparison.</summary>
        public static int ILogB<T>(T x) where T : struct, IAdNumber<T> => (int)T.Decide<Exponent>(x, T.Zero);
    }

    internal static void ThrowIfCrossed<T>(bool crossed, T min, T max)
    {
        if (crossed)
            throw new ArgumentException($"The lower bound {min} is above the upper bound {max}.", nameof(min));
    }
}
