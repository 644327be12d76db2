using AdGenerator.Model;

namespace AdGenerator.Reading;

/// <summary>Finds out whether methods write to their arguments, following calls through the source.</summary>
internal sealed class WriteFinder(Bodies bodies)
{
    private const int DeepestCall = 16;
    private readonly Dictionary<ISymbol, Effect> known = new(SymbolEqualityComparer.Default);
    private int depth;

    public CancellationToken Cancellation => bodies.Cancellation;

    /// <summary>Whether a value of the type could give access to something that can be written.</summary>
    public static bool CanAlias(ITypeSymbol? type) =>
        type is { SpecialType: not (SpecialType.System_String or SpecialType.System_Void) }
        && (type.IsRefLikeType || type.TypeKind == TypeKind.Pointer || !type.IsUnmanagedType)
        && !IsReadOnlyView(type);

    public Access AccessTo(IParameterSymbol parameter)
    {
        // What was learnt inside a cycle of calls holds only for the question that led there.
        known.Clear();
        return CanAlias(parameter.Type)
            ? EffectOn((IMethodSymbol)parameter.ContainingSymbol, parameter).Access
            : Access.Read;
    }

    /// <summary>What the method that declares a local or parameter does to it, with all its local functions.</summary>
    public Access AccessToCaptured(ISymbol variable) =>
        variable.ContainingSymbol is IMethodSymbol owner && bodies.Of(owner) is { } body
            ? new AliasTracker(this, owner, body).Follow(variable).Access
            : Access.Unproven;

    /// <param name="method">The method called.</param>
    /// <param name="parameter">Where the object goes, or null if it is the receiver.</param>
    public Effect EffectOn(IMethodSymbol method, IParameterSymbol? parameter)
    {
        if (parameter?.GetAttributes().AdGenAttribute("InPlace") is { ConstructorArguments: [{ Value: bool isWritten }] }
            && depth > 0)
            return new Effect(isWritten ? Access.Written : Access.Read, Returns: true);
        method = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        parameter = parameter is null || parameter.Ordinal >= method.Parameters.Length
            ? null
            : method.Parameters[parameter.Ordinal];
        ISymbol key = (ISymbol?)parameter ?? method;
        if (known.TryGetValue(key, out Effect effect))
            return effect;

        IOperation? body = bodies.Of(method);
        if (body is null)
            return method is { MethodKind: MethodKind.Constructor, DeclaringSyntaxReferences.Length: > 0 }
                ? new Effect(Access.Read, Returns: true)
                : LibraryEffects.Of(method, parameter);
        if (depth == DeepestCall
            || (depth > 0
                && (method.IsVirtual || method.IsOverride)
                && !method.IsSealed
                && !method.ContainingType.IsSealed))
            return new Effect(Access.Unproven);

        // A recursive call adds nothing to what the rest of the body does.
        known[key] = new Effect(Access.Read, Returns: true);
        depth++;
        effect = new AliasTracker(this, method, body).Follow(parameter);
        depth--;
        return known[key] = effect;
    }

    private static bool IsReadOnlyView(ITypeSymbol type) =>
        type is INamedTypeSymbol { TypeArguments: [{ } element] } && !CanAlias(element)
        && (type.Is("System", "ReadOnlySpan")
            || type.Is("System", "ReadOnlyMemory")
            || type.OriginalDefinition.SpecialType
            is SpecialType.System_Collections_Generic_IEnumerable_T
            or SpecialType.System_Collections_Generic_IReadOnlyList_T
            or SpecialType.System_Collections_Generic_IReadOnlyCollection_T);
}
