using System.Diagnostics.CodeAnalysis;
using System.Numerics;

namespace AdGen;

/// <summary>Lets the static functions of a number type take AdGen's numbers, as in <c>double.Exp(x)</c> and <c>AdScalar.Exp(x)</c>.</summary>
[SuppressMessage("Design", "CA1000", Justification = "The receiver is the type that callers name anyway.")]
public static class AdNumberMath
{
    extension<TNumber>(TNumber) where TNumber : IFloatingPointIeee754<TNumber>
    {
        /// <inheritdoc cref="double.Abs(double)"/>
        public static T Abs<T>(T x) where T : struct, IAdNumber<T> => T.Abs(x);

        /// <inheritdoc cref="double.Sqrt(double)"/>
        public static T Sqrt<T>(T x) where T : struct, IAdNumber<T> => T.Sqrt(x);

        /// <inheritdoc cref="double.Cbrt(double)"/>
        public static T Cbrt<T>(T x) where T : struct, IAdNumber<T> => T.Cbrt(x);

        /// <inheritdoc cref="double.Exp(double)"/>
        public static T Exp<T>(T x) where T : struct, IAdNumber<T> => T.Exp(x);

        /// <inheritdoc cref="double.Exp2(double)"/>
        public static T Exp2<T>(T x) where T : struct, IAdNumber<T> => T.Exp2(x);

        /// <inheritdoc cref="double.Exp10(double)"/>
        public static T Exp10<T>(T x) where T : struct, IAdNumber<T> => T.Exp10(x);

        /// <inheritdoc cref="double.ExpM1(double)"/>
        public static T ExpM1<T>(T x) where T : struct, IAdNumber<T> => T.ExpM1(x);

        /// <inheritdoc cref="double.Exp2M1(double)"/>
        public static T Exp2M1<T>(T x) where T : struct, IAdNumber<T> => T.Exp2M1(x);

        /// <inheritdoc cref="double.Exp10M1(double)"/>
        public static T Exp10M1<T>(T x) where T : struct, IAdNumber<T> => T.Exp10M1(x);

        /// <inheritdoc cref="double.Log(double)"/>
        public static T Log<T>(T x) where T : struct, IAdNumber<T> => T.Log(x);

        /// <inheritdoc cref="double.Log2(double)"/>
        public static T Log2<T>(T x) where T : struct, IAdNumber<T> => T.Log2(x);

        /// <inheritdoc cref="double.Log10(double)"/>
        public static T Log10<T>(T x) where T : struct, IAdNumber<T> => T.Log10(x);

        /// <inheritdoc cref="double.LogP1(double)"/>
        public static T LogP1<T>(T x) where T : struct, IAdNumber<T> => T.LogP1(x);

        /// <inheritdoc cref="double.Log2P1(double)"/>
        public static T Log2P1<T>(T x) where T : struct, IAdNumber<T> => T.Log2P1(x);

        /// <inheritdoc cref="double.Log10P1(double)"/>
        public static T Log10P1<T>(T x) where T : struct, IAdNumber<T> => T.Log10P1(x);

        /// <inheritdoc cref="double.Sin(double)"/>
        public static T Sin<T>(T x) where T : struct, IAdNumber<T> => T.Sin(x);

        /// <inheritdoc cref="double.Cos(double)"/>
        public static T Cos<T>(T x) where T : struct, IAdNumber<T> => T.Cos(x);

        /// <inheritdoc cref="double.Tan(double)"/>
        public static T Tan<T>(T x) where T : struct, IAdNumber<T> => T.Tan(x);

        /// <inheritdoc cref="double.SinPi(double)"/>
        public static T SinPi<T>(T x) where T : struct, IAdNumber<T> => T.SinPi(x);

        /// <inheritdoc cref="double.CosPi(double)"/>
        public static T CosPi<T>(T x) where T : struct, IAdNumber<T> => T.CosPi(x);

        /// <inheritdoc cref="double.TanPi(double)"/>
        public static T TanPi<T>(T x) where T : struct, IAdNumber<T> => T.TanPi(x);

        /// <inheritdoc cref="double.Asin(double)"/>
        public static T Asin<T>(T x) where T : struct, IAdNumber<T> => T.Asin(x);

