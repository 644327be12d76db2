using System.Runtime.CompilerServices;
using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Hands an expression of any kind that is listed here to its lowerer, and refuses the others.</summary>
internal sealed class ExpressionLowerer(
    BlockBuilder code,
    Frames frames,
    Shapes shapes,
    Loans loans,
    Bindings bindings,
    Visibility visibility,
    Lowerers lower)
{
    /// <summary>Emits what an expression does, and gives its value as something that does nothing.</summary>
    /// <param name="operation">The expression.</param>
    /// <param name="wantActive">
    /// Whether it flows into something active. An array must then be active from its start, since both names refer to
    /// it.
    /// </param>
    public Value Lower(IOperation operation, bool wantActive)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation.ConstantValue.HasValue)
            return shapes.Constant(
                operation.ConstantValue.Value, operation.Type ?? shapes.ObjectType, operation.Syntax);
        if (HasOperandWithoutNode(operation) && lower.Quoter.CanQuote(operation))
            return lower.Quoter.Expression(operation);
        wantActive = wantActive && operation.Type.HoldsArrays();
        return operation switch
        {
            ILocalReferenceOperation or IParameterReferenceOperation or IDeclarationExpressionOperation
                or IInstanceReferenceOperation
                or IFieldReferenceOperation or IArrayElementReferenceOperation or IInlineArrayAccessOperation
                or IImplicitIndexerReferenceOperation
                or IPropertyReferenceOperation => loans.Current(lower.Places.Location(operation, wantActive)),
            IConditionalOperation { IsRef: true } or ISimpleAssignmentOperation { IsRef: true } =>
                loans.Current(lower.Places.Location(operation)),
            IConditionalAccessInstanceOperation => frames.Accessed.Peek(),
            IDefaultValueOperation => shapes.Constant(null, operation.Type!, operation.Syntax),
            IParenthesizedOperation inner => Lower(inner.Operand, wantActive),
            ITupleOperation tuple => Tuple(tuple, wantActive),

            IConversionOperation conversion => lower.Conversions.Lower(conversion, wantActive),
            IBinaryOperation binary => lower.Operators.Binary(binary),
            IUnaryOperation unary => lower.Operators.Unary(unary),
            ITupleBinaryOperation equality => lower.Operators.TupleEquality(equality),

            ISimpleAssignmentOperation assignment => lower.Assignments.Simple(assignment),
            ICompoundAssignmentOperation compound => lower.Assignments.Compound(compound),
            IIncrementOrDecrementOperation step => lower.Assignments.Step(step),
            ICoalesceAssignmentOperation fallback => lower.Assignments.IfNull(fallback),
            IDeconstructionAssignmentOperation split => lower.Deconstructions.Lower(split),

            IConditionalOperation choice => lower.Choices.Conditional(choice, wantActive),
            ICoalesceOperation fallback => lower.Choices.Coalesce(fallback, wantActive),
            IConditionalAccessOperation access => lower.Choices.Access(access, wantActive),
            ISwitchExpressionOperation choice => lower.Switches.Expression(choice, wantActive),
            IIsPatternOperation test => shapes.Bool(lower.Patterns.Is(test)),
            IIsTypeOperation test =>
                shapes.Bool(lower.Patterns.HasType(Lower(test.ValueOperand, false), test.TypeOperand, test)),

            IArrayCreationOperation creation => lower.Collections.Array(creation, wantActive),
            ICollectionExpressionOperation collection => lower.Collections.Collection(collection, wantActive),
            { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } =>
                lower.Collections.StackAlloc(operation, wantActive),
            IObjectCreationOperation creation => lower.Objects.Creation(creation, wantActive),
            IWithOperation with => lower.Objects.With(with, wantActive),
            IInvocationOperation call => lower.Calls.Invocation(call, wantActive),
            IThrowOperation thrown => Throw(thrown),

            IDelegateCreationOperation or IAnonymousFunctionOperation or ITranslatedQueryOperation =>
                lower.Quoter.Function(operation),
            IInterpolatedStringOperation or IInterpolatedStringHandlerCreationOperation or IRangeOperation
                or IAnonymousObjectCreationOperation
                or ITypeOfOperation or ISizeOfOperation or IUtf8StringOperation or ITypeParameterObjectCreationOperation
                or IEventReferenceOperation or IEventAssignmentOperation or IDynamicInvocationOperation
                or IDynamicMemberReferenceOperation
                or IDynamicIndexerAccessOperation or IDynamicObjectCreationOperation =>
                    lower.Quoter.Expression(operation),

            IAwaitOperation => throw new RefusalException(
                operation, "The generator cannot differentiate async code. Await outside the tagged method"),
            _ => throw Refusals.Unsupported(operation),
        };
    }

    public bool MentionsActive(IOperation operation) => operation.Evaluated().Any(bindings.IsActive);

    /// <summary>
    /// Whether an operand is dynamic, or could not be kept in a variable because its type has no name.
    /// </summary>
    private bool HasOperandWithoutNode(IOperation operation)
    {
        if (operation.Type is { } own && !visibility.CanName(own))
            return false;
        IEnumerable<IOperation> operands = operation switch
        {
            IConditionalAccessOperation => operation.Evaluated(),
            IAssignmentOperation assignment and not ISimpleAssignmentOperation => assignment.ChildOperations,
            ISimpleAssignmentOperation assignment =>
                assignment.Target.Kind is OperationKind.DynamicMemberReference or OperationKind.DynamicIndexerAccess
                    ? [assignment.Target]
                    : [],
            IInvocationOperation or IPropertyReferenceOperation or IObjectCreationOperation => operation.ChildOperations
                .Select(operand => operand is IArgumentOperation argument ? argument.Value : operand),
            _ => operation.ChildOperations,
        };
        return operands.Any(
            operand => operand.Type is { } type && (type.TypeKind == TypeKind.Dynamic || !visibility.CanName(type)));
    }

    private Value Tuple(ITupleOperation tuple, bool wantActive)
    {
        List<Value> elements = Operands.InOrder(code, tuple.Elements, element => Lower(element, wantActive));
        return elements.TrueForAll(element => element is Plain)
            ? new Plain(
                tuple.Type!, new TupleOf([.. elements.SelectMany(element => element.Leaves)], IrType.Of(tuple.Type!)))
            : new Aggregate(tuple.Type!, elements);
    }

    private Plain Throw(IThrowOperation thrown)
    {
        lower.Statements.Throw(thrown);
        return shapes.Nothing;
    }
}
