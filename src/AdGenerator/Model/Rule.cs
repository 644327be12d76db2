namespace AdGenerator.Model;

/// <summary>The arguments of the attribute that name rules.</summary>
internal enum RuleForm
{
    Derivative,
    Jacobian,
    Tangent,
    Adjoint,
    Hessian,
}

/// <summary>What a parameter of a rule is for. Each role says what its subject counts.</summary>
internal enum Role
{
    /// <summary>The value of a parameter.</summary>
    Primal,

    /// <summary>What the method returned. No subject.</summary>
    Result,

    /// <summary>The tangent of an input, only read.</summary>
    InputTangent,

    /// <summary>The tangent of an input, as a Hessian rule gets it.</summary>
    Direction,

    /// <summary>
    /// The buffer of an input, which the rule changes: an accumulator, or the tangent of an argument written in place.
    /// </summary>
    InputBuffer,

    /// <summary>The adjoint of an output.</summary>
    OutputAdjoint,

    /// <summary>The tangent of an output, which the rule writes.</summary>
    OutputTangent,
}

internal sealed record RuleArgument(Role Role, int Subject, TypeModel Type, RefKind RefKind, bool MayWrite);

/// <param name="Form">Which rule it is.</param>
/// <param name="Name">The name of the method.</param>
/// <param name="Owner">Its type, fully qualified, or null for an instance method.</param>
/// <param name="IsOverloaded">Whether a call needs arguments of the exact types.</param>
/// <param name="Arguments">What to pass.</param>
/// <param name="ReturnType">As source text.</param>
/// <param name="Returns">The types of the returned value, or of its elements if there are several.</param>
internal sealed record Rule(
    RuleForm Form, string Name, string? Owner, bool IsOverloaded, EquatableArray<RuleArgument> Arguments,
    string ReturnType, EquatableArray<TypeModel> Returns)
{
    /// <summary>
    /// For a generated rule that runs the body again, the method that does so with a check of the outputs.
    /// </summary>
    public string? CheckedName { get; init; }
}
