namespace AdGenerator.Reading;

/// <summary>How the doubles lie in the types that a differentiated body can use.</summary>
internal static class Layout
{
    private const int DeepestNesting = 8;

    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    /// <summary>Of an array or span.</summary>
    public static ITypeSymbol? ElementType(this ITypeSymbol type) => type is IArrayTypeSymbol array ? array.ElementType : type.IsSpanOf(out ITypeSymbol element, out _) ? element : null;

    /// <summary>The fields of a type that behaves as a value: a tuple, or the user's struct or immutable class. Otherwise empty.</summary>
    public static IReadOnlyList<IFieldSymbol> Fields(this ITypeSymbol type)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
            return tuple.TupleElements;
        if (type is not INamedTypeSymbol { DeclaringSyntaxReferences.Length: > 0, IsGenericType: false, IsAbstract: false, TypeKind: TypeKind.Struct or TypeKind.Class } named
            || named.GetAttributes().Any(attribute => attribute.AttributeClass?.Name is "InlineArrayAttribute" or "StructLayoutAttribute"))
        {
            return [];
        }
        IFieldSymbol[] fields = [.. named.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic)];
        return named.IsValueType || (named.BaseType?.SpecialType == SpecialType.System_Object && fields.All(field => field.IsReadOnly)) ? fields : [];
    }

    /// <summary>The name by which the source knows a field.</summary>
    public static string MemberName(this IFieldSymbol field) => field.AssociatedSymbol?.Name ?? field.Name.Split('<', '>').First(part => part.Length > 0);

    /// <summary>The number of doubles in a type that holds nothing else, or else 0.</summary>
    public static int Stride(this ITypeSymbol type, int depth = 0) => type.IsDouble() ? 1
        : depth < DeepestNesting && type.Fields().Select(field => field.Type.Stride(depth + 1)).ToList() is { Count: > 0 } sizes && !sizes.Contains(0) ? sizes.Sum()
        : 0;

    public static bool IsFlatArray(this ITypeSymbol type) => type is not IArrayTypeSymbol { Rank: > 2 } && type.ElementType()?.Stride() > 0;

    public static bool IsJagged(this ITypeSymbol type) =>
        type is IArrayTypeSymbol { Rank: 1, ElementType: IArrayTypeSymbol { Rank: 1 } row } && (row.IsFlatArray() || row.IsJagged());

    public static bool CanBeActive(this ITypeSymbol? type, int depth = 0) => type is not null
        && (type.IsDouble() || type.IsFlatArray() || type.IsJagged()
            || (depth < DeepestNesting && type.Fields().Any(field => field.Type.CanBeActive(depth + 1)) && !type.Contains(type, 0)));

    public static bool HoldsArrays(this ITypeSymbol? type) => type.CanBeActive() && (type!.ElementType() is not null || type!.Fields().Any(field => field.Type.HoldsArrays()));

    /// <summary>Whether its memory is its doubles in the order of their declaration.</summary>
    public static bool IsBlittable(this ITypeSymbol type) => type.IsDouble()
        || (type is { IsValueType: true, IsTupleType: false, IsRefLikeType: false }
            && type.Stride() > 0
            && type.DeclaresFieldsInOnePart()
            && type.Fields().All(field => field.Type.IsBlittable()));

    private static bool Contains(this ITypeSymbol type, ITypeSymbol sought, int depth) =>
        depth > DeepestNesting || type.Fields().Any(field => field.Type.SameAs(sought) || field.Type.Contains(sought, depth + 1));
}
