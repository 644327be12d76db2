using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Finds the counted loops that only compute: no loop, throw or side effect is inside them. Most of a sweep's time is
/// spent in these.
/// </summary>
internal static class InnerLoops
{
    public static List<Statement> Rewrite(List<Statement> block, Func<For, IEnumerable<Statement>> rewrite) =>
    [
        .. block.SelectMany(statement =>
            statement is For loop && OnlyComputes(loop)
                ? rewrite(loop)
                : [statement.MapBlocks(inner => Rewrite(inner, rewrite))]),
    ];

    private static bool OnlyComputes(For loop) =>
        loop.Body.All().TrueForAll(statement => statement is Assign or If or Do { Action: Push })
        && loop.AllWrites.All(variable => variable.IsPrivate && !variable.Type.IsStackOnly)
        && loop.Parts().TrueForAll(OnlyComputes);

    private static bool OnlyComputes(Expr part) => part switch
    {
        Read read => !read.Variable.IsVolatile,
        Push push => FitsInRegisters(push.Value.Type),
        Pop => FitsInRegisters(part.Type),
        _ => part != Ambient.Work && part.OwnPurity < Purity.Effects && !part.OwnWrites.Any(),
    };

    private static bool FitsInRegisters(IrType type) => type.Item is not (StackItem.Cells or StackItem.Site);
}
