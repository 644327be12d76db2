using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>How the doubles lie in the types that a differentiated body can use.</summary>
internal static class Layout
{
    private const int DeepestNesting = 8;

    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    /// <summary>Of an array or span.</summary>
    public static ITypeSymbol? ElementType(this ITypeSymbol type) =>
        type is IArrayTypeSymbol array ? array.ElementType
            : type.IsSpanOf(out ITypeSymbol element, out _) ? element
            : null;

    /// <summary>
    /// The fields of a type that behaves as a value: a tuple, or the user's struct or immutable class. Otherwise empty.
    /// </summary>
    public static IReadOnlyList<IFieldSymbol> Fields(this ITypeSymbol type)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
            return tuple.TupleElements;
        if (type is not INamedTypeSymbol
            {
                DeclaringSyntaxReferences.Length: > 0,
                IsGenericType: false,
                IsAbstract: false,
                TypeKind: TypeKind.Struct or TypeKind.Class
            } named
            || named.GetAttributes()
                .Any(attribute => attribute.AttributeClass?.Name is "InlineArrayAttribute" or "StructLayoutAttribute"))
        {
            return [];
        }
        IFieldSymbol[] fields = [.. named.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic)];
        if (fields.Any(
            field => field.IsFixedSizeBuffer || (field.RefKind != RefKind.None && !field.Type.FitsInCells())))
            return [];
        return named.IsValueType || (named.BaseType?.SpecialType == SpecialType.System_Object && fields.All(IsSetOnce))
            ? fields
            : [];
    }

    /// <summary>The name by which the source knows a field.</summary>
    public static string MemberName(this IFieldSymbol field) =>
        field.AssociatedSymbol?.Name ?? field.Name.Split('<', '>').First(part => part.Length > 0);

    /// <summary>The number of doubles in a type that holds nothing else, or else 0.</summary>
    public static int Stride(this ITypeSymbol type, int depth = 0) => type.IsDouble() ? 1
        : depth < DeepestNesting
            && type.Fields().Select(field => field.Stride(depth + 1)).ToList() is var sizes
            && !sizes.Contains(0) ? sizes.Sum()
        : 0;

    public static bool IsFlatArray(this ITypeSymbol type) =>
        type is not IArrayTypeSymbol { Rank: > 2 } && type.ElementType()?.Stride() > 0;

    public static bool IsJagged(this ITypeSymbol type) =>
        type is IArrayTypeSymbol { Rank: 1, ElementType: IArrayTypeSymbol { Rank: 1 } row }
            && (row.IsFlatArray() || row.IsJagged());

    public static bool CanBeActive(this ITypeSymbol? type, int depth = 0) => type is not null
        && (type.IsDouble() || type.IsFlatArray() || type.IsJagged()
            || (depth < DeepestNesting
                && type.Fields().Any(field => field.Type.CanBeActive(depth + 1))
                && !type.Contains(type, 0)));

    /// <summary>
    /// Whether a copy of a value still shares memory with it that can be active: an array, or what a ref field refers
    /// to.
    /// </summary>
    public static bool HoldsArrays(this ITypeSymbol? type) => type.CanBeActive()
        && (type!.ElementType() is not null
            || type!.Fields().Any(field => field.RefKind != RefKind.None || field.Type.HoldsArrays()));

    /// <summary>Whether a reference to it can be active, as a reference to some cells.</summary>
    public static bool FitsInCells(this ITypeSymbol type) => type.IsValueType && type.Stride() > 0;

    public static ITypeSymbol WithoutNullable(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T, TypeArguments: [{ } underlying] }
            ? underlying
            : type;

    public static bool IsInlineArray(this ITypeSymbol type) =>
        type is { IsValueType: true, SpecialType: SpecialType.None } && type.InlineLength() is not null;

    public static int? InlineLength(this ITypeSymbol type) => type.GetAttributes()
        .FirstOrDefault(attribute =>
            attribute.AttributeClass?.Name == "InlineArrayAttribute")?.ConstructorArguments.FirstOrDefault().Value as int?;

    /// <summary>Whether its memory is its doubles in the order of their declaration.</summary>
    public static bool IsBlittable(this ITypeSymbol type) => type.IsDouble()
        || (type is { IsValueType: true, IsTupleType: false, IsRefLikeType: false }
            && type.Stride() > 0
            && type.DeclaresFieldsInOnePart()
            && type.Fields().All(field => field.Type.IsBlittable()));

    /// <summary>
    /// The compiler does not mark a field as read-only if a getter names it, even one that only reads it.
    /// </summary>
    private static bool IsSetOnce(IFieldSymbol field) => field.IsReadOnly
        || (field.AssociatedSymbol is IPropertySymbol { SetMethod: null or { IsInitOnly: true }, GetMethod: { } getter }
            && field.Type.IsDouble()
            && getter.Declaration()?.DescendantNodes().OfType<FieldExpressionSyntax>().All(IsOnlyRead) == true);

    private static bool IsOnlyRead(FieldExpressionSyntax use) => use.Parent switch
    {
        ArgumentSyntax argument => argument is { RefKindKeyword.RawKind: 0, Parent: ArgumentListSyntax },
        PrefixUnaryExpressionSyntax prefix => prefix.IsKind(SyntaxKind.UnaryMinusExpression),
        var other => other is BinaryExpressionSyntax or ConditionalExpressionSyntax or ArrowExpressionClauseSyntax
            or ReturnStatementSyntax,
    };

    private static int Stride(this IFieldSymbol field, int depth) =>
        field.RefKind == RefKind.None ? field.Type.Stride(depth) : 0;

    private static bool Contains(this ITypeSymbol type, ITypeSymbol sought, int depth) =>
        depth > DeepestNesting
            || type.Fields().Any(field => field.Type.SameAs(sought) || field.Type.Contains(sought, depth + 1));
}
