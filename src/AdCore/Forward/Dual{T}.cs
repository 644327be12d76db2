using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>A number and its derivative in one direction. It allocates nothing, and nests for higher and mixed derivatives.</summary>
/// <remarks>All numbers of one type share one direction, so a derivative inside a derivative needs a level of its own: <c>Dual&lt;Dual&lt;double&gt;&gt;</c>.</remarks>
/// <typeparam name="T">The type of both parts: double, or another of AdGen's numbers.</typeparam>
/// <param name="value">The value.</param>
/// <param name="tangent">The derivative.</param>
public readonly partial struct Dual<T>(T value, T tangent) : IAdNumber<Dual<T>>, IAppliesRules<Dual<T>>, IFlatFunctionCaller<Dual<T>>
    where T : IFloatingPointIeee754<T>
{
    /// <summary>The value.</summary>
    public T Value { get; } = value;

    /// <summary>The derivative.</summary>
    public T Tangent { get; } = tangent;

    double IAppliesRules<Dual<T>>.PrimalOf(Dual<T> x) => Rules.Primal(x.Value);

    bool IAppliesRules<Dual<T>>.CarriesDerivatives(Dual<T> x) => Rules.CarriesDerivatives(x.Value) || !Rules.IsConstantZero(x.Tangent);

    /// <summary>Makes a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Dual<T>(double value) => new(Rules.Constant<T>(value), T.Zero);

    /// <summary>The two parts.</summary>
    public void Deconstruct(out T value, out T tangent) => (value, tangent) = (Value, Tangent);

    /// <summary>Orders the values alone.</summary>
    public int CompareTo(Dual<T> other) => Value.CompareTo(other.Value);

    /// <summary>Compares the values alone.</summary>
    public bool Equals(Dual<T> other) => Value.Equals(other.Value);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Dual<T> other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Value.GetHashCode();

    /// <summary>Both parts, as in <c>(2 + 1ε)</c>.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>Both parts, as in <c>(2 + 1ε)</c>.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) =>
        $"({Value.ToString(format, formatProvider)} + {Tangent.ToString(format, formatProvider)}ε)";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Dual<T> IElementwise<Dual<T>>.Apply<TRule>(Dual<T> a, Dual<T> b) => Apply<TRule>(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Dual<T> IElementwise<Dual<T>>.Apply<TRule>(Dual<T> a, double b) => ApplyRight<TRule>(a, Rules.Constant<T>(b));

    static double IAdNumber<Dual<T>>.Decide<TRule>(Dual<T> a, Dual<T> b) => Decide<TRule>(a, b);

    Func<Dual<T>, Dual<T>, Dual<T>> IAppliesRules<Dual<T>>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<Dual<T>, Dual<T>, double> IAppliesRules<Dual<T>>.BindDecision<TRule>() => (a, b) => Decide<TRule>(a, b);

    Dual<T>[] IFlatFunctionCaller<Dual<T>>.Call(FlatFunction function, Dual<T>[] arguments)
    {
        T[] values = Array.ConvertAll(arguments, argument => argument.Value), tangents = Array.ConvertAll(arguments, argument => argument.Tangent);
        T[] results = function.Call(values);
        if (Array.TrueForAll(tangents, Rules.IsConstantZero))
            return Array.ConvertAll(results, Dual.Constant);
        T[] pushed = function.HasEveryOrder && typeof(T) != typeof(double) ? function.Tangent(values, results, tangents) : function.Derivative.Call<T>([.. values, .. tangents]);
        return [.. results.Zip(pushed, (value, tangent) => new Dual<T>(value, tangent))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Decide<TRule>(Dual<T> a, Dual<T> b) where TRule : IStepRule => Rules.Decide<TRule, T>(a.Value, b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual<T> Apply<TRule>(Dual<T> a, Dual<T> b) where TRule : IRule
    {
        if (Rules.IsSum<TRule>())
            return new(Rules.Apply<TRule, T>(a.Value, b.Value), Rules.Apply<TRule, T>(a.Tangent, b.Tangent));
        // The slope in a constant exponent, say, would cost a logarithm.
        if (!Rules.IsArithmetic<TRule>() && Rules.IsConstantZero(b.Tangent))
            return ApplyRight<TRule>(a, b.Value);
        T y = Rules.Apply<TRule, T>(a.Value, b.Value), slopeA = TRule.SlopeA(a.Value, b.Value, y);
        if (typeof(T) == typeof(double))
        {
            T sum = typeof(TRule) == typeof(Divide)
                ? slopeA * T.MultiplyAddEstimate(-y, b.Tangent, a.Tangent)
                : T.MultiplyAddEstimate(slopeA, a.Tangent, TRule.SlopeB(a.Value, b.Value, y) * b.Tangent);
            if (!T.IsNaN(sum))
                return new(y, sum);
        }
        return new(y, Rules.Chain(slopeA, a.Tangent) + Rules.TimesSlopeB<TRule, T>(b.Tangent, a.Value, b.Value, y));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual<T> ApplyRight<TRule>(Dual<T> a, T b) where TRule : IRule
    {
        T y = Rules.Apply<TRule, T>(a.Value, b);
        return new(y, Rules.IsSum<TRule>() ? a.Tangent : Rules.Chain(TRule.SlopeA(a.Value, b, y), a.Tangent));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual<T> ApplyLeft<TRule>(T a, Dual<T> b) where TRule : IRule
    {
        T y = Rules.Apply<TRule, T>(a, b.Value);
        return new(y, Rules.IsSum<TRule>() ? TRule.SlopeB(a, b.Value, y) * b.Tangent : Rules.TimesSlopeB<TRule, T>(b.Tangent, a, b.Value, y));
    }
}
