using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Narrows a loop that finds the largest or smallest element to the one round that decides it, which a vector search
/// finds.
/// </summary>
internal sealed class ExtremeSearches(For loop)
{
    private const int MostStatements = 5;

    /// <summary>What the temporaries of a round stand for.</summary>
    private readonly Dictionary<Variable, Expr> values = [];

    public static List<Statement> Run(List<Statement> body)
    {
        var scopes = new Scopes(body);
        HashSet<Variable> temporaries =
            [.. body.All().OfType<For>().SelectMany(loop => scopes.LocalsOf(loop.Body)).Where(scopes.IsFixed)];
        return body.MapLoops(
            loop => new ExtremeSearches(loop).Match(temporaries) is { } search ? Narrowed(loop, search) : [loop]);
    }

    private static List<Statement> Narrowed(For loop, Search search)
    {
        Expr winner = new Variable("winner", IrType.Int);
        Expr isUnknown = winner.Compare(Operator.Less, Literal.Of(0));
        Expr found = Runtime.IndexOfExtreme.Of(
            ((Element)search.Candidate).Cells, loop.First, loop.End, Literal.Of(search.IsLargest));
        return
        [
            new Assign(winner, found) { Line = loop.Line },
            loop with
            {
                First = new Conditional(isUnknown, loop.First, winner),
                End = new Conditional(isUnknown, loop.End, winner.Add(1))
            },
        ];
    }

    /// <summary>Only the forms in which the first of equal elements wins.</summary>
    private Search? Match(HashSet<Variable> temporaries)
    {
        if (loop is not { Step: 1, IncludesEnd: false, Body.Count: > 0 and <= MostStatements })
            return null;
        foreach (Statement statement in loop.Body.Take(loop.Body.Count - 1))
        {
            if (statement is not Assign { Variable: { } target, Value: Read or Element or Call } assign
                || !temporaries.Contains(target))
                return null;
            values[target] = Resolved(assign.Value is Call call ? call.Value : assign.Value);
        }
        Search? search = loop.Body[^1] switch
        {
            Assign assign => ByFunction(assign),
            If { Else: [] } update => ByComparison(update),
            _ => null,
        };
        if (search is not { Best: Read, Candidate: Element { Cells: Read } element } || !element.Index.Is(loop.Counter))
            return null;
        return values.Values.All(value => OnlyReads(value, element)) ? search : null;
    }

    private static bool OnlyReads(Expr value, Element element) => value is Element ? value.IsSameAs(element)
        : value is Read || (value is Intrinsic && value.Children.All(operand => OnlyReads(operand, element)));

    /// <summary>As in "best = Math.Max(best, a[i])".</summary>
    private Search? ByFunction(Assign assign) =>
        Resolved(assign.Value) is Intrinsic { Arguments: [var best, var candidate] } choice
            && best == assign.Target
            && Functions.ChoosesLargest(choice.Routine) is { } isLargest
            ? new Search(best, candidate, isLargest)
            : null;

    /// <summary>As in "if (a[i] > best) { best = a[i]; at = i; }".</summary>
    private Search? ByComparison(If update)
    {
        if (update.Condition is not Binary { Operator: Operator.Greater or Operator.Less } test
            || update.Then.FindAll(statement => !NotesCounter(statement)) is not [Assign take])
        {
            return null;
        }
        Expr? other = take.Target == test.Left ? test.Right : take.Target == test.Right ? test.Left : null;
        return other is not null && Resolved(other).IsSameAs(Resolved(take.Value))
            ? new Search(
                take.Target, Resolved(other), (test.Operator == Operator.Greater) == (take.Target == test.Right))
            : null;
    }

    private bool NotesCounter(Statement statement) =>
        statement is Assign { Variable.IsPrivate: true } assign && assign.Value.Is(loop.Counter);

    private Expr Resolved(Expr value) => value.Substitute(values.Find);

    private sealed record Search(Expr Best, Expr Candidate, bool IsLargest);
}
