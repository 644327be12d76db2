using AdGenerator.Model;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>Writes the block class of a tagged method.</summary>
internal sealed class BlockEmitter(TaggedMethod method, Spelling spelling, CodeWriter code)
{
    private readonly Signature signature = method.Signature;

    public void Emit()
    {
        var names = new Identifiers([.. signature.Parameters.Select(parameter => parameter.Name), method.BlockName]);
        string description = names.New("Description");
        List<Parameter> constants =
            [.. signature.Parameters.Where(parameter => parameter.IsInput && !parameter.Type.IsActive)];
        var fields = new BlockFields(signature);

        code.Gap();
        code.Line($"/// <summary>One recorded call of <c>{method.Name}</c>.</summary>");
        code.Line(spelling.GeneratedCode);
        code.Lines(method.Attributes);
        code.Line($"{method.Accessibility} sealed class {method.BlockName} : {spelling.Support("RuleBlock")}");
        code.Open();
        code.Line($"private static readonly {spelling.Support("RuleSet")} {description} = new(");
        code.Indented(List(DescriptionArguments()) + (Options().Any() ? $") {{ {List(Options())} }};" : ");"));
        code.Gap();
        if (!method.IsStatic)
            code.Line($"private readonly {method.Container.FullName} {fields.Instance};");
        code.Lines(constants.Select(parameter =>
            $"private readonly {spelling.Type(parameter.Type.Stored)} {fields.Constants[parameter.Name]};"));
        (string call, string instance) = (names.New("call"), names.New("instance"));
        EmitConstructor(fields, call, instance, isElementwise: false);
        if (method.IsElementwise)
            EmitConstructor(fields, call, instance, isElementwise: true);

        Override();
        code.Line($"protected override {spelling.Support("RuleSet")} Rules => {description};");
        Override();
        new ActionEmitter(method, spelling, fields).EmitReplay(code);
        if (method.Body is not null)
        {
            Override();
            new ActionEmitter(method, spelling, fields).EmitReproduce(code);
        }
        foreach (Rule rule in method.Rules)
        {
            Override();
            new ActionEmitter(method, spelling, fields).EmitRule(code, rule);
        }
        if (method.GenericRule is { } generic)
        {
            code.Gap();
            code.Lines(generic.Lines);
        }
        code.Close();
    }

    private IEnumerable<string> Options()
    {
        if (method.GenericRule is null)
            yield break;
        yield return $"DifferentiatedRule = {Quote(method.GenericRuleForm.ToString())}";
        bool IsOutput(RuleArgument argument) => argument.Role == Role.Result
            || (argument.Role == Role.Primal && !signature.Parameters[argument.Subject].IsInput);
        if (method.Rules.First(rule => rule.Form == method.GenericRuleForm).Arguments.Any(IsOutput))
            yield return "ReadsOutputs = true";
    }

    private void Override()
    {
        code.Gap();
        code.Line("/// <inheritdoc/>");
    }

    private IEnumerable<string> DescriptionArguments()
    {
        // The runtime takes an output with the name of an input to be that argument.
        string OutputName(Output output) =>
            output.Parameter is null && signature.Parameters.Any(parameter => parameter.Name == output.Name)
                ? "returned " + output.Name
                : output.Name;

        // The derivatives may never call the method. Without nameof, a private one would look unused, and the formatter
        // would delete it.
        yield return method.Accessibility == "private"
            ? $"{Quote(method.Container.Name + ".")} + nameof({method.Container.FullName}.{Escape(method.Name)})"
            : Quote(method.DisplayName);
        yield return $"inputs: [{List(signature.Inputs.Select(input => Quote(input.Name)))}]";
        yield return $"outputs: [{List(signature.Outputs.Select(output => Quote(OutputName(output))))}]";
        foreach (Rule rule in method.Rules)
            yield return $"{rule.Form.ToString().ToLowerInvariant()}: {Quote(rule.Name)}";
        if (method.IsElementwise)
            yield return "elementwise: true";
    }

    private void EmitConstructor(BlockFields fields, string call, string instance, bool isElementwise)
    {
        string TypeOf(Parameter parameter) =>
            isElementwise && parameter.Type.IsActive ? "global::AdGen.ScalarOrVector" : parameter.Type.Overloaded;

        List<Parameter> inputs = [.. signature.Parameters.Where(parameter => parameter.IsInput)];
        string[] parameters =
        [
            $"in {spelling.Support("TaggedCall")} {call}",
            .. method.IsStatic ? [] : (string[])[$"{method.Container.FullName} {instance}"],
            .. inputs.Select(parameter => $"{spelling.Type(TypeOf(parameter))} {Escape(parameter.Name)}"),
        ];
        code.Gap();
        code.Line($"internal {method.BlockName}({List(parameters)})");
        code.Indented($": base({call})");
        code.Open();
        if (!method.IsStatic)
            code.Line($"{fields.Instance} = {instance};");
        foreach (Parameter parameter in inputs)
        {
            string name = Escape(parameter.Name);
            code.Line(parameter.Type switch
            {
                { IsActive: true } => $"this.{(isElementwise ? "AddElementwiseInput" : "AddInput")}({name});",
                { Keeping: Keeping.Copy } => $"{fields.Constants[parameter.Name]} = {call}.Keep({name});",
                { Keeping: Keeping.CopyOfSpan } =>
                    $"{fields.Constants[parameter.Name]} = {call}.KeepSpan<{parameter.Type.Element}>({name});",
                _ => $"{fields.Constants[parameter.Name]} = {name};",
            });
        }
        code.Close();
    }
}
