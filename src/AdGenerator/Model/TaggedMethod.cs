namespace AdGenerator.Model;

/// <summary>All that the generator needs to know of a tagged method. It holds no symbols or syntax.</summary>
internal sealed record TaggedMethod
{
    public required Container Container { get; init; }

    public required string Name { get; init; }

    /// <summary>Tells the method from all others in the compilation.</summary>
    public required string Id { get; init; }

    public required string BlockName { get; init; }

    public required string Accessibility { get; init; }

    public required bool IsStatic { get; init; }

    public required bool IsReadOnly { get; init; }

    public required bool IsExtension { get; init; }

    /// <summary>Whether a call needs arguments of the exact types to reach this method and no other.</summary>
    public required bool IsOverloaded { get; init; }

    public required bool IsElementwise { get; init; }

    /// <summary>False if something in scope hides the name of a type that generated code uses.</summary>
    public required bool AllowsShortNames { get; init; }

    /// <summary>Obsolete and Experimental, which pass to all that is generated, as source text.</summary>
    public required EquatableArray<string> Attributes { get; init; }

    public required Signature Signature { get; init; }

    public required EquatableArray<Rule> Rules { get; init; }

    /// <summary>
    /// False if a registered type has no generic counterpart, or the author has written a generic overload.
    /// </summary>
    public required bool HasGenericOverload { get; init; }

    /// <summary>Whether the method's result is always a new array to which nothing else refers.</summary>
    public required bool ReturnsNewArray { get; init; }

    /// <summary>Whether the tape may keep the result as it is.</summary>
    public bool GivesResultAway => ReturnsNewArray && Callee is null && Signature.Result is { Type.IsActive: true };

    /// <summary>For a method without rules, what was generated from its body.</summary>
    public DerivedCode? Body { get; init; }

    /// <summary>Whether the differentiated body calls anything whose effects are unknown.</summary>
    public bool HasSideEffects { get; init; }

    /// <summary>
    /// Added to the priority of each overload, so that a call which fitted an older overload still goes there.
    /// </summary>
    public int PriorityShift { get; init; }

    public bool KeepsIntermediates { get; init; }

    /// <summary>Whether the signature has structs or records, which the block has as flat vectors.</summary>
    public bool HasFlatStructs { get; init; }

    /// <summary>
    /// Whether the generated code computes some function by a formula that rounds otherwise than the library's.
    /// </summary>
    public bool UsesSubstituteFormulas { get; init; }

    /// <summary>Whether the block reaches the method through a generated one that makes the structs.</summary>
    public bool NeedsFlatCall => HasFlatStructs && !HasSideEffects && !KeepsIntermediates;

    /// <summary>What the block calls in place of the method, if anything.</summary>
    public string? Callee => this switch
    {
        { KeepsIntermediates: true } => new BodyNames(Name).Forward + "<double>",
        { HasSideEffects: true } => PrimalOnDoubles,
        { NeedsFlatCall: true } => new BodyNames(Name).FlatCall,
        _ => null,
    };

    /// <summary>
    /// What decides when a sweep gives other outputs than the block has; null for the method itself. The generated
    /// primal keeps the order of operations, and so also shows a fault in the translation. It serves wherever it rounds
    /// as the callee does.
    /// </summary>
    public string? Confirmer =>
        HasSideEffects || !(UsesSubstituteFormulas || KeepsIntermediates) ? PrimalOnDoubles : Callee;

    private string PrimalOnDoubles => new BodyNames(Name).Primal + "<double>";

    /// <summary>Whether the block keeps something of each evaluation.</summary>
    public bool Remembers { get; init; }

    /// <summary>A written rule's body, for any number type.</summary>
    public DerivedCode? GenericRule { get; init; }

    public RuleForm GenericRuleForm { get; init; }

    /// <summary>For messages.</summary>
    public string DisplayName => $"{Container.Name}.{Name}";

    /// <summary>Those of a generated overload.</summary>
    public string Modifiers => Accessibility + (IsStatic ? " static" : IsReadOnly ? " readonly" : "");

    /// <summary>How an overload calls another, when a parameter may hide the name.</summary>
    public string Target =>
        Signature.Parameters.Any(parameter => parameter.Name == Name)
            ? $"{(IsStatic ? Container.FullName : "this")}.{Identifiers.Escape(Name)}"
            : Identifiers.Escape(Name);

    public string AnnotateName =>
        new Identifiers(Signature.Parameters.Select(parameter => parameter.Name).Append(Name)).New("annotate");
}

/// <param name="Namespace">Null for the global one.</param>
/// <param name="Declarations">The heads of the partial declarations, from the outside in.</param>
/// <param name="FullName">The innermost type, fully qualified.</param>
/// <param name="Name">Its simple name.</param>
/// <param name="TypeParameters">Those of all the declarations.</param>
internal sealed record Container(
    string? Namespace,
    EquatableArray<string> Declarations,
    string FullName,
    string Name,
    EquatableArray<string> TypeParameters)
{
    public bool IsValueType => Declarations[^1].Split(' ').Contains("struct");
}
