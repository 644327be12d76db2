using AdGenerator.Model;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes the overload that is generic in the number type, which serves dual numbers, series and generic math.
/// </summary>
internal sealed class ForwardEmitter
{
    private readonly TaggedMethod method;
    private readonly Signature signature;
    private readonly Spelling spelling;
    private readonly CodeWriter code;
    private readonly Identifiers names;
    private readonly string number, call, result;

    public ForwardEmitter(TaggedMethod method, Spelling spelling, CodeWriter code)
    {
        (this.method, signature, this.spelling, this.code) = (method, method.Signature, spelling, code);
        names = new Identifiers([
            .. signature.Parameters.Select(parameter => parameter.Name),
            method.Name,
            .. method.Container.TypeParameters
        ]);
        (number, call, result) = (names.New("T"), names.New("call"), names.New("result"));
    }

    public void Emit()
    {
        code.Gap();
        string byRules = method.Body is null ? ", and passes those through its rules" : "";
        code.Line($"/// <summary>Calls <c>{method.Name}</c> on numbers that carry derivatives{byRules}.</summary>");
        code.Line(spelling.GeneratedCode);
        code.Lines(method.Attributes);
        code.Line(spelling.Priority(method.PriorityShift - 3));
        string returnType = signature.Result is null ? "void" : TypeOf(signature.Result);
        string parameters = (method.IsExtension ? "this " : "") + List(signature.Parameters.Select(Declare));
        code.Line($"{method.Modifiers} {returnType} {Escape(method.Name)}<{number}>({parameters})");
        code.Indented($"where {number} : {spelling.Type("global::System.Numerics.IFloatingPointIeee754")}<{number}>");
        code.Open();
        if (method.Body is not null)
        {
            IEnumerable<string> arguments = signature.Parameters.Select(
                parameter => Modifier(BodySignature.RefKindOf(parameter)) + Escape(parameter.Name));
            code.Lines(spelling.DistinctChecks(signature, null));
            string primal = $"{new BodyNames(method.Name).Primal}<{number}>({List(arguments)})";
            code.Line(signature.Result is null ? $"{primal};" : $"return {primal};");
        }
        else
        {
            if (DirectRule() is { } rule)
                EmitFirstOrder(rule);
            EmitThroughBlock(returnType);
        }
        code.Close();
    }

    private string TypeOf(TypeModel type) => type.Shape switch
    {
        Shape.Passive => spelling.Type(type.Name),
        Shape.Scalar => number,
        Shape.Span => $"{spelling.Type("global::System.Span")}<{number}>",
        Shape.ReadOnlySpan => $"{spelling.Type("global::System.ReadOnlySpan")}<{number}>",
        _ => number
            + (type.IsMatrix ? "[,]" : "[]")
            + (type.Overloaded.EndsWith("?", StringComparison.Ordinal) ? "?" : ""),
    };

    private string TypeOf(ResultType part)
    {
        if (part.Elements.Count == 0)
            return part.Type.IsSpan ? number + "[]" : TypeOf(part.Type);
        IEnumerable<string> elements =
            part.Elements.Select(element => TypeOf(element) + (element.IsNamed ? " " + Escape(element.Member) : ""));
        return $"({List(elements)})";
    }

    /// <summary>
    /// A generic number cannot have a default, so parameters are optional only after the last scalar.
    /// </summary>
    private string Declare(Parameter parameter, int index)
    {
        bool isOptional = parameter.Default is not null
            && !signature.Parameters.Skip(index).Any(later => later.Type.IsScalar);
        string attributes = isOptional ? parameter.CallerInfo : "";
        string modifiers = (parameter.IsParams ? "params " : "") + Modifier(parameter.RefKind);
        string fallback = isOptional ? " = " + parameter.Default : "";
        return $"{attributes}{modifiers}{TypeOf(parameter.Type)} {Escape(parameter.Name)}{fallback}";
    }

    /// <summary>
    /// The Derivative rule, if it and the method can simply be called one after the other on the same arguments.
    /// </summary>
    private Rule? DirectRule() => signature.Outcomes.Count == 0 && signature.Parameters.All(IsReadOnlyScalarOrPassive)
        ? method.Rules.FirstOrDefault(IsReadOnlyDerivative)
        : null;

    private static bool IsReadOnlyScalarOrPassive(Parameter parameter) =>
        parameter is { RefKind: RefKind.None, Access: Access.Read }
            && (parameter.Type.IsScalar || !parameter.Type.IsActive);

