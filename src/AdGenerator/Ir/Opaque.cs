using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>
/// C# without a derivative that has no nodes of its own. The stages know it only by the variables that it uses.
/// </summary>
/// <param name="Source">For the printer.</param>
/// <param name="Mentioned">The variables as the source has them.</param>
/// <param name="Inputs">What stands for each of those now.</param>
/// <param name="Purity">What a listed rule shows of it.</param>
internal sealed record Opaque(
    Expr Source, EquatableArray<Variable> Mentioned, EquatableArray<Expr> Inputs, Purity Purity) : Expr(Source.Type)
{
    /// <summary>The places, among the inputs, of those that it may assign.</summary>
    public EquatableArray<int> Assigned { get; init; } = [];

    /// <summary>Whether its source stood in a checked context.</summary>
    public bool IsChecked { get; init; }

    public bool IsStatement { get; init; }

    /// <summary>Set for a lambda, which can be made at any time before it is passed on.</summary>
    public bool IsLambda { get; init; }

    public override IReadOnlyList<Expr> Children => Inputs;

    public override Purity OwnPurity => Purity;

    public override Hazards OwnHazards => IsLambda ? Hazards.None : Hazards.Anything;

    public override IEnumerable<Variable> OwnWrites => Assigned.SelectMany(place => Inputs[place].Variables);

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Inputs = Inputs.Map(map) };
}

/// <summary>Within the source of an <see cref="Opaque"/>: a name that it declares itself.</summary>
internal sealed record InnerName(string Name) : Computation(IrType.Unnamed);

/// <summary>
/// Within the source of an <see cref="Opaque"/>: the user's tokens, with a node wherever they named something.
/// </summary>
/// <param name="Pieces">Each is a string, an <see cref="IrType"/> or an <see cref="Expr"/>.</param>
/// <param name="Type">Its type.</param>
/// <param name="IsPrimary">Whether it needs no parentheses as an operand.</param>
internal sealed record Tokens(EquatableArray<object> Pieces, IrType Type, bool IsPrimary) : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => [.. Pieces.OfType<Expr>()];

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        this with { Pieces = Pieces.Map(piece => piece is Expr part ? map(part) : piece) };
}
