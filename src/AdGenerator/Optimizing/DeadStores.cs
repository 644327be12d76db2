using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Removes assignments to locals that nothing reads before the next one.</summary>
/// <param name="isRemovable">Whether an assignment does nothing else.</param>
internal sealed class DeadStores(Func<Assign, bool> isRemovable)
{
    private readonly Dictionary<List<Statement>, HashSet<Variable>> inputs = [];

    public List<Statement> Run(List<Statement> body) => Visit(body, [], removes: true);

    /// <summary>
    /// Walks backwards, turning the variables that are needed after the block into those needed before it.
    /// </summary>
    private List<Statement> Visit(List<Statement> block, HashSet<Variable> live, bool removes)
    {
        List<Statement> kept = [];
        foreach (Statement statement in Enumerable.Reverse(block))
        {
            if (statement is not Assign { Variable: { } target } assign)
            {
                kept.Add(
                    statement is If test ? VisitBranches(test, live, removes) : VisitOther(statement, live, removes));
                continue;
            }
            if (removes
                && !live.Contains(target)
                && target is { IsParameter: false, IsPrivate: true }
                && isRemovable(assign))
                continue;
            live.Remove(target);
            live.UnionWith(assign.Reads);
            kept.Add(assign);
        }
        kept.Reverse();
        return kept;
    }

    private If VisitBranches(If test, HashSet<Variable> live, bool removes)
    {
        List<Variable> after = [.. test.Variables().Where(live.Remove)];
        HashSet<Variable> then = [.. after], other = [.. after];
        test = test with { Then = Visit(test.Then, then, removes), Else = Visit(test.Else, other, removes) };
        live.UnionWith([.. then, .. other, .. test.Condition.Variables]);
        return test;
    }

    private Statement VisitOther(Statement statement, HashSet<Variable> live, bool removes)
    {
        live.UnionWith(statement.Expressions.SelectMany(expression => expression.Variables));
        live.UnionWith(statement.Blocks.SelectMany(InputsOf));
        return removes
            ? statement.MapBlocks(body => Visit(body, [.. body.Variables().Where(live.Contains)], removes))
            : statement;
    }

    /// <summary>What one round of a loop may take from the round before.</summary>
    private HashSet<Variable> InputsOf(List<Statement> body) => inputs.GetOrAdd(body, () =>
    {
        HashSet<Variable> found = [];
        Visit(body, found, removes: false);
        return found;
    });
}
