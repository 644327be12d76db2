using System.Numerics;
using static AdGen.Elementary.Rules;

namespace AdGen.Elementary;

internal readonly struct Pow : IRule
{
    public static double Value(double a, double b) => b == 2 ? a * a : b == 1 ? a : Math.Pow(a, b);

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        bool isSquare = b == new Vector<double>(2);
        y = isSquare ? a * a : a;
        return isSquare || b == Vector<double>.One;
    }

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Chain(b, T.Pow(a, b - T.One));

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Chain(y, T.Log(a));
}

internal readonly struct Sqrt : IUnaryRule
{
    public static double Value(double x) => Math.Sqrt(x);

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector.SquareRoot(x);
        return true;
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Constant<T>(0.5) / y;
}

internal readonly struct Cbrt : IUnaryRule
{
    public static double Value(double x) => Math.Cbrt(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One / (Constant<T>(3) * y * y);
}

internal readonly struct RootN : IRule
{
    public static double Value(double a, double b) => double.RootN(a, (int)b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Pow(y, T.One - b) / b;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;
}

/// <summary>Like a norm, it has slope 0 at the origin.</summary>
internal readonly struct Hypot : IRule
{
    public static double Value(double a, double b) => double.Hypot(a, b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Apply<Gate, T>(y, a / y);

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Apply<Gate, T>(y, b / y);
}
