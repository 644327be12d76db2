using System.Numerics;
using static AdGen.Elementary.Rules;

namespace AdGen.Elementary;

internal readonly struct Exp : IUnaryRule
{
    public static double Value(double x) => Math.Exp(x);

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector.Exp(x);
        return true;
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => y;
}

internal readonly struct Exp2 : IUnaryRule
{
    public static double Value(double x) => double.Exp2(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => y * Constant<T>(Math.Log(2));
}

internal readonly struct Exp10 : IUnaryRule
{
    public static double Value(double x) => double.Exp10(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => y * Constant<T>(Math.Log(10));
}

internal readonly struct Expm1 : IUnaryRule
{
    public static double Value(double x)
    {
        // Dividing by the logarithm of the rounded exponential cancels its rounding error.
        double grown = Math.Exp(x);
        return grown == 1 ? x : Math.Abs(x) > 1 ? grown - 1 : (grown - 1) * x / Math.Log(grown);
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Exp(x);
}

internal readonly struct Log : IUnaryRule
{
    public static double Value(double x) => Math.Log(x);

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector.Log(x);
        return true;
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / x;
}

internal readonly struct Log2 : IUnaryRule
{
    public static double Value(double x) => Math.Log2(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Constant<T>(1 / Math.Log(2)) / x;
}

internal readonly struct Log10 : IUnaryRule
{
    public static double Value(double x) => Math.Log10(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Constant<T>(1 / Math.Log(10)) / x;
}

internal readonly struct Log1p : IUnaryRule
{
    public static double Value(double x)
    {
        // The factor makes up for what was lost in rounding 1 + x.
        double sum = 1 + x;
        return sum == 1 ? x : x > 1 ? Math.Log(sum) : Math.Log(sum) * x / (sum - 1);
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / (T.One + x);
}

internal readonly struct LogBase : IRule
{
    public static double Value(double a, double b) => Math.Log(a, b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One / (a * T.Log(b));

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => -y / (b * T.Log(b));
}
