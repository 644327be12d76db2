using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>
/// For a recursion whose results are only scaled and added, as over a tree. The adjoint of each call is then known before it is made,
/// so one function can compute the value and add to the adjoints of the elements, and nothing is stored.
/// </summary>
/// <param name="procedure">It has one number for a result, takes none, and changes nothing.</param>
/// <param name="words">The vocabulary.</param>
/// <param name="chain">The method that multiplies an adjoint by a slope, or null if the operator will do.</param>
/// <param name="isNeverWritten">Tells the arrays whose adjoints may be added to at any time.</param>
internal sealed class SummedRecursion(Procedure procedure, Vocabulary words, string? chain, Func<Variable, bool> isNeverWritten)
{
    private readonly HashSet<Variable> sums = [];

    public string Name { get; } = words.Names.New(procedure.Name.Replace("Forward", "AndReverse"));

    public Variable Seed { get; } = new(words.Local("resultSeed"), Kind.Real, words.Number) { IsParameter = true, IsAdjoint = true };

    public static bool Suits(Procedure procedure) =>
        procedure.Outputs is [{ Kind: Kind.Real }] && procedure.Inputs.TrueForAll(input => input.Local.Kind != Kind.Real)
        && procedure.Body.All().All(statement => !statement.WrittenCells.Any() && (statement is Paired call ? RecursionConstants.IsCall(call, procedure) : !statement.WritesHeap));

    /// <summary>The statements of the one function. Null if the recursion is of another kind.</summary>
    /// <param name="body">Its simplified body, whose last statement returns the result.</param>
    /// <param name="bothSweeps">Gives some statements followed by their reverse.</param>
    public List<Statement>? Function(List<Statement> body, Func<List<Statement>, List<Statement>> bothSweeps)
    {
        if (body[^1].Expressions.Single().Children.Single() is not Read result)
            return null;
        HashSet<Variable> owed = [result.Variable];
        List<Statement>? seeded = WithSeeds(body.GetRange(0, body.Count - 1), owed, new Scopes(body));
        if (seeded is null || owed.Count > 0 || seeded.All().SelectMany(Sources).Any(sums.Contains) || WithCalls(seeded) is not { } called)
            return null;
        var scopes = new Scopes(called);
        bool roundsAreApart = called.All().Where(statement => statement is For or While).All(loop =>
            loop.All.SelectMany(Sources).All(loop.All.SelectMany(inner => inner.Blocks).SelectMany(scopes.LocalsOf).Contains));
        return roundsAreApart ? [.. Sweep(called), body[^1]] : null;

        // The reverser passes over a region, so each loop is done before the block around it.
        List<Statement> Sweep(List<Statement> block) => Opened(bothSweeps(Closed(block)));
        List<Statement> Closed(List<Statement> block) => block.ConvertAll(statement => statement is For or While ? new Region(Seed, [statement.MapBlocks(Sweep)]) : statement.MapBlocks(Closed));
        static List<Statement> Opened(List<Statement> block) => block.ConvertAll(statement => statement is Region region ? region.Body[0] : statement.MapBlocks(Opened));
    }

    /// <summary>A body in which each call is of the one function. Null if the adjoint of some call is not known before it.</summary>
    public List<Statement>? WithCalls(List<Statement> body)
    {
        ILookup<Variable, Statement> readers = body.All().SelectMany(Sources, (statement, source) => (statement, source)).ToLookup(pair => pair.source, pair => pair.statement);
        ILookup<Variable, Statement> writers = body.All().SelectMany(statement => statement.Writes, (statement, target) => (statement, target)).ToLookup(pair => pair.target, pair => pair.statement);
        bool isKnown = true;
        List<Statement> rewritten = Visit(body);
        return isKnown ? rewritten : null;

        List<Statement> Visit(List<Statement> block) => [.. block.Select((statement, at) =>
        {
            if (statement is not Paired { Forward: { } call } paired || !RecursionConstants.IsCall(paired, procedure))
                return statement.MapBlocks(Visit);
            Expr[] arguments = [.. call.Parts.Take(procedure.Inputs.Count)];
            Expr? seed = arguments.SelectMany(Aliases.Roots).All(isNeverWritten) ? AdjointOf(call.Writes[0], block.GetRange(at, block.Count - at)) : null;
            isKnown &= seed is not null;
            return new Assign(call.Writes[0], words.Real($"{Name}({string.Join(", ", arguments.Select(_ => "$").Append("$").Prepend(words.Work))})", [.. arguments, seed ?? Seed]) with { Purity = Purity.Effects });
        })];

        Expr? AdjointOf(Variable variable, List<Statement> rest)
        {
            if (readers[variable].ToList() is not [var reader] || writers[variable].Count() != 1 || rest.FindIndex(statement => ReferenceEquals(statement, reader)) is not (> 0 and int at))
                return null;
            if (reader is Paired { Forward: null, Reverse: { } seeding })
                return seeding.Shape == "$ += $" ? seeding.Parts[1] : seeding.Shape.StartsWith("$ += ", StringComparison.Ordinal) ? words.Real(seeding.Shape["$ += ".Length..]) : null;
            HashSet<Variable> changed = [.. rest.Take(at).SelectMany(statement => statement.AllWrites)];
            bool keepsHeap = rest.Take(at).All().All(statement => statement is Paired || !statement.WritesHeap);
            return reader is Assign { Target: Read target } assign && AdjointOf(target.Variable, rest) is { } weight
                ? Through(assign.Value, variable, weight, factor => factor.Impurity <= (keepsHeap ? Purity.ReadsHeap : Purity.Pure) && !factor.Variables.Any(changed.Contains)
                    && factor.All.OfType<Element>().SelectMany(element => Aliases.Roots(element.Cells)).All(isNeverWritten))
                : null;
        }
    }

