using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <param name="Arguments">The arrays that came from the caller.</param>
/// <param name="IsSplit">Whether the two sweeps will be separate methods, which share only the workspace.</param>
/// <param name="Chain">How an adjoint is multiplied by a slope.</param>
internal sealed record Reversal(IEnumerable<Variable> Arguments, bool IsSplit, ChainRule Chain)
{
    /// <summary>For split sweeps, the arrays that nothing writes to between them either.</summary>
    public Func<Variable, bool> IsNeverWritten { get; init; } = _ => false;
}

internal sealed record Sweeps(List<Statement> Forward, List<Statement> Reverse);

/// <summary>
/// Writes the reverse sweep of a body without jumps. The sweep mentions only variables that keep one value in their
/// scope; anything else that it needs is first copied to such a variable. <see cref="Storage"/> then sees to it that
/// each is there again.
/// </summary>
internal sealed class Reverser
{
    private readonly Scopes scopes;
    private readonly Storage storage;
    private readonly MemoryOrder memory;
    private readonly Activity activity;
    private readonly ChainRule chain;
    private readonly Dictionary<Variable, Variable> adjoints = [];
    private readonly CancellationToken cancellation;

    private Reverser(List<Statement> body, Reversal how, CancellationToken cancellation)
    {
        scopes = new Scopes(body);
        activity = new Activity(body);
        memory = new MemoryOrder(body, how.Arguments, mayRestore: !how.IsSplit);
        storage = new Storage(scopes, memory, how);
        chain = how.Chain;
        this.cancellation = cancellation;
    }

    public static Sweeps Run(List<Statement> body, Reversal how, CancellationToken cancellation) =>
        new Reverser(body, how, cancellation).Reverse(body, outer: null);

    /// <summary>A body without all that only a reverse sweep would need.</summary>
    public static List<Statement> ForwardOnly(List<Statement> body) =>
    [
        .. body.SelectMany(statement => statement switch
        {
            Assign assign => [WithoutSlopes(assign)],
            Paired paired => paired.Forward is null ? [] : [paired with { Reverse = null }],
            _ => (Statement[])[statement.MapBlocks(ForwardOnly)],
        }),
    ];

    private static Assign WithoutSlopes(Assign assign) =>
        assign.Value is Call call ? assign with { Value = call.Value } : assign;

    /// <summary>
    /// Gives each adjoint its first value just before it is needed: its first term if that is how it is first used, or
    /// else zero.
    /// </summary>
    private static List<Statement> Started(HashSet<Variable> unset, List<Statement> reverse)
    {
        List<Statement> started = [];
        foreach (Statement step in reverse)
        {
            Statement next = step is Assign { Variable: { } target, Term: { } term }
                && !term.Mentions(target)
                && unset.Remove(target)
                ? new Assign(target, term)
                : step;
            if (unset.Count > 0)
                started.AddRange(
                    [.. next.Variables().Where(unset.Remove).Select(adjoint => new Assign(adjoint, Lift.Zero))]);
            started.Add(next);
        }
        return started;
    }

    private Sweeps Reverse(List<Statement> block, ForwardBlock? outer)
    {
        var forward = new ForwardBlock(storage, block, outer);
        Stack<List<Statement>> reverse = [];
        foreach (Statement statement in block)
        {
            cancellation.ThrowIfCancellationRequested();
            forward.Begin(statement);
            Sweeps both = statement switch
            {
                Assign { Target.Kind: Kind.Real } assign =>
                    new Sweeps([WithoutSlopes(assign)], ReverseAssign(assign, forward)),
                Paired paired => ReversePaired(paired, forward),
                If test => ReverseIf(test, forward),
                While loop => ReverseWhile(loop, forward),
                For loop => ReverseFor(loop, forward),
                _ => new Sweeps([statement], []),
            };
            forward.Add(both.Forward);
            reverse.Push(both.Reverse);
        }
        HashSet<Variable> unset = [.. scopes.LocalsOf(block).Select(adjoints.Find).OfType<Variable>()];
        return forward.Close(Started(unset, [.. reverse.SelectMany(steps => steps)]));
    }

    private Expr AdjointOf(Expr place, ForwardBlock forward) => place switch
    {
        Element element => new Element(forward.Need(element.Cells), forward.Need(element.Index)) { IsAdjoint = true },
        Read { Kind: Kind.Real, Variable: var variable } => adjoints.GetOrAdd(variable, () => NewAdjoint(variable)),
        _ => Runtime.Adjoints.Of(forward.Need(place)),
    };

    private static Variable NewAdjoint(Variable variable)
    {
        var adjoint = Variable.Adjoint(variable.Name + "Bar");
        adjoint.LongName = variable.LongName is null ? null : variable.LongName + "Bar";
        return adjoint;
    }

