using AdGenerator.Model;

namespace AdGenerator.Reading;

/// <summary>A struct, record or tuple of doubles, or an array of structs, in the signature of a differentiated body. Generated code takes it as a flat vector.</summary>
internal sealed class RecordType
{
    public const string Helpers = "global::AdGen.CompilerServices.FlatStructs";

    private readonly ITypeSymbol one;

    private RecordType(ITypeSymbol type) => (Type, one) = (type, type.ElementType() ?? type);

    /// <summary>How the method itself takes it.</summary>
    public RefKind RefKind { get; set; }

    public ITypeSymbol Type { get; }

    public bool IsMany => !ReferenceEquals(one, Type);

    /// <summary>Whether its flat form is a view, so that writes to it need no copying back.</summary>
    public bool IsView => one.IsBlittable();

    public int Stride => one.Stride();

    public string Element => one.Source();

    /// <summary>The type of a value of its own, which is never a span.</summary>
    public string Natural => IsMany ? Element + "[]" : Element;

    public static RecordType? Of(ITypeSymbol type) =>
        (type.ElementType() is { } element ? type is not IArrayTypeSymbol { Rank: > 1 } && !element.IsDouble() && element.IsBlittable() : !type.IsDouble() && CanRebuild(type))
            ? new RecordType(type)
            : null;

    public string Flatten(string value, string op) => IsMany ? $"{op}.Fields<{Element}>({value})" : IsView ? $"{op}.FieldsOf(in {value})" : $"[{string.Join(", ", Members(one, value))}]";

    /// <summary>The flat form as a new array.</summary>
    public string FlatCopy(string value, string op) => IsView ? $"{Helpers}.Copy({Flatten(value, op)})" : $"(double[]){Flatten(value, op)}";

    public string Rebuild(string flat, string op)
    {
        int next = 0;
        return IsView ? $"{(IsMany ? op + ".Structs" : Helpers + ".One")}<{Element}>({flat})" : Build(one);

        string Build(ITypeSymbol type)
        {
            if (type.IsDouble())
                return $"{flat}[{next++}]";
            IEnumerable<string> parts = [.. type.Fields().Select(field => Build(field.Type))];
            return type.IsTupleType ? $"({string.Join(", ", parts)})"
                : HasMatchingConstructor(type) ? $"new {type.Source()}({string.Join(", ", parts)})"
                : $"new {type.Source()} {{ {string.Join(", ", type.Fields().Zip(parts, (field, part) => $"{Identifiers.Escape(field.MemberName())} = {part}"))} }}";
        }
    }

    private static IEnumerable<string> Members(ITypeSymbol type, string value) =>
        type.IsDouble() ? [value] : type.Fields().SelectMany(field => Members(field.Type, $"{value}.{Identifiers.Escape(field.MemberName())}"));

    private static bool CanRebuild(ITypeSymbol type) => type.IsBlittable() || (type.Stride() > 0 && IsOpen(type));

    private static bool IsOpen(ITypeSymbol type) => type.IsDouble()
        || (type.Fields().All(field => (field.AssociatedSymbol ?? field).DeclaredAccessibility == Accessibility.Public && IsOpen(field.Type))
            && (type.IsTupleType || HasMatchingConstructor(type) || (type.Fields().All(field => field.AssociatedSymbol is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public })
                && ((INamedTypeSymbol)type).InstanceConstructors.Any(constructor => constructor is { Parameters: [], DeclaredAccessibility: Accessibility.Public }))));

    // Only a positional record's constructor is known to store its arguments as they are.
    private static bool HasMatchingConstructor(ITypeSymbol type) => type.IsRecord
        && type.Fields().All(field => field.AssociatedSymbol?.Declaration() is Microsoft.CodeAnalysis.CSharp.Syntax.ParameterSyntax);
}
