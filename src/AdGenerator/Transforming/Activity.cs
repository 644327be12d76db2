using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>Which variables lie on a path from an input to an output, without regard to the order of statements.</summary>
internal sealed class Activity
{
    private readonly HashSet<Variable> useful, varied;

    public Activity(List<Statement> body)
    {
        List<Statement> statements = [.. body.All()];
        List<Assign> assignments = [.. statements.OfType<Assign>().Where(assign => assign.Target.Kind == Kind.Real)];
        List<(Expr Source, Expr Target)> flows = [.. assignments.SelectMany(assign => Sources(assign.Value), (assign, source) => (source, assign.Target))];
        List<Variable> ends = [.. statements.OfType<Paired>().SelectMany(paired => paired.Reverse?.Parts ?? []).OfType<AdjointOf>().SelectMany(adjoint => adjoint.Variables)];
        useful = Reached(ends, flows.Select(flow => (flow.Target, flow.Source)));
        varied = Reached([.. ends, .. body.Variables().Where(variable => variable.IsParameter), .. statements.Where(statement => statement is not Assign).SelectMany(statement => statement.Writes)], flows);
    }

    /// <summary>Whether its adjoint can be other than zero.</summary>
    public bool IsUseful(Variable variable) => useful.Contains(variable);

    /// <summary>Whether it depends on an input.</summary>
    public bool IsVaried(Expr value) => value.Kind == Kind.Real && Sources(value).Any(source => source is not Read read || varied.Contains(read.Variable));

    private static IEnumerable<Expr> Sources(Expr value) => value switch
    {
        Read or Element { IsConstant: false } => [value],
        Call call => call.Slopes.SelectMany(pair => Sources(pair.Operand)),
        Arithmetic or Negate => value.Children.SelectMany(Sources),
        _ => [],
    };

    /// <summary>Every element counts as reached.</summary>
    private static HashSet<Variable> Reached(IEnumerable<Variable> starts, IEnumerable<(Expr From, Expr To)> edges)
    {
        ILookup<Variable?, Variable> next = edges.Where(edge => edge.To is Read).ToLookup(edge => (edge.From as Read)?.Variable, edge => ((Read)edge.To).Variable);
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
