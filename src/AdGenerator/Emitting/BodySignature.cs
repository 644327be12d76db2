using AdGenerator.Model;
using AdGenerator.Printing;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>The parameter lists of the methods that are generated from a body, generic in the number type.</summary>
internal sealed class BodySignature(TaggedMethod method, Vocabulary words, Spelling spelling)
{
    private readonly Dictionary<string, string> names = [];

    /// <summary>
    /// The type parameter of sweeps that first try the quick chain rule, or null if they cannot be run twice or have no
    /// need.
    /// </summary>
    public string? ChainRule { get; init; }

    /// <summary>The type parameter of what the outputs are shown to.</summary>
    public string CheckType => NameFor("T", "Check");

    public string Check => NameFor("check", "");

    public string NoCheckType => spelling.Support("NoOutputCheck");

    /// <summary>Whether the sweeps take the check. They need not if their result is the only output.</summary>
    public bool SweepsTakeCheck => !Signature.HasOneScalarOutput;

    /// <summary>What ends the arguments of the sweeps, in a method that has a check itself.</summary>
    public IEnumerable<string> CheckArgument => SweepsTakeCheck ? [$"ref {Check}"] : [];

    /// <summary>What ends them in any other.</summary>
    public IEnumerable<string> NoCheckArgument => SweepsTakeCheck ? [$"ref {NoCheckType}.Instance"] : [];

    public Signature Signature { get; } = method.Signature;

    public string Number => words.Number;

    public string Span => $"{spelling.Type("global::System.Span")}<{Number}>";

    public string ReadOnlySpan => $"{spelling.Type("global::System.ReadOnlySpan")}<{Number}>";

    public List<Output> Seeded => Signature.Outputs.FindAll(output => !output.IsInPlace);

    public bool HasGradient => Signature.Result?.Type.IsScalar == true;

    /// <summary>
    /// Arrays of doubles that could share memory, of which at least one is active and one is written.
    /// </summary>
    public IEnumerable<(Parameter Written, Parameter Other)> Conflicts =>
        from written in Signature.Parameters.Where(IsArray)
        from other in Signature.Parameters.Where(IsArray)
        where written != other
            && (written.Type.IsActive ? written.IsOutput : other.Type.IsActive && written.Access != Access.Read)
        select (written, other);

    /// <summary>The inputs as a rule takes them.</summary>
    public IEnumerable<Declared> Primals => Signature.Parameters
        .Where(parameter => parameter.IsInput)
        .Select(parameter => new Declared("", ValueType(parameter.Type), Escape(parameter.Name)) { Element = Number });

    /// <summary>The seeds, and then the accumulators.</summary>
    public IEnumerable<Declared> Reversed =>
        Seeded.Select(DeclareSeed).Concat(Signature.Inputs.Select(DeclareAccumulator));

    public IEnumerable<string> Seeds => Seeded.Select(output => DeclareSeed(output).ToString());

    /// <summary>The sweeps as their callers name them.</summary>
    public string Sweeps(string chain = "QuickChain", bool hasCheck = true)
    {
        List<string> arguments = [Number];
        if (ChainRule is not null)
            arguments.Add(words.Service(chain));
        if (SweepsTakeCheck)
            arguments.Add(hasCheck ? CheckType : NoCheckType);
        return $"{new BodyNames(method.Name).Sweeps}<{List(arguments)}>";
    }

    /// <summary>The call that shows an output to the check: a number, or the span of its elements.</summary>
    public string Compare(Output output, string value, string? number = null)
    {
        string compare = output.Type.IsScalar ? "Compare" : "CompareAll";
        return $"{Check}.{compare}<{number ?? Number}>({Signature.Outputs.IndexOf(output)}, {value})";
    }

    /// <summary>A name that goes with a parameter or output, the same each time.</summary>
    public string NameFor(string about, string suffix) =>
        names.TryGetValue($"{about} {suffix}", out string? name)
            ? name
            : names[$"{about} {suffix}"] = words.Names.New(about + suffix);

    /// <summary>An input's accumulator. It differs from the seed of an output that has the same name.</summary>
    public string Accumulator(Parameter input) =>
        NameFor(input.Name, Seeded.Exists(output => output.Name == input.Name) ? "Accumulator" : "Adjoint");

    public IEnumerable<string> Accumulators() => Signature.Inputs.Select(input => DeclareAccumulator(input).ToString());

