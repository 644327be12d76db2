using System.Numerics;
using System.Runtime.CompilerServices;

namespace AdGen.Elementary;

/// <summary>A number type as seen by code that knows it only as a float. Any one value of the type answers for all.</summary>
internal interface IAppliesRules<T>
{
    /// <summary>The number without its derivatives.</summary>
    double PrimalOf(T x);

    bool CarriesDerivatives(T x);

    Func<T, T, T> Bind<TRule>() where TRule : IRule;

    Func<T, T, double> BindDecision<TRule>() where TRule : IStepRule;
}

/// <summary>Applies rules to any floating-point type, ours or not, so that one slope can be written with another rule.</summary>
internal static class Rules
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<TRule, T>(T a, T b) where TRule : IRule where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double)
            ? (T)(object)TRule.Value((double)(object)a, (double)(object)b)
            : typeof(T) == typeof(Lanes) ? (T)(object)Lanes.Apply<TRule>((Lanes)(object)a, (Lanes)(object)b)
            : typeof(TRule) == typeof(Add) ? a + b
            : typeof(TRule) == typeof(Subtract) ? a - b
            : typeof(TRule) == typeof(Multiply) ? a * b
            : typeof(TRule) == typeof(Divide) ? a / b
            : Bound<TRule, T>.Function(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Decide<TRule, T>(T a, T b) where TRule : IStepRule where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double)
            ? TRule.Value((double)(object)a, (double)(object)b)
            : BoundDecision<TRule, T>.Function(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Constant<T>(double value) where T : IFloatingPointIeee754<T> => T.CreateTruncating(value);

    public static double Primal<T>(T x) where T : IFloatingPointIeee754<T> =>
        typeof(T) != typeof(double) && Kind<T>.Ours is { } kind ? kind.PrimalOf(x) : double.CreateTruncating(x);

    public static bool CarriesDerivatives<T>(T x) where T : IFloatingPointIeee754<T> =>
        typeof(T) != typeof(double) && Kind<T>.Ours?.CarriesDerivatives(x) == true;

    /// <summary>Whether it is zero together with all its derivatives. A tape records no comparison for this.</summary>
    public static bool IsConstantZero<T>(T x) where T : IFloatingPointIeee754<T> => !CarriesDerivatives(x) && Primal(x) == 0;

    /// <summary>The product of the chain rule, in which zero times an infinity or NaN is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Chain<T>(T a, T b) where T : IFloatingPointIeee754<T> => Apply<ChainProduct, T>(a, b);

    /// <summary>A tangent or adjoint times the slope in b. That of a quotient is applied in two factors, since the slope alone may underflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TimesSlopeB<TRule, T>(T weight, T a, T b, T y) where TRule : IRule where T : IFloatingPointIeee754<T> =>
        typeof(TRule) == typeof(Divide) ? -Chain(Chain(weight, TRule.SlopeA(a, b, y)), y) : Chain(weight, TRule.SlopeB(a, b, y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSum<TRule>() => typeof(TRule) == typeof(Add) || typeof(TRule) == typeof(Subtract);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsArithmetic<TRule>() => IsSum<TRule>() || typeof(TRule) == typeof(Multiply) || typeof(TRule) == typeof(Divide);

    private static class Kind<T> where T : IFloatingPointIeee754<T>
    {
        public static readonly IAppliesRules<T>? Ours = T.Zero as IAppliesRules<T>;
    }

    private static class Bound<TRule, T> where TRule : IRule where T : IFloatingPointIeee754<T>
    {
        public static readonly Func<T, T, T> Function = Kind<T>.Ours is { } number
            ? number.Bind<TRule>()
            : (a, b) => T.CreateTruncating(TRule.Value(double.CreateTruncating(a), double.CreateTruncating(b)));
    }

    private static class BoundDecision<TRule, T> where TRule : IStepRule where T : IFloatingPointIeee754<T>
    {
        public static readonly Func<T, T, double> Function = Kind<T>.Ours is { } number
            ? number.BindDecision<TRule>()
            : (a, b) => TRule.Value(double.CreateTruncating(a), double.CreateTruncating(b));
    }
}