    private static bool IsReadOnlyDerivative(Rule rule) => rule.Form == RuleForm.Derivative
        && rule.Arguments.All(argument => argument is { RefKind: RefKind.None, MayWrite: false });

    private void EmitFirstOrder(Rule rule)
    {
        string firstOrder = spelling.Support("FirstOrder"), value =
            names.New("value"), partials = names.New(rule.Returns.Count == 1 ? "slope" : "slopes");
        code.Line($"if ({firstOrder}.Covers<{number}>())");
        code.Open();
        string[] plain = [.. signature.Parameters.Select(parameter =>
        {
            if (!parameter.Type.IsActive)
                return Escape(parameter.Name);
            string local = names.New(parameter.Name + "Value");
            code.Line($"double {local} = {firstOrder}.Value({Escape(parameter.Name)});");
            return local;
        })];
        IEnumerable<string> arguments = rule.Arguments.Select(argument =>
            argument.Role == Role.Result
                ? value
                : spelling.Exactly(argument.Type, plain[argument.Subject], rule.IsOverloaded));
        IEnumerable<string> terms = signature.Inputs.Select((input, i) =>
            $"{firstOrder}.Term({Escape(input.Name)}, {partials}{(rule.Returns.Count == 1 ? "" : $".Item{i + 1}")})");
        code.Line($"double {value} = {method.Target}({List(plain)});");
        code.Line($"if (typeof({number}) == typeof(double))");
        code.Indented($"return {number}.CreateTruncating({value});");
        string callee = $"{rule.Owner ?? "this"}.{Escape(rule.Name)}";
        code.Line($"{spelling.Type(rule.ReturnType)} {partials} = {callee}({List(arguments)});");
        code.Line($"return {number}.CreateTruncating({value}) + {string.Join(" + ", terms)};");
        code.Close();
    }

    private void EmitThroughBlock(string returnType)
    {
        code.Lines(spelling.DistinctChecks(signature, $"RequireApart<{number}>"));
        code.Line($"using {spelling.Support("ForwardCall")}<{number}> {call} = new({Quote(method.DisplayName)});");
        Dictionary<string, string> taped = signature.Parameters
            .Where(parameter => parameter.Type.IsActive)
            .ToDictionary(parameter => parameter.Name, parameter => names.New(parameter.Name + "Taped"));
        foreach (Parameter input in signature.Inputs)
            code.Line(
                $"{spelling.Type(input.Type.Overloaded)} {taped[input.Name]} = {call}.Input({Escape(input.Name)});");
        IEnumerable<string> arguments = signature.Parameters.Select(parameter =>
            Modifier(parameter.RefKind) + (!parameter.Type.IsActive ? Escape(parameter.Name)
                : parameter.IsInput ? taped[parameter.Name]
                : $"{spelling.Type(parameter.Type.Overloaded)} {taped[parameter.Name]}"));
        string invocation = $"{method.Target}({List(arguments)}, {method.AnnotateName}: true);";
        code.Line(
            signature.Result is null
                ? invocation
                : $"{spelling.Type(signature.Result.Type.Overloaded)} {result} = {invocation}");

        string ValueOf(Output output) => output.Parameter is null ? result + output.Path : taped[output.Name];
        string VectorOf(Output output) =>
            output.Type.IsScalar ? $"{spelling.Type(TypeModel.AdVector)}.Create({ValueOf(output)})" : ValueOf(output);
        code.Line($"{call}.Differentiate({List(signature.Outputs.Select(VectorOf))});");
        string[] writes = [.. signature.Outputs
            .Where(output => output.Parameter is not null)
            .Select(output => output.Parameter!.RefKind is RefKind.Ref or RefKind.Out
            ? $"{Escape(output.Name)} = {Take(output.Type, ValueOf(output))};"
            : $"{call}.WriteBack({Escape(output.Name)});")];
        code.Lines(
            ReturnAfter(signature.Result is null ? null : Take(signature.Result, result), returnType, names, writes));
    }

    private string Take(ResultType part, string value) => part.Elements.Count > 0
        ? $"({List(part.Elements.Select(element => Take(element, $"{value}.{Escape(element.Member)}")))})"
        : Take(part.Type, value);

    private string Take(TypeModel type, string value) =>
        !type.IsActive ? value : type.IsScalar ? $"{call}.Scalar()" : $"{call}.Output({value})";
}
