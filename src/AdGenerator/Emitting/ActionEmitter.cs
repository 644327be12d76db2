using AdGenerator.Model;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes one method of a block: it takes arguments from the ports, calls the user's code, and hands back what that
/// gave.
/// </summary>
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
        names =
            new Identifiers([fields.Instance, .. fields.Constants.Values, .. ShortTypeNames.Select(type => type.Name)]);
        ports = names.New("ports");
    }

    private string CheckType => spelling.Support("OutputCheck");

    public void EmitReplay(CodeWriter code) => Emit(code, "Replay", Evaluate(method.Callee, Deliver));

    /// <summary>Like a replay, but its outputs are only compared with the block's.</summary>
    public void EmitReproduce(CodeWriter code)
    {
        string check = names.New("check");
        Emit(code, "Reproduce", Evaluate(method.Confirmer, Compare), $", ref {CheckType} {check}");

        string? Compare(Output output, string value)
        {
            if (!output.Type.IsActive)
                return null;
            string flat = output.Type.IsMatrix ? $"{spelling.Support("Op")}.Flat({value})" : value;
            string compare = output.Type.IsScalar ? "Compare" : "CompareAll";
            return $"{check}.{compare}<double>({outputs.IndexOf(output)}, {flat});";
        }
    }

    public void EmitRule(CodeWriter code, Rule rule)
    {
        List<string> arguments = [.. rule.Arguments.Select(argument => RuleArgument(argument, rule.IsOverloaded))];
        string name = Escape(rule.Name);
        string? check = rule.CheckedName is null ? null : names.New("check");
        if (check is not null)
        {
            name = $"{rule.CheckedName}<double, {CheckType}>";
            before.Add($"{CheckType} {check} = new({ports});");
            arguments.Add("ref " + check);
        }
        string invocation = $"{rule.Owner ?? fields.Instance}.{name}({List(arguments)})";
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
        if (check is not null)
            after.InsertRange(0, [$"if ({check}.Differs)", $"    this.ConfirmOutputs({ports});"]);
        Emit(code, "Apply" + rule.Form, statement);
    }

    /// <summary>The statement that calls the method, or a generated one in its place.</summary>
    /// <param name="callee">Null for the method itself.</param>
    /// <param name="take">Gives the statement that takes an output, if one is needed.</param>
    private string Evaluate(string? callee, Func<Output, string, string?> take)
    {
        List<string> arguments =
            [.. signature.Parameters.Select(parameter => ReplayArgument(parameter, callee is not null, take))];
        string receiver = method.IsStatic ? method.Container.FullName : fields.Instance;
        string invocation = $"{receiver}.{callee ?? Escape(method.Name)}({List(arguments)})";
        if (signature.Result is not { } result)
            return invocation + ";";
        Output[] returned = [.. outputs.Concat(outcomes).Where(output => output.Parameter is null)];
        if (result.Elements.Count == 0 && after.Count == 0)
            return take(returned[0], invocation) ?? invocation + ";";
        string value = names.New("returned");
        after.AddRange(returned.Select(output => take(output, value + output.Path)).OfType<string>());
        return $"{spelling.Type(result.Type.Name)} {value} = {invocation};";
    }

    private void Emit(CodeWriter code, string name, string statement, string moreParameters = "")
    {
        string Lookup(int index) => index < inputs.Count ? $"Input({index})" : $"Output({index - inputs.Count})";

        IEnumerable<string> declarations =
            usedPorts.Select(port => $"{spelling.Support("Port")} {port.Value} = {ports}.{Lookup(port.Key)};");
        string head = $"protected override void {name}(in {spelling.Support("RuleCall")} {ports}{moreParameters})";
        code.Block(head, [.. declarations, .. before, statement, .. after]);
    }

    private string Input(int index) => PortNamed(index, inputs[index].Name);

    private string Output(int index) =>
        PortNamed(inputs.Count + index, outputs[index].Name + (outputs[index].IsInPlace ? "After" : ""));

    private string PortNamed(int key, string wanted) =>
        usedPorts.TryGetValue(key, out string? name) ? name : usedPorts[key] = names.New(wanted);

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
        : mayWrite && parameter.Type.Keeping != Keeping.AsIs
            ? $"{spelling.Support("RuleCall")}.Fresh({fields.Constants[parameter.Name]})"
        : fields.Constants[parameter.Name];

    private string ValueOf(ResultType part, string path) => part.Elements.Count > 0
        ? $"({List(part.Elements.Select(element => ValueOf(element, $"{path}.{Escape(element.Member)}")))})"
        : ValueOf(
            outputs.Concat(outcomes).First(output => output.Parameter is null && output.Path == path),
            part.Type,
            mayWrite: true);

    private Output? OutputOf(Parameter parameter) =>
        outputs.Concat(outcomes).FirstOrDefault(output => output.Parameter == parameter);

    private string Deliver(Output output, string value)
    {
        if (!output.Type.IsActive)
            return $"{ports}.SetOutcome({outcomes.IndexOf(output)}, {value});";
        string setter = method.GivesResultAway && output.Parameter is null ? "SetNewValue" : "SetValue";
        return $"{Output(outputs.IndexOf(output))}.{setter}({value});";
    }

    private string ReplayArgument(Parameter parameter, bool callsGenerated, Func<Output, string, string?> take)
    {
        TypeModel type = parameter.Type;
        bool mayWrite = parameter.Access != Access.Read || parameter.IsOutput;
        bool isChecked = type is { IsActive: true, IsScalar: false }
            && !parameter.IsOutput
            && (mayWrite || !type.IsFlat);
        if (parameter is { RefKind: RefKind.None, IsOutput: false } && !isChecked)
            return spelling.Exactly(
                type,
                ValueOf(parameter, type, mayWrite),
                method.IsOverloaded && (type.IsSpan || type.Keeping == Keeping.CopyOfSpan));

        string local = parameter.IsInput
            ? Local(type.Stored, parameter.Name + "Value", ValueOf(parameter, type, mayWrite))
            : names.New(parameter.Name + "Value");
        if (OutputOf(parameter) is { } output && take(output, local) is { } statement)
            after.Add(statement);
        else if (isChecked)
            after.Add($"{Input(inputs.IndexOf(parameter))}.RequireUnchanged({local});");
        return !parameter.IsInput ? $"out {spelling.Type(type.Name)} {local}"
            : type.IsSpan || type.Keeping == Keeping.CopyOfSpan ? spelling.Exactly(type, local, method.IsOverloaded)
            : Modifier(callsGenerated ? BodySignature.RefKindOf(parameter) : parameter.RefKind) + local;
    }

    private string RuleArgument(RuleArgument argument, bool isOverloaded)
    {
        TypeModel type = argument.Type;
        if (argument.Role is Role.InputBuffer or Role.OutputTangent)
            return Buffer(
                argument.Role == Role.InputBuffer ? Input(argument.Subject) : Output(argument.Subject),
                type,
                argument.RefKind);
        if (argument.RefKind == RefKind.Out)
        {
            string subject = signature.Parameters[argument.Subject].Name;
            return $"out {spelling.Type(type.Name)} {names.New(subject + "Unused")}";
        }

        string value = argument.Role switch
        {
            Role.Primal => ValueOf(
                signature.Parameters[argument.Subject], type, argument.MayWrite || argument.RefKind == RefKind.Ref),
            Role.Result when signature.Result!.Type.IsActive => ValueOf(outputs[0], type, argument.MayWrite),
            Role.Result => ValueOf(signature.Result, ""),
            Role.Direction => Derivative(Input(argument.Subject), "Direction", type),
            _ => Derivative(
                argument.Role == Role.InputTangent ? Input(argument.Subject) : Output(argument.Subject),
                "Derivative",
                type),
        };
        return argument.RefKind == RefKind.None
            ? spelling.Exactly(type, value, isOverloaded)
            : Modifier(argument.RefKind)
                + Local(
                    type.Name,
                    argument.Role == Role.Primal ? signature.Parameters[argument.Subject].Name + "Value" : "argument",
                    value);
    }

    private string Derivative(string port, string kind, TypeModel type) =>
        type.IsScalar ? $"{port}.Scalar{kind}"
            : type.IsSpan ? $"{port}.{kind}"
            : $"{port}.{kind}As<{spelling.Type(type.Stored)}>()";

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
