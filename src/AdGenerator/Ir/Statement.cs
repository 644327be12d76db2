using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>A line of the user's source.</summary>
internal sealed record SourceLine(string File, int Number);

internal abstract record Statement
{
    /// <summary>Where it comes from, if it is part of what the user wrote.</summary>
    public SourceLine? Line { get; init; }

    /// <summary>Those that it evaluates itself, without the ones of nested statements.</summary>
    public virtual IEnumerable<Expr> Expressions => [];

    public virtual IReadOnlyList<List<Statement>> Blocks => [];

    public bool IsLoop => this is For or While;

    /// <summary>It and all the statements inside it.</summary>
    public List<Statement> All
    {
        get
        {
            List<Statement> all = [];
            AddTo(all);
            return all;
        }
    }

    /// <summary>The variables that it assigns itself.</summary>
    public virtual IEnumerable<Variable> Writes => Expressions.SelectMany(expression => expression.Writes);

    /// <summary>The variables that it, or any statement inside it, assigns.</summary>
    public IEnumerable<Variable> AllWrites =>
        All.SelectMany(inner => inner is For loop ? inner.Writes.Append(loop.Counter) : inner.Writes);

    /// <summary>The cells that it writes itself.</summary>
    public virtual IEnumerable<Expr> WrittenCells => [];

    /// <summary>Whether it may itself write to plain memory.</summary>
    public virtual bool WritesHeap => Expressions.Any(expression => expression.Impurity == Purity.Effects);

    public virtual Hazards Hazards =>
        Expressions.Aggregate(Hazards.None, (all, expression) => all | expression.Hazards);

    public virtual Statement MapExpressions(Func<Expr, Expr> map) => this;

    public virtual Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this;

    /// <summary>Maps its expressions, and those of all the statements inside it.</summary>
    public Statement MapAll(Func<Expr, Expr> map) =>
        MapExpressions(map).MapBlocks(block => block.ConvertAll(inner => inner.MapAll(map)));

    public Statement Substitute(Func<Variable, Expr?> replace) => MapAll(expression => expression.Substitute(replace));

    public Statement Rename(IReadOnlyDictionary<Variable, Variable> names) =>
        names.Count == 0
            ? this
            : Substitute(variable => names.TryGetValue(variable, out Variable? other) ? new Read(other) : null);

    public void AddTo(List<Statement> all)
    {
        all.Add(this);
        foreach (List<Statement> block in Blocks)
            block.ForEach(inner => inner.AddTo(all));
    }
}

/// <summary>To a variable or an active element or, in a reverse sweep, to an adjoint.</summary>
internal sealed record Assign(Expr Target, Expr Value) : Statement
{
    /// <summary>The target, if it is a variable.</summary>
    public Variable? Variable => (Target as Read)?.Variable;

    /// <summary>What it adds to its target, with its sign. Null if it does something else.</summary>
    public Expr? Term => Value switch
    {
        Arithmetic { IsSum: true } sum when sum.Left.IsSameAs(Target) => sum.Term,
        Arithmetic { Operator: Operator.Add } sum when sum.Right.IsSameAs(Target) => sum.Left,
        _ => null,
    };

    /// <summary>The variables that it reads. The slopes of a call may mention its result, which is no read.</summary>
    public IEnumerable<Variable> Reads =>
        Value is Call ? Value.Variables.Where(read => read != Variable) : Value.Variables;

    public override IEnumerable<Expr> Expressions => [Target, Value];

    public override IEnumerable<Variable> Writes => Variable is null ? base.Writes : Value.Writes.Append(Variable);

    public override IEnumerable<Expr> WrittenCells => Target is Element element ? [element.Cells] : [];

    public override bool WritesHeap => Variable is { IsVolatile: true } || base.WritesHeap;

    public static Assign Adding(Expr target, Expr term) => new(target, target.Plus(term));

    public override Statement MapExpressions(Func<Expr, Expr> map) =>
        this with { Target = map(Target), Value = map(Value) };
}

/// <summary>Code with nothing to reverse.</summary>
internal sealed record Do(Expr Action) : Statement
{
    public override IEnumerable<Expr> Expressions => [Action];

    /// <summary>Whether it puts an active array in a jagged one.</summary>
    public bool StoresRow => Action is Store { Location.Type.IsArray: true };

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { Action = map(Action) };
}

internal sealed record Throw(Expr Exception) : Statement
{
    public override IEnumerable<Expr> Expressions => [Exception];

    public override Hazards Hazards => Hazards.Anything;

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { Exception = map(Exception) };
}

/// <summary>Leaves a generated function. The user's <c>return</c> becomes a <see cref="Jump"/> instead.</summary>
internal sealed record Return(Expr? Value = null) : Statement
{
    public override IEnumerable<Expr> Expressions => Value is null ? [] : [Value];

    public override Statement MapExpressions(Func<Expr, Expr> map) =>
        Value is null ? this : this with { Value = map(Value) };
}

