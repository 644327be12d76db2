using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers the conversions that are written, and those that C# makes by itself.</summary>
internal sealed class ConversionLowerer(
    BlockBuilder code, Shapes shapes, Arrays arrays, Compilation compilation, Visibility visibility, Lowerers lower)
{
    public Value Lower(IConversionOperation conversion, bool wantActive)
    {
        (IOperation operand, ITypeSymbol type) = (conversion.Operand, conversion.Type!);
        if (conversion.IsNullLiteral())
            return shapes.Constant(null, type, conversion.Syntax);
        if (operand is IThrowOperation thrown)
        {
            lower.Statements.Throw(thrown);
            return lower.Choices.Unreached(type, conversion);
        }
        if (ClonedArray(operand) is { } original
            && type.SameAs(original.Type)
            && lower.Expressions.MentionsActive(original))
        {
            return Clone(conversion, original);
        }
        if (operand is IAnonymousFunctionOperation or IMethodReferenceOperation)
            return lower.Quoter.Function(conversion);
        if (NeedsItsSyntax(conversion))
            return lower.Quoter.Expression(conversion);
        if (conversion.OperatorMethod is { } method && !IsView(operand.Type, type))
        {
            Value result = lower.Calls.Call(lower.CallSites.OfOperator(conversion, method), wantActive);
            return Convert(result, type, conversion, conversion.IsChecked);
        }
        return Convert(lower.Value(operand, wantActive), type, conversion, conversion.IsChecked);
    }

    public Value Convert(Value value, ITypeSymbol type, IOperation at, bool isChecked = false)
    {
        if (value.Type.SameAs(type))
            return value;
        Conversion conversion = compilation.ClassifyConversion(value.Type, type);
        if (conversion is { IsUserDefined: true, MethodSymbol: { } method } && !IsView(value.Type, type))
            return ByOperator(value, method, type, at);
        return value switch
        {
            Plain plain => Cast(plain, type, conversion, at, isChecked),
            Real real when type.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_UInt64 =>
                new Plain(type, new Cast(Runtime.Truncate.Of(real.Expr), IrType.Of(type)) { IsChecked = isChecked }),
            Flat flat when type.IsFlatArray() && type.ElementType().SameAs(flat.Type.ElementType()) =>
                flat with { Type = type },
            Aggregate tuple when type.IsTupleType =>
                new Aggregate(
                    type,
                    Operands.InOrder(
                        code,
                        tuple.Members.Zip(type.Fields()),
                        pair => Convert(pair.First, pair.Second.Type, at, isChecked))),
            _ when lower.Messages.Shown(value, type) is { } shown => Convert(shown, type, at, isChecked),
            _ when SystemCallTaking(at) is { } call => throw Refusals.Escapes(at, call),
            _ => throw new RefusalException(at, WhyNotConverted(value.Type, type)),
        };
    }

    private static IOperation? ClonedArray(IOperation operand) =>
        operand is IInvocationOperation { TargetMethod.Name: "Clone", Instance.Type: IArrayTypeSymbol } call
            ? call.Instance
            : null;

    private static IInvocationOperation? SystemCallTaking(IOperation value) =>
        value.Parent is IArgumentOperation { Parent: IInvocationOperation call }
        && call.TargetMethod.IsInLibrary("System")
            ? call
            : null;

    private static string WhyNotConverted(ITypeSymbol from, ITypeSymbol to) => to.WithoutNullable().SameAs(from)
        ? Refusals.CannotHold(to)
        : $"An active value is converted to '{to.Brief()}', which has no derivatives. " +
            $"Keep it a '{from.Brief()}', or mark the input [Constant]";

    /// <summary>Whether it only gives another view of an array's elements.</summary>
    private static bool IsView(ITypeSymbol? from, ITypeSymbol to) =>
        from?.ElementType() is not null && to.ElementType() is not null;

    private static bool NeedsItsSyntax(IConversionOperation conversion) => conversion.IsTryCast
        || conversion.Operand.Type?.TypeKind == TypeKind.Dynamic
        || conversion.GetConversion() is { IsInterpolatedString: true } or { IsInlineArray: true }
        || IsLiftedOperator(conversion);

    private static bool IsLiftedOperator(IConversionOperation conversion) =>
        conversion.OperatorMethod is { Parameters: [var parameter] }
        && !parameter.Type.SameAs(conversion.Operand.Type)
        && parameter.Type.SameAs(conversion.Operand.Type?.WithoutNullable());

    private Value Clone(IConversionOperation conversion, IOperation array)
    {
        Value original = lower.Value(array);
        if (original is Flat flat)
            return arrays.Duplicate(flat, conversion.Type!, conversion);
        var call = (IInvocationOperation)conversion.Operand;
        return Convert(
            lower.Calls.Call(new CallSite(call, call.TargetMethod, new Argument(array, original), [])),
            conversion.Type!,
            conversion);
    }

    private Value ByOperator(Value value, IMethodSymbol method, ITypeSymbol type, IOperation at)
    {
        ITypeSymbol taken = method.Parameters[0].Type;
        if (!taken.SameAs(value.Type) && taken.SameAs(value.Type.WithoutNullable()))
            throw Refusals.Unsupported(at);
        return Convert(lower.Calls.Call(CallSite.Of(at, method, null, Convert(value, taken, at))), type, at);
    }

    private Plain Cast(Plain value, ITypeSymbol type, Conversion conversion, IOperation at, bool isChecked)
    {
        visibility.RequireName(type, at.Syntax);
        bool isDynamic = value.Type.TypeKind == TypeKind.Dynamic || type.TypeKind == TypeKind.Dynamic;
        if (conversion.IsIdentity && !isDynamic)
            return value with { Type = type };
        if (value.Expr is Literal { Value: int } && type.IsDouble())
            return new Plain(type, value.Expr.Widened(IrType.Double));
        // A pattern can narrow a type parameter, which no cast can.
        Expr operand = conversion.Exists
            ? value.Expr
            : Cast(
                value,
                shapes.ObjectType,
                compilation.ClassifyConversion(value.Type, shapes.ObjectType),
                at,
                false).Expr;
        var cast = new Cast(operand, IrType.Of(type))
        {
            IsChecked = isChecked,
            IsWidening = conversion.IsImplicit,
            UsesBox = conversion.IsBoxing || conversion.IsUnboxing || conversion.IsDynamic || !conversion.Exists
                || (conversion.IsTupleConversion && !LibraryPurity.IsInert(type)),
        };
        return new Plain(type, code.Evaluate(cast));
    }
}
