using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers the expressions that evaluate only some of their operands.</summary>
internal sealed class ChoiceLowerer(
    BlockBuilder code, Frames frames, Shapes shapes, Bindings bindings, Assigner assigner, Lowerers lower)
{
    public Expr AndAlso(Expr left, Func<Expr> lowerRight) =>
        left == Literal.True ? lowerRight() : ShortCircuit(left, isAnd: true, lowerRight);

    public Expr OrElse(Expr left, Func<Expr> lowerRight) =>
        left == Literal.False ? lowerRight() : ShortCircuit(left, isAnd: false, lowerRight);

    public Value Conditional(IConditionalOperation choice, bool wantActive) =>
        Choose(
            choice,
            lower.Plain(choice.Condition),
            () => Arm(choice.WhenTrue, wantActive),
            () => Arm(choice.WhenFalse!, wantActive));

    public Value Coalesce(ICoalesceOperation fallback, bool wantActive)
    {
        if (fallback.Value.IsNullLiteral())
            return lower.Value(fallback.WhenNull, wantActive);
        Value first = code.Hold(lower.Value(fallback.Value, wantActive));
        return Choose(
            fallback,
            first.IsNull(),
            () => Arm(fallback.WhenNull, wantActive || first is not Plain),
            () => NotNull(first, fallback.Type!, fallback));
    }

    public Value Access(IConditionalAccessOperation access, bool wantActive)
    {
        Value receiver = code.Hold(lower.Value(access.Operation), "owner");
        Expr exists = receiver.IsNull().Not();
        if (!access.IsStatement() && access.Type?.SpecialType != SpecialType.System_Void)
        {
            return Choose(
                access, exists, () => lower.Conversions.Convert(Member(), access.Type!, access),
                () => shapes.Constant(null, access.Type!, access.Syntax));
        }
        code.Emit(new If(exists, code.Collect(() => code.Discard(Member())), []));
        return shapes.Nothing;

        Value Member() =>
            Frames.With(
                frames.Accessed,
                NotNull(receiver, receiver.Type.WithoutNullable(), access),
                () => lower.Value(access.WhenNotNull, wantActive));
    }

    /// <summary>A value that is known not to be null, converted to a type.</summary>
    public Value NotNull(Value value, ITypeSymbol type, IOperation at) => value.Type.SameAs(type)
        ? value
        : lower.Conversions.Convert(lower.Conversions.Convert(value, value.Type.WithoutNullable(), at), type, at);

    /// <summary>One arm of a choice, or null if it throws.</summary>
    public Value? Arm(IOperation arm, bool wantActive)
    {
        if ((arm is IConversionOperation conversion ? conversion.Operand : arm) is not IThrowOperation thrown)
            return lower.Value(arm, wantActive);
        lower.Statements.Throw(thrown);
        return null;
    }

    /// <summary>Stands for the value of an expression that always throws.</summary>
    public Value Unreached(ITypeSymbol type, IOperation at) =>
        shapes.Declare("unreached", type, isActive: false, at.Syntax);

    public Value Choose(IOperation choice, Expr condition, Func<Value?> whenTrue, Func<Value?> whenFalse)
    {
        ITypeSymbol type = choice.Type!;
        (List<Statement> then, Value? first) = code.Collect(whenTrue);
        (List<Statement> other, Value? second) = code.Collect(whenFalse);
        bool needsNoStatements = then.Count + other.Count == 0;
        if (needsNoStatements && first is Plain a && second is Plain b && FitInOneExpression(a.Expr, b.Expr))
            return new Plain(type, new Conditional(condition, a.Expr, b.Expr));
        bool isEitherActive = first is not (null or Plain) || second is not (null or Plain);
        Value chosen = shapes.Declare("chosen", type, isEitherActive, choice.Syntax);
        // Either name may be written through afterwards.
        if (chosen is not Plain && type.HoldsArrays())
            bindings.Activate(choice);
        code.Emit(new If(condition, [.. then, .. Take(first, 0)], [.. other, .. Take(second, 1)]));
        return chosen;

        static bool FitInOneExpression(Expr left, Expr right) =>
            left.Type == right.Type && left.All.Count + right.All.Count < 100;

        List<Statement> Take(Value? value, int arm) =>
            value is null ? [] : code.Collect(() => assigner.Assign(chosen, value, Source(arm)));
        IOperation Source(int arm) =>
            choice is IConditionalOperation arms ? arm == 0 ? arms.WhenTrue : arms.WhenFalse! : choice;
    }

    private Expr ShortCircuit(Expr left, bool isAnd, Func<Expr> lowerRight)
    {
        (List<Statement> statements, Expr right) = code.Collect(lowerRight);
        if (statements.Count == 0)
            return isAnd ? left.AndAlso(right) : left.OrElse(right);
        Expr holds = code.Copy(left, "holds");
        code.Emit(new If(
            isAnd ? holds : holds.Not(),
            [.. statements, .. code.Collect(() => code.Emit(new Assign(holds, right)))],
            []));
        return holds;
    }
}
