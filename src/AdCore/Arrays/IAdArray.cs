using AdGen.Elementary;

namespace AdGen;

/// <summary>An array that the functions of <see cref="AdArrayMath"/> accept. Only AdGen's own types implement it.</summary>
/// <typeparam name="T">The implementing type.</typeparam>
public interface IAdArray<T> : IElementwise<T> where T : IAdArray<T>
{
    internal static abstract T Apply<TRule>(T a, AdScalar b) where TRule : IRule;

    internal static abstract T Apply<TRule>(AdScalar a, T b) where TRule : IRule;
}
