using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

// Conditions, bounds and sizes: what all lanes must agree on, unless a branch only chooses between values.
internal sealed partial class RoundWidener
{
    /// <summary>For each variable that holds what the lanes agreed on, the expression.</summary>
    private readonly Dictionary<Expr, Expr> original = [];

    private Expr Steering(Expr plain)
    {
        if (HasNumbers(plain))
        {
            if (Test(plain) is not { } holds)
                return Fail(plain);
            output.Add(new Do(Code.Void($"if ({round}.IsMixed($)) return", holds)));
            return Code.Bool($"{round}.Lane($, 0) != 0", holds);
        }
        if (!Varies(plain))
            return plain;
        // A bound that is worked out from the counter would never agree.
        if (plain.Type != "bool" && !VariesOnlyInLengths(plain))
            return Fail(plain);
        Expr agreed = Agreed(plain, output);
        original[agreed] = plain;
        return agreed;
    }

    private Variable Agreed(Expr plain, List<Statement> into)
    {
        Variable agreed = words.NewVariable("agreed", plain);
        into.Add(new Assign(agreed, Code.Of(Kind.Plain, plain.Type, "$", InFirstLane(InLane(plain))) with { Purity = Purity.Once }));
        if (Varies(plain))
            into.Add(ForEachLane("if (# != #) return", InLane(plain), agreed));
        return agreed;
    }

    /// <summary>A comparison as a number that is one where it holds. Null for any other condition.</summary>
    private Variable? Test(Expr condition)
    {
        if (condition is not Code { Shape: "# < #" or "# <= #" or "# > #" or "# >= #" or "# == #" or "# != #", Parts: [var left, var right] } comparison
            || !comparison.Parts.All(part => part.Kind == Kind.Real || (PlainMath.IsNumber(part) && !HasNumbers(part))))
        {
            return null;
        }
        (left, right) = (left.Kind == Kind.Real ? Number(left) : Lifted(left), right.Kind == Kind.Real ? Number(right) : Lifted(right));
        string symbol = comparison.Shape[2..^2], test = symbol switch { "<" or ">" => "IsLess", "<=" or ">=" => "IsAtMost", _ => "IsEqual" };
        Variable holds = words.NewVariable("holds", Kind.Real, words.Number);
        output.Add(new Assign(holds, words.Real($"{(symbol == "!=" ? words.Number + ".One - " : "")}{words.Op}.{test}($, $)", symbol[0] == '>' ? [right, left] : [left, right])));
        return holds;
    }

    /// <summary>Rewrites a branch that does nothing but copy one number, as in "if (a &lt; least) least = a".</summary>
    private bool TrySelect(If test)
    {
        if (test is not { Then: [Assign { Target: Read { Kind: Kind.Real } target } taken], Else: [] or [Assign] } || !HasNumbers(test.Condition))
            return false;
        Assign other = test.Else.Count == 0 ? new Assign(target, target) : (Assign)test.Else[0];
        if (other.Target != target || !IsAtHand(taken.Value) || !IsAtHand(other.Value) || Test(test.Condition) is not { } holds)
            return false;
        (Variable first, Variable second, Variable chosen) = (words.NewVariable("ifSo", target), words.NewVariable("ifNot", target), words.NewVariable("chosen", target));
        output.AddRange(
        [
            new Assign(first, Number(taken.Value)), new Assign(second, Number(other.Value)),
            new Assign(chosen, new Call(words.Real($"{words.Op}.Select($, $, $)", holds, first, second), [(first, holds), (second, words.Real($"{words.Number}.One - #", holds))], CanBeSingular: false)),
            new Assign(target, chosen),
        ]);
        return true;

        // Reading it must be harmless in the lanes that do not take it.
        bool IsAtHand(Expr value) => value is Read or Code { Parts: [] or [Code { Parts: [] }], Impurity: Purity.Pure } || (value is Element && test.Condition.All.Any(value.IsSameAs));
    }
}
