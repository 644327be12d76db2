using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Spares the length of an active array its test for null, where the array is known to exist.</summary>
internal static class NullChecks
{
    private static readonly Routine[] NeverNull = [Runtime.Allocate, Runtime.LoadNotNull, Runtime.Slice];

    public static List<Statement> Remove(List<Statement> body)
    {
        HashSet<Variable> doubtful = MayBeNull(body);
        return body.ConvertAll(statement => statement.MapAll(Visit));

        Expr Visit(Expr expression) => expression is Length { Array: Read array } length
            ? length with { ChecksNull = length.ChecksNull && doubtful.Contains(array.Variable) }
            : expression.MapChildren(Visit);
    }

    private static HashSet<Variable> MayBeNull(List<Statement> body)
    {
        List<Statement> statements = body.All();
        ILookup<Variable, Variable> copies = statements.OfType<Assign>()
            .Where(assign => assign is { Variable.Kind: Kind.Cells, Value: Read })
            .ToLookup(assign => ((Read)assign.Value).Variable, assign => assign.Variable!);
        var pending = new Stack<Variable>(body.Variables().Where(variable => variable.IsParameter));
        foreach (Variable written in statements.Where(statement => !AssignsKnownArray(statement))
            .SelectMany(statement => statement.Writes))
            pending.Push(written);
        HashSet<Variable> found = [];
        while (pending.Count > 0)
        {
            Variable variable = pending.Pop();
            foreach (Variable copy in found.Add(variable) ? copies[variable] : [])
                pending.Push(copy);
        }
        return found;
    }

    private static bool AssignsKnownArray(Statement statement) =>
        statement is Assign assign
            && (assign.Value is Read || Array.Exists(NeverNull, routine => routine.IsCalledBy(assign.Value)));
}
