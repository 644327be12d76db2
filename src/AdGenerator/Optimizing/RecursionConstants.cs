using AdGenerator.Ir;
using AdGenerator.Lowering;

namespace AdGenerator.Optimizing;

/// <summary>Passes to a procedure's reverse half the arguments that its recursion hands on unchanged, which each call would otherwise push.</summary>
internal static class RecursionConstants
{
    /// <summary>Marks the parameters.</summary>
    /// <param name="procedure">The procedure.</param>
    /// <param name="body">Its simplified body.</param>
    public static void Mark(Procedure procedure, List<Statement> body)
    {
        List<Code> calls = [.. body.All().OfType<Paired>().Where(call => IsCall(call, procedure)).Select(call => call.Forward!)];
        for (int i = 0; i < procedure.Inputs.Count; i++)
        {
            Variable parameter = procedure.Inputs[i].Parameter;
            parameter.IsPassedToReverse = calls.Count > 0 && (parameter.Kind == Kind.Cells || parameter.Type is "int" or "double") && calls.TrueForAll(call => call.Parts[i] == new Read(parameter));
        }
    }

    /// <summary>Adds the marked arguments to the reverse of each call.</summary>
    public static List<Statement> Pass(List<Statement> block, List<Procedure> procedures) => procedures.Count == 0 ? block : block.ConvertAll(statement =>
    {
        if (statement is not Paired { Forward: { } forward, Reverse: { } reverse } call || procedures.Find(procedure => IsCall(call, procedure)) is not { } callee)
            return statement.MapBlocks(inner => Pass(inner, procedures));
        List<Expr> passed = [.. forward.Parts.Take(callee.Inputs.Count).Where((_, i) => callee.Inputs[i].Parameter.IsPassedToReverse)];
        return call with { Reverse = reverse with { Text = $"{reverse.Text[..^1]}{string.Concat(passed.Select(_ => $", {Code.Hole}"))})", Parts = [.. reverse.Parts, .. passed] } };
    });

    public static bool IsCall(Paired call, Procedure procedure) => call.Forward?.Text.StartsWith(procedure.Name + "(", StringComparison.Ordinal) == true;
}
