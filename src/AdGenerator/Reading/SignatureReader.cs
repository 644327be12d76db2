using AdGenerator.Model;

namespace AdGenerator.Reading;

/// <summary>Reads the parameters and the result of a tagged method.</summary>
internal sealed class SignatureReader(TypeReader types)
{
    private Dictionary<string, RecordType>? records;

    /// <summary>Whether to take only those structs as vectors that version 0.1.0 did.</summary>
    public bool ReadsAsFirstRelease { get; init; }

    public SignatureReader AsFirstRelease() => new(types) { ReadsAsFirstRelease = true };

    /// <summary>
    /// The signature with every argument taken as read-only, which is enough to tell overloads apart.
    /// </summary>
    /// <param name="method">The method.</param>
    /// <param name="flattened">
    /// For a body that is differentiated, gets the structs and records that become flat vectors, by parameter name or
    /// by path in the result.
    /// </param>
    public Signature Read(IMethodSymbol method, Dictionary<string, RecordType>? flattened = null)
    {
        records = flattened;
        bool isResultConstant = method.GetReturnTypeAttributes().AdGenAttribute("Constant") is not null;
        ResultType? result = method.ReturnsVoid ? null
            : isResultConstant ? new ResultType(TypeReader.Passive(method.ReturnType), "", false, [])
            : Read(method.ReturnType, "", isNamed: false, path: "");
        Parameter[] parameters = [.. method.Parameters.Select(Read)];
        // A flat vector has no default, so nothing before it can have one.
        int lastFlat = Array.FindLastIndex(parameters, parameter => records?.ContainsKey(parameter.Name) == true);
        for (int i = 0; i < lastFlat; i++)
            parameters[i] = parameters[i] with { Default = null };
        return new Signature([.. parameters], result, isResultConstant);
    }

    public IEnumerable<Finding> UnsupportedTypes(IMethodSymbol method, Signature signature)
    {
        foreach (IParameterSymbol parameter in method.Parameters)
        {
            string? reason = parameter.RefKind is RefKind.Ref or RefKind.Out && parameter.Type.IsRefLikeType
                ? "a span cannot be passed by reference. Pass it by value"
                : WhyUnsupported(method, parameter.Type, signature.Parameters[parameter.Ordinal].Type);
            if (reason is not null)
                yield return Unsupported(parameter.WhereType(), parameter.Type, reason);
        }
        if (signature.Result is { } result)
        {
            string? reason = method.ReturnsByRef || method.ReturnsByRefReadonly
                ? "a result cannot be returned by reference"
                : method.ReturnType.IsRefLikeType && !result.Type.IsActive ? "a block cannot keep it. Return an array"
                : WhyUnsupported(method, method.ReturnType, result.Type);
            if (reason is not null)
                yield return Unsupported(method.WhereReturnType(), method.ReturnType, reason);
        }

        Finding Unsupported(Location location, ITypeSymbol type, string reason) =>
            new(
                Mistake.UnsupportedType,
                location,
                $"'{method.Name}' cannot be tagged with '{type.Brief()}' here: {reason}");
    }

    /// <summary>Outputs that hold floating-point numbers, and so look as if they had derivatives.</summary>
    public static IEnumerable<Finding> PlainOutputs(IMethodSymbol method, Signature signature) => signature.Outcomes
        .Where(outcome => !(outcome.Parameter?.IsMarkedConstant ?? signature.IsResultConstant))
        .Select(outcome =>
            (
                outcome.Name,
                Parameter: method.Parameters.FirstOrDefault(parameter => parameter.Name == outcome.Parameter?.Name),
                outcome.Path))
        .Where(outcome => HoldsFloats(outcome.Parameter?.Type ?? TypeAt(method.ReturnType, outcome.Path), depth: 3))
        .Select(outcome => new Finding(Mistake.PlainOutput, outcome.Parameter?.WhereType() ?? method.WhereReturnType(),
            $"The numbers in the output '{outcome.Name}' of '{method.Name}' have no derivatives, since its type is not active. Use an active type, or a [Constant] out parameter if that is meant"));

