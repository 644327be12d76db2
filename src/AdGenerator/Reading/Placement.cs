using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>
/// Where the generated members of a tagged method go, what they are called, and what is in their way.
/// </summary>
internal sealed class Placement(IMethodSymbol method, SignatureReader signatures)
{
    private readonly INamedTypeSymbol type = method.ContainingType;

    /// <summary>Tagged overloads share a name, so all but the first get a number.</summary>
    public string BlockName =>
        method.Name + "Block" + (EarlierOverloads.Count() is var earlier and > 0 ? $"{earlier + 1}" : "");

    public bool IsPartialThroughout =>
        type.SelfAndOuter()
            .All(outer => outer.Declaration() is TypeDeclarationSyntax declaration && declaration.IsPartial());

    public Container Container => new(
        type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString(),
        [.. type.SelfAndOuter().Reverse().Select(Head)],
        type.Source(),
        type.Name,
        [.. type.SelfAndOuter().SelectMany(outer => outer.TypeParameters).Select(parameter => parameter.Name)]);

    public bool HasWrittenGenericOverload =>
        type.WrittenMembers(method.Name)
            .OfType<IMethodSymbol>()
            .Any(other => other.Arity == 1 && other.Parameters.Length == method.Parameters.Length);

    private IEnumerable<IMethodSymbol> EarlierOverloads =>
        type.WrittenMembers(method.Name)
            .OfType<IMethodSymbol>()
            .TakeWhile(other => !other.SameAs(method.PartialDefinitionPart ?? method))
            .Where(other => other.Tag() is not null);

    public static bool IsElementwise(IMethodSymbol method) => HasOption(method, "Elementwise");

    public static bool HasOption(IMethodSymbol method, string name) =>
        method.Tag()?.NamedArguments.Any(argument => argument.Key == name && argument.Value.Value is true) == true;

    public static bool NamesFirstOrderRule(AttributeData tag) =>
        tag.ConstructorArguments.Any(argument => argument.Value is not null)
            || tag.NamedArguments.Any(argument =>
                argument is { Key: "Derivative" or "Jacobian" or "Tangent" or "Adjoint", Value.Value: not null });

