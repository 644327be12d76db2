namespace AdGenerator.Ir;

/// <summary>
/// Which variables an active array can get to from which, in a whole program. Unlike <see cref="Aliases"/>, it has a
/// direction.
/// </summary>
internal sealed class ArrayFlow
{
    private readonly Dictionary<Variable, List<Variable>> next = [];

    public ArrayFlow(Program program)
    {
        Dictionary<LocalFunction, Procedure> callees = program.Procedures.ToDictionary(procedure => procedure.Forward);
        foreach (Statement statement in program.Everything.All())
        {
            if (statement is Assign assign)
                Add(assign.Value, assign.Target);
            else if (statement is Do { Action: Store store })
                Add(store.Value, store.Location);
            else if (statement is Paired { Forward: LocalCall call } && callees.Find(call.Function) is { } callee)
                AddCall(callee, callee.ArgumentsIn(statement)!);
        }
    }

    /// <summary>Tells the expressions that may give what any of some variables held.</summary>
    public Func<Expr, bool> From(IEnumerable<Variable> starts)
    {
        var pending = new Stack<Variable>(starts);
        HashSet<Variable> reached = [];
        while (pending.Count > 0)
        {
            Variable variable = pending.Pop();
            foreach (Variable following in reached.Add(variable) ? next.Find(variable) ?? [] : [])
                pending.Push(following);
        }
        return expression => Aliases.Roots(expression).Any(reached.Contains);
    }

    private void AddCall(Procedure callee, List<Expr> arguments)
    {
        foreach ((Expr argument, Variable local) in arguments.Zip(callee.Inputs.Select(input => input.Local)))
            Add(argument, local);
        foreach ((Expr argument, Variable output) in arguments.Skip(callee.Inputs.Count).Zip(callee.Outputs))
            Add(output, argument);
    }

    private void Add(Expr source, Expr target)
    {
        foreach (Variable from in Aliases.Roots(source))
        {
            foreach (Variable to in Aliases.Roots(target))
            {
                next.GetOrAdd(from, () => []).Add(to);
                // A row that is later put in the table is in it under both names.
                if (source.Kind == Kind.Rows)
                    next.GetOrAdd(to, () => []).Add(from);
            }
        }
    }
}
