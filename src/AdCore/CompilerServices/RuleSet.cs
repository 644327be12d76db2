using System.ComponentModel;

namespace AdGen.CompilerServices;

internal enum RuleForm : byte
{
    None,
    Derivative,
    Jacobian,
    Tangent,
    Adjoint,
    Hessian,
}

/// <summary>For generated code: the names of a tagged method, its rules, and its active inputs and outputs.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RuleSet
{
    /// <summary>Describes a method. An output with the name of an input is that argument, written in place.</summary>
    public RuleSet(
        string method, string[] inputs, string[] outputs,
        string? derivative = null, string? jacobian = null, string? tangent = null, string? adjoint = null, string? hessian = null, bool elementwise = false)
    {
        (Method, Ports, IsElementwise) = (method, [.. inputs, .. outputs], elementwise);
        InPlace = [.. outputs.Select((name, output) => (Array.IndexOf(inputs, name), inputs.Length + output)).Where(pair => pair.Item1 >= 0)];
        Names = [null, derivative, jacobian, tangent, adjoint, hessian];
        Forward = Array.Find([RuleForm.Tangent, RuleForm.Derivative, RuleForm.Jacobian, RuleForm.Adjoint], Has);
        Reverse = Array.Find([RuleForm.Adjoint, RuleForm.Derivative, RuleForm.Jacobian, RuleForm.Tangent], Has);
    }

    /// <summary>The form of the rule, if any, that the block also has for every number type.</summary>
    public string? DifferentiatedRule
    {
        get => Differentiated == RuleForm.None ? null : Differentiated.ToString();
        init => Differentiated = value is null ? RuleForm.None : Enum.Parse<RuleForm>(value);
    }

    /// <summary>Whether that rule reads the method's outputs.</summary>
    public bool ReadsOutputs { get; init; }

    internal RuleForm Differentiated { get; private init; }

    internal string Method { get; }

    /// <summary>The inputs, then the outputs.</summary>
    internal string[] Ports { get; }

    internal (int Input, int Output)[] InPlace { get; }

    internal bool IsElementwise { get; }

    /// <summary>The cheapest rule for tangents.</summary>
    internal RuleForm Forward { get; }

    /// <summary>The cheapest rule for adjoints.</summary>
    internal RuleForm Reverse { get; }

    private string?[] Names { get; }

    internal bool Has(RuleForm form) => Names[(int)form] is not null;

    internal string Describe(RuleForm form) => $"{form} rule {Names[(int)form]} of {Method}";

    internal MissingDerivativeException Missing(RuleForm form) => new(
        $"{Method} has no rule for this derivative. Write one, and name it with [Differentiable(..., {form} = nameof(...))].");
}
