using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Narrows a loop that finds the largest or smallest element to the one round that decides it, which a vector search finds.</summary>
internal static class ExtremeSearches
{
    public static List<Statement> Run(List<Statement> body, Vocabulary words)
    {
        var scopes = new Scopes(body);
        HashSet<Variable> temporaries = [.. body.All().OfType<For>().SelectMany(loop => scopes.LocalsOf(loop.Body)).Where(scopes.IsFixed)];
        return body.MapLoops(loop =>
        {
            if (Match(loop, temporaries, words) is not var (element, isLargest))
                return [loop];
            Variable winner = words.NewVariable("winner", Kind.Plain, "int");
            return
            [
                new Assign(winner, Code.Int($"{words.Op}.IndexOfExtreme($, $, $, isLargest: {(isLargest ? "true" : "false")})", element.Cells, loop.First, loop.End) with { Purity = Purity.Once }),
                loop with { First = Code.Int("# < 0 ? # : #", winner, loop.First, winner), End = Code.Int("# < 0 ? # : # + 1", winner, loop.End, winner) },
            ];
        });
    }

    public static bool IsSearch(Code code) => code.Text.Contains(".IndexOfExtreme(");

    /// <summary>Only the forms in which the first of equal elements wins.</summary>
    private static (Element Element, bool IsLargest)? Match(For loop, HashSet<Variable> temporaries, Vocabulary words)
    {
        if (loop is not { Step: 1, IncludesEnd: false, Body.Count: > 0 and < 6 } || loop.Expressions.Any(bound => bound.Impurity > Purity.ReadsHeap))
            return null;
        Dictionary<Variable, Expr> values = [];
        foreach (Statement statement in loop.Body.Take(loop.Body.Count - 1))
        {
            if (statement is not Assign { Target: Read target, Value: Read or Element or Call } assign || !temporaries.Contains(target.Variable))
                return null;
            values[target.Variable] = Resolved(assign.Value is Call call ? call.Value : assign.Value);
        }
        (Expr Best, Expr Candidate, bool IsLargest)? found = loop.Body[^1] switch
        {
            Assign assign when Resolved(assign.Value) is Code { Parts: [var best, var candidate] } choice && best == assign.Target
                && choice.Shape.Replace("Number(", "(") is var shape && (shape == words.Number + ".Max($, $)" || shape == words.Number + ".Min($, $)") => (best, candidate, shape.Contains(".Max(")),
            If { Else: [], Condition: Code { Shape: "# > #" or "# < #", Parts: [var left, var right] } test } update
                when update.Then.FindAll(statement => statement is not Assign { Target: Read { Type: "int" }, Value: Read counter } || counter.Variable != loop.Counter) is [Assign take]
                && (take.Target == left ? right : take.Target == right ? left : null) is { } other && Resolved(other).IsSameAs(Resolved(take.Value)) =>
                (take.Target, Resolved(other), (test.Shape == "# > #") == (take.Target == right)),
            _ => null,
        };
        return found is (Read, Element { Cells: Read, Index: Read index } element, bool isLargest) && index.Variable == loop.Counter
            && values.Values.SelectMany(value => value.All).OfType<Element>().All(element.IsSameAs) ? (element, isLargest) : null;

        Expr Resolved(Expr value) => value.Substitute(variable => values.TryGetValue(variable, out Expr? known) ? known : null);
    }
}
