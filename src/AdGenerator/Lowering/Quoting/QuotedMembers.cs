using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// The calls and members in a piece of copied source. Each becomes a node with Roslyn's choice of target wherever C#
/// allows that.
/// </summary>
internal sealed class QuotedMembers(QuotingTools tools, SourceWriter writer)
{
    private readonly Visibility visibility = tools.Visibility;

    /// <summary>Null if the operation's tokens will do.</summary>
    public Expr? Bound(IOperation operation)
    {
        if (operation is IMemberReferenceOperation or IInvocationOperation && KeepsItsName(operation))
        {
            RequireUnnamed(operation);
            return null;
        }
        return operation switch
        {
            IFieldReferenceOperation field => Field(field),
            IPropertyReferenceOperation property => Property(property),
            IInvocationOperation { TargetMethod.MethodKind: not MethodKind.LocalFunction } call =>
                Call(call, call.TargetMethod, call.Instance, call.Arguments),
            IMethodReferenceOperation { Method.MethodKind: not MethodKind.LocalFunction } group =>
                Named(group, group.Method),
            IEventReferenceOperation reference => Event(reference),
            IObjectCreationOperation { Constructor: not null } creation => Creation(creation),
            IBinaryOperation { OperatorMethod: { ContainingType.IsExtension: true } method } =>
                Operator(operation, method),
            IUnaryOperation { OperatorMethod: { ContainingType.IsExtension: true } method } =>
                Operator(operation, method),
            IDynamicMemberReferenceOperation { Syntax: SimpleNameSyntax } member => Dynamic(member),
            _ => null,
        };
    }

    /// <summary>For a member that is called by its syntax: sees to it that the same one is within reach.</summary>
    public void RequireUnnamed(IOperation operation)
    {
        if (operation is IInvocationOperation call && tools.Omitted.IsOmitted(call))
            return;
        foreach (ISymbol member in MembersOf(operation)
            .OfType<ISymbol>()
            .Where(member => member is not IMethodSymbol { MethodKind: MethodKind.BuiltinOperator }))
        {
            tools.Imports.Require(member, operation.Syntax);
            bool isExtension = member.ContainingType.IsExtension || member is IMethodSymbol { IsExtensionMethod: true };
            if (!isExtension && !member.ContainingType.IsAnonymousType && !visibility.CanUse(member, null))
                throw Refusals.Unreachable(member, visibility.Container, operation.Syntax);
        }
    }

    /// <summary>
    /// Writes out the arguments that C# fills in from the place of a call, where that call has kept its tokens.
    /// </summary>
    public void AddCallerInfo(SyntaxNode node, SemanticModel model, List<object> pieces)
    {
        if (node is not InvocationExpressionSyntax syntax || model.GetOperation(node) is not IInvocationOperation call)
            return;
        bool isFirst = syntax.ArgumentList.Arguments.Count == 0;
        foreach (IArgumentOperation argument in call.Arguments.Where(IsCallerInfo))
        {
            int closing = pieces.FindLastIndex(piece => piece is ")");
            pieces.InsertRange(
                closing,
                [
                    $"{(isFirst ? "" : ", ")}{Identifiers.Escape(argument.Parameter!.Name)}: ",
                    writer.Expression(argument.Value)
                ]);
            isFirst = false;
        }

        static bool IsCallerInfo(IArgumentOperation argument) =>
            argument.ArgumentKind == ArgumentKind.DefaultValue
                && argument.Parameter!.GetAttributes().Any(IsCallerAttribute);

        static bool IsCallerAttribute(AttributeData attribute) =>
            attribute.AttributeClass?.Name.StartsWith("Caller", StringComparison.Ordinal) == true;
    }

    private static IEnumerable<ISymbol?> MembersOf(IOperation operation) => operation switch
    {
        IInvocationOperation { TargetMethod.MethodKind: not MethodKind.LocalFunction } call => [call.TargetMethod],
        IPropertyReferenceOperation property => [AccessorUsed(property)],
        IMemberReferenceOperation member => [member.Member],
        ICompoundAssignmentOperation compound => [compound.OperatorMethod],
        IIncrementOrDecrementOperation step => [step.OperatorMethod],
        IRecursivePatternOperation pattern => [pattern.DeconstructSymbol as IMethodSymbol],
        IForEachLoopOperation { Syntax: CommonForEachStatementSyntax loop } =>
        [
            operation.SemanticModel.GetForEachStatementInfo(loop).GetEnumeratorMethod,
            .. loop is ForEachVariableStatementSyntax split
                ? Methods(operation.SemanticModel.GetDeconstructionInfo(split))
                : [],
        ],
        IDeconstructionAssignmentOperation split => Methods(split.Steps()),
        _ => [],
    };

