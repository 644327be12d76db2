using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: how a reverse sweep multiplies an adjoint by a slope.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IChainRule
{
    /// <summary>The product.</summary>
    static abstract T Times<T>(T a, T b) where T : IFloatingPointIeee754<T>;

    /// <summary>Whether the adjoints of an input may have come from zero times an infinity, so that the sweeps must run again.</summary>
    static abstract bool Spoiled<T>(params ReadOnlySpan<T> adjoints) where T : IFloatingPointIeee754<T>;
}

/// <summary>For generated code: zero wins over an infinity or NaN.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct GuardedChain : IChainRule
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Times<T>(T a, T b) where T : IFloatingPointIeee754<T> => Op.Chain(a, b);

    /// <inheritdoc/>
    public static bool Spoiled<T>(params ReadOnlySpan<T> adjoints) where T : IFloatingPointIeee754<T> => false;
}

/// <summary>For generated code: doubles are simply multiplied. That differs from <see cref="GuardedChain"/> only by giving NaN, which stays to the end of the sweep.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct QuickChain : IChainRule
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Times<T>(T a, T b) where T : IFloatingPointIeee754<T> => typeof(T) == typeof(double) || typeof(T) == typeof(Wide) ? a * b : Op.Chain(a, b);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Spoiled<T>(params ReadOnlySpan<T> adjoints) where T : IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double) && (adjoints.Length == 1 ? T.IsNaN(adjoints[0]) : System.Numerics.Tensors.TensorPrimitives.IsNaNAny(adjoints));
}