        /// <inheritdoc cref="double.Acos(double)"/>
        public static T Acos<T>(T x) where T : struct, IAdNumber<T> => T.Acos(x);

        /// <inheritdoc cref="double.Atan(double)"/>
        public static T Atan<T>(T x) where T : struct, IAdNumber<T> => T.Atan(x);

        /// <inheritdoc cref="double.AsinPi(double)"/>
        public static T AsinPi<T>(T x) where T : struct, IAdNumber<T> => T.AsinPi(x);

        /// <inheritdoc cref="double.AcosPi(double)"/>
        public static T AcosPi<T>(T x) where T : struct, IAdNumber<T> => T.AcosPi(x);

        /// <inheritdoc cref="double.AtanPi(double)"/>
        public static T AtanPi<T>(T x) where T : struct, IAdNumber<T> => T.AtanPi(x);

        /// <inheritdoc cref="double.Sinh(double)"/>
        public static T Sinh<T>(T x) where T : struct, IAdNumber<T> => T.Sinh(x);

        /// <inheritdoc cref="double.Cosh(double)"/>
        public static T Cosh<T>(T x) where T : struct, IAdNumber<T> => T.Cosh(x);

        /// <inheritdoc cref="double.Tanh(double)"/>
        public static T Tanh<T>(T x) where T : struct, IAdNumber<T> => T.Tanh(x);

        /// <inheritdoc cref="double.Asinh(double)"/>
        public static T Asinh<T>(T x) where T : struct, IAdNumber<T> => T.Asinh(x);

        /// <inheritdoc cref="double.Acosh(double)"/>
        public static T Acosh<T>(T x) where T : struct, IAdNumber<T> => T.Acosh(x);

        /// <inheritdoc cref="double.Atanh(double)"/>
        public static T Atanh<T>(T x) where T : struct, IAdNumber<T> => T.Atanh(x);

        /// <inheritdoc cref="double.Floor(double)"/>
        public static T Floor<T>(T x) where T : struct, IAdNumber<T> => T.Floor(x);

        /// <inheritdoc cref="double.Ceiling(double)"/>
        public static T Ceiling<T>(T x) where T : struct, IAdNumber<T> => T.Ceiling(x);

        /// <inheritdoc cref="double.Round(double)"/>
        public static T Round<T>(T x) where T : struct, IAdNumber<T> => T.Round(x);

        /// <inheritdoc cref="double.Truncate(double)"/>
        public static T Truncate<T>(T x) where T : struct, IAdNumber<T> => T.Truncate(x);

        /// <inheritdoc cref="double.DegreesToRadians(double)"/>
        public static T DegreesToRadians<T>(T x) where T : struct, IAdNumber<T> => T.DegreesToRadians(x);

        /// <inheritdoc cref="double.RadiansToDegrees(double)"/>
        public static T RadiansToDegrees<T>(T x) where T : struct, IAdNumber<T> => T.RadiansToDegrees(x);

        /// <inheritdoc cref="double.Pow(double, double)"/>
        public static T Pow<T>(T x, T y) where T : struct, IAdNumber<T> => T.Pow(x, y);

        /// <inheritdoc cref="double.Log(double, double)"/>
        public static T Log<T>(T x, T y) where T : struct, IAdNumber<T> => T.Log(x, y);

        /// <inheritdoc cref="double.Atan2(double, double)"/>
        public static T Atan2<T>(T x, T y) where T : struct, IAdNumber<T> => T.Atan2(x, y);

        /// <inheritdoc cref="double.Atan2Pi(double, double)"/>
        public static T Atan2Pi<T>(T x, T y) where T : struct, IAdNumber<T> => T.Atan2Pi(x, y);

        /// <inheritdoc cref="double.Hypot(double, double)"/>
        public static T Hypot<T>(T x, T y) where T : struct, IAdNumber<T> => T.Hypot(x, y);

        /// <inheritdoc cref="double.Max(double, double)"/>
        public static T Max<T>(T x, T y) where T : struct, IAdNumber<T> => T.Max(x, y);

        /// <inheritdoc cref="double.Min(double, double)"/>
        public static T Min<T>(T x, T y) where T : struct, IAdNumber<T> => T.Min(x, y);

