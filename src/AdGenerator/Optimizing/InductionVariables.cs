using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Writes an index that goes up in step with a loop, as in "a[next++]", in terms of the counter. It then need not be stored.</summary>
internal static class InductionVariables
{
    public static List<Statement> Run(List<Statement> body, Vocabulary words) => body.MapLoops(loop => Rewrite(loop, words));

    private static List<Statement> Rewrite(For loop, Vocabulary words)
    {
        int at = loop.Body.FindIndex(statement => statement is Assign { Target: Read { Variable: { Type: "int", IsCaptured: false, IsVolatile: false } index }, Value: Code { Shape: "# + #", Parts: [Read same, Code { Text: "1" }] } }
            && same.Variable == index && loop.Body.SelectMany(other => other.AllWrites).Count(written => written == index) == 1);
        if (at < 0 || loop.Step != 1 || loop.Expressions.Any(bound => bound.Impurity > Purity.ReadsHeap))
            return [loop];
        Variable next = loop.Body[at].Writes.Single(), offset = words.NewVariable(next.Name + "Offset", next), after = words.NewVariable(next.Name + "After", next);
        List<Statement> body = [.. loop.Body
            .Select((statement, place) => statement.Substitute(variable => variable == next && place != at ? Code.Int(place < at ? "# + #" : "# + # + 1", offset, loop.Counter) : null))
            .Where((_, place) => place != at)];
        return
        [
            new Assign(offset, Code.Int("# - #", next, loop.First)),
            new Assign(after, Code.Int($"# + (int){words.Op}.Rounds($, $, 1{(loop.IncludesEnd ? ", includesEnd: true" : "")})", next, loop.First, loop.End)),
            .. Rewrite(loop with { Body = body }, words),
            new Assign(next, after),
        ];
    }
}
