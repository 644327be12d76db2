using System.Numerics;

namespace AdGen.Forward;

/// <summary>Makes dual numbers.</summary>
public static class Dual
{
    /// <summary>The variable to differentiate with respect to: a number with tangent 1.</summary>
    public static Dual<double> Variable(double value) => new(value, 1);

    /// <summary>The variable to differentiate with respect to, one level above a number that may carry derivatives of its own.</summary>
    public static Dual<T> Variable<T>(T value) where T : IFloatingPointIeee754<T> => new(value, T.One);

    /// <summary>A number with tangent 0, one level above a number that may carry derivatives of its own.</summary>
    public static Dual<T> Constant<T>(T value) where T : IFloatingPointIeee754<T> => new(value, T.Zero);
}
