using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Small questions about the members and operations that lowering meets.</summary>
internal static class Members
{
    private const int DeepestStruct = 8;

    public static IMethodSymbol Definition(this IMethodSymbol method) =>
        method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;

    /// <summary>The receiver of an instance member of an extension block.</summary>
    public static IParameterSymbol? ExtensionParameter(this IMethodSymbol method) =>
        method.IsStatic ? null : method.ContainingType?.ExtensionParameter;

    /// <summary>
    /// The static method that a member of an extension block is compiled to, or any other method as it is.
    /// </summary>
    public static IMethodSymbol Implementation(this IMethodSymbol method)
    {
        if (method.AssociatedExtensionImplementation is not { } implementation)
            return method;
        ITypeSymbol[] arguments = [.. method.ContainingType.TypeArguments, .. method.TypeArguments];
        return implementation.IsGenericMethod ? implementation.ConstructedFrom.Construct(arguments) : implementation;
    }

    /// <summary>A word for what the method gives.</summary>
    public static string PlainName(this IMethodSymbol method) => method switch
    {
        { AssociatedSymbol: IPropertySymbol property } => property.IsIndexer ? "item" : property.Name,
        { MethodKind: MethodKind.Constructor } => method.ContainingType.Name,
        { MethodKind: MethodKind.UserDefinedOperator or MethodKind.Conversion } => method.Name["op_".Length..],
        { MethodKind: MethodKind.AnonymousFunction } => "lambda",
        _ => method.Name,
    };

    /// <summary>Whether a call on a receiver of that type may run another method.</summary>
    public static bool CanBeOverridden(this IMethodSymbol method, ITypeSymbol? receiver) =>
        (method.IsVirtual || method.IsAbstract || method.IsOverride)
            && !method.IsSealed
            && !method.ContainingType.IsSealed
            && (receiver is not { IsSealed: true } || method.ContainingType.TypeKind == TypeKind.Interface);

    /// <summary>Whether a call may change the struct that it is made on.</summary>
    public static bool MayChangeReceiver(this IMethodSymbol method, ITypeSymbol receiver) =>
        method.ExtensionParameter() is { } extended
            ? extended.RefKind == RefKind.Ref
            : MayBeMutableStruct(receiver) && !method.IsReadOnly && receiver.WithoutNullable().SameAs(receiver);

    private static bool MayBeMutableStruct(ITypeSymbol type) =>
        type is { IsReferenceType: false, IsReadOnly: false, SpecialType: SpecialType.None }
            && type.TypeKind != TypeKind.Enum;

    /// <summary>Whether a reference that it is passed could still be in use after it has returned.</summary>
    public static bool MayRetainReferences(this IMethodSymbol method) => method.RefKind != RefKind.None
        || method.ReturnType.IsRefLikeType
        || (method.ContainingType.IsRefLikeType && !method.IsStatic && !method.IsReadOnly)
        || (method.ContainingType.IsRefLikeType && method.MethodKind == MethodKind.Constructor)
        || method.Parameters.Any(
            parameter => parameter is { Type.IsRefLikeType: true, RefKind: RefKind.Ref or RefKind.Out });

    /// <summary>Whether it comes from a library's assembly, and lies under that library's root namespace.</summary>
    public static bool IsInLibrary(this ISymbol symbol, string root)
    {
        INamespaceSymbol? space = symbol.ContainingNamespace;
        while (space?.ContainingNamespace is { IsGlobalNamespace: false } outer)
            space = outer;
        return space?.Name == root && !symbol.ContainingAssembly.Locations.Any(location => location.IsInSource);
    }