    public string ValueType(TypeModel type) =>
        !type.IsActive ? spelling.Type(type.Name)
            : type.IsScalar ? Number
            : type.IsMatrix ? Number + "[,]"
            : ReadOnlySpan;

    public string OutputType(TypeModel type, string? number = null) =>
        !type.IsActive
            ? spelling.Type(type.Name)
            : (number ?? Number) + (type.IsScalar ? "" : type.IsMatrix ? "[,]" : "[]");

    public string ResultType(ResultType? part, string? number = null)
    {
        if (part is null)
            return "void";
        if (part.Elements.Count == 0)
            return OutputType(part.Type, number);
        IEnumerable<string> elements = part.Elements.Select(
            element => ResultType(element, number) + (element.IsNamed ? " " + Escape(element.Member) : ""));
        return $"({List(elements)})";
    }

    /// <summary>A parameter as the method itself has it.</summary>
    public string Declare(Parameter parameter) => AsDeclared(parameter).ToString();

    public Declared AsDeclared(Parameter parameter)
    {
        string type = !parameter.IsInput ? OutputType(parameter.Type)
            : parameter is { Type.IsVector: true, IsOutput: true } ? Span
            : ValueType(parameter.Type);
        return new Declared(Modifier(RefKindOf(parameter)), type, Escape(parameter.Name)) { Element = Number };
    }

    public static RefKind RefKindOf(Parameter parameter) =>
        parameter.RefKind is RefKind.Ref or RefKind.Out ? parameter.RefKind : RefKind.None;

    /// <summary>A value of an active type as a span.</summary>
    public string Flat(TypeModel type, string value) => type.IsMatrix ? $"{words.Op}.Flat({value})" : value;

    public string RequireApart(Parameter first, Parameter second)
    {
        string check = $"{words.Op}.RequireApart<{Element(first)}, {Element(second)}>";
        string which = Quote($"'{first.Name}' and '{second.Name}' of {method.Name}");
        return $"{check}({AsSpan(first)}, {AsSpan(second)}, {which})";
    }

    /// <summary>The lines that begin a method. One that takes a check gets it as its last parameter.</summary>
    public string[] Head(
        string summary, bool isPublic, string returnType, string name, IEnumerable<string> parameters,
        bool isGeneric = true, string? chainRule = null, bool takesCheck = false)
    {
        List<(string Name, string Constraint)> generic = [];
        if (isGeneric)
            generic.Add((Number, $"{spelling.Type("global::System.Numerics.IFloatingPointIeee754")}<{Number}>"));
        if (chainRule is not null)
            generic.Add((chainRule, $"struct, {words.Service("IChainRule")}"));
        if (takesCheck)
        {
            generic.Add((CheckType, $"struct, {spelling.Support("IOutputCheck")}"));
            parameters = parameters.Append($"ref {CheckType} {Check}");
        }
        string modifiers = isPublic ? method.Modifiers : (method with { Accessibility = "private" }).Modifiers;
        string typeParameters = generic.Count == 0 ? "" : $"<{List(generic.Select(parameter => parameter.Name))}>";
        return
        [
            $"/// <summary>{summary}</summary>",
            spelling.GeneratedCode,
            .. method.Attributes,
            $"{modifiers} {returnType} {name}{typeParameters}({List(parameters)})",
            .. generic.Select(parameter => $"    where {parameter.Name} : {parameter.Constraint}"),
        ];
    }

    public static bool IsArray(Parameter parameter) =>
        parameter.IsInput && (parameter.Type.IsActive ? !parameter.Type.IsScalar
            : parameter.Type.Name.TrimEnd('?') is "double[]" or "double[,]" or "global::System.Span<double>"
                or "global::System.ReadOnlySpan<double>");

    private Declared DeclareSeed(Output output) =>
        new("", output.Type.IsScalar ? Number : ReadOnlySpan, NameFor(output.Name, "Adjoint"));

    private Declared DeclareAccumulator(Parameter input) =>
        input.Type.IsScalar ? new("ref ", Number, Accumulator(input)) : new("", Span, Accumulator(input));

    public string Element(Parameter array) => array.Type.IsActive ? Number : "double";

    public string AsSpan(Parameter array) =>
        array.Type.Name.Contains("[,]") ? $"{words.Op}.Flat({Escape(array.Name)})" : Escape(array.Name);
}
