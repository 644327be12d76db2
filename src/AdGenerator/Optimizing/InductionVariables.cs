using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Writes an index that goes up in step with a loop, as in "a[next++]", in terms of the counter. It then need not be stored.</summary>
internal static class InductionVariables
{
    public static List<Statement> Run(List<Statement> body, Vocabulary words)
    {
        var scopes = new Transforming.Scopes(body);
        ILookup<Variable, Variable> locals = body.All().OfType<For>().SelectMany(loop => scopes.LocalsOf(loop.Body), (loop, local) => (loop.Counter, local)).ToLookup(pair => pair.Counter, pair => pair.local);
        return body.MapLoops(loop => Rewrite(loop, [.. locals[loop.Counter]], words));
    }

    private static bool IsWrittenOnce(Variable variable, For loop) => loop.Body.SelectMany(statement => statement.AllWrites).Count(written => written == variable) == 1;

    /// <summary>Sees through the temporaries of "next++".</summary>
    private static Expr Resolved(Expr value, IEnumerable<Statement> earlier, For loop) => earlier.OfType<Assign>().Reverse().Take(2).Aggregate(value, (known, assign) =>
        assign.Target is Read { Type: "int" } target && IsWrittenOnce(target.Variable, loop) ? known.Substitute(variable => variable == target.Variable ? assign.Value : null) : known);

    private static List<Statement> Rewrite(For loop, HashSet<Variable> locals, Vocabulary words)
    {
        int at = loop.Body.FindIndex(statement => statement is Assign { Target: Read { Variable: { Type: "int", IsCaptured: false, IsVolatile: false } index } } assign
            && Resolved(assign.Value, loop.Body.TakeWhile(earlier => !ReferenceEquals(earlier, statement)), loop) is Code { Shape: "# + #", Parts: [Read same, Code { Text: "1" }] } && same.Variable == index && !locals.Contains(index) && IsWrittenOnce(index, loop));
        if (at < 0 || loop.Step != 1 || loop.Expressions.Any(bound => bound.Impurity > Purity.ReadsHeap))
            return [loop];
        Variable next = loop.Body[at].Writes.Single(), offset = words.NewVariable(next.Name + "Offset", next), after = words.NewVariable(next.Name + "After", next);
        List<Statement> body = [.. loop.Body
            .Select((statement, place) => statement.Substitute(variable => variable == next && place != at ? Code.Int(place < at ? "# + #" : "# + # + 1", offset, loop.Counter) : null))
            .Where((_, place) => place != at)];
        if (loop.Body[at] is Assign { Value: Read sum } && !body.Variables().Where(variable => variable == sum.Variable).Skip(1).Any() && locals.Contains(sum.Variable))
            body.RemoveAll(statement => statement is Assign { Target: var target } && target == sum);
        return
        [
            new Assign(offset, Code.Int("# - #", next, loop.First)),
            new Assign(after, Code.Int($"# + (int){words.Op}.Rounds($, $, 1{(loop.IncludesEnd ? ", includesEnd: true" : "")})", next, loop.First, loop.End)),
            .. Rewrite(loop with { Body = body }, locals, words),
            new Assign(next, after),
        ];
    }
}
