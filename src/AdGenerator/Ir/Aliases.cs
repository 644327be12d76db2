namespace AdGenerator.Ir;

/// <summary>Groups the array variables that may refer to the same cells, without regard to the order of statements.</summary>
internal sealed class Aliases
{
    private readonly Dictionary<Variable, Variable> parents = [];
    private readonly List<Statement> statements;

    public Aliases(IEnumerable<Statement> body)
    {
        statements = [.. body.All()];
        foreach (Statement statement in statements)
        {
            // A paired statement that assigns arrays is a call, which may return any that it was given, or make it a row.
            if (statement is Assign { Target.Kind: Kind.Cells or Kind.Rows } or Do || (statement is Paired && (statement.Writes.Any(IsArray) || statement.WrittenCells.Any(written => written.Kind == Kind.Rows))))
                Join(statement.Expressions.SelectMany(Roots));
        }
    }

    /// <summary>Tells the arrays that no statement writes to, where any of the shared ones may be any other.</summary>
    public static Func<Variable, bool> NeverWritten(IEnumerable<Statement> body, IEnumerable<Variable> shared)
    {
        var aliases = new Aliases(body);
        aliases.Join(shared.Where(IsArray));
        HashSet<Variable> written = [.. aliases.statements.SelectMany(statement => statement.WrittenCells).SelectMany(Roots).Select(aliases.GroupOf)];
        return variable => !written.Contains(aliases.GroupOf(variable));
    }

    /// <summary>Gives each array its <see cref="Variable.Region"/>, which copies of it inherit.</summary>
    /// <param name="body">The statements.</param>
    /// <param name="arguments">Arrays of which any may be any other.</param>
    public static void MarkRegions(List<Statement> body, IEnumerable<Variable> arguments)
    {
        var aliases = new Aliases(body);
        List<Variable> arrays = [.. body.Variables().Where(IsArray)];
        aliases.Join(arguments.Concat(arrays.Where(array => array.IsParameter)));
        arrays.ForEach(array => array.Region = aliases.GroupOf(array));
    }

    public static object? RegionOf(Expr cells) => cells.Kind is Kind.Cells or Kind.Rows && Roots(cells).Select(root => root.Region).Distinct().ToList() is [var only] ? only : null;

    public static bool MayShare(Expr first, Expr second) => RegionOf(first) is not { } region || RegionOf(second) is not { } other || region == other;

    public static IEnumerable<Variable> Roots(Expr expression) => expression switch
    {
        Read read => IsArray(read.Variable) ? [read.Variable] : [],
        Code code when code.Kind is Kind.Cells or Kind.Rows || code.Type == "void" => code.Parts.Where(part => part.Kind is Kind.Cells or Kind.Rows).SelectMany(Roots),
        _ => [],
    };

    public void Join(IEnumerable<Variable> variables)
    {
        Variable? first = null;
        foreach (Variable group in variables.Select(GroupOf).ToList())
        {
            if (GroupOf(first ??= group) is var target && target != GroupOf(group))
                parents[GroupOf(group)] = target;
        }
    }

    public Variable GroupOf(Variable variable) => parents.TryGetValue(variable, out Variable? parent) ? parents[variable] = GroupOf(parent) : variable;

    public bool IsWritten(Variable variable) => statements.SelectMany(statement => statement.WrittenCells).SelectMany(Roots).Any(root => GroupOf(root) == GroupOf(variable));

    private static bool IsArray(Variable variable) => variable.Kind is Kind.Cells or Kind.Rows;
}
