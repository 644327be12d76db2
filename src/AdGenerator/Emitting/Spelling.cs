using System.Text.RegularExpressions;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Emitting;

/// <summary>How one generated file writes types and other recurring pieces.</summary>
internal sealed class Spelling(bool allowsShortNames)
{
    private static readonly Regex Shortenable = new(
        string.Join(
            "|",
            Identifiers.ShortTypeNames.Select(type => $@"global::({Regex.Escape(type.Namespace)})\.({type.Name})\b")),
        RegexOptions.CultureInvariant);

    private static readonly string Version = typeof(Spelling).Assembly.GetName().Version.ToString(3);

    /// <summary>The namespaces that the short names so far need.</summary>
    public SortedSet<string> Usings { get; } = new(StringComparer.Ordinal);

    public string GeneratedCode =>
        $"[{Type("global::System.CodeDom.Compiler.GeneratedCode")}(\"{Symbols.Tool}\", \"{Version}\")]";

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

    public string Priority(int priority) =>
        FormattableString.Invariant(
            $"[{Type("global::System.Runtime.CompilerServices.OverloadResolutionPriority")}({priority})]");

    /// <summary>
    /// The last lines of an overload. The outputs are taken in order: the result, then the parameters.
    /// </summary>
    public static IEnumerable<string> ReturnAfter(
        string? returned, string type, Identifiers names, IReadOnlyCollection<string> writes)
    {
        if (returned is null || writes.Count == 0)
            return returned is null ? writes : [$"return {returned};"];
        string output = names.New("output");
        return [$"{type} {output} = {returned};", .. writes, $"return {output};"];
    }

    /// <summary>Lines that refuse one argument in two written places.</summary>
    public IEnumerable<string> DistinctChecks(Signature signature, string? checkForObjects) =>
        from pair in signature.WrittenPairs
        let modifier = pair.First.RefKind == RefKind.Ref ? "ref " : ""
        let check = modifier == "" ? checkForObjects : "RequireDistinctVariables"
        where check is not null
        let first = modifier + Identifiers.Escape(pair.First.Name)
        let second = modifier + Identifiers.Escape(pair.Second.Name)
        select $"{Support("TaggedCall")}.{check}({first}, {second});";

    /// <summary>A type of the runtime's support for generated code.</summary>
    public string Support(string name) => Type("global::AdGen.CompilerServices." + name);

    /// <summary>An array as the span that a parameter wants, where an overload might otherwise take it.</summary>
    public string Exactly(TypeModel type, string expression, bool isOverloaded) =>
        isOverloaded && (type.IsSpan || !type.IsActive) ? $"({Type(type.Name)}){expression}" : expression;
}
