using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>The names that the code of one differentiated body is written with.</summary>
internal sealed class Vocabulary
{
    private readonly string support;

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

    public Code Zero => Real($"{Number}.Zero");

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

    public Variable NewVariable(string wanted, Kind kind, string type, bool isStackOnly = false) => type == Support("RuleSite")
        ? new(Names.New(wanted), kind, type) { StackSuffix = "Site" }
        : new(Names.New(wanted.TrimStart('@')), kind, type) { IsStackOnly = isStackOnly };

    public Variable NewVariable(string wanted, Expr like) => NewVariable(wanted, like.Kind, like.Type, like.Kind == Kind.Plain && IsSpan(like.Type));

    private static bool IsSpan(string type) => type.StartsWith("global::System.Span<", StringComparison.Ordinal) || type.StartsWith("global::System.ReadOnlySpan<", StringComparison.Ordinal);
}
