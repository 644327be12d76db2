using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Reading;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>Writes the private methods that hold a differentiated body: how arguments get into it, and outputs and adjoints out.</summary>
internal sealed class BodyEmitter
{
    private readonly TaggedMethod method;
    private readonly Program program;
    private readonly Vocabulary words;
    private readonly Signature signature;
    private readonly BodySignature shape;
    private readonly BodyNames names;
    private readonly SweepEmitter sweeps;
    private readonly string isGradient, result;

    /// <summary>For the joint sweeps, the variables that stand for the cells of a struct.</summary>
    private Dictionary<Parameter, List<Variable>> fields = [];

    private BodyEmitter(TaggedMethod method, Program program, BodySignature shape, SweepEmitter sweeps)
    {
        (this.method, this.program, words, signature, this.shape, names, this.sweeps) = (method, program, program.Words, method.Signature, shape, new BodyNames(method.Name), sweeps);
        (isGradient, result) = (words.Names.New("isGradient"), words.Names.New("output"));
    }

    private IEnumerable<Variable> ArrayInputs => program.Inputs.Values.OfType<Flat>().SelectMany(flat => flat.Cells.Variables);

    private List<Parameter> ArrayParameters => signature.Inputs.FindAll(input => !input.Type.IsScalar);

    /// <summary>Several arrays could share a destination, which then gets the sum.</summary>
    private bool CopiesGradient => ArrayParameters is [{ IsOutput: false }] && fields.Count == 0;

    private string Rent => Workspace(method.Remembers ? "RentWithMemory" : "Rent");

    private string[] Return => signature.Result is null ? [] : [$"return {result};"];

    /// <summary>The method with the rules that its body gives.</summary>
    public static TaggedMethod Complete(TaggedMethod method, Program program, IReadOnlyDictionary<string, RecordType> records, bool keepsIntermediates, Tuning tuning)
    {
        var names = new BodyNames(method.Name);
        method = method with { Remembers = program.HasEffects || keepsIntermediates };
        (var spelling, var code) = (new Spelling(method.AllowsShortNames), new CodeWriter());
        bool triesQuickChain = tuning.Simplifies && program.CanBeSingular && !program.WritesOutside && !method.Remembers && method.Signature.Inputs.Count > 0
            && method.Signature.Parameters.All(parameter => parameter.RefKind != RefKind.Ref && !(parameter.IsInput && parameter.IsOutput));
        var shape = new BodySignature(method, program.Words, spelling) { ChainRule = triesQuickChain ? program.Words.Names.New("TChain") : null };
        var sweeps = new SweepEmitter(program, code, tuning with
        {
            AllowsKernels = method.IsStatic || !method.Container.IsValueType,
            // A block checks that the sweeps of a body with side effects give its very outputs.
            MayReorder = tuning.MayReorder && !program.HasEffects && !program.TestsEquality,
        });
        new PlainDerivativeEmitter(method, shape, program.Words, records, spelling, code).Emit();
        var derivatives = new DerivativeEmitter(method, shape, program.Words, spelling, code);
        derivatives.Emit();
        var body = new BodyEmitter(method, program, shape, sweeps);
        body.Primal();
        body.Joint(tuning.Simplifies ? records : new Dictionary<string, RecordType>());
        if (keepsIntermediates)
            body.Split();
        // Most functions of the lane types are extensions, which no qualified name brings into scope.
        program.Usings.Add("AdGen");
        program.Usings.UnionWith(method.AllowsShortNames ? [.. spelling.Usings, "AdGen.CompilerServices", "System", "System.Runtime.CompilerServices"] : []);
        return method with
        {
            Body = sweeps.Finish(),
            Rules = [.. derivatives.Rules(keepsIntermediates).Where(rule => !method.Rules.Any(written => written.Form == rule.Form)), .. method.Rules],
        };
    }

    private string Workspace(string how) => $"{words.Support("Workspace")} {words.Work} = {words.Op}.{how}<{words.Number}>();";

