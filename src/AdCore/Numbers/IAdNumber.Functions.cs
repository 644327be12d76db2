using System.Numerics;
using AdGen.Elementary;

namespace AdGen;

// The constants, functions and tests of generic math, written once for every number type.
public partial interface IAdNumber<T>
{
    static T IAdditiveIdentity<T, T>.AdditiveIdentity => 0.0;
    static T IMultiplicativeIdentity<T, T>.MultiplicativeIdentity => 1.0;
    static T INumberBase<T>.Zero => 0.0;
    static T INumberBase<T>.One => 1.0;
    static T ISignedNumber<T>.NegativeOne => -1.0;
    static T IFloatingPointConstants<T>.E => double.E;
    static T IFloatingPointConstants<T>.Pi => double.Pi;
    static T IFloatingPointConstants<T>.Tau => double.Tau;
    static T IFloatingPointIeee754<T>.Epsilon => double.Epsilon;
    static T IFloatingPointIeee754<T>.NaN => double.NaN;
    static T IFloatingPointIeee754<T>.NegativeInfinity => double.NegativeInfinity;
    static T IFloatingPointIeee754<T>.NegativeZero => double.NegativeZero;
    static T IFloatingPointIeee754<T>.PositiveInfinity => double.PositiveInfinity;
    static int INumberBase<T>.Radix => 2;

    static T INumberBase<T>.Abs(T x) => AdMath.Abs(x);
    static T IRootFunctions<T>.Sqrt(T x) => AdMath.Sqrt(x);
    static T IRootFunctions<T>.Cbrt(T x) => AdMath.Cbrt(x);
    static T IExponentialFunctions<T>.Exp(T x) => AdMath.Exp(x);
    static T ILogarithmicFunctions<T>.Log(T x) => AdMath.Log(x);
    static T ILogarithmicFunctions<T>.Log2(T x) => AdMath.Log2(x);
    static T ILogarithmicFunctions<T>.Log10(T x) => AdMath.Log10(x);
    static T ITrigonometricFunctions<T>.Sin(T x) => AdMath.Sin(x);
    static T ITrigonometricFunctions<T>.Cos(T x) => AdMath.Cos(x);
    static T ITrigonometricFunctions<T>.Tan(T x) => AdMath.Tan(x);
    static T ITrigonometricFunctions<T>.Asin(T x) => AdMath.Asin(x);
    static T ITrigonometricFunctions<T>.Acos(T x) => AdMath.Acos(x);
    static T ITrigonometricFunctions<T>.Atan(T x) => AdMath.Atan(x);
    static T IHyperbolicFunctions<T>.Sinh(T x) => AdMath.Sinh(x);
    static T IHyperbolicFunctions<T>.Cosh(T x) => AdMath.Cosh(x);
    static T IHyperbolicFunctions<T>.Tanh(T x) => AdMath.Tanh(x);
    static T IHyperbolicFunctions<T>.Asinh(T x) => AdMath.Asinh(x);
    static T IHyperbolicFunctions<T>.Acosh(T x) => AdMath.Acosh(x);
    static T IHyperbolicFunctions<T>.Atanh(T x) => AdMath.Atanh(x);
    static T IFloatingPointIeee754<T>.BitIncrement(T x) => AdMath.BitIncrement(x);
    static T IFloatingPointIeee754<T>.BitDecrement(T x) => AdMath.BitDecrement(x);
    static T IFloatingPointIeee754<T>.ReciprocalEstimate(T x) => AdMath.ReciprocalEstimate(x);
    static T IFloatingPointIeee754<T>.ReciprocalSqrtEstimate(T x) => AdMath.ReciprocalSqrtEstimate(x);
    static T IFloatingPoint<T>.Floor(T x) => AdMath.Floor(x);
    static T IFloatingPoint<T>.Ceiling(T x) => AdMath.Ceiling(x);
    static T IFloatingPoint<T>.Truncate(T x) => AdMath.Truncate(x);
    static (T Sin, T Cos) ITrigonometricFunctions<T>.SinCos(T x) => AdMath.SinCos(x);
    static T IFloatingPoint<T>.Round(T x, int digits, MidpointRounding mode) => AdMath.Round(x, digits, mode);
    static T IPowerFunctions<T>.Pow(T x, T y) => AdMath.Pow(x, y);
    static T ILogarithmicFunctions<T>.Log(T x, T newBase) => AdMath.Log(x, newBase);
    static T IFloatingPointIeee754<T>.Atan2(T y, T x) => AdMath.Atan2(y, x);
    static T IFloatingPointIeee754<T>.Ieee754Remainder(T left, T right) => AdMath.IEEERemainder(left, right);
    static T IFloatingPointIeee754<T>.FusedMultiplyAdd(T left, T right, T addend) =>
        AdMath.FusedMultiplyAdd(left, right, addend);
    static T IFloatingPointIeee754<T>.ScaleB(T x, int n) => AdMath.ScaleB(x, n);
    static int IFloatingPointIeee754<T>.ILogB(T x) => AdMath.ILogB(x);
    static int INumber<T>.Sign(T value) => AdMath.Sign(value);
    static T INumber<T>.CopySign(T value, T sign) => AdMath.CopySign(value, sign);
    static T INumber<T>.Clamp(T value, T min, T max) => AdMath.Clamp(value, min, max);
    static T INumber<T>.ClampNative(T value, T min, T max) => AdMath.Clamp(value, min, max);

