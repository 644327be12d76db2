using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private Value? SwitchExpression(ISwitchExpressionOperation choice, Value input, int index, bool wantActive)
    {
        if (index == choice.Arms.Length)
        {
            Emit(new Do(Code.Void("throw new global::System.Runtime.CompilerServices.SwitchExpressionException()"), Throws: true));
            return null;
        }
        ISwitchExpressionArmOperation arm = choice.Arms[index];
        Expr matches = Guarded(arm.Pattern, arm.Guard, input);
        return matches is Code { Text: "true" }
            ? Arm(arm.Value, wantActive)
            : Choose(choice.Type!, matches, () => Arm(arm.Value, wantActive), () => SwitchExpression(choice, input, index + 1, wantActive), choice);
    }

    private Expr Guarded(IPatternOperation pattern, IOperation? guard, Value input) =>
        guard is null ? Matches(pattern, input) : ShortCircuit(Matches(pattern, input), isAnd: true, () => Condition(guard));

    private Expr Matches(IPatternOperation pattern, Value input)
    {
        if (input is Plain plain && IsPassive(pattern) && pattern is not IDiscardPatternOperation)
        {
            Code text = Text(pattern, []);
            return new Code(Kind.Plain, "bool", $"{Code.OperandHole} is {text.Text}", [plain.Expr, .. text.Parts]) { Purity = text.Purity };
        }
        return pattern switch
        {
            IDiscardPatternOperation => Code.Bool("true"),
            IConstantPatternOperation { Value.ConstantValue.Value: double.NaN } => Code.Bool($"{words.Number}.IsNaN($)", Number(input, pattern)),
            IConstantPatternOperation constant => Compare("==", input, Lower(constant.Value), pattern),
            IRelationalPatternOperation relation => Compare(Symbol(relation.OperatorKind), input, Lower(relation.Value), pattern),
            INegatedPatternOperation negated => Code.Bool("!#", Matches(negated.Pattern, input)),
            IBinaryPatternOperation both => ShortCircuit(Matches(both.LeftPattern, input), both.OperatorKind == BinaryOperatorKind.And, () => Matches(both.RightPattern, input)),
            IDeclarationPatternOperation declared when declared.MatchesNull || declared.MatchedType.SameAs(input.Type) =>
                Named(declared.DeclaredSymbol, input, declared.MatchesNull ? Code.Bool("true") : IsThere(input, pattern), pattern),
            IRecursivePatternOperation parts when parts.MatchedType.SameAs(input.Type) => Named(parts.DeclaredSymbol, input, PartsMatch(parts, input), pattern),
            _ => throw Unsupported(pattern),
        };
    }

    private static Expr IsThere(Value input, IOperation at) => input is not Aggregate && input.Type.IsReferenceType ? Code.Bool("!#", IsNull(input, at)) : Code.Bool("true");

    private Expr Named(ISymbol? name, Value input, Expr matches, IOperation at)
    {
        if (name is ILocalSymbol)
            Initialize(name, frame, input, at);
        return matches;
    }

    private Expr PartsMatch(IRecursivePatternOperation pattern, Value input)
    {
        IEnumerable<Func<Expr>> byPosition = pattern.DeconstructionSubpatterns.Select((part, i) =>
            (Func<Expr>)(() => Matches(part, Parts(input, pattern.DeconstructionSubpatterns.Length, pattern)[i])));
        IEnumerable<Func<Expr>> byName = pattern.PropertySubpatterns.Select(part =>
            (Func<Expr>)(() => Matches(part.Pattern, part.Member is IMemberReferenceOperation member ? MemberOf(input, member.Member, part) : throw Unsupported(part))));
        return byPosition.Concat(byName).Aggregate(IsThere(input, pattern), (all, next) => all is Code { Text: "true" } ? next() : ShortCircuit(all, isAnd: true, next));
    }
}
