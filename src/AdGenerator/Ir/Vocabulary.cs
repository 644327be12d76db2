using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>The names that the code of one differentiated body is written with.</summary>
internal sealed class Vocabulary
{
    private readonly string support;
    private readonly Dictionary<(string, string), string> related = [];

    public Vocabulary(IEnumerable<string> taken, bool allowsShortNames)
    {
        Names = new Identifiers([.. taken, .. Identifiers.ShortTypeNames.Select(type => type.Name)]);
        support = allowsShortNames ? "" : "global::AdGen.CompilerServices.";
        (Number, Work, Saved) = (Names.New("T"), Names.New("work"), Names.New("saved"));
    }

    public Identifiers Names { get; }

    /// <summary>The type parameter.</summary>
    public string Number { get; }

    /// <summary>The workspace.</summary>
    public string Work { get; }

    /// <summary>The stack, or a reference to it.</summary>
    public string Saved { get; }

    public string Op => support + "Op";

    public string CellsType => Support("Cells");

    public string SpanType => $"{(support.Length == 0 ? "" : "global::System.")}Span<{Number}>";

    public string NoInlining => string.Format(null, "[{0}MethodImpl({0}MethodImplOptions.NoInlining)]", support.Length == 0 ? "" : "global::System.Runtime.CompilerServices.");

    public Code Zero => Real($"{Number}.Zero") with { IsZero = true };

    public string Service(string type) => support + type;

    public string Support(string generic) => $"{support}{generic}<{Number}>";

    public Code Real(string template, params Expr[] parts) => Code.Of(Kind.Real, Number, template, parts);

    public Code Cells(string template, params Expr[] parts) => Code.Of(Kind.Cells, CellsType, template, parts);

    public Code Allocate(Expr length) => Cells($"{Work}.Allocate($)", length) with { Purity = Purity.Once };

    public Element At(Expr cells, Expr index) => new(cells, index, Number);

    public Expr Lift(Expr plain) => plain switch
    {
        Code { Text: "0d" } => Zero,
        Code { Text: "1d" } => Real($"{Number}.One"),
        _ => Real($"{Op}.Lift<{Number}>($)", plain),
    };

    public Code Push(Variable variable) => Code.Void($"{Saved}.Push{variable.StackSuffix}($)", variable) with { StackSuffix = variable.StackSuffix };

    public Code Pop(Variable variable) => Code.Of(variable.Kind, variable.Type, $"{Saved}.Pop{variable.StackSuffix}()") with { Purity = Purity.Effects, StackSuffix = variable.StackSuffix };

    /// <summary>A name that goes with a variable's, the same each time.</summary>
    public string NameFor(Variable variable, string suffix) =>
        related.TryGetValue((variable.Name, suffix), out string? name) ? name : related[(variable.Name, suffix)] = Names.New(Stem(variable.Name) + suffix);

    public Variable NewVariable(string wanted, Kind kind, string type, bool isStackOnly = false) => new(Names.New(wanted.TrimStart('@')), kind, type) { IsStackOnly = isStackOnly };

    public Variable NewSite(string wanted) => new(Names.New(wanted), Kind.Plain, Support("RuleSite")) { StackSuffix = "Site" };

    public Variable NewAdjoint(string wanted) => new(Names.New(wanted.TrimStart('@')), Kind.Real, Number) { IsAdjoint = true };

    public Variable NewVariable(string wanted, Expr like) => like.Type == Support("RuleSite")
        ? NewSite(wanted)
        : new(Names.New(wanted.TrimStart('@')), like.Kind, like.Type) { IsStackOnly = like.Kind == Kind.Plain && IsSpan(like.Type), Region = Aliases.RegionOf(like) };

    /// <summary>A name for something of which each function has one, the same each time.</summary>
    public string Local(string wanted) => related.TryGetValue(("", wanted), out string? name) ? name : related[("", wanted)] = Names.New(wanted);

    /// <summary>What goes with <c>xCells</c> is named after the user's <c>x</c>.</summary>
    private static string Stem(string name) => name is [_, .., 'C', 'e', 'l', 'l', 's'] ? name[..^"Cells".Length] : name.TrimStart('@');

    private static bool IsSpan(string type) => type.StartsWith("global::System.Span<", StringComparison.Ordinal) || type.StartsWith("global::System.ReadOnlySpan<", StringComparison.Ordinal);
}
