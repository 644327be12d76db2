using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private const int LargestExpression = 100;

    /// <summary>The object that an initializer is filling.</summary>
    private Value? initialized;

    private static string Symbol(BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => "+",
        BinaryOperatorKind.Subtract => "-",
        BinaryOperatorKind.Multiply => "*",
        BinaryOperatorKind.Divide => "/",
        BinaryOperatorKind.Remainder => "%",
        BinaryOperatorKind.LeftShift => "<<",
        BinaryOperatorKind.RightShift => ">>",
        BinaryOperatorKind.UnsignedRightShift => ">>>",
        BinaryOperatorKind.And => "&",
        BinaryOperatorKind.Or => "|",
        BinaryOperatorKind.ExclusiveOr => "^",
        BinaryOperatorKind.Equals => "==",
        BinaryOperatorKind.NotEquals => "!=",
        BinaryOperatorKind.LessThan => "<",
        BinaryOperatorKind.LessThanOrEqual => "<=",
        BinaryOperatorKind.GreaterThan => ">",
        _ => ">=",
    };

    /// <param name="operation">The expression.</param>
    /// <param name="wantActive">Whether it flows into something active. An array must then be active from its start, since both names refer to it.</param>
    private Value Lower(IOperation operation, bool wantActive = false)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        wantActive &= operation.Type.HoldsArrays() && !operation.ConstantValue.HasValue;
        if (!wantActive && IsPassive(operation))
            return Copy(operation);
        if (wantActive && operation is ILocalReferenceOperation or IParameterReferenceOperation && !MentionsActive(operation))
            Activate(operation);
        return operation switch
        {
            IParameterReferenceOperation { Parameter: var parameter } when IsCaptured(parameter) => frame.This is Aggregate self ? MemberOf(self, parameter, operation) : Copy(operation),
            ILocalReferenceOperation or IParameterReferenceOperation or IDeclarationExpressionOperation when Effects.VariableIn(operation) is { } symbol => ValueOf(symbol, operation.Syntax),
            IInstanceReferenceOperation reference => reference.ReferenceKind == InstanceReferenceKind.ImplicitReceiver ? initialized! : frame.This!,
            IParenthesizedOperation inner => Lower(inner.Operand, wantActive),
            IConversionOperation conversion => Conversion(conversion, wantActive),
            IBinaryOperation binary => Binary(binary),
            IUnaryOperation unary => Unary(unary),
            IDeconstructionAssignmentOperation split => Deconstruct(split.Target, PlacesInArrays(split.Target), Hold(Lower(split.Value, WantsActive(split.Target)))),
            ISimpleAssignmentOperation { IsRef: false } assignment => Store(assignment.Target, assignment.Value, place => Lower(assignment.Value, place is not (null or Plain))),
            ICoalesceAssignmentOperation { Target: ILocalReferenceOperation or IParameterReferenceOperation } fallback => AssignIfNull(fallback),
            ICompoundAssignmentOperation compound => Update(compound, compound.Target, compound.OperatorKind, compound.OperatorMethod, () => Lower(compound.Value)).New,
            IIncrementOrDecrementOperation change => Step(change),
            IConditionalOperation choice => Choose(choice.Type!, Condition(choice.Condition), () => Arm(choice.WhenTrue, wantActive), () => Arm(choice.WhenFalse!, wantActive), choice),
            ICoalesceOperation fallback when Hold(Lower(fallback.Value, wantActive)) is var first && first.Type.ElementType() is not null =>
                Choose(fallback.Type!, IsNull(first, fallback), () => Arm(fallback.WhenNull, first is not Plain), () => first, fallback),
            ISwitchExpressionOperation choice => SwitchExpression(choice, Hold(Lower(choice.Value), "subject"), 0, wantActive)!,
            IIsPatternOperation test => new Plain(boolType, Matches(test.Pattern, Hold(Lower(test.Value), "subject"))),
            ITupleOperation tuple => Tuple(tuple.Type!, LowerInOrder(tuple.Elements, wantActive), tuple),
            IMemberReferenceOperation member and (IFieldReferenceOperation or IPropertyReferenceOperation) => MemberReference(member, wantActive),
            IArrayElementReferenceOperation element => Index(element, element.ArrayReference, element.Indices, wantActive),
            IImplicitIndexerReferenceOperation indexer => Index(indexer, indexer.Instance, [indexer.Argument], wantActive),
            IArrayCreationOperation creation => ArrayCreation(creation, wantActive),
            ICollectionExpressionOperation collection => Collection(collection, collection.Elements, wantActive),
            { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } => StackAlloc(operation, wantActive),
            IInvocationOperation call => Invocation(call, wantActive),
            IObjectCreationOperation creation => Creation(creation),
            IWithOperation with when with.Type.CanBeActive() => Fill(CopyOf(Lower(with.Operand), with), with.Initializer),
            IAwaitOperation => throw Refuse(operation, "The generator cannot differentiate async code. Await outside the tagged method"),
            _ => Copy(operation),
        };
    }

    private bool WantsActive(IOperation target) => target.DescendantsAndSelf().Any(MentionsActive);

    private Value CopyOf(Value value, IOperation at)
    {
        Value copy = Declare(char.ToLowerInvariant(value.Type.Name.FirstOrDefault() is var first and not '\0' ? first : 't') + "", value.Type, isActive: true, at.Syntax);
        Assign(copy, value, at);
        return copy;
    }

    private Value Tuple(ITypeSymbol type, List<Value> elements, IOperation at) => elements.TrueForAll(element => element is Plain)
        ? new Plain(type, Code.Of(Kind.Plain, TypeText(type, at.Syntax), $"({string.Join(", ", elements.Select(_ => "$"))})", [.. elements.SelectMany(element => element.Leaves)]))
        : new Aggregate(type, elements);

    private Value Conversion(IConversionOperation conversion, bool wantActive)
    {
        if (conversion.OperatorMethod is { } method && bodies.Of(method) is not null)
            return Inline(method, conversion, null, [new Argument(conversion.Operand)], wantActive);
        if (conversion.Operand is IInvocationOperation { TargetMethod.Name: "Clone", Instance: { Type: IArrayTypeSymbol } array })
            return Lower(array) is Flat original ? Duplicate(original, conversion.Type!, conversion) : Copy(conversion);
        return conversion.Operand is IDefaultValueOperation or ILiteralOperation ? Copy(conversion) : Convert(Lower(conversion.Operand, wantActive), conversion.Type!, conversion);
    }

    private Value Convert(Value value, ITypeSymbol type, IOperation at) => value switch
    {
        _ when value.Type.SameAs(type) => value,
        Plain plain => new Plain(type, Code.Of(Kind.Plain, TypeText(type, at.Syntax), $"({type.Source()})({(plain.Expr is Read ? "$" : "#")})", plain.Expr)),
        Real real when type.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_UInt64 =>
            new Plain(type, Code.Of(Kind.Plain, type.Source(), $"({type.Source()}){words.Op}.Truncate($)", real.Expr)),
        Flat flat when type.IsFlatArray() && type.ElementType().SameAs(flat.Type.ElementType()) => flat with { Type = type },
        Aggregate tuple when type.IsTupleType => new Aggregate(type, [.. tuple.Members.Zip(type.Fields(), (member, field) => Convert(member, field.Type, at))]),
        Real real when showsValues => new Plain(type, Code.Of(Kind.Plain, type.Source(), $"{words.Op}.Value($)", real.Expr)),
        _ => throw Refuse(at, $"An active value is converted to '{type.Brief()}', which has no derivatives. Keep it a '{value.Type.Brief()}', or mark the input [Constant]"),
    };

    private Value Binary(IBinaryOperation binary)
    {
        if (binary.OperatorMethod is { } method && bodies.Of(method) is not null)
            return Inline(method, binary, null, [new Argument(binary.LeftOperand), new Argument(binary.RightOperand)], wantActive: false);
        if (binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
            return new Plain(boolType, ShortCircuit(Condition(binary.LeftOperand), binary.OperatorKind == BinaryOperatorKind.ConditionalAnd, () => Condition(binary.RightOperand)));
        // References are compared as objects.
        IEnumerable<IOperation> operands = binary.ChildOperations.Select(operand => operand is IConversionOperation { Type.SpecialType: SpecialType.System_Object, Operand.Type: IArrayTypeSymbol } boxed ? boxed.Operand : operand);
        List<Value> values = LowerInOrder(operands);
        return Combine(binary.OperatorKind, values[0], values[1], binary.Type!, binary);
    }

    private Value Combine(BinaryOperatorKind kind, Value left, Value right, ITypeSymbol type, IOperation at)
    {
        string symbol = Symbol(kind);
        if (left is Plain a && right is Plain b)
        {
            string name = TypeText(type, at.Syntax);
            return new Plain(type, Code.Of(Kind.Plain, name, name is "int" or "bool" or "double" ? $"# {symbol} #" : $"({name})(# {symbol} #)", a.Expr, b.Expr));
        }
        if (type.SpecialType == SpecialType.System_Boolean)
            return new Plain(type, Compare(symbol, left, right, at));
        if (!type.IsDouble())
            throw Unsupported(at);
        if (symbol == "%")
            return Elementary(Functions.Remainder, [left, right], at);
        // A long formula is cut into pieces, since the later stages walk expressions recursively.
        var result = new Real(type, new Arithmetic(symbol[0], Number(left, at), Number(right, at)));
        return result.Expr.All.Skip(LargestExpression).Any() ? Hold(result, "part") : result;
    }

    private Expr Compare(string symbol, Value left, Value right, IOperation at) => (left, right) switch
    {
        (Plain a, Plain b) => Code.Bool($"# {symbol} #", a.Expr, b.Expr),
        (Real, _) or (_, Real) => Code.Bool($"# {symbol} #", Number(left, at), Number(right, at)),
        (Flat a, Flat b) => Code.Bool((symbol == "!=" ? "!" : "") + "#.IsSameAs($)", a.Cells, b.Cells),
        (_, Plain { Expr: var nothing }) when IsConstant(nothing) && left.Type.IsReferenceType => Code.Bool(symbol == "!=" ? "!#" : "#", IsNull(left, at)),
        _ => throw Unsupported(at),
    };

    private static Expr IsNull(Value value, IOperation at) => value switch
    {
        Flat flat => Code.Bool("#.IsNull", flat.Cells),
        Plain or Jagged => Code.Bool("# is null", value.Leaves.Single()),
        _ => throw Unsupported(at),
    };

    private Expr ShortCircuit(Expr left, bool isAnd, Func<Expr> lowerRight)
    {
        Expr right = null!;
        List<Statement> statements = Collect(() => right = lowerRight());
        if (statements.Count == 0)
            return Code.Bool(isAnd ? "# && #" : "# || #", left, right);
        Variable holds = words.NewVariable("holds", Kind.Plain, "bool");
        Emit(new Assign(holds, left));
        Emit(new If(isAnd ? holds : Code.Bool("!#", holds), [.. statements, new Assign(holds, right)], []));
        return holds;
    }

    private Value Unary(IUnaryOperation unary)
    {
        if (unary.OperatorMethod is { } method && bodies.Of(method) is not null)
            return Inline(method, unary, null, [new Argument(unary.Operand)], wantActive: false);
        return IsPassive(unary.Operand) ? Copy(unary) : Lower(unary.Operand) switch
        {
            Real real => unary.OperatorKind == UnaryOperatorKind.Minus ? real with { Expr = new Negate(real.Expr) } : real,
            Plain plain => new Plain(unary.Type!, Code.Of(Kind.Plain, unary.Type!.Source(), $"({((PrefixUnaryExpressionSyntax)unary.Syntax).OperatorToken.Text}#)", plain.Expr)),
            _ => throw Unsupported(unary),
        };
    }

    /// <summary>One arm of a choice, or null if it throws.</summary>
    private Value? Arm(IOperation arm, bool wantActive)
    {
        if ((arm is IConversionOperation conversion ? conversion.Operand : arm) is not IThrowOperation thrown)
            return Lower(arm, wantActive);
        Throw(thrown);
        return null;
    }

    private Value Choose(ITypeSymbol type, Expr condition, Func<Value?> whenTrue, Func<Value?> whenFalse, IOperation at)
    {
        Value? first = null, second = null;
        List<Statement> then = Collect(() => first = whenTrue()), other = Collect(() => second = whenFalse());
        Value chosen = Declare("chosen", type, first is not (null or Plain) || second is not (null or Plain), at.Syntax);
        // Either name may be written through afterwards.
        if (chosen is not Plain && type.HoldsArrays())
            Activate(at);
        Emit(new If(condition, Collect(() => Take(first), then), Collect(() => Take(second), other)));
        return chosen;

        void Take(Value? value)
        {
            if (value is not null)
                Assign(chosen, value, at);
        }
    }
}