    private static IEnumerable<ISymbol?> Methods(DeconstructionInfo info) =>
        info.Nested.SelectMany(Methods).Append(info.Method);

    private static IMethodSymbol AccessorUsed(IPropertyReferenceOperation reference) =>
        reference.Property.Accessor(
            isSetter: AliasTracker.IsAssigned(reference) && reference.Property.RefKind == RefKind.None)
            ?? reference.Property.GetMethod!;

    /// <summary>
    /// Whether it has no receiver that could be written out: it is in an initializer or a pattern, or after "?.".
    /// </summary>
    private static bool KeepsItsName(IOperation operation) => operation switch
    {
        IConditionalAccessInstanceOperation
            or IInstanceReferenceOperation { ReferenceKind: not InstanceReferenceKind.ContainingTypeInstance } => true,
        IMemberReferenceOperation { Instance: { } instance } member =>
            member.Member.ContainingType.IsAnonymousType || KeepsItsName(instance),
        IInvocationOperation { Instance: { } instance } => KeepsItsName(instance),
        IInvocationOperation { TargetMethod.IsExtensionMethod: true, Arguments: [var first, ..] } =>
            operation.IsImplicit || IsAfterQuestionMark(first.Value),
        IArrayElementReferenceOperation element => KeepsItsName(element.ArrayReference),
        IConversionOperation { IsImplicit: true } conversion => KeepsItsName(conversion.Operand),
        _ => false,
    };

    private static bool IsAfterQuestionMark(IOperation receiver) =>
        receiver.Syntax.GetFirstToken().Kind() is SyntaxKind.DotToken or SyntaxKind.OpenBracketToken
            && receiver.Syntax is not CollectionExpressionSyntax
            || receiver.Unconverted() is IConditionalAccessInstanceOperation;

    private Expr? Receiver(IOperation? instance) => instance is null ? null : instance.Syntax is BaseExpressionSyntax
        ? throw new RefusalException(
            instance, "The generator cannot copy a use of 'base'. Put it in a property or method of this type")
        : writer.Expression(instance);

    private Expr Field(IFieldReferenceOperation reference)
    {
        Plain? owner = Receiver(reference.Instance) is { } receiver
            ? new Plain(reference.Instance!.Type!, receiver)
            : null;
        Expr field = tools.Assigner.FieldOf(owner, reference.Field, reference).Expr;
        // An accessor gives a reference that can be written, so C# would not make its defensive copy.
        bool needsCopy = reference.Field.IsReadOnly
            && Mutation.UseOf(reference) == Use.Lent
            && !visibility.CanUse(reference.Field, owner?.Type);
        return needsCopy ? throw Refusals.Unreachable(reference.Field, visibility.Container, reference.Syntax) : field;
    }

    private Expr? Property(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = reference.Property;
        if (!AliasTracker.IsAssigned(reference) || property.RefKind != RefKind.None)
            return Call(reference, AccessorUsed(reference), reference.Instance, reference.Arguments);
        IMethodSymbol setter = AccessorUsed(reference);
        if (property.ContainingType.IsExtension)
        {
            RequireUnnamed(reference);
            return null;
        }
        if (visibility.CanUse(setter, reference.Instance?.Type))
            return Call(reference, setter, reference.Instance, reference.Arguments);
        return setter.IsAutomatic() && property.GetMethod?.IsAutomatic() == true && !setter.CanBeOverridden(null)
            ? new FieldAccess(
                Receiver(reference.Instance),
                property.BackingField() is { } field && visibility.CanReach(field, null) ? field : throw Unreachable())
            : throw Unreachable();

        RefusalException Unreachable() => Refusals.Unreachable(property, visibility.Container, reference.Syntax);
    }

