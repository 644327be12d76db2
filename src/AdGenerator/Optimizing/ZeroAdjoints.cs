using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Keeps a reverse sweep from statements that would only pass zeros on.</summary>
internal static class ZeroAdjoints
{
    /// <summary>Moves the rest of a block into the branch that gives it something to do, as after "if (far) continue".</summary>
    public static List<Statement> SinkTails(List<Statement> block, Scopes scopes)
    {
        int last = block.FindLastIndex(statement => statement is not Assign);
        HashSet<Variable> own = [.. scopes.LocalsOf(block)];
        block = block.ConvertAll(statement => statement.MapBlocks(inner => SinkTails(inner, scopes)));
        if (last <= 0 || last == block.Count - 1 || block[last] is not If test || test.Blocks.All(branch => branch.Count > 0))
            return block;
        HashSet<Variable> zeros = [.. block.Take(last).Reverse().TakeWhile(statement => statement is Assign { Target: Read, Value: Code { IsZero: true } }).SelectMany(statement => statement.Writes)];
        List<Statement> tail = block.GetRange(last + 1, block.Count - last - 1);
        return tail.TrueForAll(statement => DoesNothing(statement, zeros, own)) ? [.. block.Take(last), test.MapBlocks(branch => branch.Count == 0 ? branch : [.. branch, .. tail])] : block;
    }

    /// <summary>Skips a nested loop when the one adjoint that feeds it is zero, as it is for all but the winner of a comparison.</summary>
    public static List<Statement> SkipLoops(List<Statement> reverse, Vocabulary words)
    {
        var scopes = new Scopes(reverse);
        return Visit(reverse, isNested: false);

        List<Statement> Visit(List<Statement> block, bool isNested) => block.ConvertAll(statement => isNested && statement is For loop && Feed(loop) is { } adjoint
            ? new If(Code.Bool($"!{words.Op}.Vanishes($)", adjoint), [loop], [])
            : statement.MapBlocks(inner => Visit(inner, isNested || statement is not If)));

        Variable? Feed(For loop)
        {
            if (loop.Body.Variables().Where(variable => variable.IsAdjoint).Except(loop.AllWrites).ToList() is not [var adjoint])
                return null;
            HashSet<Variable> zeros = [adjoint], own = [.. scopes.LocalsOf(loop.Body)];
            return loop.Body.TrueForAll(statement => DoesNothing(statement, zeros, own)
                || (statement is Assign { Target: Read { Variable: { IsAdjoint: false } value }, Value.Impurity: <= Purity.ReadsHeap } && own.Contains(value))) ? adjoint : null;
        }
    }

    /// <param name="statement">The next statement.</param>
    /// <param name="zeros">The adjoints that are zero, to which it may add.</param>
    /// <param name="own">The locals that nothing later reads.</param>
    private static bool DoesNothing(Statement statement, HashSet<Variable> zeros, HashSet<Variable> own)
    {
        return statement is Assign { Value.Impurity: <= Purity.ReadsHeap } assign && (assign switch
        {
            { Value: Arithmetic { Operator: '+' or '-' } sum } when sum.Left.IsSameAs(assign.Target) => IsZero(sum.Right),
            { Target: Read { Variable: { IsAdjoint: true } target } } when own.Contains(target) && IsZero(assign.Value) => zeros.Add(target),
            _ => false,
        });

        bool IsZero(Expr term) => term switch
        {
            Read read => zeros.Contains(read.Variable),
            Arithmetic { Operator: '+' or '-' } or Negate => term.Children.All(IsZero),
            Arithmetic { Operator: '*' } or Code { IsChainProduct: true } => IsZero(term.Children.First()),
            _ => false,
        };
    }
}