/// <summary>Code that comes with its own reverse. Either half may be missing.</summary>
/// <param name="Forward">What the forward sweep does.</param>
/// <param name="Reverse">
/// What the reverse sweep does, in terms of <see cref="AdjointOf"/> and the values at this point.
/// </param>
/// <param name="Written">The cells that the forward half writes.</param>
internal sealed record Paired(Expr? Forward, Statement? Reverse, params Expr[] Written) : Statement
{
    /// <summary>The copies of plain arrays that the forward half brings up to date.</summary>
    public Expr[] Refreshed { get; init; } = [];

    public IEnumerable<Expr> ReverseExpressions => Reverse?.All.SelectMany(statement => statement.Expressions) ?? [];

    public override IEnumerable<Expr> Expressions =>
        [.. Forward is null ? [] : (Expr[])[Forward], .. ReverseExpressions, .. WrittenCells];

    public override IEnumerable<Variable> Writes => Forward?.Writes ?? [];

    public override IEnumerable<Expr> WrittenCells => Written.Concat(Refreshed);

    public override bool WritesHeap => Forward?.Impurity == Purity.Effects;

    /// <summary>The variables whose adjoints its reverse half reads or adds to.</summary>
    public IEnumerable<Variable> Differentiated =>
        ReverseExpressions
            .SelectMany(expression => expression.All)
            .OfType<AdjointOf>()
            .SelectMany(adjoint => adjoint.Variables);

    /// <summary>Adds to the adjoint of a number, in the reverse sweep.</summary>
    public static Paired Seeding(Expr number, Expr seed) => new(null, Assign.Adding(new AdjointOf(number), seed));

    /// <summary>Adds the adjoint of a number to an accumulator, in the reverse sweep.</summary>
    public static Paired Collecting(Expr number, Expr accumulator) =>
        new(null, Assign.Adding(accumulator, new AdjointOf(number)));

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with
    {
        Forward = Forward is null ? null : map(Forward),
        Reverse = Reverse?.MapAll(map),
        Written = [.. Written.Select(map)],
        Refreshed = [.. Refreshed.Select(map)],
    };
}

internal sealed record If(Expr Condition, List<Statement> Then, List<Statement> Else) : Statement
{
    public override IEnumerable<Expr> Expressions => [Condition];

    public override IReadOnlyList<List<Statement>> Blocks => [Then, Else];

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { Condition = map(Condition) };

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) =>
        this with { Then = map(Then), Else = map(Else) };
}

internal sealed record While(Expr Condition, List<Statement> Body) : Statement
{
    /// <summary>What runs when the loop ends, also by an exception: the disposal of its enumerators.</summary>
    public EquatableArray<Expr> Finally { get; init; } = [];

    public override IEnumerable<Expr> Expressions => [Condition, .. Finally];

    public override IReadOnlyList<List<Statement>> Blocks => [Body];

    public override Statement MapExpressions(Func<Expr, Expr> map) =>
        this with { Condition = map(Condition), Finally = Finally.Map(map) };

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this with { Body = map(Body) };
}

/// <summary>
/// A loop that can run backwards without storing anything: its body changes neither counter nor end, and never leaves
/// early.
/// </summary>
internal sealed record For(Variable Counter, Expr First, Expr End, int Step, bool IncludesEnd, List<Statement> Body)
    : Statement
{
    private const int LargestSafeLiteral = 1_000_000_000;

    public bool IsReverse { get; init; }

    public Operator Comparison => Step > 0
        ? IncludesEnd ? Operator.LessOrEqual : Operator.Less
        : IncludesEnd ? Operator.GreaterOrEqual : Operator.Greater;

    public Expr RunsAtAll => First.Compare(Comparison, End);

    public bool HasRepeatableBounds => First.IsRepeatable && End.IsRepeatable;

    public override IEnumerable<Expr> Expressions => [First, End];

    public override IReadOnlyList<List<Statement>> Blocks => [Body];

    /// <summary>A loop over the indices below a length.</summary>
    public static For Below(Variable counter, Expr length, List<Statement> body) =>
        new(counter, Literal.Of(0), length, 1, false, body);

    /// <summary>Whether a bound is a small literal or a length, so that a step past it cannot wrap around.</summary>
    public static bool IsFarFromLimits(Expr bound) =>
        bound is Length { Array.Kind: Kind.Cells } or Literal { Value: >= 0 and < LargestSafeLiteral };

    public override Statement MapExpressions(Func<Expr, Expr> map) => this with { First = map(First), End = map(End) };

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this with { Body = map(Body) };
}

/// <summary>
/// Statements that a <see cref="Jump"/> to the same flag leaves. This is what break, continue and return become.
/// </summary>
internal sealed record Region(Variable Flag, List<Statement> Body) : Statement
{
    public override IReadOnlyList<List<Statement>> Blocks => [Body];

    public override Statement MapBlocks(Func<List<Statement>, List<Statement>> map) => this with { Body = map(Body) };
}

internal sealed record Jump(Variable Flag) : Statement;

internal sealed record Comment(string Text) : Statement;
