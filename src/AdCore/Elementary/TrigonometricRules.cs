using System.Numerics;

namespace AdGen.Elementary;

internal readonly struct Sin : IUnaryRule
{
    public static double Value(double x) => Math.Sin(x);

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector.Sin(x);
        return true;
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Cos(x);
}

internal readonly struct Cos : IUnaryRule
{
    public static double Value(double x) => Math.Cos(x);

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector.Cos(x);
        return true;
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => -T.Sin(x);
}

internal readonly struct Tan : IUnaryRule
{
    public static double Value(double x) => Math.Tan(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One + y * y;
}

internal readonly struct SinPi : IUnaryRule
{
    public static double Value(double x) => double.SinPi(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Pi * T.CosPi(x);
}

internal readonly struct CosPi : IUnaryRule
{
    public static double Value(double x) => double.CosPi(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => -T.Pi * T.SinPi(x);
}

internal readonly struct TanPi : IUnaryRule
{
    public static double Value(double x) => double.TanPi(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Pi * Tan.Slope(x, y);
}

internal readonly struct Asin : IUnaryRule
{
    public static double Value(double x) => Math.Asin(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / T.Sqrt((T.One - x) * (T.One + x));
}

internal readonly struct Acos : IUnaryRule
{
    public static double Value(double x) => Math.Acos(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => -Asin.Slope(x, y);
}

internal readonly struct Atan : IUnaryRule
{
    public static double Value(double x) => Math.Atan(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / (T.One + x * x);
}

internal readonly struct Atan2 : IRule
{
    public static double Value(double a, double b) => Math.Atan2(a, b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T>
    {
        T radius = T.Hypot(a, b);
        return b / radius / radius;
    }

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => -SlopeA(b, a, y);
}

internal readonly struct Sinh : IUnaryRule
{
    public static double Value(double x) => Math.Sinh(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Cosh(x);
}

internal readonly struct Cosh : IUnaryRule
{
    public static double Value(double x) => Math.Cosh(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Sinh(x);
}

internal readonly struct Tanh : IUnaryRule
{
    public static double Value(double x) => Math.Tanh(x);

    // 1 - y² would lose every digit in the tails.
    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T>
    {
        T secant = T.One / T.Cosh(x);
        return secant * secant;
    }
}

internal readonly struct Asinh : IUnaryRule
{
    public static double Value(double x) => Math.Asinh(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / T.Hypot(x, T.One);
}

internal readonly struct Acosh : IUnaryRule
{
    public static double Value(double x) => Math.Acosh(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> =>
        T.One / (T.Sqrt(x - T.One) * T.Sqrt(x + T.One));
}

internal readonly struct Atanh : IUnaryRule
{
    public static double Value(double x) => Math.Atanh(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / ((T.One - x) * (T.One + x));
}