    static T INumber<T>.Max(T x, T y) => T.Apply<Choice<Max>>(x, y);
    static T INumber<T>.Min(T x, T y) => T.Apply<Choice<Min>>(x, y);
    static T INumber<T>.MaxNative(T x, T y) => T.Apply<Choice<Max>>(x, y);
    static T INumber<T>.MinNative(T x, T y) => T.Apply<Choice<Min>>(x, y);
    static T INumber<T>.MaxNumber(T x, T y) => T.Apply<Choice<MaxNumber>>(x, y);
    static T INumber<T>.MinNumber(T x, T y) => T.Apply<Choice<MinNumber>>(x, y);
    static T INumberBase<T>.MaxMagnitude(T x, T y) => T.Apply<Choice<MaxMagnitude>>(x, y);
    static T INumberBase<T>.MinMagnitude(T x, T y) => T.Apply<Choice<MinMagnitude>>(x, y);
    static T INumberBase<T>.MaxMagnitudeNumber(T x, T y) => T.Apply<Choice<MaxMagnitudeNumber>>(x, y);
    static T INumberBase<T>.MinMagnitudeNumber(T x, T y) => T.Apply<Choice<MinMagnitudeNumber>>(x, y);

    static T IExponentialFunctions<T>.Exp2(T x) => T.Apply<Unary<Exp2>>(x, 0.0);
    static T IExponentialFunctions<T>.Exp10(T x) => T.Apply<Unary<Exp10>>(x, 0.0);
    static T IExponentialFunctions<T>.ExpM1(T x) => T.Apply<Unary<Expm1>>(x, 0.0);
    static T ILogarithmicFunctions<T>.LogP1(T x) => T.Apply<Unary<Log1p>>(x, 0.0);
    static T ITrigonometricFunctions<T>.SinPi(T x) => T.Apply<Unary<SinPi>>(x, 0.0);
    static T ITrigonometricFunctions<T>.CosPi(T x) => T.Apply<Unary<CosPi>>(x, 0.0);
    static T ITrigonometricFunctions<T>.TanPi(T x) => T.Apply<Unary<TanPi>>(x, 0.0);
    static T IExponentialFunctions<T>.Exp2M1(T x) => T.ExpM1(x * Math.Log(2));
    static T IExponentialFunctions<T>.Exp10M1(T x) => T.ExpM1(x * Math.Log(10));
    static T ILogarithmicFunctions<T>.Log2P1(T x) => T.LogP1(x) / Math.Log(2);
    static T ILogarithmicFunctions<T>.Log10P1(T x) => T.LogP1(x) / Math.Log(10);
    static (T SinPi, T CosPi) ITrigonometricFunctions<T>.SinCosPi(T x) => (T.SinPi(x), T.CosPi(x));
    static T ITrigonometricFunctions<T>.AsinPi(T x) => T.Asin(x) / Math.PI;
    static T ITrigonometricFunctions<T>.AcosPi(T x) => T.Acos(x) / Math.PI;
    static T ITrigonometricFunctions<T>.AtanPi(T x) => T.Atan(x) / Math.PI;
    static T IFloatingPointIeee754<T>.Atan2Pi(T y, T x) => T.Atan2(y, x) / Math.PI;
    static T IRootFunctions<T>.Hypot(T x, T y) => T.Apply<Hypot>(x, y);
    static T IRootFunctions<T>.RootN(T x, int n) => T.Apply<RootN>(x, n);

    static bool INumberBase<T>.IsNaN(T value) => Is(value, NumberTest.IsNaN);
    static bool INumberBase<T>.IsFinite(T value) => Is(value, NumberTest.IsFinite);
    static bool INumberBase<T>.IsInfinity(T value) => Is(value, NumberTest.IsInfinity);
    static bool INumberBase<T>.IsPositiveInfinity(T value) => Is(value, NumberTest.IsPositiveInfinity);
    static bool INumberBase<T>.IsNegativeInfinity(T value) => Is(value, NumberTest.IsNegativeInfinity);
    static bool INumberBase<T>.IsNegative(T value) => Is(value, NumberTest.IsNegative);
    static bool INumberBase<T>.IsNormal(T value) => Is(value, NumberTest.IsNormal);
    static bool INumberBase<T>.IsSubnormal(T value) => Is(value, NumberTest.IsSubnormal);
    static bool INumberBase<T>.IsInteger(T value) => Is(value, NumberTest.IsInteger);
    static bool INumberBase<T>.IsEvenInteger(T value) => Is(value, NumberTest.IsEvenInteger);
    static bool INumberBase<T>.IsOddInteger(T value) => Is(value, NumberTest.IsOddInteger);
    static bool INumberBase<T>.IsPositive(T value) => !T.IsNegative(value);
    static bool INumberBase<T>.IsRealNumber(T value) => !T.IsNaN(value);
    static bool INumberBase<T>.IsZero(T value) => value == T.Zero;
    static bool INumberBase<T>.IsCanonical(T value) => true;
    static bool INumberBase<T>.IsComplexNumber(T value) => false;
    static bool INumberBase<T>.IsImaginaryNumber(T value) => false;

    static bool IComparisonOperators<T, T, bool>.operator <(T left, T right) => T.Decide<Less>(left, right) != 0;
    static bool IComparisonOperators<T, T, bool>.operator <=(T left, T right) => T.Decide<LessOrEqual>(left, right) != 0;
    static bool IComparisonOperators<T, T, bool>.operator >(T left, T right) => T.Decide<Less>(right, left) != 0;
    static bool IComparisonOperators<T, T, bool>.operator >=(T left, T right) => T.Decide<LessOrEqual>(right, left) != 0;
    static bool IEqualityOperators<T, T, bool>.operator ==(T left, T right) => T.Decide<Equal>(left, right) != 0;
    static bool IEqualityOperators<T, T, bool>.operator !=(T left, T right) => T.Decide<Differs>(left, right) != 0;

    private static bool Is(T value, NumberTest test) => T.Decide<Passes>(value, (double)test) != 0;
}