    /// <summary>The variables through which a derivative flows into a statement, once for each mention.</summary>
    private static IEnumerable<Variable> Sources(Statement statement) => statement switch
    {
        Assign { Target.Kind: Kind.Real } assign => Sources(assign.Value),
        Paired paired => (paired.Reverse?.Parts ?? []).OfType<AdjointOf>().SelectMany(adjoint => adjoint.Variables).Except(paired.Writes),
        _ => [],
    };

    private static IEnumerable<Variable> Sources(Expr value) => value switch
    {
        Read read => [read.Variable],
        Call call => call.Slopes.SelectMany(pair => Sources(pair.Operand)),
        Arithmetic or Negate => value.Children.SelectMany(Sources),
        _ => [],
    };

    /// <summary>The adjoint of a variable in which a value is linear, from that of the value.</summary>
    private Expr? Through(Expr value, Variable variable, Expr weight, Func<Expr, bool> isKnown)
    {
        if (value is not Arithmetic node)
            return value is Read ? weight : value is Negate negation ? Through(negation.Operand, variable, new Negate(weight), isKnown) : null;
        bool isLeft = Sources(node.Left).Contains(variable);
        (Expr inner, Expr other) = isLeft ? (node.Left, node.Right) : (node.Right, node.Left);
        Expr? next = node.Operator switch
        {
            '+' or '-' => isLeft || node.Operator == '+' ? weight : new Negate(weight),
            '*' when isKnown(other) => Times(weight, other),
            '/' when isLeft && isKnown(other) => Times(weight, new Arithmetic('/', words.Real($"{words.Number}.One"), other)),
            _ => null,
        };
        return next is null ? null : Through(inner, variable, next, isKnown);
    }

    private Expr Times(Expr weight, Expr slope) => chain is null ? new Arithmetic('*', weight, slope) : words.Real($"{chain}($, $)", weight, slope);

    /// <summary>Walks backwards, and gives the seed to each term that is added into the result.</summary>
    /// <param name="block">The statements.</param>
    /// <param name="owed">The variables whose values at this point are terms of the result.</param>
    /// <param name="scopes">Those of the whole body.</param>
    private List<Statement>? WithSeeds(List<Statement> block, HashSet<Variable> owed, Scopes scopes)
    {
        List<Statement> seeded = [];
        foreach (Statement statement in Enumerable.Reverse(block))
        {
            if (statement is Assign { Target: Read { Variable: var sum } } assign && owed.Remove(sum))
            {
                sums.Add(sum);
                Expr? earlier = (assign.Value is Arithmetic { Operator: '+' or '-' } update ? update.Left : assign.Value) is Read read && !scopes.IsFixed(read.Variable) ? read : null;
                if (earlier is Read carried && !owed.Add(carried.Variable))
                    return null;
                seeded.InsertRange(0, Seeded(assign, earlier));
                continue;
            }
            List<HashSet<Variable>> starts = [];
            List<List<Statement>?> blocks = [.. statement.Blocks.Select(inner =>
            {
                starts.Add([.. owed]);
                return WithSeeds(inner, starts[^1], scopes);
            })];
            if (blocks.Contains(null) || (statement is not Assign && statement.Writes.Any(owed.Contains)) || !starts.TrueForAll(start => start.SetEquals(statement is If ? starts[0] : owed)))
                return null;
            if (statement is If)
            {
                owed.Clear();
                owed.UnionWith(starts[0]);
            }
            var rewritten = new Queue<List<Statement>?>(blocks);
            seeded.Insert(0, statement.MapBlocks(_ => rewritten.Dequeue()!));
        }
        return seeded;
    }

    private Statement[] Seeded(Assign assign, Expr? earlier)
    {
        if (assign.Value is Read && earlier is not null)
            return [assign with { Value = Detached(earlier) }];
        var update = earlier is null ? null : (Arithmetic)assign.Value;
        Variable term = words.NewVariable("term", assign.Target);
        return
        [
            new Assign(term, update?.Right ?? (assign.Value is Call ? assign.Value.Substitute(variable => new Read(variable) == assign.Target ? new Read(term) : null) : assign.Value)),
            new Paired(null, Code.Void("$ += $", new AdjointOf(term), update?.Operator == '-' ? new Negate(Seed) : Seed)),
            assign with { Value = update is null ? Detached(term) : new Arithmetic(update.Operator, Detached(update.Left), Detached(term)) },
        ];
    }

    private Code Detached(Expr value) => words.Real("#", value);
}
