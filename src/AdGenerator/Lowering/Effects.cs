using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Judges whether code without derivatives can be evaluated again.</summary>
internal sealed class Effects(Bodies bodies)
{
    private static readonly HashSet<string> PureTypes = ["Math", "MathF", "Double", "Single", "Int32", "Int64", "String", "SpecialFunctions", "BitOperations", "Enumerable", "ValueTuple"];
    private static readonly HashSet<string> CheapFunctions = ["Min", "Max", "Abs", "GetLength", "Slice", "AsSpan"];
    private readonly Dictionary<IMethodSymbol, bool> pureMethods = new(SymbolEqualityComparer.Default);

    /// <summary>Set once a call with unknown effects has been seen.</summary>
    public bool SawUnknownCall { get; set; }

    /// <summary>Set once an assignment to a member of an object, or to a static one, has been seen.</summary>
    public bool SawMemberChange { get; private set; }

    /// <summary>The local or parameter that an operation is, or is a field of.</summary>
    public static ISymbol? VariableIn(IOperation? location) => location switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IDeclarationExpressionOperation declaration => VariableIn(declaration.Expression),
        IMemberReferenceOperation { Instance: { Type: { IsValueType: true, IsRefLikeType: false } } instance } => VariableIn(instance),
        _ => null,
    };

    public static bool IsChanged(IOperation location) => AliasTracker.IsAssigned(location)
        || location.Parent is IArgumentOperation { Parameter.RefKind: RefKind.Ref }
        || (location is { Type: { IsValueType: true, IsReadOnly: false, IsRefLikeType: false, SpecialType: SpecialType.None, TypeKind: not TypeKind.Enum } }
            && location.Parent is IInvocationOperation { TargetMethod.IsReadOnly: false });

    /// <param name="operation">The code.</param>
    /// <param name="isDone">Tells the parts of it that have been evaluated beforehand.</param>
    public Purity Of(IOperation operation, Func<SyntaxNode, bool>? isDone = null)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        return operation.ChildOperations.Where(child => isDone?.Invoke(child.Syntax) != true).Select(child => Of(child, isDone)).Append(OfNode(operation)).Max();
    }

    /// <summary>Whether a lambda or method group can change anything outside itself.</summary>
    public bool HasSideEffects(IOperation callback) => callback switch
    {
        IAnonymousFunctionOperation lambda => Of(lambda.Body) == Purity.Effects || ChangesCaptured(lambda.Symbol, lambda.Body, []),
        IMethodReferenceOperation { Method: var method } => OfCall(method) == Purity.Effects || (bodies.Of(method) is { } body && ChangesCaptured(method, body, [])),
        _ => true,
    };

    private bool ChangesCaptured(IMethodSymbol method, IOperation body, HashSet<IOperation> seen) => seen.Add(body) && body.Descendants().Any(part =>
        (IsChanged(part) && VariableIn(part) is { } variable && !variable.ContainingSymbol.SameAs(method))
        || (part is IInvocationOperation { TargetMethod: { MethodKind: MethodKind.LocalFunction } local } && bodies.Of(local) is { } inner && ChangesCaptured(local, inner, seen)));

    private Purity OfNode(IOperation operation) => operation switch
    {
        { ConstantValue.HasValue: true } => Purity.Pure,
        _ when ChangesInstance(operation) => MemberChange(),
        IInvocationOperation call => OfCall(call.TargetMethod),
        IObjectCreationOperation { Constructor: { } constructor } => bodies.Of(constructor) is null ? Purity.Once : (Purity)Math.Max((int)Purity.Once, (int)OfCall(constructor)),
        IArrayCreationOperation or ICollectionExpressionOperation or IThrowOperation or IAnonymousFunctionOperation or IInterpolatedStringOperation or { Kind: OperationKind.None } => Purity.Once,
        IMemberReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation when IsChanged(operation) =>
            VariableIn(operation) is null && (operation as IMemberReferenceOperation)?.Instance is not IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } ? Change(operation) : Purity.Once,
        IPropertyReferenceOperation { Property.Name: "Length" or "IsEmpty", Instance.Type: { } type } when type.ElementType() is not null => Purity.Pure,
        IPropertyReferenceOperation { Property.GetMethod: { } getter } when bodies.Of(getter) is not null => OfCall(getter),
        IPropertyReferenceOperation { Property: { IsStatic: true, DeclaringSyntaxReferences.Length: 0, Name: "Now" or "UtcNow" or "TickCount" or "TickCount64" } } => Unknown(),
        IFieldReferenceOperation or IPropertyReferenceOperation when VariableIn(operation) is not null => Purity.Pure,
        IArrayElementReferenceOperation { Type: IArrayTypeSymbol, Indices: [{ Type.Name: "Range" }] } => Purity.Once,
        IMemberReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation => Purity.ReadsHeap,
        IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } => Purity.ReadsHeap,
        IBinaryOperation { OperatorMethod: not null } or IUnaryOperation { OperatorMethod: not null } => Purity.Once,
        _ => IsChanged(operation) && VariableIn(operation) is not null ? Purity.Once : Purity.Pure,
    };

    private Purity OfCall(IMethodSymbol method)
    {
        if (bodies.Of(method) is { } body)
            return !method.IsVirtual && IsPure(method, body) ? Purity.Once : Unknown();
        bool isArrayMethod = method.ContainingType.IsIn("System") && method.ContainingType.Name is "Array" or "Span" or "ReadOnlySpan" or "MemoryExtensions";
        if (isArrayMethod && method.Parameters.Prepend(null).Any(parameter => LibraryEffects.Of(method, parameter).Access == Model.Access.Written))
            return Purity.Effects;
        if (method.IsStatic && method.ContainingType.IsIn("MathNet.Numerics.Distributions") && Distributions.Find(method.ContainingType.Name, method.Name) is not null)
            return Purity.Once;
        return !isArrayMethod && (!PureTypes.Contains(method.ContainingType.Name) || method.DeclaringSyntaxReferences.Length > 0) ? Unknown()
            : CheapFunctions.Contains(method.Name) && method.ContainingType.Name != "Enumerable" ? Purity.Pure
            : Purity.Once;
    }

    private Purity Change(IOperation location)
    {
        SawMemberChange |= location is IFieldReferenceOperation or IPropertyReferenceOperation { Property.IsIndexer: false }
            && location is not IMemberReferenceOperation { Instance.Type.IsValueType: true };
        return Purity.Effects;
    }

    /// <summary>The two ways to change an instance without naming a member: assigning to this, and to a parameter of its primary constructor.</summary>
    private static bool ChangesInstance(IOperation location) => location is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
        ? IsChanged(location) && location.Parent is not IInvocationOperation
        : IsChanged(location) && VariableIn(location) is IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } constructor }
            && constructor.Declaration() is Microsoft.CodeAnalysis.CSharp.Syntax.TypeDeclarationSyntax;

    private Purity MemberChange()
    {
        SawMemberChange = true;
        return Purity.Effects;
    }

    private Purity Unknown()
    {
        SawUnknownCall = true;
        return Purity.Effects;
    }

    private bool IsPure(IMethodSymbol method, IOperation body)
    {
        if (pureMethods.TryGetValue(method, out bool known))
            return known;
        pureMethods[method] = true;
        return pureMethods[method] = Of(body) != Purity.Effects;
    }
}
