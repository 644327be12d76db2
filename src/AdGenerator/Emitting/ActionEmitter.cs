using AdGenerator.Model;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>Writes one method of a block: it takes arguments from the ports, calls the user's code, and hands back what that gave.</summary>
internal sealed class ActionEmitter
{
    private readonly TaggedMethod method;
    private readonly Signature signature;
    private readonly Spelling spelling;
    private readonly BlockFields fields;
    private readonly Identifiers names;
    private readonly string ports;
    private readonly List<Parameter> inputs;
    private readonly List<Output> outputs, outcomes;

    // The ports that the method turns out to need: inputs by index, and outputs after them.
    private readonly SortedDictionary<int, string> usedPorts = [];
    private readonly List<string> before = [], after = [];

    public ActionEmitter(TaggedMethod method, Spelling spelling, BlockFields fields)
    {
        (this.method, signature, this.spelling, this.fields) = (method, method.Signature, spelling, fields);
        (inputs, outputs, outcomes) = (signature.Inputs, signature.Outputs, signature.Outcomes);
        names = new Identifiers([fields.Instance, .. fields.Constants.Values, .. ShortTypeNames.Select(type => type.Name)]);
        ports = names.New("ports");
    }

    public void EmitReplay(CodeWriter code)
    {
        List<string> arguments = [.. signature.Parameters.Select(ReplayArgument)];
        string invocation = $"{(method.IsStatic ? method.Container.FullName : fields.Instance)}.{method.Callee ?? Escape(method.Name)}({List(arguments)})";
        if (signature.Result is { Elements.Count: 0 } && after.Count == 0)
        {
            Emit(code, "Replay", Deliver(outputs.Concat(outcomes).First(), invocation));
        }
        else if (signature.Result is { } result)
        {
            string value = names.New("returned");
            after.AddRange(outputs.Concat(outcomes).Where(output => output.Parameter is null).Select(output => Deliver(output, value + output.Path)));
            Emit(code, "Replay", $"{spelling.Type(result.Type.Name)} {value} = {invocation};");
        }
        else
        {
            Emit(code, "Replay", invocation + ";");
        }
    }

    public void EmitRule(CodeWriter code, Rule rule)
    {
        List<string> arguments = [.. rule.Arguments.Select(argument => RuleArgument(argument, rule.IsOverloaded))];
        string invocation = $"{rule.Owner ?? fields.Instance}.{Escape(rule.Name)}({List(arguments)})";
        string statement = invocation + ";";
        if (rule.Returns.Count == 1)
        {
            statement = TakeReturned(rule, 0, invocation);
        }
        else if (rule.Returns.Count > 1)
        {
            string parts = names.New(rule.Form == RuleForm.Tangent ? "tangents" : "partials");
            statement = $"{spelling.Type(rule.ReturnType)} {parts} = {invocation};";
            after.AddRange(rule.Returns.Select((_, i) => TakeReturned(rule, i, $"{parts}.Item{i + 1}")));
        }
        Emit(code, "Apply" + rule.Form, statement);
    }

    private void Emit(CodeWriter code, string name, string statement)
    {
        IEnumerable<string> declarations = usedPorts.Select(port =>
            $"{spelling.Support("Port")} {port.Value} = {ports}.{(port.Key < inputs.Count ? $"Input({port.Key})" : $"Output({port.Key - inputs.Count})")};");
        code.Block($"protected override void {name}(in {spelling.Support("RuleCall")} {ports})", [.. declarations, .. before, statement, .. after]);
    }

    private string Input(int index) => PortNamed(index, inputs[index].Name);

    private string Output(int index) => PortNamed(inputs.Count + index, outputs[index].Name + (outputs[index].IsInPlace ? "After" : ""));

    private string PortNamed(int key, string wanted) => usedPorts.TryGetValue(key, out string? name) ? name : usedPorts[key] = names.New(wanted);

    private string Local(string type, string wanted, string value)
    {
        string local = names.New(wanted.TrimStart('@'));
        before.Add($"{spelling.Type(type)} {local} = {value};");
        return local;
    }

    private string ValueOf(string port, TypeModel type, bool mayWrite) =>
        type.IsScalar ? $"{port}.Value"
        : type.Shape == Shape.ReadOnlySpan || (type.IsFlat && !mayWrite) ? $"{port}.SharedArray"
        : $"{port}.Copy<{spelling.Type(type.Stored)}>()";

    private string ValueOf(Output output, TypeModel type, bool mayWrite) => output.Type.IsActive
        ? ValueOf(Output(outputs.IndexOf(output)), type, mayWrite)
        : $"{ports}.Outcome<{spelling.Type(output.Type.Stored)}>({outcomes.IndexOf(output)})";

