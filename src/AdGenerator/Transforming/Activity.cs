using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Which variables lie on a path from an input to an output, without regard to the order of statements.
/// </summary>
internal sealed class Activity
{
    private readonly HashSet<Variable> useful;
    private readonly HashSet<Variable> varied;

    public Activity(List<Statement> body)
    {
        List<Statement> statements = body.All();
        List<(Expr Source, Expr Target)> flows =
        [
            .. from assign in statements.OfType<Assign>()
               where assign.Target.Kind == Kind.Real
               from source in assign.Value.Sources()
               select (source, assign.Target),
        ];
        List<Variable> ends = [.. statements.OfType<Paired>().SelectMany(paired => paired.Differentiated)];
        IEnumerable<Variable> parameters = body.Variables().Where(variable => variable.IsParameter);
        IEnumerable<Variable> results =
            statements.Where(statement => statement is not Assign).SelectMany(statement => statement.Writes);
        useful = Reached(ends, flows.Select(flow => (flow.Target, flow.Source)));
        varied = Reached([.. ends, .. parameters, .. results], flows);
    }

    /// <summary>Whether it depends on an input, and its adjoint can be other than zero.</summary>
    public bool IsActive(Variable variable) => useful.Contains(variable) && varied.Contains(variable);

    /// <summary>Whether it depends on an input.</summary>
    public bool IsVaried(Expr value) =>
        value.Kind == Kind.Real
            && value.Sources().Any(source => source is not Read read || varied.Contains(read.Variable));

    /// <summary>Every element counts as reached.</summary>
    private static HashSet<Variable> Reached(IEnumerable<Variable> starts, IEnumerable<(Expr From, Expr To)> edges)
    {
        ILookup<Variable?, Variable> next = edges
            .Where(edge => edge.To is Read)
            .ToLookup(edge => (edge.From as Read)?.Variable, edge => ((Read)edge.To).Variable);
        var pending = new Stack<Variable>(starts.Concat(next[null]));
        HashSet<Variable> found = [];
        while (pending.Count > 0)
        {
            Variable variable = pending.Pop();
            foreach (Variable following in found.Add(variable) ? next[variable] : [])
                pending.Push(following);
        }
        return found;
    }
}
