namespace AdGenerator.Ir;

/// <summary>
/// Groups the array variables that may refer to the same cells, without regard to the order of statements.
/// </summary>
internal sealed class Aliases
{
    private readonly Dictionary<Variable, Variable> parents = [];
    private readonly List<Statement> statements;

    public Aliases(IEnumerable<Statement> body)
    {
        statements = body.All();
        foreach (Statement statement in statements)
            Join(Linked(statement).SelectMany(Roots));
    }

    /// <summary>Tells the arrays that no statement writes to, where any of the shared ones may be any other.</summary>
    public static Func<Variable, bool> NeverWritten(IEnumerable<Statement> body, IEnumerable<Variable> shared)
    {
        var aliases = new Aliases(body);
        aliases.Join(shared.Where(variable => variable.Type.IsArray));
        Func<Variable, bool> isWritten = aliases.Among(statement => statement.WrittenCells);
        return variable => !isWritten(variable);
    }

    /// <summary>Gives each array its <see cref="Variable.Region"/>, which copies of it inherit.</summary>
    /// <param name="body">The statements.</param>
    /// <param name="arguments">Arrays of which any may be any other.</param>
    public static void MarkRegions(List<Statement> body, IEnumerable<Variable> arguments)
    {
        var aliases = new Aliases(body);
        List<Variable> arrays = [.. body.Variables().Where(variable => variable.Type.IsArray)];
        aliases.Join(arguments.Concat(arrays.Where(array => array.IsParameter)));
        arrays.ForEach(array => array.Region = aliases.GroupOf(array));
    }

    public static object? RegionOf(Expr cells) =>
        Roots(cells).Select(root => root.Region).Distinct().ToList() is [var only] ? only : null;

    public static bool MayShare(Expr first, Expr second) =>
        RegionOf(first) is not { } region || RegionOf(second) is not { } other || region == other;

    /// <summary>The variables whose cells an array expression may refer to.</summary>
    public static IEnumerable<Variable> Roots(Expr expression) => expression switch
    {
        { Type.IsArray: false } => [],
        Read read => [read.Variable],
        _ => expression.Children.SelectMany(Roots),
    };

    public void Join(IEnumerable<Variable> variables)
    {
        Variable? first = null;
        foreach (Variable variable in variables)
        {
            first ??= GroupOf(variable);
            Variable group = GroupOf(variable);
            if (group != first)
                parents[group] = first;
        }
    }

    public Variable GroupOf(Variable variable)
    {
        Variable group = variable;
        while (parents.Find(group) is { } parent)
            group = parent;
        while (parents.Find(variable) is { } next && next != group)
        {
            parents[variable] = group;
            variable = next;
        }
        return group;
    }

    /// <summary>Tells the arrays that may share cells with any of some others.</summary>
    public Func<Variable, bool> Meets(IEnumerable<Variable> others)
    {
        HashSet<Variable> groups = [.. others.Select(GroupOf)];
        return variable => groups.Contains(GroupOf(variable));
    }

    /// <summary>Tells the arrays that may share cells with those that a function picks from any statement.</summary>
    public Func<Variable, bool> Among(Func<Statement, IEnumerable<Expr>> pick) =>
        Meets(statements.SelectMany(pick).SelectMany(Roots));

    /// <summary>Tells the arrays to whose elements the user's code may assign.</summary>
    public Func<Variable, bool> IsAssigned() =>
        Among(statement => statement is Paired paired ? paired.Written : statement.WrittenCells);

    /// <summary>Tells the arrays whose elements or rows may change.</summary>
    public Func<Variable, bool> IsChanged() =>
        Among(statement => statement is Do { StoresRow: true } ? Linked(statement) : statement.WrittenCells);

    /// <summary>The expressions that may refer to the same cells after a statement.</summary>
    private static IEnumerable<Expr> Linked(Statement statement) => statement switch
    {
        Assign { Target.Type.IsArray: true } => statement.Expressions,
        Do { StoresRow: true } row => row.Action.Children,
        Paired { Forward: LocalCall call } when MayPassArraysOn(call) => call.Arguments,
        _ => [],
    };

    /// <summary>A procedure may return any array that it was given, or make it a row.</summary>
    private static bool MayPassArraysOn(LocalCall call) =>
        call.Arguments.Any(argument => argument is Reference { Type.IsArray: true } or { Kind: Kind.Rows });
}
