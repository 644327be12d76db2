using AdGenerator.Model;
using AdGenerator.Printing;
using AdGenerator.Reading;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes the gradient, adjoint and tangent on doubles and the user's own structs, which call the generic ones.
/// </summary>
/// <param name="method">With each struct as a flat vector.</param>
/// <param name="shape">The names of the derivative parameters.</param>
/// <param name="words">The vocabulary.</param>
/// <param name="records">The structs, by parameter name or by path in the result.</param>
/// <param name="spelling">How to write types.</param>
/// <param name="code">Where to write.</param>
internal sealed class PlainDerivativeEmitter(
    TaggedMethod method,
    BodySignature shape,
    Vocabulary words,
    IReadOnlyDictionary<string, RecordType> records,
    Spelling spelling,
    CodeWriter code)
{
    private readonly Signature signature = method.Signature;
    private readonly BodyNames names = new(method.Name);
    private readonly List<Declared> parameters = [];
    private readonly List<string> arguments = [], before = [], after = [];

    private enum Use
    {
        Read,
        Change,
        Overwrite,
        Create,
    }

    public void Emit()
    {
        if (method.NeedsFlatCall)
            new FlatCallEmitter(method, shape, words, records, spelling).Emit(code);
        if (shape.HasGradient)
        {
            foreach (Parameter parameter in signature.Parameters)
                Add(
                    parameter.Name,
                    parameter.Type,
                    Escape(parameter.Name),
                    !parameter.IsInput ? Use.Create
                        : parameter.RefKind == RefKind.Ref || (parameter.IsOutput && parameter.Type.IsActive)
                            ? Use.Change
                        : Use.Read,
                    keepsMatrices: true);
            signature.Inputs.ForEach(input =>
                Add(input.Name, input.Type, shape.NameFor(input.Name, "Gradient"), Use.Overwrite, keepsMatrices: true));
            Write(
                $"Returns <c>{method.Name}</c>, and overwrites each destination with the derivative for its parameter.",
                names.Gradient,
                [(signature.Outputs[0], "double")]);
        }

        AddPrimals();
        shape.Seeded.ForEach(
            output => Add(KeyOf(output), output.Type, shape.NameFor(output.Name, "Adjoint"), Use.Read));
        signature.Inputs.ForEach(input => Add(input.Name, input.Type, shape.Accumulator(input), Use.Change));
        Write(
            $"The Adjoint rule of <c>{method.Name}</c>: adds to an accumulator for each active parameter.",
            names.Adjoint,
            []);

        AddPrimals();
        foreach (Parameter parameter in signature.Parameters.Where(parameter => parameter.Type.IsActive))
            Add(
                parameter.Name,
                parameter.Type,
                shape.NameFor(parameter.Name, "Tangent"),
                !parameter.IsInput ? Use.Create : parameter.IsOutput ? Use.Change : Use.Read,
                keepsMatrices: !parameter.IsInput);
        Write($"The Tangent rule of <c>{method.Name}</c>: returns the tangent of its result.", names.Tangent,
            [
                .. signature.Outputs
                    .Where(output => output.Parameter is null)
                    .Select(output => (output, shape.OutputType(output.Type, "double")))
            ]);
    }

    private static string KeyOf(Output output) => output.Parameter?.Name ?? output.Path;

    private RecordType? RecordOf(Output output) =>
        records.TryGetValue(KeyOf(output), out RecordType? record) ? record : null;

    private void AddPrimals()
    {
        foreach (Parameter parameter in signature.Parameters.Where(parameter => parameter.IsInput))
            Add(parameter.Name, parameter.Type, Escape(parameter.Name), Use.Read, keepsMatrices: true);
    }

    private void Add(string key, TypeModel type, string name, Use use, bool keepsMatrices = false)
    {
        records.TryGetValue(key, out RecordType? record);
        bool isOneValue = !type.IsActive || type.IsScalar || record is { IsMany: false };
        string modifier = use == Use.Create || (isOneValue && use == Use.Overwrite) ? "out "
            : isOneValue && use == Use.Change ? "ref "
            : "";
        string span = use == Use.Read ? "global::System.ReadOnlySpan" : "global::System.Span";
        string declared = record is not null && (isOneValue || use == Use.Create) ? record.Natural
            : isOneValue || (type.IsMatrix && keepsMatrices) ? spelling.Type(type.Name)
            : use == Use.Create ? "double[]"
            : $"{spelling.Type(span)}<{record?.Element ?? "double"}>";
        parameters.Add(new Declared(modifier, declared, name) { Element = record?.Element ?? "double" });
        if (record is null)
        {
            arguments.Add(modifier + name);
        }
        else if (use == Use.Read || (record.IsView && use != Use.Create))
        {
            before.AddRange(modifier == "out " ? [$"{name} = default;"] : []);
            arguments.Add(record.Flatten(name, words.Op));
        }
        else if (record.IsMany && use != Use.Create)
        {
            string flat = words.Names.New(name.TrimStart('@') + "Flat");
            string start = use == Use.Change
                ? record.Flatten(name, words.Op)
                : $"new double[{name}.Length * {record.Stride}]";
            before.Add($"double[] {flat} = {start};");
            arguments.Add(flat);
            after.Add(
                $"global::System.MemoryExtensions.CopyTo<{record.Element}>({record.Rebuild(flat, words.Op)}, {name});");
        }
        else
        {
            string flat = words.Names.New(name.TrimStart('@') + "Flat");
            if (use != Use.Create)
            {
                string flatType = $"{spelling.Type("global::System.Span")}<double>";
                string storage = use == Use.Change
                    ? record.Flatten(name, words.Op)
                    : $"stackalloc double[{record.Stride}]";
                before.Add($"{flatType} {flat} = {storage};");
            }
            arguments.Add(use == Use.Create ? $"out double[] {flat}" : flat);
            after.Add($"{name} = {record.Rebuild(flat, words.Op)};");
        }
    }

    private void Write(string summary, string name, List<(Output Output, string FlatType)> returned)
    {
        string result = shape.NameFor("plain", "Result"), call = $"{name}<double>({List(arguments)})";
        bool needsRebuilding = returned.Exists(part => records.ContainsKey(KeyOf(part.Output)));
        string returnType = Tuple(returned.Select(part => RecordOf(part.Output)?.Natural ?? part.FlatType));
        new ArrayOverloadEmitter(method, shape, spelling, code).Emit(
            summary, returnType, name, parameters, isGeneric: false);
        code.Gap();
        code.Lines(shape.Head(
            summary, true, returnType, name, parameters.Select(parameter => parameter.ToString()), isGeneric: false));
        code.Open();
        code.Lines(before);
        bool returnsAtOnce = returned.Count > 0 && after.Count == 0 && !needsRebuilding;
        code.Line(
            returned.Count == 0 ? $"{call};"
                : returnsAtOnce ? $"return {call};"
                : $"{Tuple(returned.Select(part => part.FlatType))} {result} = {call};");
        code.Lines(after);
        if (returned.Count > 0 && !returnsAtOnce)
            code.Line($"return {Tuple(returned.Select((part, i) => Rebuilt(part.Output, i)))};");
        code.Close();
        parameters.Clear();
        foreach (List<string> list in (List<string>[])[arguments, before, after])
            list.Clear();

        static string Tuple(IEnumerable<string> parts) =>
            parts.ToArray() switch { [] => "void", [string only] => only, var all => $"({List(all)})" };

        string Rebuilt(Output output, int index)
        {
            string flat = returned.Count == 1 ? result : $"{result}.Item{index + 1}";
            return records.TryGetValue(KeyOf(output), out RecordType? record) ? record.Rebuild(flat, words.Op) : flat;
        }
    }
}
