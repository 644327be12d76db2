using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Removes the copies and the unused values that lowering leaves behind. The results are the same without it.</summary>
internal static class Simplifier
{
    private const int Rounds = 3;

    public static List<Statement> Run(List<Statement> body, Vocabulary words)
    {
        body = LoopConstants.Run(PropagateCopies(body), words);
        for (int round = 0, size = -1; round < Rounds && size != (size = body.All().Count()); round++)
        {
            body = PropagateCopies(body);
            // Only towards variables that keep their value, which the reverse sweep can use as they are.
            var scopes = new Scopes(body);
            body = new CopyPropagator((target, value) => target.Kind is Kind.Real or Kind.Cells && value is Read source && scopes.IsFixed(source.Variable)).Run(body);
            body = new DeadStores(assign => assign.Target.Kind == Kind.Real && IsRemovable(assign)).Run(body);
        }
        for (int size = -1; size != (size = body.All().Count());)
            body = RemoveUnused(body, ReadVariables(body));
        return body;
    }

    /// <summary>For a simplified body that is about to be reversed: spares the reverse sweep what it would store or compute again.</summary>
    public static List<Statement> BeforeReversal(List<Statement> body, Vocabulary words)
    {
        body = CommonCalls.Run(body, words);
        return body.All().Any(statement => statement is For) ? ExtremeSearches.Run(InductionVariables.Run(body, words), words) : body;
    }

    /// <summary>For a reverse sweep, which reads nothing that the forward sweep has not checked.</summary>
    public static List<Statement> RunOnReverse(List<Statement> reverse, Vocabulary words)
    {
        for (int round = 0; round < Rounds; round++)
        {
            reverse = new CopyPropagator((target, value) => target.IsAdjoint && value is Read or Code { IsZero: true }).Run(reverse);
            reverse = new DeadStores(assign => assign.Value.Impurity <= Purity.ReadsHeap).Run(reverse);
        }
        return ZeroAdjoints.SkipLoops(AdjointUpdates.Merge(ZeroAdjoints.SinkTails(reverse, new Scopes(reverse)), words), words);
    }

    private static List<Statement> PropagateCopies(List<Statement> body)
    {
        var scopes = new Scopes(body);
        Dictionary<Variable, Expr> copies = [];
        foreach (Assign assign in body.All().OfType<Assign>())
        {
            // Literals stay in their variables: in copied code such as "1 / k", one could turn a run-time matter into a compile error.
            if (assign is { Target: Read target, Value: Read source } && target.Type == source.Type && !target.Variable.IsCaptured && scopes.IsFixed(source.Variable) && scopes.IsFixed(target.Variable))
                copies[target.Variable] = assign.Value.Substitute(Replacement);
        }
        return Without(body, statement => statement is Assign { Target: Read target } && copies.ContainsKey(target.Variable)).ConvertAll(statement => statement.Substitute(Replacement));

        Expr? Replacement(Variable variable) => copies.TryGetValue(variable, out Expr? source) ? source : null;
    }

    private static HashSet<Variable> ReadVariables(List<Statement> body) =>
    [
        .. body.All().SelectMany(statement => statement is Assign { Target: Read target } assign
            ? assign.Value.Variables.Where(variable => variable != target.Variable || !IsRemovable(assign))
            : statement.Expressions.SelectMany(expression => expression.Variables)),
    ];

    // Reading an element stays, since it may throw.
    private static bool IsRemovable(Assign assign) => assign.Value.Impurity == Purity.Pure && !assign.Value.All.Any(part => part is Element or Code { Writes.Count: > 0 });

    private static List<Statement> RemoveUnused(List<Statement> body, HashSet<Variable> read) => Without(body, statement => statement switch
    {
        Assign { Target: Read { Variable.IsParameter: false } target } assign => !read.Contains(target.Variable) && IsRemovable(assign),
        If { Then: [], Else: [], Condition: Read } => true,
        _ => false,
    });

    private static List<Statement> Without(List<Statement> block, Func<Statement, bool> isDropped) =>
        [.. block.Where(statement => !isDropped(statement)).Select(statement => statement.MapBlocks(inner => Without(inner, isDropped)))];
}
