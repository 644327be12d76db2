using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.CompilerServices;

/// <summary>For generated code: eight dual numbers posing as one. Unlike a nested <see cref="Forward.Dual{T}"/>, it never branches on a value.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1036", Justification = "Lanes have no order.")]
[SuppressMessage("Design", "CA1067", Justification = "They are never boxed.")]
public readonly struct WideDual : IAdNumber<WideDual>, IAppliesRules<WideDual>
{
    internal readonly Wide Value, Tangent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal WideDual(Wide value, Wide tangent)
    {
        Value = value;
        Tangent = tangent;
    }

    /// <inheritdoc/>
    public static WideDual Zero => default;

    /// <inheritdoc/>
    public static WideDual One => new(Wide.One, default);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator WideDual(double value) => new(value, default);

    /// <inheritdoc/>
    public static WideDual operator +(WideDual value) => value;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDual operator -(WideDual value) => new(-value.Value, -value.Tangent);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDual operator +(WideDual left, WideDual right) => new(left.Value + right.Value, left.Tangent + right.Tangent);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDual operator -(WideDual left, WideDual right) => new(left.Value - right.Value, left.Tangent - right.Tangent);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideDual operator *(WideDual left, WideDual right) => new(left.Value * right.Value, TangentOfProduct(left, right));

    /// <inheritdoc/>
    public static WideDual operator /(WideDual left, WideDual right) => WithSlopes<Divide>(left, right, left.Value / right.Value);

    /// <inheritdoc/>
    public static WideDual operator %(WideDual left, WideDual right) => Apply<Remainder>(left, right);

    /// <inheritdoc/>
    public bool Equals(WideDual other) => Value.Equals(other.Value);

    /// <inheritdoc/>
    public string ToString(string? format, IFormatProvider? formatProvider) => $"({Value.ToString(format, formatProvider)} + {Tangent.ToString(format, formatProvider)}ε)";

    double IAppliesRules<WideDual>.PrimalOf(WideDual x) => throw Wide.NoBranches();

    bool IAppliesRules<WideDual>.CarriesDerivatives(WideDual x) => true;

    static WideDual IElementwise<WideDual>.Apply<TRule>(WideDual a, WideDual b) => Apply<TRule>(a, b);

    static WideDual IElementwise<WideDual>.Apply<TRule>(WideDual a, double b) => Apply<TRule>(a, b);

    static double IAdNumber<WideDual>.Decide<TRule>(WideDual a, WideDual b) => throw Wide.NoBranches();

    Func<WideDual, WideDual, WideDual> IAppliesRules<WideDual>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<WideDual, WideDual, double> IAppliesRules<WideDual>.BindDecision<TRule>() => throw Wide.NoBranches();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static WideDual Chain(WideDual a, WideDual b) => new(Wide.Chain(a.Value, b.Value), TangentOfProduct(a, b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide TangentOfProduct(WideDual a, WideDual b) => Wide.Chain(b.Value, a.Tangent) + Wide.Chain(a.Value, b.Tangent);

    private static WideDual Apply<TRule>(WideDual a, WideDual b) where TRule : IRule => WithSlopes<TRule>(a, b, Wide.Apply<TRule>(a.Value, b.Value));

    private static WideDual WithSlopes<TRule>(WideDual a, WideDual b, Wide y) where TRule : IRule
    {
        Wide tangent = Wide.Chain(TRule.SlopeA(a.Value, b.Value, y), a.Tangent);
        return new(y, b.Tangent.Equals(Wide.Zero) ? tangent : tangent + Rules.TimesSlopeB<TRule, Wide>(b.Tangent, a.Value, b.Value, y));
    }
}
