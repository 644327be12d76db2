namespace AdGenerator.Ir;

internal abstract record Statement
{
    /// <summary>Those that it evaluates itself, without the ones of nested statements.</summary>
    public virtual IEnumerable<Expr> Expressions => [];

    public virtual IEnumerable<List<Statement>> Blocks => [];

    public IEnumerable<Statement> All => Blocks.SelectMany(block => block).SelectMany(statement => statement.All).Prepend(this);

    /// <summary>The variables that it assigns itself.</summary>
    public IEnumerable<Variable> Writes => Expressions.SelectMany(expression => expression.All).OfType<Code>().SelectMany(code => code.Writes)
        .Concat(this is Assign { Target: Read target } ? [target.Variable] : []);

    /// <summary>The variables that it, or any statement inside it, assigns.</summary>
    public IEnumerable<Variable> AllWrites => All.SelectMany(inner => inner is For loop ? inner.Writes.Append(loop.Counter) : inner.Writes);

    /// <summary>The cells that it writes itself.</summary>
    public IEnumerable<Expr> WrittenCells => this switch
    {
        Assign { Target: Element element } => [element.Cells],
        Paired paired => paired.Written,
        _ => [],
    };

    public bool WritesHeap => Expressions.Any(expression => expression.Impurity == Purity.Effects);

    public virtual Statement MapExpressions(Func<Expr, Expr> map) => this;

    public virtual Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this;

    public Statement Substitute(Func<Variable, Expr?> replace) =>
        MapExpressions(expression => expression.Substitute(replace)).MapBlocks(block => block.ConvertAll(statement => statement.Substitute(replace)));
}

/// <summary>To a variable or an element or, in a reverse sweep, to an adjoint.</summary>
internal sealed record Assign(Expr Target, Expr Value) : Statement
{
    public override IEnumerable<Expr> Expressions => [Target, Value];

    public override Statement MapExpressions(Func<Expr, Expr> map) => new Assign(map(Target), map(Value));
}

/// <summary>Code with nothing to reverse.</summary>
internal sealed record Do(Code Code, bool Throws = false) : Statement
{
    public override IEnumerable<Expr> Expressions => [Code];

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { Code = (Code)map(Code) };
}

/// <summary>Code that comes with its own reverse. Either half may be missing.</summary>
internal sealed record Paired(Code? Forward, Code? Reverse, params Expr[] Written) : Statement
{
    public override IEnumerable<Expr> Expressions => new[] { Forward, Reverse }.OfType<Expr>().Concat(Written);

    public override Statement MapExpressions(Func<Expr, Expr> map) =>
        new Paired(Forward is null ? null : (Code)map(Forward), Reverse is null ? null : (Code)map(Reverse), [.. Written.Select(map)]);
}

internal sealed record If(Expr Condition, List<Statement> Then, List<Statement> Else) : Statement
{
    public override IEnumerable<Expr> Expressions => [Condition];

    public override IEnumerable<List<Statement>> Blocks => [Then, Else];

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { Condition = map(Condition) };

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => new If(Condition, map(Then), map(Else));
}

internal sealed record While(Expr Condition, List<Statement> Body) : Statement
{
    public override IEnumerable<Expr> Expressions => [Condition];

    public override IEnumerable<List<Statement>> Blocks => [Body];

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { Condition = map(Condition) };

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this with { Body = map(Body) };
}

/// <summary>A loop that can be run backwards without storing anything: its body changes neither the counter nor the end, and never leaves early.</summary>
internal sealed record For(Variable Counter, Expr First, Expr End, int Step, bool IncludesEnd, List<Statement> Body) : Statement
{
    public bool IsReverse { get; init; }

    public string Comparison => (Step > 0 ? "<" : ">") + (IncludesEnd ? "=" : "");

    public override IEnumerable<Expr> Expressions => [First, End];

    /// <summary>Whether a bound is a short literal or a length, so that a step past it cannot wrap around.</summary>
    public static bool IsFarFromLimits(Expr bound) => bound is Code code && (code.Text.EndsWith(".Length", StringComparison.Ordinal) ? code.IsPrimary && code.Parts is [{ Kind: Kind.Cells }] : code.Text.Length < 10 && code.Text.All(char.IsDigit));

    public override IEnumerable<List<Statement>> Blocks => [Body];

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { First = map(First), End = map(End) };

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this with { Body = map(Body) };
}

/// <summary>Statements that a <see cref="Jump"/> to the same flag leaves. This is what break, continue and return become.</summary>
internal sealed record Region(Variable Flag, List<Statement> Body) : Statement
{
    public override IEnumerable<List<Statement>> Blocks => [Body];

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this with { Body = map(Body) };
}

internal sealed record Jump(Variable Flag) : Statement;

internal sealed record Comment(string Text) : Statement;

internal static class Statements
{
    public static IEnumerable<Statement> All(this IEnumerable<Statement> block) => block.SelectMany(statement => statement.All);

    /// <summary>The flags of the jumps that leave the block.</summary>
    public static IEnumerable<Variable> Exits(this IEnumerable<Statement> block) =>
        block.All().OfType<Jump>().Select(jump => jump.Flag).Except(block.All().OfType<Region>().Select(region => region.Flag));

    public static IEnumerable<Expr> Parts(this IEnumerable<Statement> block) => block.All().SelectMany(statement => statement.Expressions).SelectMany(expression => expression.All);

    /// <summary>Replaces each counted loop, the inner ones first.</summary>
    public static List<Statement> MapLoops(this List<Statement> block, Func<For, IEnumerable<Statement>> map) =>
        [.. block.Select(statement => statement.MapBlocks(inner => inner.MapLoops(map))).SelectMany(statement => statement is For loop ? map(loop) : [statement])];

    /// <summary>What an assignment adds to its target, with its sign. Null if it does something else.</summary>
    public static Expr? Term(this Assign assign) => assign.Value switch
    {
        Arithmetic { Operator: '+' or '-' } sum when sum.Left.IsSameAs(assign.Target) => sum.Operator == '+' ? sum.Right : new Negate(sum.Right),
        Arithmetic { Operator: '+' } sum when sum.Right.IsSameAs(assign.Target) => sum.Left,
        _ => null,
    };

    /// <summary>Whether the statements mention a variable only to add to it.</summary>
    public static bool OnlyAddTo(this IEnumerable<Statement> block, Variable sum) => block.All().All(statement =>
        !(statement is Assign { Target: Read target } assign && target.Variable == sum && assign.Term() is { } term ? term.Variables : statement.Expressions.SelectMany(expression => expression.Variables)).Contains(sum));

    public static IEnumerable<Variable> Variables(this IEnumerable<Statement> block) =>
        block.All().SelectMany(statement => statement.Expressions).SelectMany(expression => expression.Variables);
}
