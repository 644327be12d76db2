using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Turns a method into IR. Helpers are inlined, structs are taken apart into their fields, and whatever no derivative
/// flows through becomes plain nodes. A pass may learn that a variable is active after it has used it as plain; it is
/// then run again.
/// </summary>
internal static class BodyLowering
{
    public const int MostStatements = 20_000;
    private const int DeepestNesting = 200;

    /// <summary>Lowers the body of a method without rules.</summary>
    public static LoweredBody OfMethod(Setting setting, Signature signature) =>
        UntilSettled(setting, setting.Tagged, (entry, body) => entry.Method(signature, body));

    /// <param name="setting">The tagged method's.</param>
    /// <param name="signature">The tagged method's.</param>
    /// <param name="rule">How the rule takes its arguments.</param>
    /// <param name="symbol">The rule.</param>
    public static LoweredBody OfRule(Setting setting, Signature signature, Rule rule, IMethodSymbol symbol) =>
        UntilSettled(setting, symbol, (entry, body) => entry.Rule(signature, rule, body));

    private static LoweredBody UntilSettled(
        Setting setting, IMethodSymbol method, Action<EntryLowerer, IOperation> lower)
    {
        if (setting.Bodies.Of(method) is not { } body)
        {
            var missing = new RefusalException(
                method.Declaration() ?? setting.Tagged.Declaration()!,
                $"'{method.Name}' has no body to differentiate. Write a rule");
            return new LoweredBody(setting) { Findings = { missing.Finding } };
        }
        // The compiler reports what is wrong with half-typed code.
        if (body.Descendants().Any(part => part.Kind == OperationKind.Invalid))
            return new LoweredBody(setting) { IsBroken = true };
        var facts = new Facts();
        var effects = new EffectAnalysis(setting.Bodies);
        while (true)
        {
            facts.HasGrown = false;
            var output = new LoweredBody(setting);
            EntryLowerer entry = new Lowerers(method, output, facts, effects).Entry;
            string? problem = Attempt(() => lower(entry, body), output)
                ?? LimitExceeded(output.Program, entry.StatementCount);
            if (problem is not null)
                output.Findings.Add(
                    new Finding(Mistake.NotDifferentiable, method.Where(), $"'{method.Name}' {problem}"));
            if (!facts.HasGrown)
                return output;
        }
    }

    /// <summary>What went wrong with the method as a whole, if anything.</summary>
    private static string? Attempt(Action lower, LoweredBody output)
    {
        try
        {
            lower();
            return null;
        }
        catch (RefusalException refusal)
        {
            output.Findings.Add(refusal.Finding);
            return null;
        }
        catch (InsufficientExecutionStackException)
        {
            return "is nested too deeply to be differentiated. Break up its longest expression, or write a rule";
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            return "uses C# that the generator does not understand. Simplify it, or write a rule";
        }
    }

    private static string? LimitExceeded(Program program, int statementCount)
    {
        if (statementCount > MostStatements)
            return $"has more than {MostStatements} statements with its helpers. " +
                "Split it into tagged methods on a tape, or write a rule";
        var blocks = program.Procedures.Select(procedure => procedure.Body).Append(program.Body);
        if (blocks.Any(body => Nesting(body) > DeepestNesting))
            return $"has more than {DeepestNesting} branches inside or after one another. " +
                "Use a table or a loop, or write a rule";
        return null;
    }

    /// <summary>How deep the blocks will be once what follows a jump has become a branch.</summary>
    private static int Nesting(List<Statement> statements, int depth = 0)
    {
        int deepest = depth;
        foreach (Statement statement in statements.TakeWhile(_ => deepest <= DeepestNesting))
        {
            deepest = statement.Blocks.Select(inner => Nesting(inner, depth + 1)).Append(deepest).Max();
            depth += deepest <= DeepestNesting && statement.Blocks.Count > 0 && new[] { statement }.Exits().Any()
                ? 1
                : 0;
        }
        return deepest;
    }
}
