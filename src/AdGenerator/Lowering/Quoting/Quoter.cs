using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Makes an <see cref="Opaque"/> node of C# that has no derivative and no nodes of its own, such as a lambda or an
/// interpolated string.
/// </summary>
internal sealed class Quoter(
    Program program,
    BlockBuilder code,
    Shapes shapes,
    Bindings bindings,
    EffectAnalysis analysis,
    Recall recall,
    QuotingTools tools,
    Lowerers lower)
{
    /// <summary>Whether the operation stands where C# checks for overflow.</summary>
    public static bool IsChecked(IOperation operation) =>
        operation.Syntax
            .Ancestors()
            .FirstOrDefault(outer => outer is CheckedExpressionSyntax or CheckedStatementSyntax) is { } context
            ? context.Kind() is SyntaxKind.CheckedExpression or SyntaxKind.CheckedStatement
            : operation.SemanticModel!.Compilation.Options.CheckOverflow;

    /// <summary>Whether the operation can be copied as a whole.</summary>
    public bool CanQuote(IOperation operation) =>
        !operation.Evaluated().Any(part => bindings.IsActive(part) || NeedsLowering(part, operation));

    /// <summary>
    /// An expression that evaluates all its operands. If any of those cannot be copied, all are lowered first.
    /// </summary>
    public Value Expression(IOperation operation)
    {
        Dictionary<SyntaxNode, Expr> lowered = CanQuote(operation) ? [] : LowerOperands(operation);
        ITypeSymbol type = operation.Type ?? throw Refusals.Unsupported(operation);
        tools.Visibility.RequireName(type, operation.Syntax);
        bool isDiscarded = operation.Parent is IExpressionStatementOperation;
        var writer = new SourceWriter(tools, operation, lowered);
        Opaque quoted = Finish(writer, writer.Expression(operation), operation, analysis.Of(operation));
        // A handler is filled in by the call that it is passed to.
        if (operation is IInterpolatedStringHandlerCreationOperation)
            return new Plain(type, quoted with { IsLambda = true });
        return new Plain(
            type, code.Evaluate(isDiscarded ? quoted with { Type = IrType.Void } : Noted(quoted, operation)));
    }

    /// <summary>A lambda, a method group or a query, which runs later.</summary>
    /// <param name="operation">It.</param>
    /// <param name="standIns">For a message, what replaces the active values in it.</param>
    public Value Function(IOperation operation, Dictionary<SyntaxNode, Expr>? standIns = null)
    {
        if (standIns is null && operation.Evaluated().FirstOrDefault(bindings.IsActive) is not null)
            throw new RefusalException(
                operation,
                "A lambda or delegate cannot use an active value or a local function here. " +
                "Write a loop, or call a local function directly");
        tools.Visibility.RequireName(operation.Type!, operation.Syntax);
        var writer = new SourceWriter(tools, operation, standIns ?? []);
        bool isLambda = operation.ChildOperations.All(
            target => target is IAnonymousFunctionOperation or IMethodReferenceOperation { Instance: null });
        Opaque quoted =
            Finish(writer, writer.Expression(operation), operation, isLambda ? Effects.None : analysis.Of(operation));
        // It stays in its call, where C# makes it too.
        return new Plain(
            operation.Type!,
            isLambda && operation.Parent is IArgumentOperation ? quoted with { IsLambda = true } : code.Hold(quoted));
    }

    public void Statement(IOperation statement)
    {
        var writer = new SourceWriter(tools, statement, []);
        code.Emit(new Do(
            Finish(
                writer,
                writer.Tokens(statement.Syntax, IrType.Void),
                statement,
                analysis.Of(statement)) with
            {
                IsStatement = true
            }));
    }

    /// <summary>Whether a plain value that has been set aside matches a pattern.</summary>
    public Expr Pattern(Plain subject, IPatternOperation pattern)
    {
        var writer = new SourceWriter(tools, pattern, []);
        var source = new Tokens(
            [code.Hold(subject.Expr, "subject"), " is ", writer.Tokens(pattern.Syntax, IrType.Bool)],
            IrType.Bool,
            IsPrimary: false);
        return code.Evaluate(Finish(writer, source, pattern, analysis.Of(pattern)));
    }

    private static bool IsInside(IOperation part, Func<IOperation, bool> isOwner, IOperation whole)
    {
        for (IOperation inner = part; inner != whole && inner.Parent is { } outer; inner = outer)
        {
            if (isOwner(inner) || (outer == whole && isOwner(outer)))
                return true;
        }
        return false;
    }

    /// <summary>
    /// The operands of a construct that evaluates all of them, in order. Null for any other construct.
    /// </summary>
    private static IEnumerable<IOperation>? OperandsOf(IOperation operation) => operation switch
    {
        IInterpolationOperation hole => [hole.Expression],
        IInterpolatedStringAppendOperation { AppendCall: IInvocationOperation { Arguments: [var value, ..] } } =>
            [value.Value.Unconverted()],
        IInterpolatedStringTextOperation => [],
        IInterpolatedStringOperation or IInterpolatedStringAdditionOperation
            or IObjectOrCollectionInitializerOperation => Within(operation.ChildOperations),
        IInterpolatedStringHandlerCreationOperation handler => OperandsOf(handler.Content),
        IConversionOperation { Operand: IInterpolatedStringOperation text } => OperandsOf(text),
        ISimpleAssignmentOperation
        {
            Parent: IObjectOrCollectionInitializerOperation or IAnonymousObjectCreationOperation
        } member =>
            [
                .. (member.Target as IPropertyReferenceOperation)?.Arguments.Select(index => index.Value) ?? [],
                member.Value
            ],
        IInvocationOperation { Parent: IObjectOrCollectionInitializerOperation } add => Written(add.Arguments),
        IMemberInitializerOperation nested => OperandsOf(nested.Initializer),
        IObjectCreationOperation { Initializer: { } filling } creation =>
            [.. Written(creation.Arguments), .. OperandsOf(filling) ?? []],
        IWithOperation with => [with.Operand, .. OperandsOf(with.Initializer) ?? []],
        IAnonymousObjectCreationOperation anonymous => Within(anonymous.Initializers),
        ICollectionExpressionOperation collection =>
            collection.Elements.Select(element => (element as ISpreadOperation)?.Operand ?? element),
        IDynamicInvocationOperation call => [.. OperandsOf(call.Operation) ?? [call.Operation], .. call.Arguments],
        IBinaryOperation or IUnaryOperation or IConversionOperation or IRangeOperation
            or IImplicitIndexerReferenceOperation
            or IDynamicMemberReferenceOperation or IDynamicIndexerAccessOperation or IDynamicObjectCreationOperation =>
                operation.ChildOperations,
        _ => null,
    };

    private static IEnumerable<IOperation> Within(IEnumerable<IOperation> parts) =>
        parts.SelectMany(part => OperandsOf(part) ?? throw Refusals.Unsupported(part));

    private static IEnumerable<IOperation> Written(IEnumerable<IArgumentOperation> arguments) =>
        arguments
            .Where(argument =>
                argument.ArgumentKind == ArgumentKind.Explicit && argument.Value is not IInstanceReferenceOperation)
            .Select(argument => argument.Value);

    /// <summary>
    /// Whether a part means something only to the lowering around it, or declares a variable for that.
    /// </summary>
    private bool NeedsLowering(IOperation part, IOperation whole) => part switch
    {
        IDeclarationPatternOperation { DeclaredSymbol: not null }
            or IRecursivePatternOperation { DeclaredSymbol: not null }
            or IListPatternOperation { DeclaredSymbol: not null } => part.FunctionAround(whole) is null,
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } =>
            !IsInside(
                part,
                outer =>
                    outer is IObjectOrCollectionInitializerOperation or IAnonymousObjectCreationOperation
                        or IInterpolatedStringHandlerCreationOperation,
                whole),
        IConditionalAccessInstanceOperation => !IsInside(part, outer => outer is IConditionalAccessOperation, whole),
        IInvocationOperation { TargetMethod: var method } call when method.MethodKind != MethodKind.LocalFunction =>
            part.FunctionAround(whole) is null
                && !tools.Visibility.CanReach(method.Implementation(), call.Instance?.Type),
        _ => false,
    };

    private Dictionary<SyntaxNode, Expr> LowerOperands(IOperation operation)
    {
        List<IOperation> operands =
        [
            .. (OperandsOf(operation)
                ?? throw Refusals.Unsupported(operation)).Where(operand => !operand.ConstantValue.HasValue)
        ];
        // A handler may skip its holes.
        bool mayStayInPlace = operation is IInterpolatedStringHandlerCreationOperation;
        (
            List<Statement> statements,
            List<Value> values) = code.Collect(() => Operands.InOrder(code, operands, operand =>
        {
            Value value = lower.Value(operand);
            Expr plain = value is Flat
                && operation.Type?.SpecialType == SpecialType.System_String
                && lower.Messages.Shown(value, shapes.ObjectType) is { } name
                ? name.Expr
                : lower.Messages.Plainly(value, operand, operation);
            return new Plain(value.Type, plain.ReadsElements && !mayStayInPlace ? code.Hold(plain) : plain);
        }));
        // A constructor or a setter would have run between them.
        bool interleaves = operation is IObjectCreationOperation or IWithOperation && statements.WritesHeap();
        bool reordersWrites = interleaves
            && operation.Evaluated()
                .Where(part => !operands.Exists(operand => operand.Syntax.Span.Contains(part.Syntax.Span)))
                .Any(part => analysis.OfNode(part).MayWrite());
        if (reordersWrites)
            throw Refusals.Unsupported(operation);
        code.Append(statements);
        return operands.Zip(values).ToDictionary(pair => pair.First.Syntax, pair => pair.Second.AsPlain(operation));
    }

    /// <summary>Only calls can be left out of a sweep, and not assignments.</summary>
    private Expr Noted(Opaque quoted, IOperation at)
    {
        bool mayBeLeftOut = quoted.Purity == Purity.Effects
            && !lower.Messages.IsThrowing
            && !at.Evaluated().Any(part => part is IAssignmentOperation or IIncrementOrDecrementOperation);
        return mayBeLeftOut ? recall.Noted(quoted, at) : quoted;
    }

    private Opaque Finish(SourceWriter writer, Expr source, IOperation operation, Effects effects)
    {
        List<Variable> mentioned = [.. source.Variables.Distinct()];
        bool writes = effects.MayWrite() || writer.WritesMemory;
        program.HasEffects |= writes && !lower.Messages.IsThrowing;
        return new Opaque(
            source,
            [.. mentioned],
            [.. mentioned.Select(variable => new Read(variable))],
            writes ? Purity.Effects : Purity.Once)
        {
            Assigned = [.. Enumerable.Range(0, mentioned.Count).Where(i => writer.Assigned.Contains(mentioned[i]))],
            IsChecked = IsChecked(operation),
        };
    }
}
