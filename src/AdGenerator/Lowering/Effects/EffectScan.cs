using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static Microsoft.CodeAnalysis.OperationKind;

namespace AdGenerator.Lowering;

/// <summary>
/// The effects that some code has itself, and the source methods that it calls. What no rule here lists is unknown.
/// </summary>
internal sealed class EffectScan(Bodies bodies)
{
    /// <summary>The operations that do nothing but evaluate their children.</summary>
    private static readonly HashSet<OperationKind> Structural =
    [
        Block, ExpressionStatement, OperationKind.Return, Branch, Empty, Labeled, MethodBody, ConstructorBody,
        OperationKind.LocalFunction, Try, CatchClause,
        VariableDeclarationGroup, VariableDeclaration, VariableDeclarator, VariableInitializer, FieldInitializer,
        PropertyInitializer,
        ParameterInitializer, DeclarationExpression, SimpleAssignment, CoalesceAssignment, Discard,
        OperationKind.Argument, Parenthesized,
        OperationKind.Literal, DefaultValue, NameOf, TypeOf, SizeOf, Utf8String, OperationKind.Tuple,
        OperationKind.Range, OperationKind.Conditional,
        Coalesce, ConditionalAccess, ConditionalAccessInstance, IsType, IsPattern, ConstantPattern, RelationalPattern,
        NegatedPattern, BinaryPattern,
        DeclarationPattern, TypePattern, DiscardPattern, PropertySubpattern, Switch, SwitchCase, CaseClause,
        SwitchExpression, SwitchExpressionArm,
        ArrayInitializer, ObjectOrCollectionInitializer, TranslatedQuery, InterpolatedStringText,
        InterpolatedStringAddition,
        InterpolatedStringHandlerCreation, InterpolatedStringAppendLiteral, InterpolatedStringAppendFormatted,
        InterpolatedStringHandlerArgumentPlaceholder,
    ];

    private static readonly HashSet<OperationKind> Allocating =
        [
            ArrayCreation,
            AnonymousFunction,
            DelegateCreation,
            AnonymousObjectCreation,
            InterpolatedString,
            OperationKind.Throw
        ];

    /// <summary>When a whole method is scanned, the locals that hold the arrays which it makes.</summary>
    private HashSet<ISymbol> ownArrays = [];

    public Effects Effects { get; private set; }

    public List<IMethodSymbol> Callees { get; } = [];

    /// <summary>The fields that it mentions, directly or as properties.</summary>
    public List<IFieldSymbol> Fields { get; } = [];

    public EffectScan Add(IOperation operation)
    {
        foreach (IOperation node in operation.Evaluated())
            AddNode(node);
        return this;
    }

    public EffectScan AddMethod(IMethodSymbol method)
    {
        if (bodies.Of(method) is { } body)
        {
            // The arrays of an iterator outlast each step of it.
            ownArrays = method.IsIterator ? [] : OwnArrays(body);
            Add(body);
        }
        if (method.MethodKind == MethodKind.Constructor)
            AddConstruction(method);
        return method.IsIterator || method.IsAsync ? Note(Effects.Costs) : this;
    }

    public EffectScan AddCall(
        IMethodSymbol? method, ITypeSymbol? receiver, IEnumerable<IArgumentOperation>? arguments = null)
    {
        if (method is null || method.MethodKind == MethodKind.BuiltinOperator)
            return this;
        if (LibraryPurity.Of(method, arguments) is { } listed)
            return Note(listed);
        if (method.CanBeOverridden(receiver) || method.MethodKind == MethodKind.DelegateInvoke)
            return Note(Effects.Unknown);
        if (method.IsAutomatic())
            return AddAutomatic(method);
        bool isSourceConstructor = method.MethodKind == MethodKind.Constructor
            && bodies.Declares(method.ContainingType);
        if (isSourceConstructor || bodies.Of(method) is not null)
        {
            Callees.Add(method);
            return Note(method.MethodKind == MethodKind.PropertyGet && !method.IsAsync ? Effects.None : Effects.Costs);
        }
        if (method is { IsImplicitlyDeclared: true, Name: WellKnownMemberNames.DeconstructMethodName })
            return AddGetters(method).Note(Effects.WritesThroughReference);
        bool isImplicitConstructor = method is { MethodKind: MethodKind.Constructor, IsImplicitlyDeclared: true };
        if (isImplicitConstructor && method.ContainingType is { IsValueType: true })
            return Note(Effects.Costs);
        bool isFunction = method.IsStatic
            && !method.ReturnsVoid
            && method.Parameters.All(parameter => LibraryPurity.IsSimple(parameter.Type));
        return Note((isFunction ? Effects.CallsUnknownFunction : Effects.Unknown) | Effects.WritesThroughReference);
    }