    /// <summary>Whether it is an accessor that does nothing but get or set the field behind its property.</summary>
    public static bool IsAutomatic(this IMethodSymbol method)
    {
        if (method is not { AssociatedSymbol: IPropertySymbol, IsAbstract: false, IsExtern: false })
            return false;
        return method.Definition().Declaration() is { } syntax
            ? syntax is ParameterSyntax or AccessorDeclarationSyntax { Body: null, ExpressionBody: null }
                && method.AssociatedSymbol.BackingField() is not null
            : method.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "CompilerGeneratedAttribute");
    }

    /// <summary>An override need not repeat both accessors.</summary>
    public static IMethodSymbol? Accessor(this IPropertySymbol property, bool isSetter) =>
        (isSetter ? property.SetMethod : property.GetMethod) ?? property.OverriddenProperty?.Accessor(isSetter);

    public static ISymbol? MemberNamed(this INamedTypeSymbol type, string name) =>
        type.SelfAndBases().SelectMany(each => each.GetMembers(name)).FirstOrDefault();

    public static IMethodSymbol? CopyConstructor(this ITypeSymbol record) =>
        (record as INamedTypeSymbol)?.InstanceConstructors.FirstOrDefault(
            candidate => candidate.Parameters is [{ } only] && only.Type.SameAs(record));

    public static bool Declares(this Bodies bodies, INamedTypeSymbol type) =>
        type.ContainingAssembly.SameAs(bodies.Compilation.Assembly);

    /// <summary>The value that the declaration of a field or property gives it.</summary>
    public static IOperation? InitializerOf(this Bodies bodies, ISymbol member)
    {
        SyntaxNode? declaration = ((member as IPropertySymbol)?.PartialImplementationPart ?? member).Declaration();
        EqualsValueClauseSyntax? clause = (declaration as VariableDeclaratorSyntax)?.Initializer
            ?? (declaration as PropertyDeclarationSyntax)?.Initializer;
        return clause is null
            ? null
            : (bodies.ModelFor(clause.SyntaxTree).GetOperation(clause) as ISymbolInitializerOperation)?.Value;
    }

    public static bool IsOfConstructor(this IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor };

    public static bool IsOfPrimaryConstructor(this IParameterSymbol parameter) =>
        parameter.IsOfConstructor() && parameter.ContainingSymbol.Declaration() is TypeDeclarationSyntax;

    /// <summary>Whether it is the field in which C# keeps a parameter of a primary constructor.</summary>
    public static bool HoldsParameter(this IFieldSymbol field) =>
        field.IsImplicitlyDeclared && field.Name.EndsWith(">P", StringComparison.Ordinal);

    /// <summary>The field behind a property, or behind a parameter of a primary constructor.</summary>
    public static IFieldSymbol? BackingField(this ISymbol member) =>
        member.ContainingType.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field =>
            member is IParameterSymbol
                ? field.HoldsParameter() && field.MemberName() == member.Name
                : field.AssociatedSymbol.SameAs(member));

    public static bool HoldsInlineArray(this ITypeSymbol type, int depth = 0) => type.IsInlineArray()
        || (type is { IsValueType: true, SpecialType: SpecialType.None } && depth < DeepestStruct
            && type.GetMembers()
                .OfType<IFieldSymbol>()
                .Any(field => !field.IsStatic && field.Type.HoldsInlineArray(depth + 1)));

    /// <summary>The type of a local or a parameter. A method stands for its receiver.</summary>
    public static ITypeSymbol VariableType(this ISymbol variable) => variable switch
    {
        ILocalSymbol local => local.Type,
        IParameterSymbol parameter => parameter.Type,
        _ => variable.ContainingType,
    };

    /// <summary>The local or parameter that an operation is.</summary>
    public static ISymbol? Variable(this IOperation? operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IDeclarationExpressionOperation declaration => declaration.Expression.Variable(),
        _ => null,
    };

    /// <summary>Whether the operation's value goes nowhere.</summary>
    public static bool IsStatement(this IOperation operation) => operation.Parent switch
    {
        IConditionalAccessOperation access => access.WhenNotNull == operation && access.IsStatement(),
        var parent => parent is IExpressionStatementOperation or IObjectOrCollectionInitializerOperation,
    };

    public static bool IsNullLiteral(this IOperation operation) =>
        operation.ConstantValue is { HasValue: true, Value: null }
        || (operation is IConversionOperation { OperatorMethod: null } conversion
            && conversion.Operand.IsNullLiteral());

    /// <summary>What is converted, if C# converts it without being asked and without calling anything.</summary>
    public static IOperation Unconverted(this IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true, OperatorMethod: null, Operand: { Type: { } } operand }
            ? operand
            : operation;

    /// <summary>The lambda or local function that the operation stands in, as far up as another operation.</summary>
    public static IOperation? FunctionAround(this IOperation operation, IOperation? within = null)
    {
        for (IOperation? outer = operation; outer is not null && outer != within?.Parent; outer = outer.Parent)
        {
            if (outer is IAnonymousFunctionOperation or ILocalFunctionOperation)
                return outer;
        }
        return null;
    }

    /// <summary>
    /// An operation and all inside it, but for the operands of <c>nameof</c>, which are never evaluated.
    /// </summary>
    public static IEnumerable<IOperation> Evaluated(this IOperation operation)
    {
        var pending = new Stack<IOperation>([operation]);
        while (pending.Count > 0)
        {
            IOperation next = pending.Pop();
            yield return next;
            if (next is INameOfOperation)
                continue;
            foreach (IOperation child in next.ChildOperations.Reverse())
                pending.Push(child);
        }
    }
}
