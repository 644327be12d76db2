using System.Numerics;

namespace AdGen.Elementary;

/// <summary>Which second derivatives of a rule can be other than zero.</summary>
[Flags]
internal enum Coupling
{
    None = 0,
    AWithA = 1,
    AWithB = 2,
    BWithB = 4,
    All = AWithA | AWithB | BWithB,

    /// <summary>Even the first derivatives are zero.</summary>
    Flat = 8,
}

/// <summary>
/// An elementary function y = f(a, b) and its two partial derivatives. The slopes are generic in the number type, so
/// the one statement serves every mode: on dual numbers it gives the second derivative, on lanes a whole array.
/// </summary>
internal interface IRule
{
    /// <summary>Whether b is ignored.</summary>
    static virtual bool IsUnary => false;

    static virtual Coupling Coupling => Coupling.All;

    static abstract double Value(double a, double b);

    /// <summary>The value in every lane at once, where the hardware has a way.</summary>
    static virtual bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y)
    {
        y = default;
        return false;
    }

    static abstract T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T>;

    static abstract T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T>;
}

/// <summary>An elementary function y = f(x). <see cref="Unary{TRule}"/> makes an <see cref="IRule"/> of it.</summary>
internal interface IUnaryRule
{
    static abstract double Value(double x);

    static virtual bool TryValue(Vector<double> x, out Vector<double> y)
    {
        y = default;
        return false;
    }

    static abstract T Slope<T>(T x, T y) where T : IFloatingPointIeee754<T>;
}

/// <summary>A piecewise constant function. <see cref="Step{TRule}"/> makes an <see cref="IRule"/> of it.</summary>
internal interface IStepRule
{
    static abstract double Value(double a, double b);
}

internal readonly struct Unary<TRule> : IRule where TRule : IUnaryRule
{
    public static bool IsUnary => true;

    public static Coupling Coupling => typeof(TRule) == typeof(Abs) ? Coupling.None : Coupling.AWithA;

    public static double Value(double a, double b) => TRule.Value(a);

    public static bool TryValue(Vector<double> a, Vector<double> b, out Vector<double> y) => TRule.TryValue(a, out y);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => TRule.Slope(a, y);

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;
}

internal readonly struct Step<TRule> : IRule where TRule : IStepRule
{
    public static Coupling Coupling => Coupling.Flat;

    public static double Value(double a, double b) => TRule.Value(a, b);

    public static T SlopeA<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;

    public static T SlopeB<T>(T a, T b, T y) where T : IFloatingPointIeee754<T> => T.Zero;
}