        /// <inheritdoc cref="double.MaxMagnitude(double, double)"/>
        public static T MaxMagnitude<T>(T x, T y) where T : struct, IAdNumber<T> => T.MaxMagnitude(x, y);

        /// <inheritdoc cref="double.MinMagnitude(double, double)"/>
        public static T MinMagnitude<T>(T x, T y) where T : struct, IAdNumber<T> => T.MinMagnitude(x, y);

        /// <inheritdoc cref="double.MaxNumber(double, double)"/>
        public static T MaxNumber<T>(T x, T y) where T : struct, IAdNumber<T> => T.MaxNumber(x, y);

        /// <inheritdoc cref="double.MinNumber(double, double)"/>
        public static T MinNumber<T>(T x, T y) where T : struct, IAdNumber<T> => T.MinNumber(x, y);

        /// <inheritdoc cref="double.CopySign(double, double)"/>
        public static T CopySign<T>(T x, T y) where T : struct, IAdNumber<T> => T.CopySign(x, y);

        /// <inheritdoc cref="double.Ieee754Remainder(double, double)"/>
        public static T Ieee754Remainder<T>(T x, T y) where T : struct, IAdNumber<T> => T.Ieee754Remainder(x, y);

        /// <inheritdoc cref="double.Clamp(double, double, double)"/>
        public static T Clamp<T>(T x, T y, T z) where T : struct, IAdNumber<T> => T.Clamp(x, y, z);

        /// <inheritdoc cref="double.FusedMultiplyAdd(double, double, double)"/>
        public static T FusedMultiplyAdd<T>(T x, T y, T z) where T : struct, IAdNumber<T> => T.FusedMultiplyAdd(x, y, z);

        /// <inheritdoc cref="double.Lerp(double, double, double)"/>
        public static T Lerp<T>(T x, T y, T z) where T : struct, IAdNumber<T> => T.Lerp(x, y, z);

        /// <inheritdoc cref="double.RootN(double, int)"/>
        public static T RootN<T>(T x, int n) where T : struct, IAdNumber<T> => T.RootN(x, n);

        /// <inheritdoc cref="double.ScaleB(double, int)"/>
        public static T ScaleB<T>(T x, int n) where T : struct, IAdNumber<T> => T.ScaleB(x, n);

        /// <inheritdoc cref="double.SinCos(double)"/>
        public static (T Sin, T Cos) SinCos<T>(T x) where T : struct, IAdNumber<T> => T.SinCos(x);

        /// <inheritdoc cref="double.Sign(double)"/>
        public static int Sign<T>(T x) where T : struct, IAdNumber<T> => T.Sign(x);

        /// <inheritdoc cref="double.IsNaN(double)"/>
        public static bool IsNaN<T>(T x) where T : struct, IAdNumber<T> => T.IsNaN(x);

        /// <inheritdoc cref="double.IsFinite(double)"/>
        public static bool IsFinite<T>(T x) where T : struct, IAdNumber<T> => T.IsFinite(x);

        /// <inheritdoc cref="double.IsInfinity(double)"/>
        public static bool IsInfinity<T>(T x) where T : struct, IAdNumber<T> => T.IsInfinity(x);

        /// <inheritdoc cref="double.IsPositiveInfinity(double)"/>
        public static bool IsPositiveInfinity<T>(T x) where T : struct, IAdNumber<T> => T.IsPositiveInfinity(x);

        /// <inheritdoc cref="double.IsNegativeInfinity(double)"/>
        public static bool IsNegativeInfinity<T>(T x) where T : struct, IAdNumber<T> => T.IsNegativeInfinity(x);

        /// <inheritdoc cref="double.IsNegative(double)"/>
        public static bool IsNegative<T>(T x) where T : struct, IAdNumber<T> => T.IsNegative(x);

        /// <inheritdoc cref="double.IsPositive(double)"/>
        public static bool IsPositive<T>(T x) where T : struct, IAdNumber<T> => T.IsPositive(x);

        /// <inheritdoc cref="double.IsNormal(double)"/>
        public static bool IsNormal<T>(T x) where T : struct, IAdNumber<T> => T.IsNormal(x);

        /// <inheritdoc cref="double.IsInteger(double)"/>
        public static bool IsInteger<T>(T x) where T : struct, IAdNumber<T> => T.IsInteger(x);
    }
}
