using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Gives a loop its own copy of each array or index variable that changes elsewhere. The reverse sweep can then compute
/// again whatever depends on it.
/// </summary>
internal sealed class LoopConstants(Scopes scopes)
{
    private readonly HashSet<Variable> copies = [];

    public static List<Statement> Run(List<Statement> body) => new LoopConstants(new Scopes(body)).Visit(body);

    private List<Statement> Visit(List<Statement> block) =>
        [.. block.SelectMany(statement => statement.IsLoop ? WithCopies(statement) : [statement.MapBlocks(Visit)])];

    private List<Statement> WithCopies(Statement loop)
    {
        Dictionary<Variable, Variable> renamed = loop.Variables().Except(loop.AllWrites).Where(NeedsCopy)
            .ToDictionary(variable => variable, variable => Variable.For(variable.NameFor("Now"), variable));
        copies.UnionWith(renamed.Values);
        return [.. renamed.Select(pair => new Assign(pair.Value, pair.Key)), loop.Rename(renamed).MapBlocks(Visit)];
    }

    private bool NeedsCopy(Variable variable) => (variable.Kind == Kind.Cells || variable.Type == IrType.Int)
        && variable.IsPrivate && !copies.Contains(variable) && !scopes.IsFixed(variable);
}
