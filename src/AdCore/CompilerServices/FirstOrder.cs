using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the chain rule for the numbers that need only a Derivative rule's partials, without allocating.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FirstOrder
{
    /// <summary>Whether the type is one of those numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Covers<T>() => typeof(T) == typeof(double) || typeof(T) == typeof(Dual<double>) || typeof(T) == typeof(Jet);

    /// <summary>The plain value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Value<T>(T x) =>
        typeof(T) == typeof(double) ? Unsafe.BitCast<T, double>(x) : typeof(T) == typeof(Jet) ? Unsafe.As<T, Jet>(ref x).Value : Unsafe.BitCast<T, Dual<double>>(x).Value;

    /// <summary>What one argument adds to the derivatives of the result, as a number that leaves any value as it is when added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Term<T>(T x, double partial) where T : IFloatingPointIeee754<T> => typeof(T) == typeof(Jet)
        ? Unsafe.BitCast<Jet, T>(Unsafe.As<T, Jet>(ref x).Scaled(-0.0, partial))
        : Unsafe.BitCast<Dual<double>, T>(new(-0.0, ChainProduct.Value(partial, Unsafe.BitCast<T, Dual<double>>(x).Tangent)));
}