    private void Primal() => sweeps.Primal(
        shape.Head($"<c>{method.Name}</c> on any number type.", false, shape.ResultType(signature.Result), names.Primal, signature.Parameters.Select(shape.Declare)),
        [Rent], Statements(isSweep: false), [$"{words.Work}.Return();", .. Return]);

    private void Joint(IReadOnlyDictionary<string, RecordType> records)
    {
        fields = ArrayParameters.Where(input => !input.IsOutput && !Overlaps().Any() && records.TryGetValue(input.Name, out RecordType? record) && !record.IsMany)
            .ToDictionary(input => input, input => Enumerable.Range(0, records[input.Name].Stride).Select(field => words.NewVariable(input.Name + field, Kind.Real, words.Number)).ToList());
        IEnumerable<string> parameters =
        [
            .. signature.Parameters.Select(parameter => parameter.IsInput && parameter.Type.IsVector ? $"{shape.ReadOnlySpan} {Escape(parameter.Name)}" : shape.Declare(parameter)),
            .. shape.Seeds, .. shape.Accumulators(),
            .. signature.Inputs.Where(input => input is { Type.IsScalar: false, IsOutput: true }).Select(input => $"{shape.Span} {shape.NameFor(input.Name, "After")}"),
            $"bool {isGradient}",
        ];
        sweeps.Joint(
            shape.Head($"The forward and reverse sweeps of <c>{method.Name}</c>. A gradient overwrites the accumulators, and does not read them.", false, shape.HasGradient ? words.Number : "void", names.Sweeps, parameters, chainRule: shape.ChainRule, takesCheck: shape.SweepsTakeCheck),
            [Rent], Statements(isSweep: true), ArrayInputs, [$"{words.Work}.Return();", .. shape.HasGradient ? Return : []], shape.ChainRule);
    }

    private void Split() => sweeps.Split(
        (shape.Head($"The forward sweep of <c>{method.Name}</c>, whose values the block keeps.", false, shape.ResultType(signature.Result), names.Forward, signature.Parameters.Select(shape.Declare)),
            [Workspace("RentToKeep")], [$"{words.Work}.Keep();", .. Return]),
        (shape.Head($"The reverse sweep of <c>{method.Name}</c>, from the values that the block has kept.", false, "void", names.Reverse, [.. shape.Seeds, .. shape.Accumulators()]), [Workspace("Resume")]),
        Statements(isSweep: false), ArrayInputs);

    private List<Statement> Statements(bool isSweep) =>
        [.. ConstantsApart(), .. Overlaps(), .. signature.Inputs.SelectMany((input, i) => Load(input, i, isSweep)), .. isSweep ? Checks() : [], .. isSweep ? Retry() : [], .. isSweep ? program.Body.Select(FromFields) : program.Body, .. Outputs(isSweep)];

    /// <summary>A body takes its structs apart in its first statements, and mentions their cells nowhere else.</summary>
    private Statement FromFields(Statement statement) =>
        statement is Assign { Value: Element { Index: Code index } element } assign && fields.Keys.FirstOrDefault(input => program.Inputs[input.Name].Leaves.First() == element.Cells) is { } owner
            ? assign with { Value = fields[owner][int.Parse(index.Text, System.Globalization.CultureInfo.InvariantCulture)] }
            : statement;

    /// <summary>The body works on copies of its active arrays, which a constant one would not follow.</summary>
    private IEnumerable<Statement> ConstantsApart() =>
        shape.Conflicts.Where(pair => pair.Written.Type.IsActive != pair.Other.Type.IsActive).Select(pair => new Do(Code.Void(shape.RequireApart(pair.Written, pair.Other))));

    /// <summary>Arguments that share memory must share cells, if one of them is written.</summary>
    private IEnumerable<Statement> Overlaps()
    {
        List<Parameter> arrays = ArrayParameters;
        return
            from first in arrays
            from second in arrays.Skip(arrays.IndexOf(first) + 1)
            where first.IsOutput || second.IsOutput
            select new Do(Code.Void($"{words.Work}.NoteOverlap({signature.Inputs.IndexOf(first)}, {FlatArgument(first)}, {signature.Inputs.IndexOf(second)}, {FlatArgument(second)})"));
    }

