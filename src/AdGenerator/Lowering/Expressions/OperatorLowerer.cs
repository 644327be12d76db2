using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers the unary and binary operators.</summary>
internal sealed class OperatorLowerer(BlockBuilder code, Shapes shapes, Lowerers lower)
{
    /// <summary>A long formula is cut into pieces, since the later stages walk expressions recursively.</summary>
    private const int LargestExpression = 100;

    public static Operator Of(BinaryOperatorKind kind, IOperation at) => kind switch
    {
        BinaryOperatorKind.Add => Operator.Add,
        BinaryOperatorKind.Subtract => Operator.Subtract,
        BinaryOperatorKind.Multiply => Operator.Multiply,
        BinaryOperatorKind.Divide => Operator.Divide,
        BinaryOperatorKind.Remainder => Operator.Remainder,
        BinaryOperatorKind.LeftShift => Operator.ShiftLeft,
        BinaryOperatorKind.RightShift => Operator.ShiftRight,
        BinaryOperatorKind.UnsignedRightShift => Operator.UnsignedShiftRight,
        BinaryOperatorKind.And => Operator.And,
        BinaryOperatorKind.Or => Operator.Or,
        BinaryOperatorKind.ExclusiveOr => Operator.Xor,
        BinaryOperatorKind.Equals => Operator.Equal,
        BinaryOperatorKind.NotEquals => Operator.NotEqual,
        BinaryOperatorKind.LessThan => Operator.Less,
        BinaryOperatorKind.LessThanOrEqual => Operator.LessOrEqual,
        BinaryOperatorKind.GreaterThan => Operator.Greater,
        BinaryOperatorKind.GreaterThanOrEqual => Operator.GreaterOrEqual,
        _ => throw Refusals.Unsupported(at),
    };

