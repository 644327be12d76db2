using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Gives the adjoint of a function's result straight to each term that is added into that result.</summary>
internal sealed class ResultTerms(Variable seed, Scopes scopes)
{
    private readonly HashSet<Variable> sums = [];

    /// <summary>Whether the variable holds part of the result, and so has lost its own derivative.</summary>
    public bool IsSum(Variable variable) => sums.Contains(variable);

    /// <summary>Null if the result is not simply a sum.</summary>
    public List<Statement>? Seeded(List<Statement> body, Variable result)
    {
        HashSet<Variable> owed = [result];
        List<Statement>? seeded = Visit(body, owed);
        return owed.Count == 0 ? seeded : null;
    }

    /// <summary>Walks backwards.</summary>
    /// <param name="block">The statements.</param>
    /// <param name="owed">The variables whose values at this point are terms of the result.</param>
    private List<Statement>? Visit(List<Statement> block, HashSet<Variable> owed)
    {
        Stack<Statement[]> seeded = [];
        foreach (Statement statement in Enumerable.Reverse(block))
        {
            if (statement is Assign { Variable: { } sum } assign && owed.Remove(sum))
            {
                sums.Add(sum);
                Variable? earlier = RunningSumIn(assign.Value);
                if (earlier is not null && !owed.Add(earlier))
                    return null;
                seeded.Push(Seeded(assign, continuesSum: earlier is not null));
            }
            else if (VisitBlocks(statement, owed) is { } rewritten)
            {
                seeded.Push([rewritten]);
            }
            else
            {
                return null;
            }
        }
        return [.. seeded.SelectMany(statements => statements)];
    }

    private Variable? RunningSumIn(Expr value) =>
        (value is Arithmetic { IsSum: true } update ? update.Left : value) is Read read
            && !scopes.IsFixed(read.Variable)
            ? read.Variable
            : null;

    /// <summary>Null unless all ways through the statement owe the same.</summary>
    private Statement? VisitBlocks(Statement statement, HashSet<Variable> owed)
    {
        List<HashSet<Variable>> starts = [.. statement.Blocks.Select(_ => new HashSet<Variable>(owed))];
        Queue<List<Statement>?> blocks = new(statement.Blocks.Select((inner, i) => Visit(inner, starts[i])));
        HashSet<Variable> expected = statement is If ? starts[0] : owed;
        if (blocks.Contains(null) || statement.Writes.Any(owed.Contains) || !starts.TrueForAll(expected.SetEquals))
            return null;
        if (statement is If)
        {
            owed.Clear();
            owed.UnionWith(expected);
        }
        return statement.MapBlocks(_ => blocks.Dequeue()!);
    }

    private Statement[] Seeded(Assign assign, bool continuesSum)
    {
        if (continuesSum && assign.Value is Read)
            return [assign with { Value = new Detached(assign.Value) }];
        Arithmetic? update = continuesSum ? (Arithmetic)assign.Value : null;
        var term = Variable.For("term", assign.Target);
        Expr value = update?.Right
            ?? (assign.Value is Call ? assign.Value.Substitute(assign.Variable!, term) : assign.Value);
        return
        [
            assign with { Target = term, Value = value },
            Paired.Seeding(term, update?.Operator == Operator.Subtract ? new Negate(seed) : seed),
            assign with
            {
                Value = update is null
                    ? new Detached(term)
                    : new Arithmetic(update.Operator, new Detached(update.Left), new Detached(term))
            },
        ];
    }
}
