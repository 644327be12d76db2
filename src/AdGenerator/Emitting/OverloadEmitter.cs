using AdGenerator.Model;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>Writes one annotate-or-not overload: make the block, call the original, wrap the results.</summary>
internal sealed class OverloadEmitter
{
    private readonly TaggedMethod method;
    private readonly Signature signature;
    private readonly Spelling spelling;
    private readonly CodeWriter code;
    private readonly bool isElementwise;
    private readonly Identifiers names;
    private readonly string annotate, call, block, result;
    private readonly List<string> before = [], checks = [], after = [], arrays = [];
    private readonly Dictionary<string, string> locals = [];

    public OverloadEmitter(TaggedMethod method, Spelling spelling, CodeWriter code, bool isElementwise)
    {
        (this.method, signature, this.spelling, this.code, this.isElementwise) =
            (method, method.Signature, spelling, code, isElementwise);
        names = new Identifiers(
            signature.Parameters.Select(parameter => parameter.Name).Append(method.Name).Append(method.AnnotateName));
        (annotate, call, block, result) =
            (method.AnnotateName, names.New("call"), names.New("block"), names.New("result"));
    }

    private string Callee => method.Callee ?? method.Target;

    private string[] Remember => method.Remembers ? [$"{block}?.Remember();"] : [];

    private string WrapNewResult => $"{call}.Adopt({block}, {result})";

    private string ReturnType =>
        spelling.Type(isElementwise ? TypeModel.AdVector : signature.Result?.Type.Overloaded ?? "void");

    public void Emit()
    {
        // Nothing may follow a params parameter, so such a method gets the flag in an overload of its own.
        bool hasParams = signature.Parameters is [.., { IsParams: true }];
        if (hasParams)
        {
            Head([.. signature.Parameters.Select(parameter => Declare(parameter, isOptional: true))], " =>");
            IEnumerable<string> arguments =
                signature.Parameters.Select(parameter => Modifier(RefKindOf(parameter)) + Supplied(parameter));
            code.Indented($"{method.Target}({List(arguments)}, {annotate}: true);");
        }
        Head(
            [
                .. signature.Parameters.Select(parameter => Declare(parameter, isOptional: !hasParams)),
                $"bool {annotate}{(hasParams ? "" : " = true")}"
            ],
            "");

        Func<Parameter, string> supplied = hasParams ? parameter => Escape(parameter.Name) : Supplied;
        IEnumerable<string> kept = signature.Parameters.Where(parameter => parameter.IsInput).Select(supplied);
        code.Open();
        code.Lines(spelling.DistinctChecks(signature, "RequireDistinct"));
        code.Line($"using {spelling.Support("TaggedCall")} {call} = new({annotate});");
        string blockArguments = List([call, .. method.IsStatic ? [] : (string[])["this"], .. kept]);
        code.Line($"{method.BlockName}? {block} = {call}.IsAnnotating ? new({blockArguments}) : null;");
        if (isElementwise)
            EmitLoop(supplied);
        else
            EmitCall(supplied);
        code.Close();
    }

    private static bool MayBeOmitted(Parameter parameter) => parameter.Type.IsActive && parameter.Default is not null;

    private static bool IsPlainArray(TypeModel type) =>
        type is
        {
            IsActive: true,
            IsScalar: false,
            Shape: not (Shape.MathNetVector or Shape.MathNetMatrix or Shape.Registered)
        };

    private static string AsSpan(TypeModel type, string value) =>
        type.IsMatrix ? $"global::AdGen.CompilerServices.Op.Flat({value})" : value;

    private void Head(string[] parameters, string tail)
    {
        code.Gap();
        string action = isElementwise
            ? "on each element and, if annotating, records one"
            : "and, if annotating, records a";
        code.Line($"/// <summary>Calls <c>{method.Name}</c> {action} <see cref=\"{method.BlockName}\"/>.</summary>");
        code.Line(spelling.GeneratedCode);
        code.Lines(method.Attributes);
        code.Line(spelling.Priority(method.PriorityShift + (isElementwise ? -2 : -1)));
        string extension = method.IsExtension ? "this " : "";
        code.Line($"{method.Modifiers} {ReturnType} {Escape(method.Name)}({extension}{List(parameters)}){tail}");
    }

    private RefKind PassedAs(Parameter parameter) =>
        method.Callee is null ? parameter.RefKind : BodySignature.RefKindOf(parameter);

    private RefKind RefKindOf(Parameter parameter) =>
        isElementwise && parameter.Type.IsActive ? RefKind.None : parameter.RefKind;

    /// <summary>
    /// An active type cannot have a default other than null, which then stands for the original default.
    /// </summary>
    private string Declare(Parameter parameter, bool isOptional)
    {
        string type = isElementwise && parameter.Type.IsActive
            ? signature.ElementwiseType(parameter, method.IsExtension)
            : parameter.Type.Overloaded;
        bool IsLeadingVector() => MayBeOmitted(parameter)
            && parameter.Type.IsScalar
            && type == TypeModel.AdVector
            && !AreEarlierOptional(parameter);
        string? fallback = !isOptional || IsLeadingVector() ? null
            : MayBeOmitted(parameter) ? "null"
            : parameter.Default;
        if (MayBeOmitted(parameter) && (fallback is not null || !parameter.Type.IsScalar))
            type = type.TrimEnd('?') + "?";
        string attributes = (fallback is null ? "" : parameter.CallerInfo)
            + (parameter is { Type.IsActive: true, Access: Access.Written }
                ? $"[{spelling.Type("global::AdGen.InPlace")}] "
                : "");
        string modifiers = (parameter.IsParams && isOptional ? "params " : "") + Modifier(RefKindOf(parameter));
        string initializer = fallback is null ? "" : " = " + fallback;
        return $"{attributes}{modifiers}{spelling.Type(type)} {Escape(parameter.Name)}{initializer}";
    }

