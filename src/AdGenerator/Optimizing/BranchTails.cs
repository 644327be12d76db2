using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Moves the rest of a reverse block into a branch if it would otherwise only pass zeros on, as after "if (far) continue".</summary>
internal static class BranchTails
{
    public static List<Statement> Sink(List<Statement> block, Transforming.Scopes scopes)
    {
        int last = block.FindLastIndex(statement => statement is not Assign);
        HashSet<Variable> own = [.. scopes.LocalsOf(block)];
        block = block.ConvertAll(statement => statement.MapBlocks(inner => Sink(inner, scopes)));
        if (last <= 0 || last == block.Count - 1 || block[last] is not If test || test.Blocks.All(branch => branch.Count > 0))
            return block;
        HashSet<Variable> zeros = [.. block.Take(last).Reverse().TakeWhile(statement => statement is Assign { Target: Read, Value: Code { IsZero: true } }).SelectMany(statement => statement.Writes)];
        List<Statement> tail = block.GetRange(last + 1, block.Count - last - 1);
        return tail.TrueForAll(statement => DoesNothing((Assign)statement)) ? [.. block.Take(last), test.MapBlocks(branch => branch.Count == 0 ? branch : [.. branch, .. tail])] : block;

        bool DoesNothing(Assign assign) => assign.Value.Impurity <= Purity.ReadsHeap && (assign switch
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
