using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdAnalyzers;

/// <summary>Finds what a tagged method or its rules read that may have changed by the time they run again in a sweep.</summary>
internal sealed class MutableStateFinder(IMethodSymbol tagged, Bodies bodies, bool remembersCalls)
{
    private const int DeepestCall = 16;
    private readonly HashSet<ISymbol> visited = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> reported = new(SymbolEqualityComparer.Default);

    public IEnumerable<Finding> Find(List<IMethodSymbol> rules) => rules.Prepend(tagged).SelectMany(method =>
        Reads(method, isOnReceiver: true, depth: 0).Select(read => new Finding(Mistake.MutableState, read.At.Syntax.GetLocation(),
            $"'{method.Name}' reads '{read.State.ContainingType.Name}.{read.State.Name}', which can change between recording and a sweep, and the derivative would then be wrong. " +
            "Pass the value as a parameter, or make it readonly")));

    /// <summary>Counting calls, or any other write whose old value goes nowhere, cannot change a result.</summary>
    public static bool IsOnlyWritten(IOperation reference) => reference.Parent switch
    {
        ISimpleAssignmentOperation assignment => assignment.Target == reference,
        ICompoundAssignmentOperation { Parent: IExpressionStatementOperation } assignment => assignment.Target == reference,
        IIncrementOrDecrementOperation { Parent: IExpressionStatementOperation } or INameOfOperation => true,
        IArgumentOperation { Parent: IInvocationOperation { Parent: IExpressionStatementOperation, TargetMethod.ContainingType.Name: "Interlocked" } } => true,
        _ => false,
    };

    private static bool IsAmbient(ISymbol member) =>
        (member.ContainingType.Is("System", "DateTime") || member.ContainingType.Is("System", "DateTimeOffset")) && member.Name is "Now" or "UtcNow" or "Today";

    private static bool IsWrite(SyntaxNode name)
    {
        SyntaxNode node = name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;
        while (node.Parent is ArgumentSyntax { Parent: TupleExpressionSyntax tuple })
            node = tuple;
        return node.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left == node,
            ArgumentSyntax argument => argument.RefKindKeyword.Text is "ref" or "out",
            PrefixUnaryExpressionSyntax prefix => prefix.OperatorToken.Text is "++" or "--",
            PostfixUnaryExpressionSyntax postfix => postfix.OperatorToken.Text is "++" or "--",
            _ => node.Parent is RefExpressionSyntax,
        };
    }

    /// <summary>Each read once, at the place in this method's body that leads to it.</summary>
    private IEnumerable<(ISymbol State, IOperation At)> Reads(IMethodSymbol method, bool isOnReceiver, int depth)
    {
        if (depth > DeepestCall || !visited.Add(method.OriginalDefinition) || (depth > 0 && method.Tag() is not null) || bodies.Of(method) is not { } body)
            yield break;
        foreach (IOperation operation in body.Descendants())
        {
            bodies.Cancellation.ThrowIfCancellationRequested();
            (ISymbol? member, IOperation? instance) = operation switch
            {
                IMemberReferenceOperation reference and (IFieldReferenceOperation or IPropertyReferenceOperation) when !IsOnlyWritten(reference) => (reference.Member, reference.Instance),
                IInvocationOperation call => (call.TargetMethod, call.Instance),
                IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor }, ContainingType.IsReferenceType: true } captured }
                    when isOnReceiver && !IsOnlyWritten(operation) => (captured, null),
                _ => ((ISymbol?)null, (IOperation?)null),
            };
            if (member is null)
                continue;
            bool isShared = member.IsStatic || member is IParameterSymbol || IsShared(instance, isOnReceiver)
                || (depth == 0 && instance is IParameterReferenceOperation && member.ContainingType.Is("System", "Random"));
            if ((member as IMethodSymbol ?? (member as IPropertySymbol)?.GetMethod) is { } callee && bodies.Of(callee) is not null)
            {
                foreach ((ISymbol state, _) in Reads(callee, isShared && !member.IsStatic || (isOnReceiver && instance is IInstanceReferenceOperation), depth + 1))
                    yield return (state, operation);
            }
            else if (isShared && !IsCopiedWithReceiver(instance) && CanChange(member) && reported.Add(member))
            {
                yield return (member, operation);
            }
        }
    }

    /// <summary>Whether the object is the receiver, a static, or something that those hold.</summary>
    private static bool IsShared(IOperation? instance, bool isOnReceiver) => instance switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => isOnReceiver,
        IMemberReferenceOperation reference => reference.Member.IsStatic || IsShared(reference.Instance, isOnReceiver),
        IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } => isOnReceiver,
        _ => false,
    };

    /// <summary>A struct changes only with what holds it, which is judged by itself. A block keeps its own copy of a struct receiver.</summary>
    private static bool IsCopiedWithReceiver(IOperation? instance) => instance?.Type?.IsValueType == true;

    private bool CanChange(ISymbol member) => member switch
    {
        IMethodSymbol method => !remembersCalls && method.ContainingType.Is("System", "Random") && !method.IsStatic,
        IFieldSymbol field => !field.IsConst && !field.IsReadOnly && (field.DeclaredAccessibility != Accessibility.Private || IsAssignedLater(field)),
        IPropertySymbol { IsIndexer: false, SetMethod: { IsInitOnly: false } setter } property =>
            setter.DeclaredAccessibility != Accessibility.Private || IsAssignedLater(property),
        IParameterSymbol => IsAssignedLater(member),
        _ => !remembersCalls && IsAmbient(member),
    };

    /// <summary>A private member that only constructors set is as good as readonly.</summary>
    private bool IsAssignedLater(ISymbol member) => member.ContainingType.DeclaringSyntaxReferences
        .SelectMany(reference => reference.GetSyntax(bodies.Cancellation).DescendantNodes().OfType<IdentifierNameSyntax>())
        .Any(name => name.Identifier.ValueText == member.Name && IsWrite(name)
            && (name.FirstAncestorOrSelf<ConstructorDeclarationSyntax>() is not { } constructor || constructor.Modifiers.Any(modifier => modifier.Text == "static") != member.IsStatic)
            && bodies.Compilation.ContainsSyntaxTree(name.SyntaxTree)
            && bodies.ModelFor(name.SyntaxTree).GetSymbolInfo(name).Symbol?.OriginalDefinition.SameAs(member.OriginalDefinition) == true);
}
