namespace AdGenerator.Tests.Surroundings;

internal sealed record Variable(string Name, VariableKind Kind)
{
    public Variable(string name, string kind)
        : this(name, VariableKind.Named(kind))
    {
    }
}

/// <summary>
/// The variables at one point of a program, and the productions that can be finished with them. It never changes.
/// </summary>
internal sealed class Scope(ILookup<string, Production> grammar, Variable[] variables, int nesting)
{
    private const int DeepestNesting = 2;

    private readonly Dictionary<(string Symbol, int Depth), bool> writable = [];
    private readonly Dictionary<Restriction, Scope> restricted = [];

    public IReadOnlyList<Variable> Variables => variables;

    public Scope With(IReadOnlyCollection<Variable> more) =>
        more.Count == 0 ? this : new(grammar, [.. variables, .. more], nesting);

    public Scope Nested() => new(grammar, variables, nesting + 1);

    public Scope Under(Restriction restriction)
    {
        if (restriction == Restriction.None)
            return this;
        if (!restricted.TryGetValue(restriction, out Scope? scope))
        {
            scope = new Scope(
                grammar, [.. variables.Where(variable => variable.Kind.IsAllowedUnder(restriction))], nesting);
            restricted[restriction] = scope;
        }
        return scope;
    }

    public IEnumerable<Variable> OfKind(string kind) => variables.Where(variable => variable.Kind.Name == kind);

    /// <summary>
    /// The productions of a symbol that need no more than <paramref name="depth"/> further levels of symbols.
    /// </summary>
    public IEnumerable<Production> Choices(string symbol, int depth) =>
        grammar[symbol].Where(production => production.Holes.All(hole => CanFill(hole, depth - 1)));

    public bool CanWrite(string symbol, int depth)
    {
        if (depth < 0)
            return false;
        if (!writable.TryGetValue((symbol, depth), out bool canWrite))
        {
            canWrite = Choices(symbol, depth).Any();
            writable[(symbol, depth)] = canWrite;
        }
        return canWrite;
    }

    private bool CanFill(Hole hole, int depth) => hole.Role switch
    {
        HoleRole.Symbol => Under(hole.Restriction).CanWrite(hole.Name, depth),
        HoleRole.Statements => nesting < DeepestNesting,
        HoleRole.Variable => OfKind(hole.Name).Any(),
        _ => true,
    };
}