    private Invoke Call(
        IOperation at, IMethodSymbol chosen, IOperation? instance, IReadOnlyList<IArgumentOperation> arguments)
    {
        IMethodSymbol method = chosen.Implementation();
        if (!visibility.CanReach(method, instance?.Type))
            throw Refusals.Unreachable(method.AssociatedSymbol ?? method, visibility.Container, at.Syntax);
        List<(int Ordinal, Expr Value)> given =
        [
            .. arguments.Select(argument => (argument.Parameter!.Ordinal, Argument(argument.Value, argument.Parameter)))
        ];
        if (chosen.ExtensionParameter() is { } extended)
            given =
            [
                (0, Argument(instance!, extended)),
                .. given.Select(argument => (argument.Ordinal + 1, argument.Value))
            ];
        bool isInOrder = given.Select(argument => argument.Ordinal).SequenceEqual(Enumerable.Range(0, given.Count));
        return new Invoke(
            method,
            method.IsStatic ? null : Receiver(instance),
            [.. given.Select(argument => argument.Value)],
            SourceWriter.TypeOf(at),
            Purity.Effects)
        {
            Ordinals = isInOrder ? null : [.. given.Select(argument => argument.Ordinal)],
            ConstrainedTo = (at as IInvocationOperation)?.ConstrainedToType
                ?? (at as IMemberReferenceOperation)?.ConstrainedToType,
        };
    }

    private Expr Argument(IOperation value, IParameterSymbol parameter)
    {
        bool isByReference = parameter.RefKind != RefKind.None && Mutation.IsLocation(value);
        Expr written = value is IDiscardOperation ? new Tokens(["_"], SourceWriter.TypeOf(value), IsPrimary: true)
            : isByReference && writer.Expression(value) is var location
                ? location is Tokens tokens ? tokens with { IsPrimary = true } : location
            : writer.Expression(value);
        return isByReference
            ? new Reference(written, parameter.RefKind == RefKind.RefReadOnlyParameter ? RefKind.In : parameter.RefKind)
            : written;
    }

    private Invoke Operator(IOperation at, IMethodSymbol method) =>
        new(
            method.Implementation(),
            null,
            [.. at.ChildOperations.Select(writer.Expression)],
            SourceWriter.TypeOf(at),
            Purity.Effects);

    private Expr Creation(IObjectCreationOperation creation)
    {
        Invoke call = Call(creation, creation.Constructor!, null, creation.Arguments);
        if (creation.Initializer is null)
            return call;
        return visibility.CanUse(creation.Constructor!, null)
            ? new Tokens(
                [call, " ", writer.Tokens(creation.Initializer.Syntax, IrType.Void)], call.Type, IsPrimary: true)
            : throw Refusals.Unreachable(creation.Constructor!, visibility.Container, creation.Syntax);
    }

    /// <summary>A method group or an event, after its receiver or its type.</summary>
    private Tokens Named(IMemberReferenceOperation reference, ISymbol member)
    {
        RequireUnnamed(reference);
        bool isOnType = reference.Instance is null && member is not IMethodSymbol { ContainingType.IsExtension: true };
        object owner = isOnType
            ? IrType.Of(reference.ConstrainedToType ?? member.ContainingType)
            : Receiver(reference.Instance) ?? throw Refusals.Unsupported(reference);
        IEnumerable<ITypeSymbol> types = member is IMethodSymbol method && method.TypeArguments.All(visibility.CanName)
            ? method.TypeArguments
            : [];
        List<object> typeList = [.. types.SelectMany((type, i) => (object[])[i == 0 ? "<" : ", ", IrType.Of(type)])];
        return new Tokens(
            [owner, "." + Identifiers.Escape(member.Name), .. typeList, typeList.Count > 0 ? ">" : ""],
            SourceWriter.TypeOf(reference),
            IsPrimary: true);
    }

    /// <summary>Only its own type can read an event as a delegate.</summary>
    private Tokens Event(IEventReferenceOperation reference)
    {
        bool isReachable = reference.Parent is IEventAssignmentOperation
            || visibility.Container.SelfAndOuter().Any(reference.Event.ContainingType.SameAs);
        return isReachable
            ? Named(reference, reference.Event)
            : throw Refusals.Unreachable(reference.Event, visibility.Container, reference.Syntax);
    }

    private Tokens Dynamic(IDynamicMemberReferenceOperation member)
    {
        object owner = (object?)Receiver(member.Instance)
            ?? IrType.Of(member.ContainingType ?? throw Refusals.Unsupported(member));
        return new Tokens([owner, "." + Identifiers.Escape(member.MemberName)], IrType.Unnamed, IsPrimary: true);
    }
}
