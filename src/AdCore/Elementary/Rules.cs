using System.Numerics;
using System.Runtime.CompilerServices;

namespace AdGen.Elementary;

/// <summary>A number type that can hand out its way of applying a rule, for code that knows it only as a float.</summary>
internal interface IAppliesRules<T>
{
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
            : Bound<TRule, T>.Function(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Decide<TRule, T>(T a, T b) where TRule : IStepRule where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double)
            ? TRule.Value((double)(object)a, (double)(object)b)
            : BoundDecision<TRule, T>.Function(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Constant<T>(double value) where T : IFloatingPointIeee754<T> => T.CreateTruncating(value);

    /// <summary>The product of the chain rule, in which zero times an infinity or NaN is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Chain<T>(T a, T b) where T : IFloatingPointIeee754<T> => Apply<ChainProduct, T>(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSum<TRule>() => typeof(TRule) == typeof(Add) || typeof(TRule) == typeof(Subtract);

    private static class Bound<TRule, T> where TRule : IRule where T : IFloatingPointIeee754<T>
    {
        public static readonly Func<T, T, T> Function = T.Zero is IAppliesRules<T> number
            ? number.Bind<TRule>()
            : (a, b) => T.CreateTruncating(TRule.Value(double.CreateTruncating(a), double.CreateTruncating(b)));
    }

    private static class BoundDecision<TRule, T> where TRule : IStepRule where T : IFloatingPointIeee754<T>
    {
        public static readonly Func<T, T, double> Function = T.Zero is IAppliesRules<T> number
            ? number.BindDecision<TRule>()
            : (a, b) => TRule.Value(double.CreateTruncating(a), double.CreateTruncating(b));
    }
}
