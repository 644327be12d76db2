using AdGenerator.Model;
using AdGenerator.Printing;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes the generic gradient, adjoint and tangent of a differentiated body. The first two call its sweeps; the
/// tangent is the body on dual numbers, and the curvature is the adjoint on dual numbers.
/// </summary>
internal sealed class DerivativeEmitter(
    TaggedMethod method, BodySignature shape, Vocabulary words, Spelling spelling, CodeWriter code)
{
    private const string WithCheck = "The same, and shows the outputs that it computes to a check.";

    private readonly Signature signature = method.Signature;
    private readonly BodyNames names = new(method.Name);
    private readonly string number = words.Number, op = words.Op, dual =
        spelling.Type($"global::AdGen.Forward.Dual<{words.Number}>");

    private List<Output> Returned => signature.Outputs.FindAll(output => output.Parameter is null);

    public void Emit()
    {
        if (shape.HasGradient)
            Gradient();
        Adjoint();
        Tangent();
        Curvature();
    }

    /// <summary>The generated methods as the rules of the block.</summary>
    public IEnumerable<Rule> Rules(bool keepsIntermediates)
    {
        // Equal vectors share their storage on a tape, and the sweeps would take them for one array.
        RuleArgument[] primals = [.. signature.Parameters
            .Select((parameter, i) =>
                parameter.Type.IsVector
                    && shape.Conflicts.Any(pair => pair.Written == parameter && pair.Other.Type.IsActive)
                ? new RuleArgument(Role.Primal, i, Doubles(Shape.Array), RefKind.None, MayWrite: true)
                : new RuleArgument(
                    Role.Primal,
                    i,
                    parameter.Type.IsVector ? Doubles(Shape.ReadOnlySpan) : parameter.Type,
                    RefKind.None,
                    MayWrite: !parameter.Type.IsActive && parameter.Access != Access.Read))
            .Where(argument => signature.Parameters[argument.Subject].IsInput)];
        RuleArgument[] reverse =
        [
            .. shape.Seeded.Select(
                output => Argument(Role.OutputAdjoint, signature.Outputs.IndexOf(output), output.Type, RefKind.None)),
            .. signature.Inputs.Select((input, i) => Argument(Role.InputBuffer, i, input.Type, RefKind.Ref)),
        ];
        IEnumerable<RuleArgument> tangents = signature.Parameters
            .Where(parameter => parameter.Type.IsActive)
            .Select(parameter => parameter.IsInput
            ? Argument(
                parameter.IsOutput ? Role.InputBuffer : Role.InputTangent,
                signature.Inputs.IndexOf(parameter),
                parameter.Type,
                parameter.IsOutput ? RefKind.Ref : RefKind.None)
            : new RuleArgument(
                Role.OutputTangent,
                signature.Outputs.FindIndex(output => output.Parameter == parameter),
                Kept(parameter.Type),
                RefKind.Out,
                false));
        yield return Rule(RuleForm.Tangent, names.Tangent, [.. primals, .. tangents]) with
        {
            ReturnType = TangentType("double"),
            Returns = [.. Returned.Select(output => Kept(output.Type))],
        };
        yield return keepsIntermediates
            ? Rule(RuleForm.Adjoint, names.Reverse, [.. reverse]) with { CheckedName = null }
            : Rule(RuleForm.Adjoint, names.Adjoint, [.. primals, .. reverse]);
        yield return Rule(
            RuleForm.Hessian,
            names.Hessian,
            [
                .. primals,
                .. signature.Inputs.Select((input, i) => Argument(Role.Direction, i, input.Type, RefKind.None)),
                .. reverse
            ]);

        Rule Rule(RuleForm form, string name, EquatableArray<RuleArgument> arguments) =>
            new(
                form,
                name + "<double>",
                method.IsStatic ? method.Container.FullName : null,
                false,
                arguments,
                "void",
                [])
            {
                CheckedName = name,
            };
        static TypeModel Doubles(Shape kind) => new(kind, "double[]", TypeModel.AdVector, "double[]");
        static TypeModel Kept(TypeModel type) => type.IsVector ? Doubles(Shape.Array) : type;
        static RuleArgument Argument(Role role, int subject, TypeModel type, RefKind ifScalar) =>
            new(
                role,
                subject,
                type.IsScalar ? type : Doubles(Shape.Span),
                type.IsScalar ? ifScalar : RefKind.None,
                false);
    }

    /// <summary>
    /// The public methods are for users. The private ones are the block's, and take its check of the outputs.
    /// </summary>
    private void Method(
        string summary, bool isPublic, string returnType, string name, IReadOnlyList<Declared> parameters,
        IEnumerable<string> body)
    {
        if (isPublic)
            new ArrayOverloadEmitter(method, shape, spelling, code).Emit(
                summary, returnType, name, parameters, isGeneric: true);
        code.Gap();
        IEnumerable<string> declared = parameters.Select(parameter => parameter.ToString());
        string[] head = shape.Head(summary, isPublic, returnType, name, declared, takesCheck: !isPublic);
        code.Lines(
            name == names.Adjoint && method.Remembers
                ? [head[0], "[global::AdGen.CompilerServices.HasSideEffects]", .. head.Skip(1)]
                : head);
        code.Open();
        code.Lines(body);
        code.Close();
    }

    private IEnumerable<Parameter> WrittenArrays =>
        signature.Inputs.Where(input => input is { Type.IsScalar: false, IsOutput: true });

    private void Gradient()
    {
        string Destination(Parameter input) => shape.NameFor(input.Name, "Gradient");
        Declared DeclareDestination(Parameter input) => input.Type.IsScalar
            ? new("out ", number, Destination(input))
            : new("", input.Type.IsMatrix ? number + "[,]" : shape.Span, Destination(input));

        // An out array's adjoint is zero, and its length is not known yet.
        IEnumerable<string> arguments =
        [
            .. signature.Parameters.Select(
                parameter => Modifier(BodySignature.RefKindOf(parameter)) + Escape(parameter.Name)),
            .. shape.Seeded.Select(output =>
                output.Parameter is null ? $"{number}.One" : output.Type.IsScalar ? $"{number}.Zero" : "default"),
            .. signature.Inputs.Select(input =>
                input.Type.IsScalar ? "ref " + Destination(input) : shape.Flat(input.Type, Destination(input))),
            .. WrittenArrays.Select(input => shape.Flat(input.Type, Escape(input.Name))),
            "true",
            .. shape.NoCheckArgument,
        ];
        Method(
            $"Returns <c>{method.Name}</c>, and overwrites each destination with the derivative for its parameter.",
            true,
            number,
            names.Gradient,
                [.. signature.Parameters.Select(shape.AsDeclared), .. signature.Inputs.Select(DeclareDestination)],
                [
                    .. spelling.DistinctChecks(signature, null),
                    .. signature.Inputs
                        .Where(input => input.Type.IsScalar)
                        .Select(input => $"{Destination(input)} = {number}.Zero;"),
                    $"return {shape.Sweeps(hasCheck: false)}({List(arguments)});",
                ]);
    }

    private string PassByValue(Parameter parameter) =>
        parameter.IsInput ? Modifier(BodySignature.RefKindOf(parameter)) + Escape(parameter.Name) : "out _";

    private void Adjoint()
    {
        IEnumerable<string> arguments =
        [
            .. signature.Parameters.Select(PassByValue),
            .. shape.Seeded.Select(output => shape.NameFor(output.Name, "Adjoint")),
            .. signature.Inputs.Select(input => (input.Type.IsScalar ? "ref " : "") + shape.Accumulator(input)),
            .. WrittenArrays.Select(_ => "default"),
            "false",
        ];
        Declared[] parameters = [.. shape.Primals, .. shape.Reversed];
        Method(
            $"The Adjoint rule of <c>{method.Name}</c>. It leaves the active arguments as they are.",
            true,
            "void",
            names.Adjoint,
                parameters, [$"{shape.Sweeps(hasCheck: false)}({List([.. arguments, .. shape.NoCheckArgument])});"]);

        string sweeps = $"{shape.Sweeps()}({List([.. arguments, .. shape.CheckArgument])})";
        Method(WithCheck, false, "void", names.Adjoint,
            parameters, [(shape.SweepsTakeCheck ? sweeps : shape.Compare(signature.Outputs[0], sweeps)) + ";"]);
    }

    private string TangentType(string of) => Returned switch
    {
        [] => "void",
        [Output only] => shape.OutputType(only.Type, of),
        _ => $"({List(Returned.Select(output => shape.OutputType(output.Type, of)))})",
    };

    private string TangentOf(TypeModel type, string value)
    {
        if (type.IsScalar)
            return value + ".Tangent";
        if (!type.IsMatrix)
            return $"{op}.Tangents<{number}>({value})";
        string tangents = $"{op}.Tangents<{number}>({op}.Flat({value}))";
        return $"{op}.ToMatrix<{number}>({tangents}, {value}.GetLength(0), {value}.GetLength(1))";
    }

    private IEnumerable<string> Duals(Func<Parameter, string> tangentOf) => signature.Inputs.Select(input =>
    {
        string name = Escape(input.Name), flat =
            $"{op}.Duals<{number}>({shape.Flat(input.Type, name)}, {tangentOf(input)})";
        string value = input.Type.IsScalar ? $"new({name}, {tangentOf(input)})"
            : input.Type.IsMatrix
                ? $"{name} is null ? null : {op}.ToMatrix<{dual}>({flat}, {name}.GetLength(0), {name}.GetLength(1))"
            : flat;
        return $"{shape.OutputType(input.Type, dual)} {DualOf(input)} = {value};";
    });

    private string DualOf(Parameter parameter) =>
        parameter.Type.IsActive ? shape.NameFor(parameter.Name, "Dual") : Escape(parameter.Name);

    private string TangentName(Parameter parameter) => shape.NameFor(parameter.Name, "Tangent");

    private void Tangent()
    {
        List<Parameter> active = [.. signature.Parameters.Where(parameter => parameter.Type.IsActive)];
        string result = shape.NameFor("dual", "Result");
        IEnumerable<string> arguments = signature.Parameters.Select(parameter =>
            parameter.IsInput ? Modifier(BodySignature.RefKindOf(parameter)) + DualOf(parameter)
                : parameter.Type.IsActive ? $"out {shape.OutputType(parameter.Type, dual)} {DualOf(parameter)}"
                : "out _");
        IEnumerable<Declared> tangents = active.Select(parameter => parameter switch
        {
            { IsInput: false } => new Declared("out ", shape.OutputType(parameter.Type), TangentName(parameter)),
            { Type.IsScalar: true } => new Declared(parameter.IsOutput ? "ref " : "", number, TangentName(parameter)),
            _ => new Declared("", parameter.IsOutput ? shape.Span : shape.ReadOnlySpan, TangentName(parameter)),
        });
        string returned = List(Returned.Select(output => TangentOf(output.Type, result + output.Path)));
        Declared[] parameters = [.. shape.Primals, .. tangents];
        UncheckedTangent(parameters, active);
        Method(WithCheck, false, TangentType(number), names.Tangent, parameters,
        [
            .. shape.Conflicts.Select(pair => shape.RequireApart(pair.Written, pair.Other) + ";"),
            .. Duals(TangentName),
            $"{ResultDeclaration()}{names.Primal}<{dual}>({List(arguments)});",
            .. signature.Outputs.Select(output => CompareDuals(output, result)),
            .. active.Where(parameter => parameter.IsOutput).Select(WriteTangent),
            .. Returned.Count == 0 ? [] : (string[])[$"return {(Returned.Count == 1 ? returned : $"({returned})")};"],
        ]);

        string ResultDeclaration() =>
            signature.Result is null ? "" : $"{shape.ResultType(signature.Result, dual)} {result} = ";

        string WriteTangent(Parameter parameter)
        {
            if (parameter is not { IsInput: true, Type.IsScalar: false })
                return $"{TangentName(parameter)} = {TangentOf(parameter.Type, DualOf(parameter))};";
            string duals = shape.Flat(parameter.Type, DualOf(parameter));
            return $"{op}.CopyTangents<{number}>({duals}, {TangentName(parameter)});";
        }
    }

    private void UncheckedTangent(Declared[] parameters, List<Parameter> active)
    {
        IEnumerable<string> arguments =
        [
            .. signature.Parameters.Where(parameter => parameter.IsInput).Select(parameter => Escape(parameter.Name)),
            .. active.Select(parameter => Modifier(BodySignature.RefKindOf(parameter)) + TangentName(parameter)),
            $"ref {shape.NoCheckType}.Instance",
        ];
        string call = $"{names.Tangent}<{number}, {shape.NoCheckType}>({List(arguments)});";
        Method(
            $"The Tangent rule of <c>{method.Name}</c>. It leaves the active arguments as they are.",
            true,
            TangentType(number),
                names.Tangent, parameters, [Returned.Count == 0 ? call : "return " + call]);
    }

    private string CompareDuals(Output output, string result)
    {
        string value = output.Parameter is { } parameter ? DualOf(parameter) : result + output.Path;
        return shape.Compare(output, shape.Flat(output.Type, value), dual) + ";";
    }

    private void Curvature()
    {
        Declared Direction(Parameter input) =>
            new("", input.Type.IsScalar ? number : shape.ReadOnlySpan, TangentName(input));
        string Sum(Parameter input) => shape.NameFor(input.Name, "Sum");
        string Constant(TypeModel type, string value) =>
            type.IsScalar ? $"new {dual}({value}, {number}.Zero)" : $"{op}.ConstantDuals<{number}>({value})";

        IEnumerable<string> arguments =
        [
            .. signature.Parameters.Where(parameter => parameter.IsInput).Select(DualOf),
            .. shape.Seeded.Select(output => Constant(output.Type, shape.NameFor(output.Name, "Adjoint"))),
            .. signature.Inputs.Select(input => (input.Type.IsScalar ? "ref " : "") + Sum(input)),
        ];
        Method(
            $"The Hessian rule of <c>{method.Name}</c>, "
                + "for accumulators that hold nothing but the adjoints of what is written in place.",
            false,
            "void",
            names.Hessian,
            [.. shape.Primals, .. signature.Inputs.Select(Direction), .. shape.Reversed],
            [
                .. Duals(TangentName),
                .. signature.Inputs.Select(input => $"{dual}{(input.Type.IsScalar ? "" : "[]")} {Sum(input)} = "
                    + $"{Constant(input.Type, shape.Accumulator(input))};"),
                $"{names.Adjoint}<{dual}, {shape.CheckType}>({List(arguments)}, ref {shape.Check});",
                .. signature.Inputs.Select(input => input.Type.IsScalar
                    ? $"{shape.Accumulator(input)} = {Sum(input)}.Tangent;"
                    : $"{op}.CopyTangents<{number}>({Sum(input)}, {shape.Accumulator(input)});"),
            ]);
    }
}
