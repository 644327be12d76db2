using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Gives a loop its own copy of each array or index variable that changes elsewhere. The reverse sweep can then compute again whatever depends on it.</summary>
internal static class LoopConstants
{
    public static List<Statement> Run(List<Statement> body, Vocabulary words)
    {
        var scopes = new Scopes(body);
        HashSet<Variable> copies = [];
        return Visit(body);

        List<Statement> Visit(List<Statement> block) => [.. block.SelectMany(statement => statement is For or While ? WithCopies(statement) : [statement.MapBlocks(Visit)])];

        IEnumerable<Statement> WithCopies(Statement loop)
        {
            List<Variable> kept = [.. new[] { loop }.Variables().Except(loop.AllWrites).Where(variable =>
                (variable.Kind == Kind.Cells || variable is { Type: "int", IsCaptured: false }) && !copies.Contains(variable) && !variable.IsVolatile && !scopes.IsFixed(variable))];
            Dictionary<Variable, Variable> renamed = kept.ToDictionary(variable => variable, variable => words.NewVariable(variable.Name + "Now", variable));
            copies.UnionWith(renamed.Values);
            return [.. kept.Select(variable => new Assign(renamed[variable], variable)), loop.Substitute(variable => renamed.TryGetValue(variable, out Variable? copy) ? new Read(copy) : null).MapBlocks(Visit)];
        }
    }
}