    private string FlatArgument(Parameter parameter) => shape.Flat(parameter.Type, Escape(parameter.Name));

    private IEnumerable<Statement> Load(Parameter input, int index, bool isSweep)
    {
        (string name, Value value) = (Escape(input.Name), program.Inputs[input.Name]);
        if (value is not Flat flat)
        {
            // A ref parameter is assigned at the end, so its first value needs a variable of its own.
            Variable given = input.IsOutput ? words.NewVariable(input.Name + "Before", Kind.Real, words.Number) : new Variable(name, Kind.Real, words.Number) { IsParameter = true };
            return
            [
                .. input.IsOutput ? (Statement[])[new Assign(given, words.Real(name) with { Purity = Purity.Once })] : [],
                new Paired(null, Code.Void($"{shape.Accumulator(input)} += $", new AdjointOf(given))),
                new Assign(((Real)value).Expr, given),
            ];
        }
        if (isSweep && fields.TryGetValue(input, out List<Variable>? own))
        {
            return own.SelectMany((field, i) => (Statement[])
                [new Assign(field, words.Real($"{name}[{i}]") with { Purity = Purity.Once }), new Paired(null, Code.Void($"{shape.Accumulator(input)}[{i}] += $", new AdjointOf(field)))]);
        }
        return
        [
            new Assign(flat.Cells, words.Cells($"{words.Work}.Load({FlatArgument(input)}{(Overlaps().Any() ? $", {index}" : "")})") with { Purity = Purity.Once }),
            .. flat.Dimensions.Select((size, axis) => new Assign(size, Code.Int($"{name}?.GetLength({axis}) ?? 0") with { Purity = Purity.Once })),
            new Paired(null, Code.Void($"#.{(Overlaps().Any() ? "Move" : "Pass")}AdjointTo({shape.Accumulator(input)}{(isSweep && CopiesGradient ? $", overwrites: {isGradient}" : "")})", flat.Cells)),
        ];
    }

    /// <summary>After loading, since a destination may be the very array that it is the gradient for.</summary>
    private IEnumerable<Statement> Checks()
    {
        foreach (Parameter input in ArrayParameters)
        {
            yield return new Do(Code.Void($"{words.Op}.RequireLength({shape.Accumulator(input)}.Length, $, {Quote(input.Name + "'s derivative")})",
                fields.TryGetValue(input, out List<Variable>? own) ? Code.Int(own.Count) : Code.Int("#.Length", program.Inputs[input.Name].Leaves.First())));
            // The accumulator of an array that is written also seeds the reverse sweep.
            Code clear = Code.Void($"if ({isGradient}) {shape.Accumulator(input)}.Clear()");
            if (!CopiesGradient)
                yield return input.IsOutput ? new Do(clear) : new Paired(null, clear);
        }
    }

    /// <summary>Its reverse comes just before the accumulators are touched.</summary>
    private IEnumerable<Statement> Retry()
    {
        if (shape.ChainRule is null)
            yield break;
        List<Expr> inputs = [.. signature.Inputs.SelectMany(input => fields.TryGetValue(input, out List<Variable>? own) ? own.Select(field => (Expr)field) : program.Inputs[input.Name].Leaves.Take(1))];
        List<Expr> numbers = [.. inputs.Where(input => input.Kind == Kind.Real).Select(input => new AdjointOf(input))], arrays = inputs.FindAll(input => input.Kind != Kind.Real);
        IEnumerable<string> arguments =
        [
            .. signature.Parameters.Select(parameter => Modifier(BodySignature.RefKindOf(parameter)) + Escape(parameter.Name)),
            .. shape.Seeded.Select(output => shape.NameFor(output.Name, "Adjoint")),
            .. signature.Inputs.Select(input => (input.Type.IsScalar ? "ref " : "") + shape.Accumulator(input)),
            isGradient,
            .. shape.CheckArgument,
        ];
        IEnumerable<string> tested = [.. numbers.Count == 0 ? [] : (string[])[string.Join(" + ", numbers.Select(_ => "$"))], .. arrays.Select(_ => "#.Adjoints")];
        string test = string.Join(" || ", tested.Select(adjoints => $"{shape.ChainRule}.Spoiled<{words.Number}>({adjoints})"));
        string again = $"{shape.Sweeps("GuardedChain")}({List(arguments)});";
        yield return new Paired(null, Code.Void(
            $"if ({test})\n{{\n    {words.Work}.Return();\n    {(shape.HasGradient ? "return " + again : again + "\n    return;")}\n}}",
            [.. numbers, .. arrays]));
    }

