using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Removes a read that is there only to check an index, where the next statement makes the same check in time.
/// </summary>
internal static class IndexChecks
{
    public static List<Statement> RemoveRepeated(List<Statement> body)
    {
        ILookup<Variable, Read> mentions = body.Parts().OfType<Read>().ToLookup(read => read.Variable);
        return Visit(body);

        List<Statement> Visit(List<Statement> block) =>
        [
            .. block
                .Where((statement, i) =>
                    Checked(statement) is not { } element || !Checks(block.ElementAtOrDefault(i + 1), element))
                .Select(statement => statement.MapBlocks(Visit)),
        ];

        Element? Checked(Statement statement) =>
            statement is Assign { Variable: { IsPrivate: true, IsParameter: false } copy, Value: Element element }
                && mentions[copy].Count() == 1
                ? element
                : null;
    }

    /// <summary>Whether it uses the element, and can do nothing before that but fail on another index.</summary>
    private static bool Checks(Statement? statement, Element element) =>
        statement is Assign { Target.Kind: Kind.Real, Value.IsRepeatable: true, Hazards: Hazards.Access } assign
        && (assign.Target == element || Operands(assign.Value).Contains(element));

    private static IEnumerable<Expr> Operands(Expr value) =>
        value is Arithmetic or Negate ? value.Children.SelectMany(Operands) : [value];
}