    public EffectScan AddNode(IOperation node) => node switch
    {
        { ConstantValue.HasValue: true } => this,
        ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation
            or IFieldReferenceOperation => AddLocation(node),
        IArrayElementReferenceOperation or IInlineArrayAccessOperation => AddLocation(node),
        _ when Structural.Contains(node.Kind) => this,
        _ when Allocating.Contains(node.Kind) => Note(Effects.Costs),
        IPropertyReferenceOperation property => AddProperty(property, property.Property, property.Instance),
        IImplicitIndexerReferenceOperation indexer => AddIndexer(indexer),
        IInvocationOperation call => AddCall(
            call.TargetMethod, call.Instance?.Type, call.Arguments).AddReturnedLocation(call, call.TargetMethod),
        IMethodReferenceOperation reference => AddCall(reference.Method, reference.Instance?.Type),
        IObjectCreationOperation creation => AddCall(creation.Constructor, null, creation.Arguments),
        IConversionOperation conversion =>
            AddOperator(conversion.OperatorMethod, node).Note(
                HidesConversions(conversion) ? Effects.Unknown : Effects.None),
        IUnaryOperation unary => AddOperator(unary.OperatorMethod, node),
        IBinaryOperation binary => AddBinary(binary),
        IIncrementOrDecrementOperation step => AddOperator(step.OperatorMethod, node),
        ICompoundAssignmentOperation compound => AddCompound(compound),
        IInterpolationOperation hole =>
            Note(LibraryPurity.IsInert(hole.Expression.Type) ? Effects.None : Effects.Unknown),
        IForEachLoopOperation loop => AddLoop(loop),
        ILoopOperation => Note(Effects.Costs),
        IDeconstructionAssignmentOperation split => AddDeconstruction(split.Steps()),
        IRecursivePatternOperation pattern => pattern.DeconstructSymbol is null or IMethodSymbol
            ? AddCall(pattern.DeconstructSymbol as IMethodSymbol, pattern.MatchedType)
            : Note(Effects.Unknown),
        IListPatternOperation or ISlicePatternOperation =>
            Note(((IPatternOperation)node).InputType.ElementType() is null ? Effects.Unknown : Effects.Computes),
        ICollectionExpressionOperation =>
            Note(LibraryPurity.IsPlainCollection(node.Type) ? Effects.Costs : Effects.Unknown),
        ISpreadOperation spread =>
            Note(LibraryPurity.IsKnownSequence(spread.Operand) ? Effects.Computes : Effects.Unknown),
        ITupleBinaryOperation equality =>
            Note(LibraryPurity.IsInert(equality.LeftOperand.Type) ? Effects.None : Effects.Unknown),
        IWithOperation with => with.Type!.IsValueType ? this
            : with.Type.IsSealed ? AddCall(with.Type.CopyConstructor(), null)
            : Note(Effects.Unknown),
        { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } =>
            Note(Effects.Costs),
        _ => Note(Effects.Unknown),
    };

    /// <summary>A tuple is converted element by element, perhaps by operators that Roslyn does not show.</summary>
    private static bool HidesConversions(IConversionOperation conversion) =>
        conversion.GetConversion().IsTupleConversion && !LibraryPurity.IsInert(conversion.Type);

    private static bool IsInitializing(IOperation instance) =>
        instance is IInstanceReferenceOperation reference
            && (reference.ReferenceKind == InstanceReferenceKind.ImplicitReceiver || IsInConstructor(instance));

    private static bool IsInConstructor(IOperation node) => node.FunctionAround() is null
        && node.SemanticModel?.GetEnclosingSymbol(node.Syntax.SpanStart) is IFieldSymbol
            or IMethodSymbol { MethodKind: MethodKind.Constructor } or IMethodSymbol { IsInitOnly: true };

    private static bool IsOwnVariable(IOperation use) =>
        use.FunctionAround() is not { } function || function.Syntax.Span.Contains(use.Variable()!.Where().SourceSpan);

