using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>
/// Which structs and records version 0.1.0 took as flat vectors. It took the rest as constants, and programs call the
/// overloads that it generated for them. So these rules stay as they are, whatever else comes to be active.
/// </summary>
internal static class FirstRelease
{
    private const int DeepestNesting = 8;

    public static bool Flattened(ITypeSymbol type) =>
        type.ElementType() is { } element ? WasView(element, 0) : WasView(type, 0) || WasRebuilt(type, 0);

    private static bool WasView(ITypeSymbol type, int depth) => type.IsDouble()
        || (type is { IsValueType: true, IsTupleType: false, IsRefLikeType: false }
            && type.DeclaringSyntaxReferences.Count(IsWritten) == 1
            && HasOnly(type, depth, field => WasView(field.Type, depth + 1)));

    private static bool WasRebuilt(ITypeSymbol type, int depth) => type.IsDouble()
        || (HasOnly(
            type, depth, field => IsPublic(field.AssociatedSymbol ?? field) && WasRebuilt(field.Type, depth + 1))
            && (type.IsTupleType || IsPositional(type) || HasPublicSetters(type)));

    private static bool HasOnly(ITypeSymbol type, int depth, Func<IFieldSymbol, bool> fits) =>
        depth < DeepestNesting
            && (type.IsTupleType || HadFields(type))
            && type.Fields() is { Count: > 0 } fields
            && fields.All(fits);

    private static bool HadFields(ITypeSymbol type) =>
        type is INamedTypeSymbol { DeclaringSyntaxReferences.Length: > 0, IsGenericType: false }
        && !type.GetAttributes()
            .Any(attribute => attribute.AttributeClass?.Name is "InlineArrayAttribute" or "StructLayoutAttribute");

    private static bool IsPositional(ITypeSymbol type) =>
        type.IsRecord && type.Fields().All(field => field.AssociatedSymbol?.Declaration() is ParameterSyntax);

    private static bool HasPublicSetters(ITypeSymbol type) =>
        type.Fields()
            .All(field => field.AssociatedSymbol is IPropertySymbol { SetMethod: { } setter } && IsPublic(setter))
        && ((INamedTypeSymbol)type).InstanceConstructors.Any(
            constructor => constructor.Parameters.IsEmpty && IsPublic(constructor));

    private static bool IsPublic(ISymbol symbol) => symbol.DeclaredAccessibility == Accessibility.Public;

    /// <summary>The analyzers also see the parts that the generator has added.</summary>
    private static bool IsWritten(SyntaxReference part) =>
        !part.SyntaxTree.FilePath.Contains("AdGenerator.DifferentiableGenerator");
}
