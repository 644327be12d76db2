using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Turns jumps into conditions, so that every block runs from its start to its end and can be reversed as a whole.
/// </summary>
internal static class JumpRemover
{
    public static List<Statement> Run(List<Statement> block)
    {
        List<Statement> result = [];
        for (int i = 0; i < block.Count; i++)
        {
            Statement statement = block[i];
            List<Variable> escaping = statement is Assign or Do ? [] : [.. new[] { statement }.Exits()];
            if (escaping.Count == 0)
            {
                result.AddRange(WithFlags(statement, escaping));
                continue;
            }
            result.AddRange(WithRest(statement, escaping, block.GetRange(i + 1, block.Count - i - 1)));
            break;
        }
        return result;
    }

    /// <summary>A statement that may jump, and what follows it in its block.</summary>
    private static List<Statement> WithRest(Statement statement, List<Variable> escaping, List<Statement> rest)
    {
        if (rest.Count == 0 || AlwaysLeaves([statement]))
            return WithFlags(statement, escaping);
        // Code after "if (...) return" needs no flag: it is the other branch.
        if (statement is If early && AlwaysLeaves(early.Then))
            return [early with { Then = Run(early.Then), Else = Run([.. early.Else, .. rest]) }];
        if (statement is If late && AlwaysLeaves(late.Else))
            return [late with { Then = Run([.. late.Then, .. rest]), Else = Run(late.Else) }];
        return [.. WithFlags(statement, escaping), new If(NoneSet(escaping), Run(rest), [])];
    }

    private static List<Statement> WithFlags(Statement statement, List<Variable> escaping) => statement switch
    {
        Jump jump => [new Assign(jump.Flag, Literal.True)],
        Region region => [new Assign(region.Flag, Literal.False), .. Run(region.Body)],
        While loop => [loop with { Condition = NoneSet(escaping).AndAlso(loop.Condition), Body = Run(loop.Body) }],
        _ => [statement.MapBlocks(Run)],
    };

    private static bool AlwaysLeaves(List<Statement> block) =>
        block.Exists(statement =>
            statement is Jump or Throw || (statement is If test && AlwaysLeaves(test.Then) && AlwaysLeaves(test.Else)));

    private static Expr NoneSet(List<Variable> flags) => flags.Select(flag => new Read(flag).Not()).AllHold();
}
