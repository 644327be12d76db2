using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>Turns jumps into conditions, so that every block runs from its start to its end and can be reversed as a whole.</summary>
internal static class JumpRemover
{
    public static List<Statement> Run(List<Statement> block)
    {
        List<Statement> result = [];
        for (int i = 0; i < block.Count; i++)
        {
            Statement statement = block[i];
            List<Variable> escaping = [.. new[] { statement }.Exits()];
            List<Statement> rest = escaping.Count == 0 ? [] : block.GetRange(i + 1, block.Count - i - 1);
            // Code after "if (...) return" needs no flag: it is the other branch.
            if (rest.Count > 0 && statement is If test && (AlwaysLeaves(test.Then) || AlwaysLeaves(test.Else)))
            {
                result.Add(AlwaysLeaves(test.Then) ? new If(test.Condition, Run(test.Then), Run([.. test.Else, .. rest])) : new If(test.Condition, Run([.. test.Then, .. rest]), Run(test.Else)));
                break;
            }
            result.AddRange(statement switch
            {
                Jump jump => [new Assign(jump.Flag, Code.Bool("true"))],
                Region region => [new Assign(region.Flag, Code.Bool("false")), .. Run(region.Body)],
                While loop when escaping.Count > 0 => [new While(loop.Condition is Code { Text: "true" } ? NoneSet(escaping) : Code.Bool("# && #", NoneSet(escaping), loop.Condition), Run(loop.Body))],
                _ => [statement.MapBlocks(Run)],
            });
            if (rest.Count > 0 && !AlwaysLeaves([statement]))
                result.Add(new If(NoneSet(escaping), Run(rest), []));
            if (escaping.Count > 0)
                break;
        }
        return result;
    }

    private static bool AlwaysLeaves(List<Statement> block) =>
        block.Exists(statement => statement is Jump or Do { Throws: true } || (statement is If test && AlwaysLeaves(test.Then) && AlwaysLeaves(test.Else)));

    private static Code NoneSet(List<Variable> flags) => Code.Bool(string.Join(" && ", flags.Select(_ => "!#")), [.. flags.Select(flag => (Expr)flag)]);
}
