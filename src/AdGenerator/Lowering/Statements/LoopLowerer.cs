using AdGenerator.Ir;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers <c>while</c>, <c>do</c> and <c>for</c>, and finds the loops that can be counted.</summary>
internal sealed class LoopLowerer(BlockBuilder code, Frames frames, Lowerers lower)
{
    public void Lower(ILoopOperation loop) => lower.Statements.Region(loop.ExitLabel, "stopped", () =>
    {
        switch (loop)
        {
            case IForLoopOperation counted:
                For(counted);
                break;
            case IWhileLoopOperation { ConditionIsTop: true } top:
                Emit(loop, Condition(top.Condition), code.CollectRound(() => Body(loop)));
                break;
            case IWhileLoopOperation bottom:
                List<Statement> body = code.CollectRound(() => Body(loop));
                code.Emit(new While(Literal.True, [.. body, .. LeaveUnless(loop, Condition(bottom.Condition))]));
                break;
            case IForEachLoopOperation each:
                lower.ForEach.Lower(each);
                break;
            default:
                throw Refusals.Unsupported(loop);
        }
    });

    /// <summary>What <c>continue</c> leaves.</summary>
    public void Body(ILoopOperation loop) =>
        lower.Statements.Region(loop.ContinueLabel, "skipped", () => lower.Statements.Lower(loop.Body));

    /// <summary>The constant that a statement adds to an int, or zero if it does something else.</summary>
    private static int StepOf(Assign update)
    {
        if (update.Value is not Binary { IsSum: true, Right: Literal { Value: int size and > 0 } } sum)
            return 0;
        if (sum.Left != update.Target)
            return 0;
        return sum.Operator == Operator.Add ? size : -size;
    }

    /// <summary>
    /// The constant that a condition adds to the counter, as in "i + 1 &lt; n". Null if it tests something else.
    /// </summary>
    private static int? OffsetOf(Expr tested, Variable counter) => tested switch
    {
        _ when tested.Is(counter) => 0,
        Binary { Operator: Operator.Add, Right: Literal { Value: int offset and > 0 } } sum when sum.Left.Is(counter) =>
            offset,
        _ => null,
    };

    private static Expr WithoutOffset(Expr end, int offset) => offset == 0 || Ir.For.IsFarFromLimits(end)
        ? end.Add(-offset)
        : Runtime.Greatest.Of(end, Literal.Of(int.MinValue + offset)).Add(-offset);

    private static bool StaysTheSame(Expr end, Variable counter, List<Statement> body)
    {
        HashSet<Variable> written = [.. body.AllWrites()];
        return !written.Contains(counter)
            && !end.Mentions(counter)
            && !end.Variables.Any(written.Contains)
            && !end.ReadsElements
            && (end.Impurity == Purity.Pure || !body.WritesHeap());
    }

    /// <summary>
    /// The loop as a counted one that starts at the counter's present value. Null if it is of another kind.
    /// </summary>
    private static For? AsCounted(Test test, List<Statement> body, List<Statement> bottom)
    {
        if (test is not { Statements: [], Holds: Binary { IsComparison: true } comparison })
            return null;
        if (bottom is not [Assign { Variable: { IsVolatile: false } counter } update, ..])
            return null;
        if (counter.Type != IrType.Int || OffsetOf(comparison.Left, counter) is not { } offset)
            return null;
        // In "i++, p *= q" the later updates can go before the first if they do not use its counter.
        List<Statement> later = bottom.GetRange(1, bottom.Count - 1);
        List<Statement> round = [.. body, .. later];
        bool laterMayUseCounter = later.Variables().Contains(counter) || (later.Count > 0 && counter.IsCaptured);
        if (laterMayUseCounter || round.Exits().Any() || !StaysTheSame(comparison.Right, counter, round))
            return null;
        bool includesEnd = comparison.Operator is Operator.LessOrEqual or Operator.GreaterOrEqual;
        Expr end = WithoutOffset(comparison.Right, offset);
        var loop = new For(counter, counter, end, StepOf(update), includesEnd, round);
        bool mustCheckStep = update.Value.CanThrow && (includesEnd || Math.Abs(loop.Step) > 1);
        return loop.Step != 0 && loop.Comparison == comparison.Operator && !mustCheckStep ? loop : null;
    }

    /// <summary>The statement that gives the counter its first value, if that can wait until the loop begins.</summary>
    private static Assign? StartOf(Variable counter, List<Statement> before)
    {
        int place = before.FindLastIndex(statement => statement.Variables().Contains(counter));
        bool isOnlyMention = before.Variables().Count(variable => variable == counter) == 1;
        if (!isOnlyMention || before[place] is not Assign start || start.Variable != counter)
            return null;
        bool canWait = place == before.Count - 1 || start.Value.IsConstant;
        return canWait ? start : null;
    }

    private void For(IForLoopOperation loop)
    {
        List<Statement> before = code.Collect(() => lower.Statements.Lower(loop.Before));
        Test test = Condition(loop.Condition);
        List<Statement> body = code.CollectRound(() => Body(loop));
        List<Statement> bottom = code.CollectRound(() => lower.Statements.Lower(loop.AtLoopBottom));
        if (AsCounted(test, body, bottom) is { } counted
            && Declares(loop, counted.Counter)
            && StartOf(counted.Counter, before) is { } start)
        {
            code.Append(before.Where(statement => !ReferenceEquals(statement, start)));
            code.Emit(counted with { First = start.Value });
            return;
        }
        code.Append(before);
        Emit(loop, test, [.. body, .. bottom]);
    }

    private bool Declares(IForLoopOperation loop, Variable counter) =>
        loop.Locals.Any(
            local => !local.IsRef && frames.Current.Values.Find(local) is Plain plain && plain.Expr.Is(counter));

    private Test Condition(IOperation? condition)
    {
        Expr holds = Literal.True;
        return new Test(code.CollectRound(() => holds = condition is null ? holds : lower.Plain(condition)), holds);
    }

    private void Emit(ILoopOperation loop, Test test, List<Statement> body) =>
        code.Emit(
            test.Statements.Count == 0
                ? new While(test.Holds, body)
                : new While(Literal.True, [.. LeaveUnless(loop, test), .. body]));

    private List<Statement> LeaveUnless(ILoopOperation loop, Test test) =>
        [
            .. test.Statements,
            .. code.Collect(() => code.Emit(new If(test.Holds, [], [new Jump(frames.Current.Labels[loop.ExitLabel])])))
        ];

    /// <summary>A loop's condition, and the statements that must run before each test of it.</summary>
    private sealed record Test(List<Statement> Statements, Expr Holds);
}
