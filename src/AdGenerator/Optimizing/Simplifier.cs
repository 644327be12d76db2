using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Removes the copies and the unused values that lowering leaves behind. The results are the same without it.
/// </summary>
internal static class Simplifier
{
    private const int Rounds = 3;

    /// <summary>Writes b for a, wherever "a = b" is the only assignment to either.</summary>
    public static List<Statement> MergeVariables(List<Statement> body)
    {
        var scopes = new Scopes(body);
        Dictionary<Variable, Variable> copies = [];
        foreach (Assign assign in body.All().OfType<Assign>())
        {
            // Literals stay in their variables: in "1 / k", one could turn a run-time matter into a compile error.
            if (assign is not { Variable: { IsPrivate: true } target, Value: Read { Variable: var source } }
                || target.Type != source.Type)
                continue;
            if (!scopes.IsFixed(source) || !scopes.IsFixed(target))
                continue;
            copies[target] = copies.Find(source) ?? source;
            PassNameOn(target, copies[target]);
        }
        return body.Without(statement => statement is Assign { Variable: { } target } && copies.ContainsKey(target))
            .Rename(copies);
    }

    public static List<Statement> RemoveCopies(List<Statement> body)
    {
        for (int round = 0, size = -1; round < Rounds && size != (size = body.All().Count); round++)
        {
            body = MergeVariables(body);
            // Only towards variables that keep their value, which the reverse sweep can use as they are.
            var scopes = new Scopes(body);
            body = new CopyPropagator(
                (target, value) => target.Kind is Kind.Real or Kind.Cells && IsFixed(value, scopes)).Run(body);
            body = new DeadStores(assign => assign.Target.Kind == Kind.Real && IsRemovable(assign)).Run(body);
        }
        return body;

        static bool IsFixed(Expr value, Scopes scopes) => value is Read source && scopes.IsFixed(source.Variable);
    }

    /// <summary>Removes the variables that nothing reads, but for their own assignments.</summary>
    public static List<Statement> RemoveUnused(List<Statement> body)
    {
        List<Statement> statements = body.All();
        ILookup<Variable, Assign> optional =
            statements.OfType<Assign>().Where(IsOptional).ToLookup(assign => assign.Variable!);
        var pending = new Stack<Variable>(statements
            .Where(statement => statement is not Assign assign || !IsOptional(assign))
            .SelectMany(statement => statement.Expressions).SelectMany(expression => expression.Variables));
        HashSet<Variable> used = [];
        while (pending.Count > 0)
        {
            Variable variable = pending.Pop();
            foreach (Variable read in used.Add(variable) ? optional[variable].SelectMany(assign => assign.Reads) : [])
                pending.Push(read);
        }
        return body
            .Without(statement => statement is Assign assign && IsOptional(assign) && !used.Contains(assign.Variable!))
            .Without(statement => statement is If { Then: [], Else: [], Condition: Read });

        static bool IsOptional(Assign assign) =>
            assign.Variable is { IsParameter: false, IsPrivate: true } && IsRemovable(assign);
    }

    /// <summary>For a reverse sweep, which reads nothing that the forward sweep has not checked.</summary>
    public static List<Statement> RemoveAdjointCopies(List<Statement> reverse)
    {
        for (int round = 0; round < Rounds; round++)
        {
            reverse = new CopyPropagator(
                (target, value) => target.IsAdjoint && (value is Read || value.IsZero())).Run(reverse);
            reverse = new DeadStores(assign => assign.Value.IsRepeatable).Run(reverse);
        }
        return reverse;
    }

    private static bool IsRemovable(Assign assign) => assign.Value.IsRepeatable && !assign.Value.CanThrow;

    private static void PassNameOn(Variable removed, Variable kept)
    {
        if (!kept.IsTemporary || removed.IsTemporary)
            return;
        kept.Name = removed.Name;
        kept.LongName = removed.LongName;
        kept.IsTemporary = false;
    }
}
