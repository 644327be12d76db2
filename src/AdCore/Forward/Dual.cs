using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>A number and its derivative in one direction.</summary>
internal readonly struct Dual<T>(T value, T tangent) : IAdNumber<Dual<T>>, IAppliesRules<Dual<T>>
    where T : IFloatingPointIeee754<T>
{
    public T Value { get; } = value;

    public T Tangent { get; } = tangent;

    double IAdNumber<Dual<T>>.Primal => double.CreateTruncating(Value);

    bool IAdNumber<Dual<T>>.CarriesDerivatives => !T.IsZero(Tangent);

    public static implicit operator Dual<T>(double value) => new(Rules.Constant<T>(value), T.Zero);

    public static Dual<T> operator +(Dual<T> value) => value;
    public static Dual<T> operator -(Dual<T> value) => new(-value.Value, -value.Tangent);
    public static Dual<T> operator +(Dual<T> left, Dual<T> right) => Apply<Add>(left, right);
    public static Dual<T> operator -(Dual<T> left, Dual<T> right) => Apply<Subtract>(left, right);
    public static Dual<T> operator *(Dual<T> left, Dual<T> right) => Apply<Multiply>(left, right);
    public static Dual<T> operator /(Dual<T> left, Dual<T> right) => Apply<Divide>(left, right);
    public static Dual<T> operator %(Dual<T> left, Dual<T> right) => Apply<Remainder>(left, right);

    static Dual<T> IElementwise<Dual<T>>.Apply<TRule>(Dual<T> a, Dual<T> b) => Apply<TRule>(a, b);

    static Dual<T> IElementwise<Dual<T>>.Apply<TRule>(Dual<T> a, double b)
    {
        T constant = Rules.Constant<T>(b);
        T y = Rules.Apply<TRule, T>(a.Value, constant);
        return new(y, Rules.Chain(TRule.SlopeA(a.Value, constant, y), a.Tangent));
    }

    static double IAdNumber<Dual<T>>.Decide<TRule>(Dual<T> a, Dual<T> b) => Rules.Decide<TRule, T>(a.Value, b.Value);

    Func<Dual<T>, Dual<T>, Dual<T>> IAppliesRules<Dual<T>>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<Dual<T>, Dual<T>, double> IAppliesRules<Dual<T>>.BindDecision<TRule>() => (a, b) => Rules.Decide<TRule, T>(a.Value, b.Value);

    public bool Equals(Dual<T> other) => Value.Equals(other.Value);

    public override bool Equals(object? obj) => obj is Dual<T> other && Equals(other);

    public override int GetHashCode() => Value.GetHashCode();

    public string ToString(string? format, IFormatProvider? formatProvider) => Value.ToString(format, formatProvider);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual<T> Apply<TRule>(Dual<T> a, Dual<T> b) where TRule : IRule
    {
        T y = Rules.Apply<TRule, T>(a.Value, b.Value);
        return new(y, Rules.Chain(TRule.SlopeA(a.Value, b.Value, y), a.Tangent) + Rules.Chain(TRule.SlopeB(a.Value, b.Value, y), b.Tangent));
    }
}
