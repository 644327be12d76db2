using System.Globalization;

namespace AdGen;

/// <summary>Prints the start of an array. The invariant culture keeps a decimal comma from looking like a separator.</summary>
internal static class ArrayText
{
    public const int MostShown = 8;

    public static string Of(ReadOnlySpan<double> values, string? format = null) =>
        List(values[..Math.Min(values.Length, MostShown)].ToArray().Select(value => value.ToString(format, CultureInfo.InvariantCulture)), values.Length);

    public static string List(IEnumerable<string> shown, int count) =>
        $"[{string.Join(", ", shown)}{(count > MostShown ? FormattableString.Invariant($", … {count - MostShown} more") : "")}]";
}
