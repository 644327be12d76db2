using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>The forward sweep of one block as it grows, with the copies and pushes that its reverse asks for.</summary>
internal sealed class ForwardBlock(Storage storage, List<Statement> source, ForwardBlock? outer)
{
    private readonly List<Statement> forward = [];
    private readonly HashSet<Variable> own = [];

    /// <summary>Copies of variables that have not changed since.</summary>
    private readonly Dictionary<Variable, Variable> current = [];

    /// <summary>The same for other expressions.</summary>
    private readonly Dictionary<Expr, Variable> taken = [];

    private Statement statement = null!;

    /// <summary>The variables that the current statement, or any inside it, assigns.</summary>
    private HashSet<Variable> changing = [];
    private bool? writesHeap;

    private ForwardBlock? Outer => outer;

    public void Begin(Statement next)
    {
        statement = next;
        changing = [.. next.AllWrites];
        writesHeap = null;
    }

    /// <summary>Ends the current statement with what the forward sweep does for it.</summary>
    public void Add(List<Statement> statements)
    {
        forward.AddRange(statements);
        foreach (Variable written in changing)
            current.Remove(written);
        foreach (Expr stale in taken.Keys.Where(original => original.ReadsElements || !Keeps(original)).ToList())
            taken.Remove(stale);
    }

    /// <summary>A variable that the caller assigns once in this block.</summary>
    public Variable Declare(string name, Expr like)
    {
        Variable variable = storage.NewCopy(name, like);
        own.Add(variable);
        return variable;
    }

    /// <summary>
    /// What the reverse sweep may write for the value that an expression has just before the current statement.
    /// </summary>
    public Expr Need(Expr expression) => Need(expression, "value");

    public Expr Need(Expr expression, string name)
    {
        if (expression is Arithmetic or Negate)
            return expression.MapChildren(Need);
        if (storage.CanRepeat(expression, statement, isNeededEarly: false))
            return expression;
        if (expression is Read read)
            return NeedVariable(read, name);
        if (expression is ArrayElement { Kind: Kind.Cells, Array: Read rows, Indices: [Read index] }
            && LoopThatKeeps(expression) is { } around)
            return around.Copy(Runtime.RowIfAny.Of(rows, index), "row");
        if (storage.DependsOnlyOnVariables(expression, statement, isNeededEarly: false)
            && expression.Variables.All(IsCheapToKeep))
            return expression.Substitute(variable => Need(variable));
        return Copy(expression, name);
    }

    /// <summary>A variable with the value that an expression has just before the current statement.</summary>
    public Variable Copy(Expr expression, string name)
    {
        if (expression.IsRepeatable && taken.Find(expression) is { } same)
            return same;
        Variable? original = (expression as Read)?.Variable;
        Variable copy =
            Declare(original?.NameFor("Was") ?? (expression.Type == IrType.Int ? "index" : name), expression);
        forward.Add(new Assign(copy, expression) { Line = statement.Line });
        if (original is not null)
            current[original] = copy;
        else if (expression.Kind is Kind.Cells or Kind.Real)
            taken[expression] = copy;
        return copy;
    }

    /// <summary>Both sweeps of the block, with the pushes, pops and recomputations that link them.</summary>
    public Sweeps Close(List<Statement> reverse)
    {
        if (storage.KeepsVariablesOf(source))
            return new Sweeps(forward, reverse);
        own.UnionWith(storage.Scopes.LocalsOf(source));
        HashSet<Variable> needed = [.. reverse.Variables()];
        List<Statement> repeated = [];
        List<Variable> pushed = [];
        foreach (Assign assign in Enumerable.Reverse(forward).OfType<Assign>())
        {
            if (assign.Variable is not { } variable || !own.Contains(variable) || !needed.Contains(variable))
                continue;
            if (storage.IsFree(variable, needed))
            {
                repeated.Add(assign with { Line = null });
                needed.UnionWith(assign.Value.Variables);
            }
            else
            {
                pushed.Add(variable);
            }
        }
        if (outer is null)
            pushed.AddRange(needed.Where(variable => variable is { IsParameter: true, IsPassedToReverse: false }));
        forward.AddRange(Enumerable.Reverse(pushed).Select(variable => new Do(new Push(Ambient.Saved, variable))));
        List<Statement> linked =
        [
            .. pushed.Select(variable => new Assign(variable, new Pop(Ambient.Saved, variable.Type))),
            .. Enumerable.Reverse(repeated),
            .. reverse,
        ];

        // The reverse sweep has its own variables of the same names, so that each can be declared where it is used.
        IEnumerable<Variable> redeclared = needed.Where(own.Contains).Union(pushed);
        return new Sweeps(
            forward, linked.Rename(redeclared.ToDictionary(variable => variable, variable => variable.Twin())));
    }

    private Expr NeedVariable(Read read, string name)
    {
        if (!read.Variable.IsVolatile && current.Find(read.Variable) is { } known)
            return known;
        return LoopThatKeeps(read) is { } around ? around.Need(read, name) : Copy(read, name);
    }

    /// <summary>
    /// The block of the outermost loop around here that leaves the expression as it is. One copy made there serves
    /// every round.
    /// </summary>
    private ForwardBlock? LoopThatKeeps(Expr expression)
    {
        ForwardBlock? found = null;
        for (ForwardBlock? block = outer; block is not null && block.Keeps(expression); block = block.Outer)
            found = block.statement is If ? found : block;
        return found;
    }

    private bool Keeps(Expr expression) =>
        expression.Variables.All(variable => !variable.IsVolatile && !changing.Contains(variable))
            && (expression.Impurity == Purity.Pure || !(writesHeap ??= new[] { statement }.WritesHeap()));

    private bool IsCheapToKeep(Variable variable)
    {
        if (storage.IsAvailable(variable))
            return true;
        if (variable.IsVolatile || !variable.CanBePushed)
            return false;
        return variable.Type == IrType.Int || current.ContainsKey(variable) || LoopThatKeeps(variable) is not null;
    }
}