    private IEnumerable<Statement> Outputs(bool isSweep)
    {
        foreach (Output output in signature.Outputs)
        {
            Value value = ValueOf(output);
            Expr first = value.Leaves.First();
            string seed = output.IsInPlace ? shape.Accumulator(output.Parameter!) : shape.NameFor(output.Name, "Adjoint");
            if (isSweep && shape.SweepsTakeCheck)
                yield return new Do(Code.Void(shape.CompareInSweeps(output, value is Flat ? "#.Span" : "$"), first));
            if (program.HasEffects)
                yield return new Do(Code.Void($"{words.Work}.Witness({(value is Flat ? "#.Span" : "$")})", first));
            foreach (Variable argument in method.Remembers && !isSweep && !output.IsInPlace && value is Flat ? ArrayInputs : [])
                yield return new Do(Code.Void($"{words.Work}.NoteIfShared($, $)", first, argument));
            if (output.IsInPlace)
                yield return new Paired(null, Code.Void(value is Flat ? $"{seed}.Clear()" : $"{seed} = {words.Number}.Zero"));
            yield return new Paired(null, value is Flat ? Code.Void($"#.Seed({seed})", first) : Code.Void($"$ += {seed}", new AdjointOf(first)));
        }
        foreach (Parameter parameter in signature.Parameters.Where(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out || (parameter.IsOutput && parameter.Type.IsActive)))
        {
            if (parameter.RefKind is RefKind.Ref or RefKind.Out)
                yield return new Do(Code.Void($"{Escape(parameter.Name)} = $", Plainly(program.Outputs[parameter.Name])));
            else
                yield return new Do(Code.Void(isSweep ? $"if ({isGradient}) #.Span.CopyTo({shape.NameFor(parameter.Name, "After")})" : $"#.Span.CopyTo({FlatArgument(parameter)})", program.Inputs[parameter.Name].Leaves.First()));
        }
        if (signature.Result is { } returned && (!isSweep || shape.HasGradient))
            yield return new Do(Code.Void($"{shape.ResultType(returned)} {result} = $", Plainly(returned, "")));
    }

    private Value ValueOf(Output output) => output.Parameter is null ? program.Outputs[output.Path]
        : output.Parameter.RefKind is RefKind.Ref or RefKind.Out ? program.Outputs[output.Name] : program.Inputs[output.Name];

    private Expr Plainly(ResultType part, string path) => part.Elements.Count == 0
        ? Plainly(program.Outputs[path])
        : Code.Void($"({List(part.Elements.Select(_ => "$"))})", [.. part.Elements.Select(element => Plainly(element, $"{path}.{Escape(element.Member)}"))]);

    /// <summary>The value as the caller gets it, outside the workspace.</summary>
    private Expr Plainly(Value value) => value switch
    {
        Flat { Dimensions.Count: 0 } flat => Code.Int("#.IsNull ? null : #.Span.ToArray()", flat.Cells, flat.Cells),
        Flat flat => Code.Int($"{words.Op}.ToMatrix<{words.Number}>(#.Span, $, $)", [.. flat.Leaves]),
        _ => value.Leaves.Single(),
    };
}
