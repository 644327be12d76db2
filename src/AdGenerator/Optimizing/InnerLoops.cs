using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Finds the counted loops that only compute: no loop, throw or side effect is inside them. Most of a sweep's time is spent in these.</summary>
internal static class InnerLoops
{
    public static List<Statement> Rewrite(List<Statement> block, Vocabulary words, Func<For, IEnumerable<Statement>> rewrite) =>
        [.. block.SelectMany(statement => statement is For loop && OnlyComputes(loop, words) ? rewrite(loop) : [statement.MapBlocks(inner => Rewrite(inner, words, rewrite))])];

    private static bool OnlyComputes(For loop, Vocabulary words) =>
        loop.Expressions.All(end => end.Impurity <= Purity.ReadsHeap)
        && !loop.AllWrites.Any(variable => variable.IsStackOnly)
        && loop.Body.All().All(statement => statement is Assign or If or Do { Code.StackSuffix: not null })
        && loop.All.SelectMany(statement => statement.Expressions).SelectMany(expression => expression.All).All(part => part switch
        {
            Read read => !read.Variable.IsVolatile,
            Code { StackSuffix: { } suffix } => suffix is "" or "Int" or "Bool" or "Double",
            Code code => code.Writes.Count == 0 && !code.Text.Contains(words.Work + ".")
                && (code.Purity <= Purity.ReadsHeap || (code.Purity == Purity.Once && (code.Kind == Kind.Real || code.Type is "int" or "double"))),
            _ => true,
        });
}
