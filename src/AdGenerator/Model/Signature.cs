namespace AdGenerator.Model;

/// <summary>What a method does to the contents of an argument.</summary>
internal enum Access
{
    Read,

    /// <summary>It may write. It gets a copy, and an active argument is checked afterwards.</summary>
    Unproven,
    Written,
}

internal sealed record Parameter(string Name, TypeModel Type, RefKind RefKind, Access Access)
{
    public bool IsMarkedConstant { get; init; }

    public bool IsParams { get; init; }

    /// <summary>
    /// Whether the body can tell a null array from an empty one, which a span cannot be relied on to do.
    /// </summary>
    public bool IsTestedForNull { get; init; }

    /// <summary>The default value as source text.</summary>
    public string? Default { get; init; }

    /// <summary>The attributes that fill it from the call site, as source text.</summary>
    public string CallerInfo { get; init; } = "";

    public bool IsInput => RefKind != RefKind.Out;

    public bool IsOutput => RefKind is RefKind.Out or RefKind.Ref
        || (Access == Access.Written && (Type.IsActive || (Type.Keeping != Keeping.AsIs && !IsMarkedConstant)));
}

/// <summary>A return type: one value, or a tuple of these.</summary>
/// <param name="Type">The type as a whole.</param>
/// <param name="Member">How to reach it in the enclosing tuple.</param>
/// <param name="IsNamed">Whether the author chose that name.</param>
/// <param name="Elements">Empty unless it is a tuple with something active in it.</param>
internal sealed record ResultType(TypeModel Type, string Member, bool IsNamed, EquatableArray<ResultType> Elements);

/// <summary>Something that a method gives: part of its result, or a parameter that it writes.</summary>
/// <param name="Name">For messages, and the start of the names that rules give its derivatives.</param>
/// <param name="Type">Its type.</param>
/// <param name="Path">The member accesses that lead to it from the result.</param>
/// <param name="Parameter">The parameter, if it is one.</param>
internal sealed record Output(string Name, TypeModel Type, string Path, Parameter? Parameter)
{
    public bool IsInPlace => Parameter is { IsInput: true };
}

/// <param name="Parameters">In order.</param>
/// <param name="Result">Null for void.</param>
/// <param name="IsResultConstant">Whether the result is marked constant.</param>
internal sealed record Signature(EquatableArray<Parameter> Parameters, ResultType? Result, bool IsResultConstant)
{
    /// <summary>The block's dependencies.</summary>
    public List<Parameter> Inputs => [.. Parameters.Where(parameter => parameter.Type.IsActive && parameter.IsInput)];

    /// <summary>The block's outputs.</summary>
    public List<Output> Outputs => [.. Everything.Where(output => output.Type.IsActive)];

    /// <summary>The outputs that have no derivatives.</summary>
    public List<Output> Outcomes => [.. Everything.Where(output => !output.Type.IsActive)];

    public bool HasOneScalarOutput => Outputs is [{ Type.IsScalar: true, Parameter: null, Path: "" }];

    /// <summary>The pairs of written inputs that one argument could fill both of.</summary>
    public IEnumerable<(Parameter First, Parameter Second)> WrittenPairs =>
        from first in Inputs
        from second in Inputs.SkipWhile(input => input != first).Skip(1)
        where first.IsOutput
            && second.IsOutput
            && first.Type.IsKinOf(second.Type)
            && (first.RefKind == RefKind.Ref) == (second.RefKind == RefKind.Ref)
        select (first, second);

    private IEnumerable<Output> Everything => WithDistinctNames(Leaves(Result, "result", ""))
        .Concat(Parameters.Where(parameter => parameter.IsOutput)
            .Select(parameter => new Output(parameter.Name, parameter.Type, "", parameter)));

    /// <summary>
    /// What an active parameter becomes in the elementwise overload. The receiver of an extension method allows no
    /// conversion.
    /// </summary>
    public string ElementwiseType(Parameter parameter, bool isExtension) =>
        Inputs.Count == 1 || (isExtension && parameter == Parameters[0])
            ? TypeModel.AdVector
            : "global::AdGen.ScalarOrVector";

    /// <summary>Nested tuples can repeat a name, and an element can have that of an out parameter.</summary>
    private IEnumerable<Output> WithDistinctNames(IEnumerable<Output> returned)
    {
        if (Result is not { Elements.Count: > 0 } && Parameters.All(parameter => parameter.IsInput))
            return returned;
        var names =
            new Identifiers(Parameters.Where(parameter => !parameter.IsInput).Select(parameter => parameter.Name));
        return [.. returned.Select(output => output with { Name = names.New(output.Name).TrimStart('@') })];
    }

    private static IEnumerable<Output> Leaves(ResultType? result, string name, string path) => result switch
    {
        null => [],
        { Elements.Count: 0 } => [new Output(name, result.Type, path, null)],
        _ => result.Elements.SelectMany((element, i) =>
            Leaves(
                element,
                element.IsNamed ? element.Member : name + (i + 1),
                $"{path}.{Identifiers.Escape(element.Member)}")),
    };
}
