using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>
/// What code in a generated part of the tagged method's type can name, and what it can reach through an accessor.
/// </summary>
internal sealed class Visibility(Compilation compilation, INamedTypeSymbol container)
{
    private readonly Dictionary<ITypeSymbol, bool> nameable = new(SymbolEqualityComparer.Default);

    public INamedTypeSymbol Container => container;

    public bool IsInGenericType => container.IsGenericType;

    public bool CanName(ITypeSymbol type) => nameable.GetOrAdd(type, () => CanName(type, container));

    public void RequireName(ITypeSymbol type, SyntaxNode at)
    {
        if (!CanName(type))
            throw Refusals.Unnameable(type, container, at);
    }

    public bool CanCall(IMethodSymbol method, Expr? receiver) => CanUse(method, TypeOf(receiver));

    public bool CanUse(IFieldSymbol field, Expr? receiver) => CanUse(field, TypeOf(receiver));

    /// <summary>Whether it can be written by its name.</summary>
    public bool CanUse(ISymbol member, ITypeSymbol? receiver)
    {
        if (member is IFieldSymbol { IsImplicitlyDeclared: true, CorrespondingTupleField: null })
            return false;
        bool isConstructor = member is IMethodSymbol { MethodKind: MethodKind.Constructor };
        if ((member.IsStatic || isConstructor) && !CanName(member.ContainingType))
            return false;
        ITypeSymbol? through = isConstructor ? member.ContainingType : member.IsStatic ? null : receiver;
        return compilation.IsSymbolAccessibleWithin(member, container, through);
    }

    /// <summary>Whether it can be used by its name, or else through an accessor.</summary>
    public bool CanReach(ISymbol member, ITypeSymbol? receiver) => CanUse(member, receiver) || HasAccessor(member);

    /// <summary>Whether it is the field behind a parameter of the container's primary constructor.</summary>
    public bool IsOwnParameter(IFieldSymbol field) => field.HoldsParameter() && field.ContainingType.SameAs(container);

    private static ITypeSymbol? TypeOf(Expr? receiver) => (receiver?.Type as UserType)?.Symbol;

    private bool HasAccessor(ISymbol member)
    {
        bool isGenericOrLocal = member.ContainingType.IsGenericType
            || member is IMethodSymbol { IsGenericMethod: true }
            || member is IMethodSymbol { MethodKind: MethodKind.LocalFunction };
        if (isGenericOrLocal)
            return false;
        IEnumerable<ITypeSymbol> signature = member is IMethodSymbol method
            ? method.Parameters.Select(parameter => parameter.Type).Append(method.ReturnType)
            : [((IFieldSymbol)member).Type];
        // The accessors of a generic type stand outside it.
        ISymbol place = IsInGenericType ? compilation.Assembly : container;
        return signature.Concat(member.IsStatic ? [] : [member.ContainingType]).All(type => CanName(type, place));
    }

    private bool CanName(ITypeSymbol type, ISymbol within) =>
        type.Parts().All(part => HasUsableName(part) && compilation.IsSymbolAccessibleWithin(part, within));

    private static bool HasUsableName(ITypeSymbol type) =>
        type is { IsAnonymousType: false }
            && type.TypeKind is not (TypeKind.Error or TypeKind.Pointer or TypeKind.FunctionPointer)
            && type is not INamedTypeSymbol { TypeKind: TypeKind.Delegate, CanBeReferencedByName: false }
            && !(type as INamedTypeSymbol).SelfAndOuter().Any(outer => outer.IsFileLocal);
}
