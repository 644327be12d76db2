using AdGen.Elementary;

namespace AdGen;

/// <summary>A number or array that the functions of <see cref="AdMath"/> accept. Only AdGen's own types implement it.</summary>
/// <typeparam name="T">The implementing type.</typeparam>
public interface IElementwise<T> where T : IElementwise<T>
{
    internal static abstract T Apply<TRule>(T a, T b) where TRule : IRule;

    internal static abstract T Apply<TRule>(T a, double b) where TRule : IRule;
}
