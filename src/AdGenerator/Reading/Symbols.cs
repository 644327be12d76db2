using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>Small questions about symbols.</summary>
internal static class Symbols
{
    public const string Tool = "AdGen";

    private static readonly SymbolDisplayFormat SourceFormat = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    private static readonly SymbolDisplayFormat MessageFormat = SymbolDisplayFormat.MinimallyQualifiedFormat;

    /// <summary>The type as generated code must write it.</summary>
    public static string Source(this ITypeSymbol type) => type.ToDisplayString(SourceFormat);

    /// <summary>The type as a message shows it.</summary>
    public static string Brief(this ITypeSymbol type) => type.ToDisplayString(MessageFormat);

    public static bool Is(this ISymbol? symbol, string containingNamespace, string name) =>
        symbol?.Name == name && symbol.ContainingType is null && symbol.IsIn(containingNamespace);

    public static bool IsIn(this ISymbol symbol, string containingNamespace) =>
        symbol.ContainingNamespace?.ToDisplayString() == containingNamespace;

    public static bool SameAs(this ISymbol? symbol, ISymbol? other) =>
        SymbolEqualityComparer.Default.Equals(symbol, other);

    public static AttributeData? AdGenAttribute(this IEnumerable<AttributeData> attributes, string name) =>
        attributes.FirstOrDefault(attribute => attribute.AttributeClass.Is("AdGen", name + "Attribute"));

    public static AttributeData? Tag(this IMethodSymbol method) =>
        method.GetAttributes().AdGenAttribute("Differentiable");

    /// <summary>Analyzers see our own output, which the generator does not. Both must judge the same members.</summary>
    public static bool IsGenerated(this ISymbol symbol) => symbol.GetAttributes().Any(attribute =>
        attribute.AttributeClass?.Name == "GeneratedCodeAttribute"
            && attribute.ConstructorArguments is [{ Value: Tool }, ..]);

    public static IEnumerable<ISymbol> WrittenMembers(this INamedTypeSymbol type, string name) =>
        type.GetMembers(name).Where(member => !member.IsGenerated());

    public static IEnumerable<INamedTypeSymbol> SelfAndBases(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
            yield return type;
    }

    public static IEnumerable<INamedTypeSymbol> SelfAndOuter(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.ContainingType)
            yield return type;
    }

    public static bool IsSpanOf(this ITypeSymbol type, out ITypeSymbol element, out bool isReadOnly)
    {
        isReadOnly = type.Is("System", "ReadOnlySpan");
        element = type is INamedTypeSymbol { TypeArguments: [{ } argument] }
            && (isReadOnly || type.Is("System", "Span"))
            ? argument
            : null!;
        return element is not null;
    }

    /// <summary>Whether it is, or derives from, the MathNet type of doubles with the given name.</summary>
    public static bool IsMathNet(this ITypeSymbol type, string name) => (type as INamedTypeSymbol).SelfAndBases()
        .Any(candidate =>
            candidate.Is("MathNet.Numerics.LinearAlgebra", name)
                && candidate.TypeArguments is [{ SpecialType: SpecialType.System_Double }]);

    /// <summary>Whether it is one of the types that a tape follows.</summary>
    public static bool IsTaped(this ITypeSymbol? type) =>
        type.Is("AdGen", "AdScalar")
            || type.Is("AdGen", "ScalarOrVector")
            || (type as INamedTypeSymbol).SelfAndBases().Any(candidate => candidate.Is("AdGen", "OverloadedType"));

    /// <summary>The type and all that it is built from.</summary>
    public static IEnumerable<ITypeSymbol> Parts(this ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => [type, .. array.ElementType.Parts()],
        INamedTypeSymbol { IsUnboundGenericType: false } named => [type, .. named.TypeArguments.SelectMany(Parts)],
        _ => [type],
    };

    /// <summary>C# defines no order among the fields of different parts of a partial type.</summary>
    public static bool DeclaresFieldsInOnePart(this ITypeSymbol type)
    {
        Location[] fields = [.. type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).Select(Where)];
        return type.DeclaringSyntaxReferences.Length == 1 || type.DeclaringSyntaxReferences.Any(part =>
            fields.All(field => field.SourceTree == part.SyntaxTree && part.Span.Contains(field.SourceSpan)));
    }

    public static Location Where(this ISymbol symbol) => symbol.Locations.FirstOrDefault() ?? Location.None;

    public static SyntaxNode? Declaration(this ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    public static Location WhereType(this IParameterSymbol parameter) =>
        (parameter.Declaration() as ParameterSyntax)?.Type?.GetLocation() ?? parameter.Where();

    public static Location WhereReturnType(this IMethodSymbol method) =>
        (method.Declaration() as MethodDeclarationSyntax)?.ReturnType.GetLocation() ?? method.Where();

    public static bool IsPartial(this TypeDeclarationSyntax declaration) =>
        declaration.Modifiers.Any(SyntaxKind.PartialKeyword);
}