    private static ITypeSymbol TypeAt(ITypeSymbol result, string path) =>
        path.Split(['.'], StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(
                result,
                (tuple, member) =>
                    ((INamedTypeSymbol)tuple).TupleElements.First(
                        element => element.Name == member.TrimStart('@')).Type);

    private static bool HoldsFloats(ITypeSymbol type, int depth) =>
        type.Parts().Any(part => part.SpecialType is SpecialType.System_Double or SpecialType.System_Single
            || (depth > 0
                && part.DeclaringSyntaxReferences.Length > 0
                && part.GetMembers()
                    .OfType<IFieldSymbol>()
                    .Any(field => !field.IsStatic && HoldsFloats(field.Type, depth - 1))));

    private static bool IsVisibleOutside(ISymbol? symbol) => symbol is null or INamespaceSymbol
        || (symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected
            or Accessibility.ProtectedOrInternal
            && IsVisibleOutside(symbol.ContainingSymbol));

    private string? WhyUnsupported(IMethodSymbol method, ITypeSymbol type, TypeModel model)
    {
        if (type.Parts().Any(Symbols.IsTaped))
            return "its derivatives would be lost. A tagged method works on plain values, and the generated overload takes the taped ones";
        if (type.Parts().Any(part => part.TypeKind is TypeKind.Pointer or TypeKind.FunctionPointer)
            || (type.IsRefLikeType && !type.IsSpanOf(out _, out _))
            || type is ITypeParameterSymbol { AllowsRefLikeType: true })
            return "a block cannot keep it for replay. Use an array or a span";
        if (type.TypeKind == TypeKind.Dynamic)
            return "the call could not be bound at compile time. Use object";
        return model.Shape == Shape.Registered
            && IsVisibleOutside(method)
            && types.OverloadedTypeOf(type) is { } overloaded
            && !IsVisibleOutside(overloaded)
            ? $"its overloaded type '{overloaded.Brief()}' is less accessible than the method. Make it public"
            : null;
    }

    private Parameter Read(IParameterSymbol parameter)
    {
        bool isConstant = parameter.GetAttributes().AdGenAttribute("Constant") is not null;
        if (!isConstant && Flattened(parameter.Type, parameter.Name, parameter.RefKind) is { } flat)
            return new Parameter(
                parameter.Name, flat, parameter.RefKind == RefKind.Out ? RefKind.Out : RefKind.None, Access.Read);
        return new Parameter(
            parameter.Name,
            isConstant ? TypeReader.Passive(parameter.Type) : types.Read(parameter.Type),
            parameter.RefKind,
            Access.Read)
        {
            IsMarkedConstant = isConstant,
            IsParams = parameter.IsParams,
            // An attribute can make a parameter optional where syntax could not.
            Default = ((IMethodSymbol)parameter.ContainingSymbol).Parameters
                .Skip(parameter.Ordinal)
                .All(later => later.HasExplicitDefaultValue || later.IsParams)
                ? Literals.DefaultOf(parameter)
                : null,
            CallerInfo = string.Concat(parameter.GetAttributes().Where(attribute => attribute.AttributeClass is { } type
                && type.IsIn("System.Runtime.CompilerServices")
                && type.Name.StartsWith("Caller", StringComparison.Ordinal))
                .Select(attribute => Literals.Attribute(attribute) + " ")),
        };
    }

    private TypeModel? Flattened(ITypeSymbol type, string key, RefKind refKind = RefKind.None)
    {
        if (records is null || types.Read(type).IsActive || RecordType.Of(type, refKind) is not { } record)
            return null;
        if (ReadsAsFirstRelease && !FirstRelease.Flattened(type))
            return null;
        records[key] = record;
        return new TypeModel(Shape.Array, "double[]", TypeModel.AdVector, "double[]");
    }

    private ResultType Read(ITypeSymbol type, string member, bool isNamed, string path)
    {
        TypeModel model = (type.IsTupleType ? null : Flattened(type, path)) ?? types.Read(type);
        ResultType[] elements = type is INamedTypeSymbol { IsTupleType: true, TupleElements.Length: > 1 } tuple
            && !model.IsActive
            ?
            [
                .. tuple.TupleElements.Select(element =>
                    Read(
                        element.Type,
                        element.Name,
                        element.IsExplicitlyNamedTupleElement,
                        $"{path}.{Identifiers.Escape(element.Name)}"))
            ]
            : [];
        if (!elements.Any(element => element.Type.IsActive || element.Elements.Count > 0))
            return new ResultType(model, member, isNamed, []);
        bool holdsFlat = records?.Keys.Any(key => key.StartsWith(path + ".", StringComparison.Ordinal)) == true;
        string name = holdsFlat ? Tuple(elements, element => element.Name) : model.Name;
        model = model with { Name = name, Stored = name, Overloaded = Tuple(elements, element => element.Overloaded) };
        return new ResultType(model, member, isNamed, [.. elements]);
    }

    private static string Tuple(ResultType[] elements, Func<TypeModel, string> spell)
    {
        IEnumerable<string> parts =
            elements.Select(part => spell(part.Type) + (part.IsNamed ? " " + Identifiers.Escape(part.Member) : ""));
        return $"({string.Join(", ", parts)})";
    }
}
