using System.Runtime.CompilerServices;
using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>What the compiler's base library lacks.</summary>
internal static class Collections
{
    public static TValue? Find<TKey, TValue>(this IReadOnlyDictionary<TKey, TValue> dictionary, TKey key)
        where TValue : class =>
        dictionary.TryGetValue(key, out TValue? value) ? value : null;

    public static TValue GetOrAdd<TKey, TValue>(
        this Dictionary<TKey, TValue> dictionary, TKey key, Func<TValue> make) =>
        dictionary.TryGetValue(key, out TValue? value) ? value : dictionary[key] = make();

    public static IEnumerable<(TFirst First, TSecond Second)> Zip<TFirst, TSecond>(
        this IEnumerable<TFirst> first, IEnumerable<TSecond> second) =>
        first.Zip(second, (a, b) => (a, b));

    /// <summary>Each item with each later one.</summary>
    public static IEnumerable<(T First, T Second)> Pairs<T>(this IReadOnlyList<T> items) =>
        items.SelectMany((first, place) => items.Skip(place + 1).Select(second => (first, second)));

    public static EquatableArray<T> Map<T>(this EquatableArray<T> items, Func<T, T> map)
    {
        var mapped = new T[items.Count];
        for (int i = 0; i < mapped.Length; i++)
            mapped[i] = map(items[i]);
        return new EquatableArray<T>(mapped);
    }
}

/// <summary>Records are equal when they look alike. This tells them apart.</summary>
internal sealed class IdentityComparer<T> : IEqualityComparer<T> where T : class
{
    public static readonly IdentityComparer<T> Instance = new();

    public bool Equals(T x, T y) => ReferenceEquals(x, y);

    public int GetHashCode(T obj) => RuntimeHelpers.GetHashCode(obj);
}
