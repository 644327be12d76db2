using System.Globalization;

namespace AdGenerator.Tests.Surroundings;

/// <summary>A family of productions that a program has or lacks as a whole.</summary>
/// <param name="name">Shown at the top of each program that has the feature.</param>
/// <param name="grammar">
/// One <see cref="Production"/> a line: its symbol, a weight such as <c>*3</c> if that is not 1, and its text.
/// A backslash continues a line.
/// </param>
internal sealed class Feature(string name, string grammar)
{
    public string Name => name;

    public Production[] Productions { get; } = [.. Lines(grammar).Select(Parse)];

    private static string[] Lines(string grammar) =>
        string.Join(' ', grammar.Split("\\\n", StringSplitOptions.TrimEntries))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static Production Parse(string line)
    {
        string[] columns = line.Split(' ', 2, StringSplitOptions.TrimEntries);
        string[] head = columns[0].Split('*');
        int weight = head.Length == 1 ? 1 : int.Parse(head[1], CultureInfo.InvariantCulture);
        return new Production(head[0], columns[1], weight);
    }
}
