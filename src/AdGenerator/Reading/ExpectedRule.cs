using AdGenerator.Model;

namespace AdGenerator.Reading;

/// <summary>A parameter that a rule must have.</summary>
/// <param name="Role">What it is for.</param>
/// <param name="Subject">The index that the role counts.</param>
/// <param name="About">The name of the parameter or output that it belongs to.</param>
/// <param name="Value">The type of that parameter or output.</param>
/// <param name="Symbol">That type, for a primal parameter or the result.</param>
internal sealed record Slot(Role Role, int Subject, string About, TypeModel Value, ITypeSymbol? Symbol = null)
{
    public string Name { get; init; } = About;

    public bool IsWritten => Role is Role.InputBuffer or Role.OutputTangent;

    /// <summary>The usual way to declare it.</summary>
    public string Declaration(bool isQualified)
    {
        string system = isQualified ? "global::System." : "";
        string type = Symbol is not null ? (isQualified ? Symbol.Source() : Symbol.Brief())
            : Value.IsScalar ? (Role == Role.OutputTangent ? "out double" : IsWritten ? "ref double" : "double")
            : system + (IsWritten ? "Span<double>" : "ReadOnlySpan<double>");
        return $"{type} {Identifiers.Escape(Name)}";
    }
}

/// <summary>The signature that a rule of one form must have for one tagged method.</summary>
internal sealed class ExpectedRule
{
    private readonly IMethodSymbol method;
    private readonly List<Slot> derivatives = [];
    private readonly Slot? result;

    public ExpectedRule(IMethodSymbol method, Signature signature, RuleForm form)
    {
        (this.method, Signature, Form) = (method, signature, form);
        List<Parameter> inputs = signature.Inputs;
        List<Output> outputs = signature.Outputs;
        var names = new Identifiers(signature.Parameters.Select(parameter => parameter.Name));
        if (signature.Result is { } returned)
            result =
                new Slot(Role.Result, 0, "result", returned.Type, method.ReturnType) { Name = names.New("result") };

        if (form == RuleForm.Tangent)
        {
            foreach (Parameter parameter in signature.Parameters.Where(parameter => parameter.Type.IsActive))
            {
                Role role = !parameter.IsInput ? Role.OutputTangent
                    : parameter.IsOutput ? Role.InputBuffer
                    : Role.InputTangent;
                Add(
                    role,
                    parameter.IsInput
                        ? inputs.IndexOf(parameter)
                        : outputs.FindIndex(output => output.Parameter == parameter),
                    parameter.Name,
                    parameter.Type,
                    "Tangent");
            }
        }
        if (form == RuleForm.Hessian)
            inputs.ForEach(input => Add(Role.Direction, inputs.IndexOf(input), input.Name, input.Type, "Tangent"));
        if (form is RuleForm.Adjoint or RuleForm.Hessian)
        {
            foreach (Output output in outputs.Where(output => !output.IsInPlace))
                Add(Role.OutputAdjoint, outputs.IndexOf(output), output.Name, output.Type, "Adjoint");
            inputs.ForEach(
                input => Add(Role.InputBuffer, inputs.IndexOf(input), input.Name, input.Type, form.ToString()));
        }
        Returns = form switch
        {
            RuleForm.Derivative or RuleForm.Jacobian => [.. inputs.Select(input => (input.Name, input.Type))],
            RuleForm.Tangent =>
                [.. outputs.Where(output => output.Parameter is null).Select(output => (output.Name, output.Type))],
            _ => [],
        };

        void Add(Role role, int subject, string about, TypeModel type, string suffix) =>
            derivatives.Add(new Slot(role, subject, about, type) { Name = names.New(about + suffix) });
    }

    public Signature Signature { get; }

    public RuleForm Form { get; }

    /// <summary>What the returned value, or each element of it, is the derivative of or for.</summary>
    public List<(string About, TypeModel Type)> Returns { get; }

    /// <summary>The parameters, with or without the two optional parts.</summary>
    public List<Slot> Slots(bool withOutParameters, bool withResult) =>
    [
        .. Signature.Parameters
            .Select(
                (parameter, i) => new Slot(Role.Primal, i, parameter.Name, parameter.Type, method.Parameters[i].Type))
            .Where(slot => withOutParameters || Signature.Parameters[slot.Subject].IsInput),
        .. withResult && result is not null ? [result] : Array.Empty<Slot>(),
        .. derivatives,
    ];

    public string ReturnType(bool isQualified)
    {
        string matrix = (isQualified ? "global::MathNet.Numerics.LinearAlgebra." : "") + "Matrix<double>";
        string[] parts =
        [
            .. Returns.Select(part =>
                Form == RuleForm.Jacobian ? matrix
                    : part.Type.IsScalar ? "double"
                    : part.Type.Shape == Shape.Rectangular ? "double[,]"
                    : "double[]")
        ];
        return parts switch
        {
            [] => "void",
            [string only] => only,
            _ => $"({string.Join(", ", parts)})",
        };
    }

    /// <summary>The head of the declaration.</summary>
    public string Print(string name, bool isStatic, List<Slot> slots, bool isQualified) =>
        $"{(isStatic ? "static " : "")}{ReturnType(isQualified)} {Identifiers.Escape(name)}({string.Join(", ", slots.Select(slot => slot.Declaration(isQualified)))})";
}
