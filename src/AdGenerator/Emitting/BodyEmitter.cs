using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Printing;
using AdGenerator.Reading;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes all that is generated from the body of a method without rules, and the heads of the methods that hold its
/// sweeps.
/// </summary>
internal sealed class BodyEmitter(
    TaggedMethod method, LoweredBody body, BodySignature shape, Vocabulary words, SweepEmitter sweeps)
{
    private readonly Signature signature = method.Signature;
    private readonly BodyNames names = new(method.Name);
    private readonly string[] checks = [.. new ArgumentChecks(method, body, shape, words).Lines()];

    private string[] Return => signature.Result is null ? [] : [$"return {words.Local("output")};"];

    /// <summary>The method with the rules that its body gives.</summary>
    public static TaggedMethod Complete(
        TaggedMethod method, LoweredBody body, IReadOnlyDictionary<string, RecordType> records, bool keepsIntermediates,
        Tuning tuning)
    {
        Ir.Program program = body.Program;
        var target = Target.For(body.Setting, method.BlockName);
        Vocabulary words = target.Words;
        var spelling = new Spelling(method.AllowsShortNames);
        var code = new CodeWriter();
        method = method with { Remembers = program.HasEffects || keepsIntermediates };
        var shape = new BodySignature(method, words, spelling)
        {
            ChainRule = tuning.Simplifies && program.CanBeSingular && CanRunTwice(method, program)
                ? words.Names.New("TChain")
                : null,
        };
        tuning = tuning with
        {
            AllowsKernels = method.IsStatic || !method.Container.IsValueType,
            // A block checks that the sweeps of a body with side effects give its very outputs.
            MayReorder = tuning.MayReorder && !program.HasEffects && !program.TestsEquality,
        };

        new PlainDerivativeEmitter(method, shape, words, records, spelling, code).Emit();
        var derivatives = new DerivativeEmitter(method, shape, words, spelling, code);
        derivatives.Emit();
        var emitter = new BodyEmitter(method, body, shape, words, new SweepEmitter(program, target, code, tuning));
        emitter.Primal();
        emitter.Joint(tuning.Simplifies ? records : new Dictionary<string, RecordType>());
        if (keepsIntermediates)
            emitter.Split();

        IEnumerable<Rule> rules = derivatives.Rules(keepsIntermediates)
            .Where(rule => !method.Rules.Any(written => written.Form == rule.Form));
        return method with
        {
            Body = Finish(code, body, target, spelling.Usings),
            Rules = [.. rules, .. method.Rules],
        };
    }

    /// <summary>What has been written, with the accessors and directives that it needs.</summary>
    public static DerivedCode Finish(CodeWriter code, LoweredBody body, Target target, IEnumerable<string> usings)
    {
        // The runtime cannot bind the accessors of a generic type to members of other types.
        bool nestsAccessors = !target.Visibility.IsInGenericType;
        if (nestsAccessors && target.Accessors.Lines("private").Any())
        {
            code.Gap();
            code.Lines(target.Accessors.Lines("private"));
        }
        string[] forShortNames = body.Setting.AllowsShortNames
            ? ["AdGen.CompilerServices", "System", "System.Runtime.CompilerServices"]
            : [];
        // Most functions of the lane types are extensions, which no qualified name brings into scope.
        return new DerivedCode(
            [.. code.ToString().TrimEnd('\n').Split('\n')],
            ["AdGen", .. usings, .. forShortNames, .. body.Directives.Imports.Select(type => "static " + type)],
            [.. nestsAccessors ? [] : target.Accessors.Lines("file")])
        {
            Defines = [.. body.Directives.Defines],
        };
    }

    private static bool CanRunTwice(TaggedMethod method, Ir.Program program) =>
        !program.WritesOutside && !method.Remembers
            && method.Signature.Parameters.All(
                parameter => parameter.RefKind != RefKind.Ref && !(parameter.IsInput && parameter.IsOutput));

    private MethodFrame Renting(string[] head) => new(head)
    {
        Start = checks,
        Workspace = $"{words.Op}.{(method.Remembers ? "RentWithMemory" : "Rent")}<{words.Number}>()",
        Release = "Return",
        IsWorkspaceOptional = !method.Remembers,
    };

    private string[] HeadLikeTheMethod(string summary, string name) =>
        shape.Head(
            summary, false, shape.ResultType(signature.Result), name, signature.Parameters.Select(shape.Declare));

    private void Primal() => sweeps.Primal(
        Renting(HeadLikeTheMethod($"<c>{method.Name}</c> on any number type.", names.Primal)) with { End = Return },
        new Boundary(method, body, shape, words).Around());

    private void Joint(IReadOnlyDictionary<string, RecordType> records)
    {
        string summary = $"The forward and reverse sweeps of <c>{method.Name}</c>. "
            + "A gradient overwrites the accumulators, and does not read them.";
        IEnumerable<Parameter> writtenArrays =
            signature.Inputs.Where(input => input is { Type.IsScalar: false, IsOutput: true });
        IEnumerable<string> parameters =
        [
            .. signature.Parameters.Select(parameter =>
                parameter is { IsInput: true, Type.IsVector: true }
                    ? $"{shape.ReadOnlySpan} {Escape(parameter.Name)}"
                    : shape.Declare(parameter)),
            .. shape.Seeds,
            .. shape.Accumulators(),
            .. writtenArrays.Select(input => $"{shape.Span} {shape.NameFor(input.Name, "After")}"),
            $"bool {words.Local("isGradient")}",
        ];
        string returnType = shape.HasGradient ? words.Number : "void";
        string[] head = shape.Head(
            summary,
            false,
            returnType,
            names.Sweeps,
            parameters,
            chainRule: shape.ChainRule,
            takesCheck: shape.SweepsTakeCheck);
        sweeps.Joint(
            Renting(head) with { End = shape.HasGradient ? Return : [] },
            new Boundary(method, body, shape, words, records).Around(),
            shape.ChainRule);
    }

    private void Split()
    {
        string[] forward = HeadLikeTheMethod(
            $"The forward sweep of <c>{method.Name}</c>, whose values the block keeps.", names.Forward);
        string summary = $"The reverse sweep of <c>{method.Name}</c>, from the values that the block has kept.";
        string[] reverse = shape.Head(summary, false, "void", names.Reverse, [.. shape.Seeds, .. shape.Accumulators()]);
        sweeps.Split(
            new MethodFrame(forward)
            {
                Start = checks,
                Workspace = $"{words.Op}.RentToKeep<{words.Number}>()",
                Release = "Keep",
                End = Return
            },
            new MethodFrame(reverse) { Workspace = $"{words.Op}.Resume<{words.Number}>()" },
            new Boundary(method, body, shape, words).Around());
    }
}