    public static string? WhyUnsupported(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.LocalFunction or MethodKind.AnonymousFunction } =>
            "a local function or lambda cannot have overloads. Make it a method of a partial type",
        { MethodKind: not MethodKind.Ordinary } =>
            "only an ordinary method can have the overload. Move the code into one, and call that",
        { IsGenericMethod: true } => "it has type parameters. Tag a method on double that calls it",
        { IsAsync: true } => "it is async. Tag the synchronous computation inside it",
        { IsAbstract: true } or { IsVirtual: true } =>
            "an override could compute something that the rules do not describe. Tag a method that is not virtual",
        { IsOverride: true } => "C# would prefer the generated overload to the override in existing calls. Tag another method, and call that from the override",
        { IsStatic: false, ContainingType.IsRefLikeType: true } =>
            "a block cannot keep a ref struct. Make the method static",
        { ContainingType.IsExtension: true } =>
            "it is in an extension block. Declare it as a static method with a 'this' parameter",
        _ when method.ContainingType.SelfAndOuter().Any(outer => outer.IsFileLocal) =>
            "generated code cannot add to a file-local type. Make the type internal",
        _
            when method.ContainingType
                .SelfAndOuter()
                .Any(outer => outer.TypeParameters.Any(parameter => parameter.Variance != VarianceKind.None)) =>
            "a variant interface cannot hold its block class. Move it to a class",
        _ => null,
    };

    /// <summary>Whether the names of our own and the framework's types mean, at the method, what they should.</summary>
    public bool AllowsShortNames(SemanticModel model, int position)
    {
        foreach ((string space, string name) in Identifiers.ShortTypeNames)
        {
            if (method.Parameters.Any(parameter => parameter.Name == name)
                || BlockName == name
                || type.WrittenMembers(name.Replace("Block", "")).OfType<IMethodSymbol>().Any())
                return false;
            IEnumerable<ISymbol> visible = model.LookupSymbols(position, name: name)
                .Concat(model.LookupNamespacesAndTypes(position, name: name + "Attribute"));
            if (visible.Any(symbol => symbol is not INamedTypeSymbol { ContainingType: null } || !symbol.IsIn(space)))
                return false;
        }
        return true;
    }

    public Finding? Collision(bool differentiatesBody)
    {
        if (differentiatesBody
            && new BodyNames(method.Name).All.FirstOrDefault(name => type.WrittenMembers(name).Any()) is { } taken)
            return Found($"'{taken}' is generated for '{method.Name}', and '{type.Name}' already uses that name. Rename one of the two");
        string blockName = BlockName;
        if (type.Name == blockName
            || type.WrittenMembers(blockName).Any()
            || type.TypeParameters.Any(parameter => parameter.Name == blockName))
            return Found($"The block class of '{method.Name}' is called '{blockName}', and '{type.Name}' already uses that name. Rename one of the two");

        List<string> mine = [.. OverloadKeys(method, signatures)];
        if (Twin(mine) is { } twin)
            return Found($"'{method}' and '{twin}' would get the same generated overload. Rename one, or tag only one");
        if (type.WrittenMembers(method.Name)
            .OfType<IMethodSymbol>()
            .FirstOrDefault(other => !other.IsGenericMethod && mine.Contains(Key(other))) is { } written)
            return Found(
                $"'{written}' has the signature of the overload that is generated for '{method.Name}'. Remove it");
        return null;

        Finding Found(string message) => new(Mistake.NameCollision, method.Where(), message);
    }

    private static string Head(INamedTypeSymbol type)
    {
        string keyword = type switch
        {
            { IsRecord: true, IsValueType: true } => "record struct",
            { IsRecord: true } => "record",
            { TypeKind: TypeKind.Struct } => "struct",
            { TypeKind: TypeKind.Interface } => "interface",
            _ => "class",
        };
        string parameters = type.Arity == 0
            ? ""
            : $"<{string.Join(", ", type.TypeParameters.Select(parameter => Identifiers.Escape(parameter.Name)))}>";
        // These are keywords only as the name of a type.
        return $"partial {keyword} {(type.Name is "record" or "file" or "required" or "scoped" or "extension" ? "@" + type.Name : Identifiers.Escape(type.Name))}{parameters}";
    }

    private static string Key(IMethodSymbol written) =>
        Key(written.Parameters.Select(parameter => (parameter.RefKind, parameter.Type.Source())));

    private static string Key(IEnumerable<(RefKind RefKind, string Type)> parameters) =>
        string.Join(
            ",",
            parameters.Select(
                parameter => (parameter.RefKind == RefKind.None ? "" : "ref ") + parameter.Type.Replace("?", "")));

    /// <summary>
    /// Another tagged method with one of these overloads. Those that version 0.1.0 generated take precedence.
    /// </summary>
    private IMethodSymbol? Twin(List<string> mine)
    {
        SignatureReader released = signatures.AsFirstRelease();
        if (mine.SequenceEqual(OverloadKeys(method, released)))
            return EarlierOverloads.FirstOrDefault(other => Shares(other, released));
        return type.WrittenMembers(method.Name).OfType<IMethodSymbol>()
            .Where(other => other.Tag() is not null && !other.SameAs(method.PartialDefinitionPart ?? method))
            .FirstOrDefault(other => Shares(other, released) || Shares(other, signatures));

        bool Shares(IMethodSymbol other, SignatureReader reader) => OverloadKeys(other, reader).Intersect(mine).Any();
    }

    private static IEnumerable<string> OverloadKeys(IMethodSymbol tagged, SignatureReader reader)
    {
        bool hasRule = tagged.Tag() is { } tag && NamesFirstOrderRule(tag);
        Signature signature = reader.Read(tagged, hasRule ? null : []);
        foreach (bool isElementwise in IsElementwise(tagged) ? [false, true] : (bool[])[false])
        {
            (RefKind, string)[] parameters = [.. signature.Parameters.Select(parameter =>
                isElementwise && parameter.Type.IsActive
                    ? (RefKind.None, signature.ElementwiseType(parameter, tagged.IsExtensionMethod))
                    : (parameter.RefKind, parameter.Type.Overloaded))];
            yield return Key([.. parameters, (RefKind.None, "bool")]);
            if (signature.Parameters is [.., { IsParams: true }])
                yield return Key(parameters);
        }
    }
}
