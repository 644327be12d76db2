using System.Text.RegularExpressions;
using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Makes a reverse sweep touch the adjoints of elements less often.</summary>
internal static class AdjointUpdates
{
    private static readonly Regex BaseAndOffset = new($"^(?:(?<base>[0-9{Code.OperandHole} *+-]+?) (?<offset>[+-] [0-9]+)|(?<offset>[0-9]+))$");

    public static List<Statement> Merge(List<Statement> block, Vocabulary words) =>
        SumAdditions(SkipClearing(block.ConvertAll(statement => statement.MapBlocks(inner => Merge(inner, words)))), words);

    /// <summary>The adjoint of an element, if the statement does nothing to it but add or subtract.</summary>
    public static Element? AddsTo(Statement statement) =>
        statement is Assign { Target: Element { IsAdjoint: true } element, Value: Arithmetic { Operator: '+' or '-' } sum } && sum.Left.IsSameAs(element) && !MentionsAdjoint(sum.Right) ? element : null;

    public static bool MentionsAdjoint(Expr expression) => expression.All.Any(part => part is Element { IsAdjoint: true });

    /// <summary>Turns "a = 0; a += b" into "a = b", and drops that if b is what a held.</summary>
    private static List<Statement> SkipClearing(List<Statement> block)
    {
        List<Statement?> result = [.. block];
        List<(Element Element, int At, Expr? Held)> cleared = [];
        for (int i = 0; i < block.Count; i++)
        {
            if (AddsTo(block[i]) is { } element && cleared.Find(entry => entry.Element.IsSameAs(element)) is { Element: not null } earlier)
            {
                Expr term = Term(block[i]);
                (result[earlier.At], result[i]) = (null, earlier.Held?.IsSameAs(term) == true ? null : new Assign(element, term));
            }
            List<Element> touched = [.. block[i].Expressions.SelectMany(expression => expression.All).OfType<Element>().Where(part => part.IsAdjoint)];
            cleared.RemoveAll(entry => block[i] is not Assign || !touched.TrueForAll(other => AreApart(entry.Element, other)));
            if (block[i] is Assign { Target: Element { IsAdjoint: true } target, Value: Code { IsZero: true } })
                cleared.Add((target, i, i > 0 && block[i - 1] is Assign { Target: Read seed } read && read.Value.IsSameAs(target) ? seed : null));
        }
        return [.. result.OfType<Statement>()];
    }

    /// <summary>Sums in a local what is added to one element. Additions commute, so it does not matter which other elements are the same.</summary>
    private static List<Statement> SumAdditions(List<Statement> block, Vocabulary words)
    {
        Dictionary<string, int> latest = [];
        for (int i = 0; i < block.Count; i++)
        {
            if (AddsTo(block[i]) is not { } element)
            {
                if (block[i] is not Assign || block[i].Expressions.Any(MentionsAdjoint))
                    latest.Clear();
                continue;
            }
            if (latest.TryGetValue(element.Key, out int earlier))
            {
                Variable partial = words.NewAdjoint("partial");
                block[earlier] = new Assign(partial, Term(block[earlier]));
                block[i] = new Assign(element, new Arithmetic('+', element, (Arithmetic)((Assign)block[i]).Value with { Left = partial }));
            }
            latest[element.Key] = i;
        }
        return block;
    }

    private static bool AreApart(Element a, Element b) => a.Cells.IsSameAs(b.Cells) && (Split(a.Index), Split(b.Index)) is var (p, q) && p.Base == q.Base && p.Offset != q.Offset;

    private static (string Base, long Offset) Split(Expr index) =>
        index is Code code && BaseAndOffset.Match(code.Text) is { Success: true } match && long.TryParse(match.Groups["offset"].Value.Replace(" ", ""), System.Globalization.NumberStyles.Integer, System.Globalization.CultureInfo.InvariantCulture, out long offset)
            ? (match.Groups["base"].Value is [Code.OperandHole] ? code.Parts[0].Key : (code with { Text = match.Groups["base"].Value }).Key, offset)
            : (index.Key, 0);

    private static Expr Term(Statement addition) => ((Assign)addition).Value is Arithmetic { Operator: '-' } difference ? new Negate(difference.Right) : ((Arithmetic)((Assign)addition).Value).Right;
}