    private List<Statement> ReverseAssign(Assign assign, ForwardBlock forward)
    {
        if (assign.Target is Element { IsInTable: true }
            || (assign.Variable is { } variable && !activity.IsActive(variable)))
            return [];
        List<Statement> steps = [];
        var propagation = new Propagation(activity, chain, forward, place => AdjointOf(place, forward), steps);
        Expr adjoint = AdjointOf(assign.Target, forward);
        if (assign.Target is Element element && memory.IsRestored(element))
            steps.Add(new Assign((Element)adjoint with { IsAdjoint = false }, forward.Copy(element, "old")));
        if (assign.Variable is { } target && scopes.IsFixed(target))
        {
            propagation.Run(assign.Value, adjoint, isNegated: false, result: target);
            return steps;
        }

        // In "x += y" the adjoint of x stays as it is.
        Arithmetic? update = assign.Value is Arithmetic { IsSum: true } sum && sum.Left.IsSameAs(assign.Target)
            ? sum
            : null;
        Expr rest = update?.Right ?? assign.Value;
        bool keepsAdjoint = update is not null && assign.Variable is { } total && !rest.Mentions(total);
        Expr seed = adjoint;
        if (activity.IsVaried(rest) && !keepsAdjoint)
        {
            seed = Variable.Adjoint("seed");
            steps.Add(new Assign(seed, adjoint));
        }
        if (update is null)
            steps.Add(new Assign(adjoint, Lift.Zero));
        propagation.Run(rest, seed, isNegated: update?.Operator == Operator.Subtract);
        return steps;
    }

    private Sweeps ReversePaired(Paired paired, ForwardBlock forward)
    {
        return new Sweeps(
            paired.Forward is null ? [] : [new Do(paired.Forward) { Line = paired.Line }],
            paired.Reverse is null ? [] : [InReverse(paired.Reverse)]);

        Statement InReverse(Statement step) => step is Do action
            ? new Do(action.Action.MapChildren(Resolved))
            : step.MapExpressions(Resolved).MapBlocks(block => block.ConvertAll(InReverse));

        Expr Resolved(Expr part) => part is AdjointOf adjoint ? AdjointOf(adjoint.Operand, forward)
            : part.All.Exists(inner => inner is AdjointOf) ? part.MapChildren(Resolved)
            : part.Variables.Any() ? forward.Need(part)
            : part;
    }

    private Sweeps ReverseIf(If test, ForwardBlock forward)
    {
        Sweeps then = Reverse(test.Then, forward), other = Reverse(test.Else, forward);
        test = test with { Then = then.Forward, Else = other.Forward };
        if (then.Reverse.Count + other.Reverse.Count == 0)
            return new Sweeps([test], []);
        Expr condition = forward.Need(test.Condition, "taken");
        return new Sweeps([test with { Condition = condition }], [new If(condition, then.Reverse, other.Reverse)]);
    }

    private Sweeps ReverseWhile(While loop, ForwardBlock forward)
    {
        Sweeps body = Reverse(loop.Body, forward);
        if (body.Reverse.Count == 0)
            return new Sweeps([loop with { Body = body.Forward }], []);
        var count = new Variable("count", IrType.Int);
        Variable rounds = forward.Declare("rounds", count);
        var increment =
            new Assign(count, new Binary(Operator.Add, count, Literal.Of(1), IrType.Int) { IsChecked = true });
        return new Sweeps(
            [
                new Assign(count, Literal.Of(0)),
                loop with { Body = [.. body.Forward, increment] },
                new Assign(rounds, count)
            ],
            [For.Below(new Variable("back", IrType.Int), rounds, body.Reverse) with { IsReverse = true }]);
    }

    private Sweeps ReverseFor(For loop, ForwardBlock forward)
    {
        Sweeps body = Reverse(loop.Body, forward);
        if (body.Reverse.Count == 0)
            return new Sweeps([loop with { Body = body.Forward }], []);
        Expr first = forward.Need(loop.First), end = forward.Need(loop.End);
        int direction = Math.Sign(loop.Step);
        Expr last = loop.Step == direction && For.IsFarFromLimits(first) && For.IsFarFromLimits(end)
            ? end.Add(loop.IncludesEnd ? 0 : -direction)
            : Runtime.Last.Of(first, end.Add(loop.IncludesEnd ? direction : 0), Literal.Of(loop.Step));
        return new Sweeps(
            [loop with { Body = body.Forward }],
            [new For(loop.Counter, last, first, -loop.Step, true, body.Reverse) { IsReverse = true }]);
    }
}
