using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Removes assignments to locals that nothing reads before the next one.</summary>
/// <param name="isRemovable">Whether an assignment does nothing else.</param>
internal sealed class DeadStores(Func<Assign, bool> isRemovable)
{
    private readonly Dictionary<List<Statement>, HashSet<Variable>> inputs = [];

    public List<Statement> Run(List<Statement> body) => Visit(body, [], removes: true);

    /// <summary>Walks backwards, turning the variables that are needed after the block into those needed before it.</summary>
    private List<Statement> Visit(List<Statement> block, HashSet<Variable> live, bool removes)
    {
        List<Statement> kept = [];
        foreach (Statement statement in Enumerable.Reverse(block))
        {
            if (statement is Assign { Target: Read { Variable: var target } } assign)
            {
                if (removes && !live.Contains(target) && target is { IsParameter: false, IsVolatile: false } && isRemovable(assign))
                    continue;
                live.Remove(target);
                live.UnionWith(assign.Value.Variables.Where(variable => assign.Value is not Call || variable != target));
                kept.Add(statement);
                continue;
            }
            IEnumerable<Variable> read = [.. statement.Expressions.SelectMany(expression => expression.Variables), .. statement is If ? [] : statement.Blocks.SelectMany(InputsOf)];
            live.UnionWith(statement is If ? [] : read);
            List<HashSet<Variable>> branches = [];
            kept.Add(!removes && statement is not If ? statement : statement.MapBlocks(inner =>
            {
                branches.Add([.. live]);
                return Visit(inner, branches[^1], removes);
            }));
            if (statement is If)
            {
                live.Clear();
                live.UnionWith(branches.SelectMany(branch => branch).Concat(read));
            }
        }
        kept.Reverse();
        return kept;
    }

    /// <summary>What one round of a loop may take from the round before.</summary>
    private HashSet<Variable> InputsOf(List<Statement> body)
    {
        if (!inputs.TryGetValue(body, out HashSet<Variable>? found))
            Visit(body, found = inputs[body] = [], removes: false);
        return found;
    }
}
