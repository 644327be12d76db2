using AdGenerator.Ir;
using static AdGenerator.Optimizing.LaneValues;

namespace AdGenerator.Optimizing;

/// <summary>
/// Rewrites a round of a summing loop so that its number type can be lanes, each with another value of the counter.
/// Plain values that differ between lanes become numbers. What steers the round must agree in all lanes; if it does
/// not, the round returns before it has changed anything, and is run again singly.
/// </summary>
internal sealed class RoundWidener(Scopes scopes, LaneValues lanes)
{
    /// <summary>The statements around the current one, each with the block that is being written before it.</summary>
    private readonly List<(Statement Statement, List<Statement> Before)> around = [];

    /// <summary>For each variable that holds what the lanes agreed on, the expression.</summary>
    private readonly Dictionary<Expr, Expr> original = [];
    private List<Statement> output = [];
    private bool hasFailed;

    /// <summary>
    /// Where the last value was evaluated only for what it may throw. Gathering it straight afterwards does that too.
    /// </summary>
    private (List<Statement> Block, int End, Variable Variable)? lastCheck;

    /// <summary>Gathering there would be slower than the loop in lanes of its own.</summary>
    private bool IsInInnerLoop =>
        around.FindLast(outer => outer.Statement.IsLoop).Statement is { } loop && !loop.Blocks[0].HasLoops();

    /// <summary>Null if the round cannot run in lanes, or would gain nothing.</summary>
    public static List<Statement>? Run(List<Statement> body, Variable counter)
    {
        var lanes = new LaneValues(body, counter);
        if (!lanes.AreAllPrivate || body.Parts().Exists(part => part.OwnWrites.Any()))
            return null;
        var widener = new RoundWidener(new Scopes(body), lanes);
        List<Statement> widened = widener.Visit(body);
        return widener.hasFailed ? null : widened;
    }

    private T Fail<T>(T anything)
    {
        hasFailed = true;
        return anything;
    }

    private List<Statement> Visit(List<Statement> block)
    {
        List<Statement> outer = output, written = output = [];
        foreach (Statement statement in block.TakeWhile(_ => !hasFailed))
        {
            int start = written.Count;
            Visit(statement);
            for (int i = start; i < written.Count; i++)
                written[i] = written[i] with { Line = statement.Line };
        }
        output = outer;
        return written;
    }

    private void Visit(Statement statement)
    {
        switch (statement)
        {
            case Assign { Variable: { } variable } assign when lanes.Varies(variable):
                Define(variable, assign.Value);
                break;
            case Assign { Target.Kind: Kind.Plain } assign:
                output.Add(assign with { Value = Steering(assign.Value) });
                break;
            case Assign { Target.Kind: Kind.Real } assign:
                output.Add(assign.MapExpressions(Number));
                break;
            case If test when TrySelect(test):
                break;
            case If or For:
                Nest(statement.MapExpressions(Steering));
                break;
            case Throw:
                output.Add(new Return());
                break;
            default:
                Nest(
                    statement.Expressions.Any(part => lanes.Varies(part) || HasNumbers(part))
                        ? Fail(statement)
                        : statement);
                break;
        }
    }

    private void Nest(Statement statement)
    {
        around.Add((statement, output));
        Statement widened = statement.MapBlocks(Visit);
        around.RemoveAt(around.Count - 1);
        output.Add(widened);
    }

    private void Define(Variable variable, Expr value)
    {
        const int LargestDefinition = 200;
        if (HasNumbers(value))
        {
            hasFailed = true;
            return;
        }
        if (lanes.NumberFor(variable) is { } number)
        {
            output.Add(new Assign(number, Lifted(value)));
            return;
        }
        hasFailed |= !value.Variables.Append(variable).All(scopes.IsFixed)
            || lanes.InLane(value).All.Count > LargestDefinition;
        lanes.Define(variable, value);
        if (!value.CanThrow)
            return;
        output.Add(lanes.ForEachLane(new Do(lanes.InLane(value))));
        lastCheck = (output, output.Count, variable);
    }

    private Expr Number(Expr value) => value switch
    {
        Lift { Operand: var plain } => HasNumbers(plain) ? Fail(value) : Lifted(plain),
        Element => value.Children.Any(part => lanes.Varies(part) || HasNumbers(part)) ? Fail(value) : value,
        Read or Arithmetic or Negate or Call => value.MapChildren(Number),
        _ => Vectorizer.WorksInLanes(value) ? value.MapChildren(Number) : Fail(value),
    };

