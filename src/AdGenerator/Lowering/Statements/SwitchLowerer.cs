using AdGenerator.Ir;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers switch statements and expressions to chains of conditions.</summary>
internal sealed class SwitchLowerer(BlockBuilder code, Lowerers lower)
{
    public void Statement(ISwitchOperation choice)
    {
        Value input = code.Hold(lower.Value(choice.Value), "subject");
        IEnumerable<IOperation> tests = choice.Cases.SelectMany(section => section.Clauses);
        lower.Statements.Region(
            choice.ExitLabel,
            "matched",
            () => lower.Patterns.Decide(input, tests, subject => Sections(choice, subject)));
    }

    public Value Expression(ISwitchExpressionOperation choice, bool wantActive)
    {
        Value input = code.Hold(lower.Value(choice.Value), "subject");
        Value? result = null;
        IEnumerable<IOperation> tests =
            choice.Arms.SelectMany(arm => arm.Guard is null ? [arm.Pattern] : (IOperation[])[arm.Pattern, arm.Guard]);
        lower.Patterns.Decide(input, tests, subject => result = Arms(choice, subject, 0, wantActive));
        return result ?? lower.Choices.Unreached(choice.Type!, choice);
    }

    private static bool IsDefault(ICaseClauseOperation clause) => clause is IDefaultCaseClauseOperation;

    /// <summary>
    /// The default section comes last, though its other labels keep their place. No section runs on into it, as each
    /// ends in a jump.
    /// </summary>
    private void Sections(ISwitchOperation choice, Subject subject)
    {
        ISwitchCaseOperation? fallback = choice.Cases.FirstOrDefault(section => section.Clauses.Any(IsDefault));
        List<ISwitchCaseOperation> tested = [.. choice.Cases.Where(section => !section.Clauses.All(IsDefault))];
        var toFallback = new Variable("isDefault", IrType.Bool);
        if (fallback is null || tested.Contains(fallback))
        {
            code.Region(toFallback, code.Collect(() => From(0, () => { })));
            lower.Statements.Lower(fallback?.Body ?? []);
        }
        else
        {
            From(0, () => lower.Statements.Lower(fallback.Body));
        }

        void From(int index, Action otherwise)
        {
            System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
            if (index == tested.Count)
            {
                otherwise();
                return;
            }
            ISwitchCaseOperation section = tested[index];
            Expr matches = section.Clauses.Where(clause => !IsDefault(clause))
                .Aggregate(
                    (Expr)Literal.False, (any, clause) => lower.Choices.OrElse(any, () => Matches(clause, subject)));
            List<Statement> body = section == fallback
                ? [new Jump(toFallback)]
                : code.Collect(() => lower.Statements.Lower(section.Body));
            code.Emit(new If(matches, body, code.Collect(() => From(index + 1, otherwise))));
        }
    }

    private Expr Matches(ICaseClauseOperation clause, Subject subject) => clause switch
    {
        ISingleValueCaseClauseOperation single => lower.Patterns.IsEqual(subject.Value, single.Value),
        IPatternCaseClauseOperation pattern => Guarded(pattern.Pattern, pattern.Guard, subject),
        _ => throw Refusals.Unsupported(clause),
    };

    private Expr Guarded(IPatternOperation pattern, IOperation? guard, Subject subject)
    {
        Expr matches = lower.Patterns.Matches(pattern, subject);
        return guard is null ? matches : lower.Choices.AndAlso(matches, () => lower.Plain(guard));
    }

    /// <summary>Null if every arm from here on throws.</summary>
    private Value? Arms(ISwitchExpressionOperation choice, Subject subject, int index, bool wantActive)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        if (index == choice.Arms.Length)
        {
            code.Emit(new Throw(Runtime.NoMatch.Of()));
            return null;
        }
        ISwitchExpressionArmOperation arm = choice.Arms[index];
        Expr matches = Guarded(arm.Pattern, arm.Guard, subject);
        return matches == Literal.True
            ? lower.Choices.Arm(arm.Value, wantActive)
            : lower.Choices.Choose(
                choice,
                matches,
                () => lower.Choices.Arm(arm.Value, wantActive),
                () => Arms(choice, subject, index + 1, wantActive));
    }
}
