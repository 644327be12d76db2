using System.Numerics;
using System.Runtime.CompilerServices;
using static AdGen.Elementary.Rules;

namespace AdGen.Elementary;

internal readonly struct Add : IRule
{
    public static Coupling Coupling => Coupling.None;

    public static double Value(double a, double b) => a + b;

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        y = a + b;
        return true;
    }

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One;
}

internal readonly struct Subtract : IRule
{
    public static Coupling Coupling => Coupling.None;

    public static double Value(double a, double b) => a - b;

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        y = a - b;
        return true;
    }

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.NegativeOne;
}

internal readonly struct Multiply : IRule
{
    public static Coupling Coupling => Coupling.AWithB;

    public static double Value(double a, double b) => a * b;

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        y = a * b;
        return true;
    }

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => b;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => a;
}

internal readonly struct Divide : IRule
{
    public static Coupling Coupling => Coupling.AWithB | Coupling.BWithB;

    public static double Value(double a, double b) => a / b;

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        y = a / b;
        return true;
    }

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One / b;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => -y * SlopeA(a, b, y);
}

/// <summary>A product in which zero wins over an infinity or NaN.</summary>
internal readonly struct ChainProduct : IRule
{
    public static Coupling Coupling => Coupling.AWithB;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Value(double a, double b)
    {
        double product = a * b;
        // One comparison and one jump, where IsNaN takes two jumps.
        return !(product >= double.NegativeInfinity) && (a == 0 || b == 0) ? 0 : product;
    }

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        y = Vector.AndNot(a * b, Vector.Equals<double>(a, Vector<double>.Zero) | Vector.Equals<double>(b, Vector<double>.Zero));
        return true;
    }

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => b;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => a;
}

internal readonly struct Remainder : IRule
{
    public static double Value(double a, double b) => a % b;

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => -T.Round((a - y) / b);
}

internal readonly struct IeeeRemainder : IRule
{
    public static double Value(double a, double b) => Math.IEEERemainder(a, b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Remainder.SlopeA(a, b, y);

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Remainder.SlopeB(a, b, y);
}

internal readonly struct ScaleB : IRule
{
    public static double Value(double a, double b) => Math.ScaleB(a, (int)b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Apply<ScaleB, T>(T.One, b);

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;
}

internal readonly struct BitIncrement : IUnaryRule
{
    public static double Value(double x) => Math.BitIncrement(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One;
}

internal readonly struct BitDecrement : IUnaryRule
{
    public static double Value(double x) => Math.BitDecrement(x);

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.One;
}