    private bool AreEarlierOptional(Parameter parameter) =>
        signature.Parameters.TakeWhile(other => other != parameter).Any(other => other.Default is not null);

    private string Supplied(Parameter parameter) =>
        MayBeOmitted(parameter)
            && parameter.Type.IsScalar
            && !(isElementwise && signature.ElementwiseType(parameter, method.IsExtension) == TypeModel.AdVector)
            ? $"{Escape(parameter.Name)} ?? {parameter.Default}"
            : Escape(parameter.Name);

    private void EmitLoop(Func<Parameter, string> supplied)
    {
        string i = names.New("i");
        string length = $"{spelling.Support("TaggedCall")}.CommonLength({List(signature.Inputs.Select(supplied))})";
        code.Line($"double[] {result} = new double[{length}];");
        string[] arguments = [.. signature.Parameters.Select(parameter =>
        {
            if (!parameter.Type.IsActive)
                return Modifier(PassedAs(parameter)) + Escape(parameter.Name);
            string values = names.New(parameter.Name + "Values");
            string span = spelling.Type("global::System.ReadOnlySpan<double>");
            code.Line($"{span} {values} = {call}.Elements({supplied(parameter)}, {result}.Length);");
            return $"{Modifier(PassedAs(parameter))}{values}[{i}]";
        })];
        code.Line($"for (int {i} = 0; {i} < {result}.Length; {i}++)");
        code.Open();
        code.Lines(Remember);
        code.Line($"{result}[{i}] = {Callee}({List(arguments)});");
        code.Close();
        code.Line($"return {WrapNewResult};");
    }

    private void EmitCall(Func<Parameter, string> supplied)
    {
        string Pass(Parameter parameter) => Argument(parameter, supplied(parameter));

        string invocation = $"{Callee}({List(signature.Parameters.Select(Pass).ToList())})";
        code.Lines([.. before, .. Remember]);
        code.Line(
            signature.Result is null
                ? $"{invocation};"
                : $"{spelling.Type(signature.Result.Type.Name)} {result} = {invocation};");
        code.Lines(checks);
        code.Lines(
            from output in signature.Outputs
            where !output.IsInPlace
                && IsPlainArray(output.Type)
                && !(method.GivesResultAway && output.Parameter is null)
            from given in arrays
            let array = output.Parameter is null ? result + output.Path : locals[output.Name]
            select $"{block}?.NoteIfShared({AsSpan(output.Type, array)}, {given});");
        foreach (Output outcome in signature.Outcomes)
        {
            string value = outcome.Parameter is null
                ? result + outcome.Path
                : Escape(outcome.Name) + (outcome.Type.Keeping == Keeping.CopyOfSpan ? ".ToArray()" : "");
            bool isConstant = outcome.Parameter?.IsMarkedConstant ?? signature.IsResultConstant;
            code.Line(
                $"{block}?.AddOutcome({value}, {Quote(outcome.Name)}, mustRepeat: {(isConstant ? "false" : "true")});");
        }
        code.Lines(ReturnAfter(
            signature.Result is null ? null : method.GivesResultAway ? WrapNewResult : Wrap(signature.Result, result),
            ReturnType,
            names,
            after));
    }

    private string Argument(Parameter parameter, string supplied)
    {
        TypeModel type = parameter.Type;
        string name = Escape(parameter.Name), modifier = Modifier(PassedAs(parameter));
        if (!type.IsActive)
            return modifier + name;
        bool isShared = type.Shape == Shape.ReadOnlySpan
            || (type.IsFlat && parameter is { Access: Access.Read, IsOutput: false });
        string plain = type.IsScalar ? $"{call}.Value({supplied})"
            : isShared ? $"{call}.SharedArray({name})"
            : $"{call}.Copy<{spelling.Type(type.Stored)}>({name})";
        if (parameter.RefKind == RefKind.None && (type.IsScalar || isShared))
        {
            arrays.AddRange(IsPlainArray(type) ? [plain] : []);
            return spelling.Exactly(type, plain, method.IsOverloaded);
        }

        string local = locals[parameter.Name] = names.New(parameter.Name + "Value");
        arrays.AddRange(parameter.IsInput && IsPlainArray(type) ? [AsSpan(type, local)] : []);
        if (parameter.RefKind is RefKind.Ref or RefKind.Out)
            after.Add($"{name} = {Wrap(type, local)};");
        else if (parameter.IsOutput)
            after.Add($"{call}.WriteBack({block}, {name}, {local});");
        else if (!type.IsScalar && !isShared)
            checks.Add($"{spelling.Support("TaggedCall")}.RequireUnchanged({name}, {local});");
        if (!parameter.IsInput)
            return $"out {spelling.Type(type.Name)} {local}";
        before.Add($"{spelling.Type(type.Stored)} {local} = {plain};");
        return type.IsSpan ? spelling.Exactly(type, local, method.IsOverloaded) : modifier + local;
    }

    private string Wrap(ResultType part, string value) => part.Elements.Count > 0
        ? $"({List(part.Elements.Select(element => Wrap(element, $"{value}.{Escape(element.Member)}")))})"
        : Wrap(part.Type, value);

    private string Wrap(TypeModel type, string value) => type.Shape switch
    {
        Shape.Passive => value,
        Shape.Scalar => $"{call}.Output({block}, {value})",
        Shape.Registered or Shape.Span =>
            $"{call}.Output({block}, new {spelling.Type(type.Overloaded.TrimEnd('?'))}({value}))",
        _ => $"{call}.Output({block}, ({spelling.Type(type.Overloaded.TrimEnd('?'))}){value})",
    };
}
