using System.Globalization;
using System.Text;

namespace AdGen;

/// <summary>Prints a <see cref="TapeGraph"/>. Names and tags come from users, so each format escapes all that it could read as syntax.</summary>
internal static class GraphText
{
    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static string Dot(TapeGraph graph)
    {
        var text = new StringBuilder("digraph tape {\n");
        foreach ((int id, TapeGraph.Node node) in graph.Nodes.Index())
            text.Append(Invariant, $"    n{id} [label=\"{Escape(node.Label, DotEscape)}\", shape={(node.IsInput ? "ellipse" : "box")}];\n");
        foreach ((int from, int to) in graph.Edges)
            text.Append(Invariant, $"    n{from} -> n{to};\n");
        return text.Append("}\n").ToString();
    }

    public static string Mermaid(TapeGraph graph)
    {
        var text = new StringBuilder("flowchart TD\n");
        foreach ((int id, TapeGraph.Node node) in graph.Nodes.Index())
        {
            string label = $"[\"{(node.Label.Length == 0 ? " " : Escape(node.Label, MermaidEscape))}\"]";
            text.Append(Invariant, $"    n{id}{(node.IsInput ? $"({label})" : label)}\n");
        }
        foreach ((int from, int to) in graph.Edges)
            text.Append(Invariant, $"    n{from} --> n{to}\n");
        return text.ToString();
    }

    private static string Escape(string label, Func<char, string> escape) => string.Concat(label.ReplaceLineEndings("\n").Select(escape));

    private static string DotEscape(char c) => c switch
    {
        '"' or '\\' => $"\\{c}",
        '&' => "&amp;",
        '\n' => "\\n",
        _ => char.IsControl(c) ? " " : c.ToString(),
    };

    private static string MermaidEscape(char c) => c switch
    {
        '\n' => "<br/>",
        _ when char.IsControl(c) => " ",
        _ when char.IsAsciiLetterOrDigit(c) || c is ' ' or '.' or ',' || !char.IsAscii(c) => c.ToString(),
        _ => string.Create(Invariant, $"#{(int)c};"),
    };
}
