using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Passes to a procedure's reverse half the arguments that its recursion hands on unchanged, which each call would
/// otherwise push.
/// </summary>
internal static class RecursionConstants
{
    /// <summary>Marks the parameters.</summary>
    /// <param name="procedure">The procedure.</param>
    /// <param name="body">Its simplified body.</param>
    public static void Mark(Procedure procedure, List<Statement> body)
    {
        List<List<Expr>> calls = [.. body.All().Select(procedure.ArgumentsIn).OfType<List<Expr>>()];
        for (int i = 0; i < procedure.Inputs.Count; i++)
        {
            Variable parameter = procedure.Inputs[i].Parameter;
            bool isSmall = !parameter.IsReference && (parameter.Kind == Kind.Cells || parameter.Type.IsIntOrDouble);
            parameter.IsPassedToReverse = isSmall
                && calls.Count > 0
                && calls.TrueForAll(arguments => arguments[i].Is(parameter));
        }
    }

    /// <summary>Adds the marked arguments to the reverse of each call.</summary>
    public static List<Statement> Pass(List<Statement> body, List<Procedure> procedures)
    {
        Dictionary<LocalFunction, Procedure> callees = procedures.ToDictionary(procedure => procedure.Forward);
        return procedures.Count == 0 ? body : Visit(body);

        List<Statement> Visit(List<Statement> block) => block.ConvertAll(statement =>
        {
            if (statement is not Paired { Forward: LocalCall forward, Reverse: Do { Action: LocalCall reverse } } call
                || callees.Find(forward.Function) is not { } callee)
            {
                return statement.MapBlocks(Visit);
            }
            IEnumerable<Expr> passed = callee.ArgumentsIn(call)!.Zip(callee.Inputs)
                .Where(pair => pair.Second.Parameter.IsPassedToReverse).Select(pair => pair.First);
            return call with { Reverse = new Do(reverse with { Arguments = [.. reverse.Arguments, .. passed] }) };
        });
    }
}