    /// <summary>The value of a parameter on entry or, if it has none then, on exit.</summary>
    private string ValueOf(Parameter parameter, TypeModel type, bool mayWrite) =>
        !parameter.IsInput ? ValueOf(OutputOf(parameter)!, type, mayWrite)
        : parameter.Type.IsActive ? ValueOf(Input(inputs.IndexOf(parameter)), type, mayWrite)
        : mayWrite && parameter.Type.Keeping != Keeping.AsIs ? $"{spelling.Support("RuleCall")}.Fresh({fields.Constants[parameter.Name]})"
        : fields.Constants[parameter.Name];

    private string ValueOf(ResultType part, string path) => part.Elements.Count > 0
        ? $"({List(part.Elements.Select(element => ValueOf(element, $"{path}.{Escape(element.Member)}")))})"
        : ValueOf(outputs.Concat(outcomes).First(output => output.Parameter is null && output.Path == path), part.Type, mayWrite: true);

    private Output? OutputOf(Parameter parameter) => outputs.Concat(outcomes).FirstOrDefault(output => output.Parameter == parameter);

    private string Deliver(Output output, string value) => output.Type.IsActive
        ? $"{Output(outputs.IndexOf(output))}.{(method.GivesResultAway && output.Parameter is null ? "SetNewValue" : "SetValue")}({value});"
        : $"{ports}.SetOutcome({outcomes.IndexOf(output)}, {value});";

    private string ReplayArgument(Parameter parameter)
    {
        TypeModel type = parameter.Type;
        bool mayWrite = parameter.Access != Access.Read || parameter.IsOutput;
        bool isChecked = type is { IsActive: true, IsScalar: false } && !parameter.IsOutput && (mayWrite || !type.IsFlat);
        if (parameter is { RefKind: RefKind.None, IsOutput: false } && !isChecked)
            return spelling.Exactly(type, ValueOf(parameter, type, mayWrite), method.IsOverloaded && (type.IsSpan || type.Keeping == Keeping.CopyOfSpan));

        string local = parameter.IsInput ? Local(type.Stored, parameter.Name + "Value", ValueOf(parameter, type, mayWrite)) : names.New(parameter.Name + "Value");
        if (OutputOf(parameter) is { } output)
            after.Add(Deliver(output, local));
        else if (isChecked)
            after.Add($"{Input(inputs.IndexOf(parameter))}.RequireUnchanged({local});");
        return !parameter.IsInput ? $"out {spelling.Type(type.Name)} {local}"
            : type.IsSpan || type.Keeping == Keeping.CopyOfSpan ? spelling.Exactly(type, local, method.IsOverloaded)
            : Modifier(parameter.RefKind) + local;
    }

    private string RuleArgument(RuleArgument argument, bool isOverloaded)
    {
        TypeModel type = argument.Type;
        if (argument.Role is Role.InputBuffer or Role.OutputTangent)
            return Buffer(argument.Role == Role.InputBuffer ? Input(argument.Subject) : Output(argument.Subject), type, argument.RefKind);
        if (argument.RefKind == RefKind.Out)
            return $"out {spelling.Type(type.Name)} {names.New(signature.Parameters[argument.Subject].Name + "Unused")}";

        string value = argument.Role switch
        {
            Role.Primal => ValueOf(signature.Parameters[argument.Subject], type, argument.MayWrite || argument.RefKind == RefKind.Ref),
            Role.Result when signature.Result!.Type.IsActive => ValueOf(outputs[0], type, argument.MayWrite),
            Role.Result => ValueOf(signature.Result, ""),
            Role.Direction => Derivative(Input(argument.Subject), "Direction", type),
            _ => Derivative(argument.Role == Role.InputTangent ? Input(argument.Subject) : Output(argument.Subject), "Derivative", type),
        };
        return argument.RefKind == RefKind.None
            ? spelling.Exactly(type, value, isOverloaded)
            : Modifier(argument.RefKind) + Local(type.Name, argument.Role == Role.Primal ? signature.Parameters[argument.Subject].Name + "Value" : "argument", value);
    }

    private string Derivative(string port, string kind, TypeModel type) =>
        type.IsScalar ? $"{port}.Scalar{kind}" : type.IsSpan ? $"{port}.{kind}" : $"{port}.{kind}As<{spelling.Type(type.Stored)}>()";

    /// <summary>A derivative that the rule writes. Any type but a span goes through a copy.</summary>
    private string Buffer(string port, TypeModel type, RefKind refKind)
    {
        if (type.IsScalar || type.IsSpan)
            return Modifier(refKind) + Derivative(port, "Derivative", type);
        string local = Local(type.Stored, port + "Derivative", Derivative(port, "Derivative", type));
        after.Add($"{port}.SetDerivative({local});");
        return Modifier(refKind) + local;
    }

    private string TakeReturned(Rule rule, int index, string value)
    {
        string port = rule.Form == RuleForm.Tangent ? Output(index) : Input(index);
        return rule.Form == RuleForm.Jacobian ? $"{port}.SetJacobian({value});"
            : rule.Returns[index].IsScalar ? $"{port}.ScalarDerivative = {value};"
            : $"{port}.SetDerivative({value});";
    }
}
