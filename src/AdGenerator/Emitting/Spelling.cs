using System.Text.RegularExpressions;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Emitting;

/// <summary>How one generated file writes types and other recurring pieces.</summary>
internal sealed class Spelling(bool allowsShortNames)
{
    private static readonly Regex Shortenable = new(
        string.Join("|", Identifiers.ShortTypeNames.Select(type => $@"global::({Regex.Escape(type.Namespace)})\.({type.Name})\b")), RegexOptions.CultureInvariant);

    private static readonly string Version = typeof(Spelling).Assembly.GetName().Version.ToString(3);

    /// <summary>The namespaces that the short names so far need.</summary>
    public SortedSet<string> Usings { get; } = new(StringComparer.Ordinal);

    public string GeneratedCode => $"[{Type("global::System.CodeDom.Compiler.GeneratedCode")}(\"{Symbols.Tool}\", \"{Version}\")]";

    public static string Quote(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    public static string Modifier(RefKind kind) => kind switch
    {
        RefKind.Ref => "ref ",
        RefKind.Out => "out ",
        RefKind.None => "",
        _ => "in ",
    };

    public string Type(string qualified) => !allowsShortNames ? qualified : Shortenable.Replace(qualified, match =>
    {
        int dot = match.Value.LastIndexOf('.');
        Usings.Add(match.Value["global::".Length..dot]);
        return match.Value[(dot + 1)..];
    });

    /// <summary>A type of the runtime's support for generated code.</summary>
    public string Support(string name) => Type("global::AdGen.CompilerServices." + name);

    /// <summary>An array as the span that a parameter wants, where an overload might otherwise take it.</summary>
    public string Exactly(TypeModel type, string expression, bool isOverloaded) =>
        isOverloaded && (type.IsSpan || !type.IsActive) ? $"({Type(type.Name)}){expression}" : expression;
}
