using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Keeps a reverse sweep from statements that would only pass zeros on.</summary>
internal static class ZeroAdjoints
{
    /// <summary>
    /// Moves the rest of a block into the branch that gives it something to do, as after "if (far) continue".
    /// </summary>
    public static List<Statement> SinkTails(List<Statement> reverse) => SinkTails(reverse, new Scopes(reverse));

    /// <summary>
    /// Skips a nested loop when the one adjoint that feeds it is zero, as it is for all but the winner of a comparison.
    /// </summary>
    public static List<Statement> SkipLoops(List<Statement> reverse)
    {
        var scopes = new Scopes(reverse);
        return Visit(reverse, isNested: false);

        List<Statement> Visit(List<Statement> block, bool isNested) => block.ConvertAll(statement =>
            isNested && statement is For loop && OnlyFeed(loop, scopes) is { } adjoint
                ? new If(Runtime.Vanishes.Of(adjoint).Not(), [loop], [])
                : statement.MapBlocks(inner => Visit(inner, isNested || statement.IsLoop)));
    }

    private static List<Statement> SinkTails(List<Statement> block, Scopes scopes)
    {
        int last = block.FindLastIndex(statement => statement is not Assign);
        HashSet<Variable> own = [.. scopes.LocalsOf(block)];
        block = block.ConvertAll(statement => statement.MapBlocks(inner => SinkTails(inner, scopes)));
        if (last <= 0
            || last == block.Count - 1
            || block[last] is not If test
            || test.Blocks.All(branch => branch.Count > 0))
            return block;
        HashSet<Variable> zeros =
            [.. block.Take(last).Reverse().TakeWhile(ClearsVariable).SelectMany(statement => statement.Writes)];
        List<Statement> tail = block.GetRange(last + 1, block.Count - last - 1);
        return tail.TrueForAll(statement => DoesNothing(statement, zeros, own))
            ? [.. block.Take(last), test.MapBlocks(branch => branch.Count == 0 ? branch : [.. branch, .. tail])]
            : block;

        static bool ClearsVariable(Statement statement) =>
            statement is Assign { Variable: not null } assign && assign.Value.IsZero();
    }

    private static Variable? OnlyFeed(For loop, Scopes scopes)
    {
        if (loop.Body.Variables()
            .Where(variable => variable.IsAdjoint)
            .Except(loop.AllWrites)
            .ToList() is not [var adjoint])
            return null;
        HashSet<Variable> zeros = [adjoint], own = [.. scopes.LocalsOf(loop.Body)];
        return loop.Body.TrueForAll(statement => DoesNothing(statement, zeros, own) || Recomputes(statement))
            ? adjoint
            : null;

        bool Recomputes(Statement statement) =>
            statement is Assign { Variable: { IsAdjoint: false } value, Value.IsRepeatable: true }
                && own.Contains(value);
    }

    /// <param name="statement">The next statement.</param>
    /// <param name="zeros">The adjoints that are zero, to which it may add.</param>
    /// <param name="own">The locals that nothing later reads.</param>
    private static bool DoesNothing(Statement statement, HashSet<Variable> zeros, HashSet<Variable> own)
    {
        if (statement is not Assign { Value.IsRepeatable: true } assign)
            return false;
        if (assign.Value is Arithmetic { IsSum: true } sum && sum.Left.IsSameAs(assign.Target))
            return IsZero(sum.Right);
        return assign.Variable is { IsAdjoint: true } target
            && own.Contains(target)
            && IsZero(assign.Value)
            && zeros.Add(target);

        bool IsZero(Expr term) => term switch
        {
            Read read => zeros.Contains(read.Variable),
            Arithmetic { IsSum: true } or Negate => term.Children.All(IsZero),
            Arithmetic { Operator: Operator.Multiply } or ChainProduct => IsZero(term.Children[0]),
            _ => false,
        };
    }
}