    public Value Binary(IBinaryOperation binary)
    {
        if (binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
            return ShortCircuit(binary);
        Operator kind = Of(binary.OperatorKind, binary);
        if (NullTested(binary) is { } tested)
            return shapes.Bool(IsAsked(kind, lower.Value(tested).IsNull()));
        bool makesObject = binary.OperatorMethod is null && binary.Type!.IsReferenceType;
        bool liftsMethod = binary is { IsLifted: true, OperatorMethod: not null };
        bool isDynamic = binary.ChildOperations.Any(operand => operand.Type?.TypeKind == TypeKind.Dynamic);
        if (makesObject || liftsMethod || isDynamic)
            return lower.Quoter.Expression(binary);
        if (binary.OperatorMethod is { } method && binary.LeftOperand.Type?.IsSpanOf(out _, out _) != true)
            return lower.Calls.Call(lower.CallSites.OfOperator(binary, method));
        // References are compared as objects.
        bool comparesArrays = binary.ChildOperations.All(operand => operand.Unconverted().Type is IArrayTypeSymbol);
        List<Value> values = Operands.InOrder(
            code, binary.ChildOperations, operand => lower.Value(comparesArrays ? operand.Unconverted() : operand));
        return Combine(kind, values[0], values[1], binary.Type!, binary, binary.IsChecked);
    }

    /// <summary>One of C#'s own operators on two values.</summary>
    public Value Combine(
        Operator kind, Value left, Value right, ITypeSymbol type, IOperation at, bool isChecked = false)
    {
        if (left is Plain a && right is Plain b)
            return new Plain(
                type, Limited(new Binary(kind, a.Expr, b.Expr, IrType.Of(type)) { IsChecked = isChecked }));
        if (type.SpecialType == SpecialType.System_Boolean)
            return shapes.Bool(Compare(kind, left, right, at));
        if (!type.IsDouble())
            throw Refusals.Unsupported(at);
        if (kind == Operator.Remainder)
            return lower.Math.Elementary(Functions.Remainder, [left, right], at);
        return new Real(type, Limited(new Arithmetic(kind, Number(left, at), Number(right, at))));
    }

    public static Expr Compare(Operator kind, Value left, Value right, IOperation at) => (left, right) switch
    {
        (Plain a, Plain b) => a.Expr.Compare(kind, b.Expr),
        (Real, _) or (_, Real) => left.AsNumber(at).Compare(kind, right.AsNumber(at)),
        (Flat a, Flat b) => IsAsked(kind, Runtime.IsSameAs.Of(a.Cells, b.Cells)),
        _ => throw Refusals.Unsupported(at),
    };

    public Value Unary(IUnaryOperation unary)
    {
        if (unary is { IsLifted: true, OperatorMethod: not null } || unary.Operand.Type?.TypeKind == TypeKind.Dynamic)
            return lower.Quoter.Expression(unary);
        if (unary is { OperatorMethod: { } method, OperatorKind: not UnaryOperatorKind.Hat })
            return lower.Calls.Call(lower.CallSites.OfOperator(unary, method));
        Value operand = lower.Value(unary.Operand);
        if (unary.OperatorKind == UnaryOperatorKind.Plus)
            return operand;
        if (operand is Real real)
            return real with { Expr = new Negate(real.Expr) };
        Operator kind = unary.OperatorKind switch
        {
            UnaryOperatorKind.Minus => Operator.Negate,
            UnaryOperatorKind.Not => Operator.Not,
            UnaryOperatorKind.BitwiseNegation => Operator.Complement,
            UnaryOperatorKind.Hat => Operator.FromEnd,
            _ => throw Refusals.Unsupported(unary),
        };
        return new Plain(
            unary.Type!,
            new Unary(kind, operand.AsPlain(unary), IrType.Of(unary.Type!)) { IsChecked = unary.IsChecked });
    }

    /// <summary>Tuples with active parts are compared part by part.</summary>
    public Value TupleEquality(ITupleBinaryOperation equality)
    {
        if (lower.Quoter.CanQuote(equality))
            return lower.Quoter.Expression(equality);
        List<Value> sides =
            Operands.InOrder(code, equality.ChildOperations, side => code.Hold(lower.Value(side.Unconverted())));
        return shapes.Bool(IsAsked(Of(equality.OperatorKind, equality), AreEqual(sides[0], sides[1])));

        Expr AreEqual(Value left, Value right) => left.Type.IsTupleType && right.Type.IsTupleType
            ? lower.Deconstructions
                .Elements(left, equality)
                .Zip(lower.Deconstructions.Elements(right, equality), AreEqual)
                .AllHold()
            : LibraryPurity.IsSimple(left.Type) && LibraryPurity.IsSimple(right.Type)
                ? Compare(Operator.Equal, left, right, equality)
            : throw Refusals.Unsupported(equality);
    }

    private static Expr IsAsked(Operator kind, Expr areEqual) => kind == Operator.NotEqual ? areEqual.Not() : areEqual;

    /// <summary>The operand that is compared with null, unless the user's own operator does that.</summary>
    private static IOperation? NullTested(IBinaryOperation binary)
    {
        if (binary is not
            {
                OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals,
                OperatorMethod: null or { IsImplicitlyDeclared: true }
            })
            return null;
        IOperation? other = binary.RightOperand.IsNullLiteral() ? binary.LeftOperand
            : binary.LeftOperand.IsNullLiteral() ? binary.RightOperand
            : null;
        return other?.Unconverted() is { Type.TypeKind: not TypeKind.Dynamic } tested ? tested : null;
    }

    private Value ShortCircuit(IBinaryOperation binary)
    {
        if (binary.Type!.SpecialType != SpecialType.System_Boolean)
            return lower.Quoter.CanQuote(binary) ? lower.Quoter.Expression(binary) : throw Refusals.Unsupported(binary);
        Expr left = lower.Plain(binary.LeftOperand);
        Expr both = binary.OperatorKind == BinaryOperatorKind.ConditionalAnd
            ? lower.Choices.AndAlso(left, () => lower.Plain(binary.RightOperand))
            : lower.Choices.OrElse(left, () => lower.Plain(binary.RightOperand));
        return shapes.Bool(Limited(both));
    }

    /// <summary>
    /// A formula over the results of plain calls gets one variable, so that the reverse sweep stores it and not each
    /// result.
    /// </summary>
    private Expr Number(Value value, IOperation at)
    {
        bool combinesResults = value is Plain { Expr: not Read and var formula }
            && formula.All.Exists(part => code.Definition(part) is { IsRepeatable: false });
        return (combinesResults ? code.Hold(value) : value).AsNumber(at);
    }

    private Expr Limited(Expr expression) =>
        expression.All.Count > LargestExpression ? code.Hold(expression, "part") : expression;
}
