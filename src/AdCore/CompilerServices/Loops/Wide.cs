using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AdGen.Elementary;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: eight doubles posing as one number, for eight rounds of a loop. Narrower hardware takes them in two or four
/// instructions, so the order of a sum does not depend on its width.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1036", Justification = "Lanes have no order.")]
[SuppressMessage("Design", "CA1067", Justification = "They are never boxed.")]
public readonly partial struct Wide : IAdNumber<Wide>, IAppliesRules<Wide>
{
    internal const int Count = 8;

    internal readonly Vector512<double> Values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Wide(Vector512<double> values) => Values = values;

    /// <inheritdoc/>
    public static Wide Zero => default;

    /// <inheritdoc/>
    public static Wide One => new(Vector512<double>.One);

    /// <summary>Whether loops on a number type gain from lanes.</summary>
    internal static bool IsAccelerated => Vector128.IsHardwareAccelerated;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Wide(double value) => new(Vector512.Create(value));

    /// <inheritdoc/>
    public static Wide operator +(Wide value) => value;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide value) => new(-value.Values);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide left, Wide right) => new(left.Values + right.Values);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide left, Wide right) => new(left.Values - right.Values);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide left, Wide right) => new(left.Values * right.Values);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator /(Wide left, Wide right) => new(left.Values / right.Values);

    /// <inheritdoc/>
    public static Wide operator %(Wide left, Wide right) => Apply<Remainder>(left, right);

    /// <summary>A double in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Of<T>(T value) => new(Vector512.Create((double)(object)value!));

    /// <summary>The sum of the lanes, as a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Total<T>()
    {
        Vector256<double> half = Values.GetLower() + Values.GetUpper();
        return (T)(object)Vector128.Sum(half.GetLower() + half.GetUpper());
    }

    /// <inheritdoc/>
    public bool Equals(Wide other) => Values.Equals(other.Values);

    /// <inheritdoc/>
    public string ToString(string? format, IFormatProvider? formatProvider) => string.Join(" ", Enumerable.Range(0, Count).Select(Lane).Select(lane => lane.ToString(format, formatProvider)));

    double IAppliesRules<Wide>.PrimalOf(Wide x) => throw NoBranches();

    bool IAppliesRules<Wide>.CarriesDerivatives(Wide x) => false;

    static Wide IElementwise<Wide>.Apply<TRule>(Wide a, Wide b) => Apply<TRule>(a, b);

    static Wide IElementwise<Wide>.Apply<TRule>(Wide a, double b) => Apply<TRule>(a, b);

    static double IAdNumber<Wide>.Decide<TRule>(Wide a, Wide b) => throw NoBranches();

    Func<Wide, Wide, Wide> IAppliesRules<Wide>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<Wide, Wide, double> IAppliesRules<Wide>.BindDecision<TRule>() => throw NoBranches();

    internal static NotSupportedException NoBranches() => new("Several rounds of a loop have no one value to branch on.");

    /// <summary>All bits are set in the first so many lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<double> First(long count) => Vector512.LessThan(Vector512.Create(0L, 1, 2, 3, 4, 5, 6, 7), Vector512.Create(count)).AsDouble();

    internal double Lane(int lane) => Values[lane];
}