    /// <summary>What a write to a location amounts to.</summary>
    private Effects OfWrite(IOperation location) => location switch
    {
        _ when Mutation.StructAround(location) is { } owner => OfWrite(owner),
        ILocalReferenceOperation local =>
            !local.Local.IsRef && IsOwnVariable(location) ? Effects.None : Effects.WritesElements,
        IParameterReferenceOperation { Parameter.RefKind: not RefKind.None } => Effects.WritesThroughReference,
        IParameterReferenceOperation { Parameter: var parameter }
            when parameter.IsOfPrimaryConstructor() && !IsInConstructor(location) =>
            parameter.ContainingType.IsValueType ? Effects.WritesThroughReference : Effects.ChangesMembers,
        IParameterReferenceOperation => IsOwnVariable(location) ? Effects.None : Effects.WritesElements,
        IInstanceReferenceOperation => IsInitializing(location) ? Effects.None : Effects.WritesThroughReference,
        IFieldReferenceOperation { Field.RefKind: RefKind.None } field => OfMemberWrite(field.Instance),
        IArrayElementReferenceOperation { ArrayReference: var array } when IsOwnArray(array) => Effects.None,
        _ => Effects.WritesElements,
    };

    /// <summary>Whether it is a local that holds nothing but the array which its own function has made.</summary>
    private bool IsOwnArray(IOperation array) =>
        array is ILocalReferenceOperation { Local: { IsRef: false } local }
            && ownArrays.Contains(local)
            && IsOwnVariable(array);

    private static HashSet<ISymbol> OwnArrays(IOperation body)
    {
        List<IOperation> nodes = [.. body.Evaluated()];
        var made = new HashSet<ISymbol>(
            nodes.OfType<IVariableDeclaratorOperation>()
                .Where(local => local.Initializer?.Value is IArrayCreationOperation)
                .Select(local => local.Symbol),
            SymbolEqualityComparer.Default);
        made.ExceptWith(nodes.OfType<ILocalReferenceOperation>()
            .Where(use => Mutation.UseOf(use) != Use.Read)
            .Select(use => use.Local));
        return made;
    }

    private Effects OfMemberWrite(IOperation? instance) => instance switch
    {
        { Type.IsValueType: true } => OfWrite(instance),
        _ => instance is not null && IsInitializing(instance) ? Effects.None : Effects.ChangesMembers,
    };

    private EffectScan Note(Effects effects)
    {
        Effects |= effects;
        return this;
    }

    private EffectScan AddLocation(IOperation location)
    {
        ISymbol? member = location is IParameterReferenceOperation { Parameter: var parameter }
            && parameter.IsOfPrimaryConstructor()
            ? parameter.BackingField()
            : (location as IFieldReferenceOperation)?.Field;
        if (member is IFieldSymbol field)
            Fields.Add(field);
        bool isCopy = location is IArrayElementReferenceOperation && !Mutation.IsLocation(location);
        bool isVariable = member is null
            && location is ILocalReferenceOperation { Local.IsRef: false } or IParameterReferenceOperation
                or IInstanceReferenceOperation;
        return Note(isCopy ? Effects.Computes : isVariable ? Effects.None : Effects.Reads).AddUse(location);
    }

    private EffectScan AddUse(IOperation location) => Mutation.UseOf(location) switch
    {
        Use.Assigned => Note(OfWrite(location)),
        Use.Read => this,
        _ => Note(
            OfWrite(location) is Effects.None or Effects.WritesThroughReference ? Effects.None : Effects.LendsMemory),
    };

    private EffectScan AddReturnedLocation(IOperation call, IMethodSymbol? method) =>
        method is { RefKind: not RefKind.None } ? Note(Effects.Reads).AddUse(call) : this;

    private EffectScan AddProperty(IOperation use, IPropertySymbol property, IOperation? instance)
    {
        if (property.ContainingType.IsAnonymousType)
            return this;
        if (property.RefKind != RefKind.None || !AliasTracker.IsAssigned(use))
            return AddCall(
                property.Accessor(isSetter: false), instance?.Type).AddReturnedLocation(use, property.GetMethod);
        if (use.Parent is ICompoundAssignmentOperation or IIncrementOrDecrementOperation
            or ICoalesceAssignmentOperation)
            AddCall(property.Accessor(isSetter: false), instance?.Type);
        IMethodSymbol? setter = property.Accessor(isSetter: true);
        return setter is null || (setter.IsAutomatic() && !setter.CanBeOverridden(instance?.Type))
            ? Note(OfMemberWrite(instance))
            : AddCall(setter, instance?.Type);
    }

