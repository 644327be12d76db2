namespace AdGenerator.Ir;

/// <summary>Questions about lists of statements, including all that is nested in them.</summary>
internal static class Statements
{
    public static List<Statement> All(this IEnumerable<Statement> block)
    {
        List<Statement> all = [];
        foreach (Statement statement in block)
            statement.AddTo(all);
        return all;
    }

    /// <summary>Every node of every expression.</summary>
    public static List<Expr> Parts(this IEnumerable<Statement> block)
    {
        List<Expr> parts = [];
        foreach (Expr expression in block.All().SelectMany(statement => statement.Expressions))
            expression.AddTo(parts);
        return parts;
    }

    public static List<Expr> Parts(this Statement statement) => new[] { statement }.Parts();

    /// <summary>Each mention of a variable.</summary>
    public static IEnumerable<Variable> Variables(this IEnumerable<Statement> block) =>
        block.Parts().OfType<Read>().Select(read => read.Variable);

    public static IEnumerable<Variable> Variables(this Statement statement) => new[] { statement }.Variables();

    public static IEnumerable<Variable> AllWrites(this IEnumerable<Statement> block) =>
        block.SelectMany(statement => statement.AllWrites);

    public static bool WritesHeap(this IEnumerable<Statement> block) =>
        block.All().Exists(statement => statement.WritesHeap);

    public static bool HasLoops(this IEnumerable<Statement> block) => block.All().Exists(statement => statement.IsLoop);

    /// <summary>The flags of the jumps that leave the block.</summary>
    public static IEnumerable<Variable> Exits(this IEnumerable<Statement> block)
    {
        List<Statement> all = block.All();
        return all.OfType<Jump>().Select(jump => jump.Flag).Except(all.OfType<Region>().Select(region => region.Flag));
    }

    /// <summary>Whether the statements mention a variable only to add to it.</summary>
    public static bool OnlyAddTo(this IEnumerable<Statement> block, Variable sum) => block.All().TrueForAll(statement =>
        statement is Assign assign && assign.Variable == sum && assign.Term is { } term
            ? !term.Mentions(sum)
            : !statement.Expressions.Any(expression => expression.Mentions(sum)));

    /// <summary>Replaces each counted loop, the inner ones first.</summary>
    public static List<Statement> MapLoops(this List<Statement> block, Func<For, IEnumerable<Statement>> map) =>
    [
        .. block.Select(statement => statement.MapBlocks(inner => inner.MapLoops(map)))
            .SelectMany(statement => statement is For loop ? map(loop) : [statement]),
    ];

    public static List<Statement> Without(this List<Statement> block, Func<Statement, bool> isDropped) =>
        [
            .. block.Where(statement => !isDropped(statement))
                .Select(statement => statement.MapBlocks(inner => inner.Without(isDropped)))
        ];

    public static List<Statement> Rename(this List<Statement> block, IReadOnlyDictionary<Variable, Variable> names) =>
        block.ConvertAll(statement => statement.Rename(names));
}
