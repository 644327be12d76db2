using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>
/// A struct, record or tuple of doubles, or an array of those, in the signature of a differentiated body.
/// Generated code takes it as a flat vector.
/// </summary>
internal sealed class RecordType
{
    public const string Helpers = "global::AdGen.CompilerServices.FlatStructs";

    private readonly ITypeSymbol one;

    private RecordType(ITypeSymbol type, RefKind refKind)
    {
        Type = type;
        RefKind = refKind;
        one = type.ElementType() ?? type;
    }

    public ITypeSymbol Type { get; }

    /// <summary>How the method itself takes it.</summary>
    public RefKind RefKind { get; }

    public bool IsMany => !ReferenceEquals(one, Type);

    /// <summary>Whether its flat form is a view, so that writes to it need no copying back.</summary>
    public bool IsView => one.IsBlittable();

    public int Stride => one.Stride();

    public string Element => one.Source();

    /// <summary>The type of a value of its own, which is never a span.</summary>
    public string Natural => IsMany ? Element + "[]" : Element;

    public static RecordType? Of(ITypeSymbol type, RefKind refKind = RefKind.None)
    {
        ITypeSymbol one = type.ElementType() ?? type;
        bool fits = type is not IArrayTypeSymbol { Rank: > 1 }
            && !one.IsDouble()
            && one.Stride() > 0
            && CanRebuild(one);
        return fits ? new RecordType(type, refKind) : null;
    }

    /// <summary>The flat form, as something that converts to a span.</summary>
    public string Flatten(string value, string op)
    {
        if (IsView)
            return IsMany ? $"{op}.Fields<{Element}>({value})" : $"{op}.FieldsOf(in {value})";
        if (!IsMany)
            return $"[{string.Join(", ", Members(one, value, op))}]";
        return $"{Helpers}.Flatten<{Element}>({value}, static item => [{string.Join(", ", Members(one, "item", op))}])";
    }

    /// <summary>The flat form as a new array.</summary>
    public string FlatCopy(string value, string op) =>
        IsView ? $"{Helpers}.Copy({Flatten(value, op)})" : $"(double[]){Flatten(value, op)}";

    public string Rebuild(string flat, string op)
    {
        if (!IsMany)
            return Build(one, flat, 0);
        if (IsView)
            return $"{op}.Structs<{Element}>({flat})";
        return $"{Helpers}.Rebuild<{Element}>({flat}, {Stride}, static fields => {Build(one, "fields", 0)})";
    }

    private static string Build(ITypeSymbol type, string flat, int offset)
    {
        if (type.IsDouble())
            return $"{flat}[{offset}]";
        if (type.IsBlittable())
            return $"{Helpers}.One<{type.Source()}>({flat}{(offset == 0 ? "" : $", {offset}")})";
        List<string> parts = [];
        foreach (IFieldSymbol field in type.Fields())
        {
            parts.Add(Build(field.Type, flat, offset));
            offset += field.Type.Stride();
        }
        if (type.IsTupleType)
            return parts.Count == 1 ? $"global::System.ValueTuple.Create({parts[0]})" : $"({string.Join(", ", parts)})";
        string name = type.WithNullableAnnotation(NullableAnnotation.None).Source();
        if (HasMatchingConstructor(type))
            return $"new {name}({string.Join(", ", parts)})";
        return $"new {name} {{ {string.Join(", ", type.Fields().Zip(parts, (field, part) => $"{NameOf(field)} = {part}"))} }}";
    }

    private static IEnumerable<string> Members(ITypeSymbol type, string value, string op)
    {
        if (type.IsDouble())
            return [value];
        // Its fields may be private.
        if (type.IsBlittable() && !IsOpen(type))
            return [$".. {op}.Fields<{type.Source()}>(new[] {{ {value} }})"];
        return type.Fields().SelectMany(field => Members(field.Type, $"{value}.{NameOf(field)}", op));
    }

    private static string NameOf(IFieldSymbol field) => Identifiers.Escape(field.MemberName());

    private static bool CanRebuild(ITypeSymbol type) => type.IsBlittable() || IsOpen(type);

    /// <summary>
    /// Whether any code of the project can read all its fields, and make one with given values in them.
    /// </summary>
    private static bool IsOpen(ITypeSymbol type) =>
        type.Fields().All(field => IsVisible(field.AssociatedSymbol ?? field) && CanRebuild(field.Type))
        && (type.IsTupleType || HasMatchingConstructor(type) || CanBeInitialized(type));

    private static bool CanBeInitialized(ITypeSymbol type) =>
        type.Fields().All(CanBeSet)
        && ((INamedTypeSymbol)type).InstanceConstructors.Any(
            constructor => constructor.Parameters.IsEmpty && IsVisible(constructor));

    private static bool CanBeSet(IFieldSymbol field) =>
        field.AssociatedSymbol is IPropertySymbol property
            ? property.SetMethod is { } setter && IsVisible(setter)
            : !field.IsReadOnly;

    private static bool IsVisible(ISymbol symbol) =>
        symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Internal
            or Accessibility.ProtectedOrInternal;

    // Only a positional record's constructor is known to store its arguments as they are.
    private static bool HasMatchingConstructor(ITypeSymbol type) =>
        type.IsRecord && type.Fields().All(field => field.AssociatedSymbol?.Declaration() is ParameterSyntax);
}