    private EffectScan AddAutomatic(IMethodSymbol accessor)
    {
        if (accessor.AssociatedSymbol!.BackingField() is { } field)
            Fields.Add(field);
        bool isInStruct = accessor is { IsStatic: false, ContainingType.IsValueType: true };
        return accessor.MethodKind == MethodKind.PropertyGet
            ? Note(isInStruct ? Effects.None : Effects.Reads)
            : Note(isInStruct ? Effects.WritesThroughReference : Effects.ChangesMembers);
    }

    private EffectScan AddGetters(IMethodSymbol deconstruct)
    {
        foreach (IParameterSymbol part in deconstruct.Parameters)
            AddCall(
                (deconstruct.ContainingType.MemberNamed(part.Name) as IPropertySymbol)?.GetMethod,
                null).Note(Effects.Reads);
        return this;
    }

    private EffectScan AddIndexer(IImplicitIndexerReferenceOperation indexer)
    {
        AddCall((indexer.LengthSymbol as IPropertySymbol)?.GetMethod, indexer.Instance.Type);
        return indexer.IndexerSymbol is IPropertySymbol property
            ? AddProperty(indexer, property, indexer.Instance)
            : AddCall(indexer.IndexerSymbol as IMethodSymbol, indexer.Instance.Type);
    }

    private EffectScan AddOperator(IMethodSymbol? method, IOperation node) =>
        node.ChildOperations.Append(node).Any(operand => operand.Type?.TypeKind == TypeKind.Dynamic)
            ? Note(Effects.Unknown)
            : AddCall(method, null);

    private EffectScan AddBinary(IBinaryOperation binary)
    {
        // Roslyn does not show the operators true and false that such an operator also calls.
        bool hidesCalls = binary is
        {
            OperatorMethod: not null,
            OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr
        };
        return AddOperator(binary.OperatorMethod, binary)
            .AddConcatenation(binary)
            .Note(hidesCalls ? Effects.Unknown : Effects.None);
    }

    private EffectScan AddCompound(ICompoundAssignmentOperation compound) =>
        AddOperator(compound.OperatorMethod, compound)
            .AddCall(compound.InConversion.MethodSymbol, null)
            .AddCall(compound.OutConversion.MethodSymbol, null)
            .AddConcatenation(compound);

    private EffectScan AddConcatenation(IOperation sum)
    {
        if (sum.Type is not { IsReferenceType: true })
            return this;
        bool runsNoUserCode = sum.Type.SpecialType != SpecialType.System_String
            || sum.ChildOperations.All(part => LibraryPurity.IsInert(part.Unconverted().Type));
        return Note(runsNoUserCode ? Effects.Costs : Effects.Unknown);
    }

    private EffectScan AddLoop(IForEachLoopOperation loop)
    {
        if (loop.Syntax is ForEachVariableStatementSyntax syntax)
            AddDeconstruction(loop.SemanticModel.GetDeconstructionInfo(syntax));
        ForEachStatementInfo info =
            loop.SemanticModel.GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax);
        return AddCall(info.ElementConversion.MethodSymbol, null).Note(
            LibraryPurity.IsKnownSequence(loop.Collection) ? Effects.Computes : Effects.Unknown);
    }

    private EffectScan AddDeconstruction(DeconstructionInfo info) =>
        info.Nested.Aggregate(
            AddCall(info.Method, null).AddCall(info.Conversion?.MethodSymbol, null),
            (scan, nested) => scan.AddDeconstruction(nested));

    /// <summary>
    /// What runs besides the body of a constructor: the initializers, and the constructor of the base class.
    /// </summary>
    private void AddConstruction(IMethodSymbol constructor)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        IEnumerable<IOperation> initializers = type.GetMembers()
            .Where(member => !member.IsStatic)
            .Select(bodies.InitializerOf)
            .OfType<IOperation>();
        foreach (IOperation initializer in initializers)
            Add(initializer);
        if (type.BaseType is not { SpecialType: SpecialType.None } parent
            || bodies.Of(constructor) is IConstructorBodyOperation { Initializer: not null })
            return;
        // The arguments of a primary constructor's base are not worth following.
        bool passesArguments = constructor.Declaration()
            is TypeDeclarationSyntax { BaseList.Types: [PrimaryConstructorBaseTypeSyntax, ..] };
        IMethodSymbol? inherited =
            parent.InstanceConstructors.FirstOrDefault(candidate => candidate.Parameters.IsEmpty);
        _ = passesArguments || inherited is null ? Note(Effects.Unknown) : AddCall(inherited, null);
    }
}
