using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Makes a reverse sweep touch the adjoints of elements less often.</summary>
internal static class AdjointUpdates
{
    /// <summary>How many cleared adjoints are remembered, so that long blocks take linear time.</summary>
    private const int MostCleared = 64;

    public static List<Statement> Merge(List<Statement> block) =>
        SumAdditions(SkipClearing(block.ConvertAll(statement => statement.MapBlocks(Merge))));

    /// <summary>The adjoint of an element, if the statement does nothing to it but add or subtract.</summary>
    public static Element? AddsTo(Statement statement) =>
        statement is Assign { Target: Element { IsAdjoint: true } element, Value: Arithmetic { IsSum: true } sum }
        && sum.Left.IsSameAs(element) && !Adjoints(sum.Right).Any() ? element : null;

    private static IEnumerable<Element> Adjoints(Expr expression) =>
        expression.All.OfType<Element>().Where(element => element.IsAdjoint);

    private static Arithmetic SumIn(Statement addition) => (Arithmetic)((Assign)addition).Value;

    /// <summary>Turns "a = 0; a += b" into "a = b", and drops that if b is what a held.</summary>
    private static List<Statement> SkipClearing(List<Statement> block)
    {
        List<Statement?> result = [.. block];
        List<Cleared> cleared = [];
        for (int i = 0; i < block.Count; i++)
        {
            if (AddsTo(block[i]) is { } element
                && cleared.Find(entry => entry.Element.IsSameAs(element)) is { } earlier)
            {
                Expr term = SumIn(block[i]).Term;
                result[earlier.At] = null;
                result[i] = earlier.Held?.IsSameAs(term) == true ? null : new Assign(element, term);
            }
            List<Element> touched = [.. block[i].Expressions.SelectMany(Adjoints)];
            cleared.RemoveAll(
                entry => block[i] is not Assign || !touched.TrueForAll(other => AreApart(entry.Element, other)));
            if (block[i] is Assign { Target: Element { IsAdjoint: true } target } assign
                && assign.Value.IsZero()
                && cleared.Count < MostCleared)
                cleared.Add(new Cleared(target, i, i > 0 ? CopyOf(target, block[i - 1]) : null));
        }
        return [.. result.OfType<Statement>()];

        static Expr? CopyOf(Element adjoint, Statement before) =>
            before is Assign { Target: Read seed } copy && copy.Value.IsSameAs(adjoint) ? seed : null;
    }

    /// <summary>
    /// Sums in a local what is added to one element. Additions commute, so it does not matter which other elements are
    /// the same.
    /// </summary>
    private static List<Statement> SumAdditions(List<Statement> block)
    {
        Dictionary<Expr, int> latest = [];
        for (int i = 0; i < block.Count; i++)
        {
            if (AddsTo(block[i]) is not { } element)
            {
                if (block[i] is not Assign || block[i].Expressions.SelectMany(Adjoints).Any())
                    latest.Clear();
                continue;
            }
            if (latest.TryGetValue(element, out int earlier))
            {
                var partial = Variable.Adjoint("partial");
                block[earlier] = new Assign(partial, SumIn(block[earlier]).Term);
                block[i] = Assign.Adding(element, SumIn(block[i]) with { Left = partial });
            }
            latest[element] = i;
        }
        return block;
    }

    private static bool AreApart(Element a, Element b)
    {
        (Expr? Base, long Offset) first = Split(a.Index), second = Split(b.Index);
        return a.Cells.IsSameAs(b.Cells) && first.Base == second.Base && first.Offset != second.Offset;
    }

    private static (Expr? Base, long Offset) Split(Expr index) => index switch
    {
        Literal { Value: int known } => (null, known),
        Binary { IsSum: true, Right: Literal { Value: int offset } } sum =>
            (sum.Left, sum.Operator == Operator.Add ? offset : -(long)offset),
        _ => (index, 0),
    };

    /// <param name="Element">The adjoint.</param>
    /// <param name="At">The place of the statement that cleared it.</param>
    /// <param name="Held">A variable that holds what it was before, if there is one.</param>
    private sealed record Cleared(Element Element, int At, Expr? Held);
}