    /// <summary>A plain number that may differ between lanes, as a constant.</summary>
    private Expr Lifted(Expr plain)
    {
        if (!lanes.Varies(plain))
            return Lift.Of(plain);
        if (plain is Read read && lanes.NumberFor(read.Variable) is { } number)
            return number;
        return OnNumbers(plain, Lifted) ?? FromTable(plain) ?? (IsInInnerLoop ? Fail(Lift.Zero) : Gather(plain));
    }

    private Expr Gather(Expr plain)
    {
        Expr gathered = plain is Cast { IsWidening: true } cast ? cast.Operand : plain;
        bool repeatsCheck = lastCheck is var (block, end, variable)
            && block == output
            && end == output.Count
            && gathered.Is(variable);
        if (repeatsCheck)
            output.RemoveAt(output.Count - 1);
        lastCheck = null;
        return lanes.Gather(lanes.InLane(plain), output);
    }

    private Element? FromTable(Expr plain)
    {
        if (around is not [.., (For middle, var before), (For inner, _)])
            return null;
        if (inner is not { Step: 1, IncludesEnd: false, First: Literal })
            return null;
        return new LaneTable(
            scopes, lanes, middle, inner with { End = original.Find(inner.End) ?? inner.End }).Lookup(plain, before);
    }

    /// <summary>A condition, bound or size, which all lanes must agree on.</summary>
    private Expr Steering(Expr plain)
    {
        if (HasNumbers(plain))
        {
            if (Test(plain) is not { } holds)
                return Fail(plain);
            output.Add(new If(Runtime.IsMixed.Of(Ambient.Round, holds), [new Return()], []));
            return Runtime.ValueInLane
                .Of(Ambient.Round, holds, Literal.Of(0))
                .Compare(Operator.NotEqual, Literal.Of(0.0));
        }
        if (!lanes.Varies(plain))
            return plain;
        // A bound that is worked out from the counter would never agree.
        if (plain.Type != IrType.Bool && !lanes.VariesOnlyInLengths(plain))
            return Fail(plain);
        Expr agreed = lanes.Agreed(plain, output);
        original[agreed] = plain;
        return agreed;
    }

    /// <summary>A comparison as a number that is one where it holds. Null for any other condition.</summary>
    private Variable? Test(Expr condition)
    {
        if (condition is not Binary { IsComparison: true } comparison || !comparison.Children.All(IsComparable))
            return null;
        Expr left = Operand(comparison.Left), right = Operand(comparison.Right);
        Expr outcome = comparison.Operator switch
        {
            Operator.Less => Runtime.IsLess.Of(left, right),
            Operator.Greater => Runtime.IsLess.Of(right, left),
            Operator.LessOrEqual => Runtime.IsAtMost.Of(left, right),
            Operator.GreaterOrEqual => Runtime.IsAtMost.Of(right, left),
            Operator.Equal => Runtime.IsEqual.Of(left, right),
            _ => Complement(Runtime.IsEqual.Of(left, right)),
        };
        var holds = new Variable("holds", IrType.Number);
        output.Add(new Assign(holds, outcome));
        return holds;

        static bool IsComparable(Expr part) => part.Kind == Kind.Real || (part.Type.IsIntOrDouble && !HasNumbers(part));
        Expr Operand(Expr part) => part.Kind == Kind.Real ? Number(part) : Lifted(part);
    }

    private static Detached Complement(Expr holds) => new(new Arithmetic(Operator.Subtract, Lift.One, holds));

    /// <summary>Rewrites a branch that does nothing but copy one number, as in "if (a &lt; least) least = a".</summary>
    private bool TrySelect(If test)
    {
        if (test is not { Then: [Assign { Target: Read { Kind: Kind.Real } target } taken], Else: [] or [Assign] }
            || !HasNumbers(test.Condition))
            return false;
        Assign other = test.Else.Count == 0 ? new Assign(target, target) : (Assign)test.Else[0];
        if (other.Target != target
            || !IsAtHand(taken.Value)
            || !IsAtHand(other.Value)
            || Test(test.Condition) is not { } holds)
            return false;
        Variable first = Variable.For("ifSo", target);
        Variable second = Variable.For("ifNot", target);
        Variable chosen = Variable.For("chosen", target);
        output.Add(new Assign(first, Number(taken.Value)));
        output.Add(new Assign(second, Number(other.Value)));
        Partial[] partials = [new(first, holds), new(second, Complement(holds))];
        output.Add(
            new Assign(chosen, new Call(Runtime.Select.Of(holds, first, second), [.. partials], CanBeSingular: false)));
        output.Add(new Assign(target, chosen));
        return true;

        // Reading it must be harmless in the lanes that do not take it.
        bool IsAtHand(Expr value) =>
            value is Read or { IsConstant: true } || (value is Element && test.Condition.All.Exists(value.IsSameAs));
    }
}
