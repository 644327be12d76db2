using System.Numerics;
using System.Runtime.CompilerServices;
using static AdGen.Elementary.Rules;

namespace AdGen.Elementary;

internal readonly struct Abs : IUnaryRule
{
    public static double Value(double x) => Math.Abs(x);

    public static bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = Vector.Abs(x);
        return true;
    }

    public static T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T> => Apply<Step<Signum>, T>(x, x);
}

internal readonly struct CopySign : IRule
{
    public static Coupling Coupling => Coupling.None;

    public static double Value(double a, double b) => Math.CopySign(a, b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> =>
        Apply<Step<Signum>, T>(a, a) * Apply<Step<Signum>, T>(y, y);

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;
}

/// <summary>b where a is not zero. Elsewhere it is -0, the one number that leaves every sum as it is.</summary>
internal readonly struct Gate : IRule
{
    public static Coupling Coupling => Coupling.None;

    public static double Value(double a, double b) => a != 0 ? b : -0.0;

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Apply<Step<Differs>, T>(a, T.Zero);
}

/// <summary>A function that returns one of its arguments. A tie goes to the first.</summary>
internal readonly struct Choice<TRule> : IRule where TRule : IStepRule
{
    public static Coupling Coupling => Coupling.None;

    public static double Value(double a, double b) => TRule.Value(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => Apply<Step<Same>, T>(a, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.One - SlopeA(a, b, y);
}

internal readonly struct Max : IStepRule
{
    public static double Value(double a, double b) => double.Max(a, b);
}

internal readonly struct Min : IStepRule
{
    public static double Value(double a, double b) => double.Min(a, b);
}

internal readonly struct MaxMagnitude : IStepRule
{
    public static double Value(double a, double b) => double.MaxMagnitude(a, b);
}

internal readonly struct MinMagnitude : IStepRule
{
    public static double Value(double a, double b) => double.MinMagnitude(a, b);
}

internal readonly struct MaxNumber : IStepRule
{
    public static double Value(double a, double b) => double.MaxNumber(a, b);
}

internal readonly struct MinNumber : IStepRule
{
    public static double Value(double a, double b) => double.MinNumber(a, b);
}

internal readonly struct MaxMagnitudeNumber : IStepRule
{
    public static double Value(double a, double b) => double.MaxMagnitudeNumber(a, b);
}

internal readonly struct MinMagnitudeNumber : IStepRule
{
    public static double Value(double a, double b) => double.MinMagnitudeNumber(a, b);
}
