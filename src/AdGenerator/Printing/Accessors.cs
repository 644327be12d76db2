using AdGenerator.Emitting;
using AdGenerator.Model;
using AdGenerator.Reading;

namespace AdGenerator.Printing;

/// <summary>The class through which generated code reaches the private members that an inlined helper uses.</summary>
internal sealed class Accessors(string className, IAssemblySymbol assembly)
{
    private const string Services = "global::System.Runtime.CompilerServices";

    private readonly Identifiers identifiers = new([className]);
    private readonly Dictionary<ISymbol, string> names = new(SymbolEqualityComparer.Default);
    private readonly List<string> declarations = [];

    /// <summary>The class, or nothing if no member was asked for.</summary>
    public IEnumerable<string> Lines(string accessibility) =>
        declarations.Count == 0
            ? []
            : [$"{accessibility} static class {className}", "{", .. declarations.Select(line => "    " + line), "}"];

    /// <summary>A method that gives a reference to the field.</summary>
    public string For(IFieldSymbol field) =>
        Declared(field, field.MemberName(), "Field", $"ref {field.Type.Source()}", [Owner(field)]);

    public string For(IMethodSymbol method)
    {
        IEnumerable<string> parameters = method.Parameters.Select(parameter =>
            $"{Spelling.Modifier(parameter.RefKind)}{parameter.Type.Source()} {Identifiers.Escape(parameter.Name)}");
        return method.MethodKind == MethodKind.Constructor
            ? Declared(method, "New", "Constructor", method.ContainingType.Source(), parameters)
            : Declared(
                method,
                method.Name,
                "Method",
                (method.RefKind == RefKind.None ? "" : "ref ") + method.ReturnType.Source(),
                [Owner(method), .. parameters]);
    }

    private string Declared(
        ISymbol member, string shortName, string kind, string returnType, IEnumerable<string> parameters)
    {
        if (!names.TryGetValue(member, out string? name))
        {
            name = names[member] = identifiers.New($"{member.ContainingType.Name}_{shortName}");
            string target = kind == "Constructor"
                ? kind
                : $"{(member.IsStatic ? "Static" : "")}{kind}, Name = {Spelling.Quote(member.MetadataName)}";
            declarations.Add($"[{Services}.UnsafeAccessor({Services}.UnsafeAccessorKind.{target})]");
            declarations.Add($"internal static extern {returnType} {name}({string.Join(", ", parameters)});");
        }
        return $"{className}.{name}";
    }

    private string Owner(ISymbol member)
    {
        INamedTypeSymbol type = member.ContainingType;
        string name = new Identifiers(
            (member as IMethodSymbol)?.Parameters.Select(parameter => parameter.Name) ?? []).New("owner");
        return member.IsStatic
            ? $"[{Services}.UnsafeAccessorType({Spelling.Quote(RuntimeName(type))})] object? {name}"
            : $"{(type.IsValueType ? "in " : "")}{type.Source()} {name}";
    }

    private string RuntimeName(INamedTypeSymbol type)
    {
        string nested = string.Join("+", type.SelfAndOuter().Reverse().Select(outer => outer.MetadataName));
        string space = type.ContainingNamespace.IsGlobalNamespace
            ? ""
            : type.ContainingNamespace.ToDisplayString().Replace("@", "") + ".";
        return space + nested + (type.ContainingAssembly.SameAs(assembly) ? "" : ", " + type.ContainingAssembly.Name);
    }
}
