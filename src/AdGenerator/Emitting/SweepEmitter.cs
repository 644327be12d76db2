using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Transforming;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

/// <summary>Runs a lowered body through the transformations, and prints the methods that hold the result.</summary>
/// <param name="program">The body.</param>
/// <param name="code">Where to write.</param>
/// <param name="tuning">How to optimise.</param>
internal sealed partial class SweepEmitter(Program program, CodeWriter code, Tuning tuning)
{
    private readonly Vocabulary words = program.Words;

    private string? GuardedChain => program.CanBeSingular ? words.Op + ".Chain" : null;

    private string PassesStack => $"ref {words.Saved})";

    /// <summary>A method that only evaluates.</summary>
    public void Primal(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<string> end) =>
        Method(head, start, Outlined(Prepare(body)), end, () => program.Procedures.ForEach(procedure => ForwardHalf(procedure, new(Prepare(WithEnds(procedure, out Names names)), []), names)));

    /// <summary>A method with both sweeps, and perhaps a type parameter for its chain rule.</summary>
    public void Joint(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<Variable> arguments, IEnumerable<string> end, string? chainRule)
    {
        string? chain = chainRule is null ? GuardedChain : chainRule + ".Times";
        (body, Action? recursion) = WithSummedRecursion(PrepareToReverse(body), chain);
        List<(Action Forward, Action Reverse)> procedures = recursion is null ? SplitProcedures(chain) : [];
        (body, List<SummedLoop> sums) = WithoutSums(body);
        Method(head, start, Tuned(BothSweeps(body, arguments, chain))[0], end, sharesStack: procedures.Count > 0, localFunctions: () =>
        {
            recursion?.Invoke();
            procedures.ForEach(halves => (halves.Forward + halves.Reverse)());
            sums.ForEach(sum => Print(sum, chain));
        });
    }

    /// <summary>A method for each sweep.</summary>
    public void Split((string[] Head, string[] Start, string[] End) first, (string[] Head, string[] Start) second, List<Statement> body, IEnumerable<Variable> arguments)
    {
        List<(Action Forward, Action Reverse)> procedures = SplitProcedures(GuardedChain);
        (List<Statement> forward, List<Statement> reverse) = Reverse(PrepareToReverse(body), new Reversal(arguments, IsSplit: true, GuardedChain));
        Sweep[] sweeps = Tuned(forward, reverse);
        Method(first.Head, first.Start, sweeps[0], first.End, () => procedures.ForEach(halves => halves.Forward()));
        Method(second.Head, second.Start, sweeps[1], [], () => procedures.ForEach(halves => halves.Reverse()));
    }

    public DerivedCode Finish() => new(
        [.. code.ToString().TrimEnd('\n').Split('\n')],
        [.. program.Usings],
        program.Accessors.Count == 0 ? [] : [$"file static class {program.AccessorClass}", "{", .. program.Accessors.Values.Select(accessor => "    " + accessor), "}"]);

    private List<Statement> Prepare(List<Statement> body) => tuning.Simplifies ? Simplifier.Run(JumpRemover.Run(body), words) : JumpRemover.Run(body);

    private List<Statement> PrepareToReverse(List<Statement> body) => tuning.Simplifies ? Simplifier.BeforeReversal(Prepare(body), words) : Prepare(body);

    private List<Statement> BothSweeps(List<Statement> body, IEnumerable<Variable> arguments, string? chain)
    {
        (List<Statement> forward, List<Statement> reverse) = Reverse(body, new Reversal(arguments, IsSplit: false, chain));
        return [.. forward, new Comment("The reverse sweep."), .. reverse];
    }

    private (List<Statement> Forward, List<Statement> Reverse) Reverse(List<Statement> body, Reversal how)
    {
        body = RecursionConstants.Pass(body, program.Procedures);
        Aliases.MarkRegions(body, how.Arguments);
        (List<Statement> forward, List<Statement> reverse) = Reverser.Run(body, words, how);
        return (forward.ConvertAll(WithoutSlopes), tuning.Simplifies ? Simplifier.RunOnReverse(reverse, words) : reverse);

        static Statement WithoutSlopes(Statement statement) =>
            statement is Assign { Value: Call call } assign ? assign with { Value = call.Value } : statement.MapBlocks(block => block.ConvertAll(WithoutSlopes));
    }

    /// <summary>For code whose numbers are not doubles, and whose inner loops therefore get no lanes.</summary>
    private Sweep Outlined(List<Statement> body)
    {
        if (tuning is not { Simplifies: true, AllowsKernels: true })
            return new(body, []);
        (body, List<Kernel> kernels) = new Outliner(words, lanes: null).Run(Hoister.Run(body, words));
        return new(body, kernels);
    }

    /// <param name="sweeps">Both sweeps of one body, together or apart.</param>
    private Sweep[] Tuned(params List<Statement>[] sweeps)
    {
        var outliner = new Outliner(words, lanes: tuning);
        (List<Statement> Body, List<Kernel> Kernels)[] outlined =
            [.. sweeps.Select(sweep => !tuning.Simplifies ? (sweep, []) : tuning.AllowsKernels ? outliner.Run(Hoister.Run(sweep, words)) : (Hoister.Run(sweep, words), []))];
        return Array.ConvertAll(outlined, sweep => new Sweep(sweep.Body, sweep.Kernels.ConvertAll(kernel => kernel with { Body = outliner.BodyOf(kernel) })));
    }

    private void Method(string[] head, IEnumerable<string> start, Sweep sweep, IEnumerable<string> end, Action localFunctions, bool sharesStack = true)
    {
        // Scalar code without loops needs no workspace, and is then as cheap as if written by hand.
        List<Statement> withoutWork = sweep.Body.ConvertAll(statement => statement is Do retry ? retry with { Code = retry.Code with { Text = retry.Code.Text.Replace($"    {words.Work}.Return();\n", "") } } : statement);
        bool usesWork = Mentions(withoutWork, words.Work + ".", $"({words.Work}", words.Saved + ".", PassesStack);
        code.Gap();
        code.Lines(head);
        code.Open();
        code.Lines(start.Where(line => usesWork || !IsRental(line)));
        Print(usesWork ? sweep.Body : withoutWork, sharesStack);
        code.Lines(end.Where(line => usesWork || !IsRental(line)));
        localFunctions();
        sweep.Kernels.ForEach(Print);
        code.Close();

        bool IsRental(string line) => line.Contains(".Rent<") || (line == $"{words.Work}.Return();" && start.Any(other => other.Contains(".Rent<")));
    }

    private List<(Action Forward, Action Reverse)> SplitProcedures(string? chain)
    {
        List<(Procedure Procedure, List<Statement> Body, Names Names)> prepared = program.Procedures.ConvertAll(procedure => (procedure, PrepareToReverse(WithEnds(procedure, out Names names)), names));
        prepared.ForEach(entry => RecursionConstants.Mark(entry.Procedure, entry.Body));
        return prepared.ConvertAll(entry =>
        {
            var how = new Reversal([], IsSplit: true, chain) { IsNeverWritten = Aliases.NeverWritten(program.Everything, program.SharedArrays) };
            (List<Statement> forward, List<Statement> reverse) = Reverse(entry.Body, how);
            Sweep[] halves = Tuned(forward, reverse);
            IEnumerable<string> parameters =
            [
                .. entry.Names.Seeds.Select(seed => $"{words.Number} {seed}"), .. entry.Names.Accumulators.Select(accumulator => $"ref {words.Number} {accumulator}"),
                .. entry.Procedure.Inputs.Where(input => input.Parameter.IsPassedToReverse).Select(input => $"{input.Parameter.Type} {input.Parameter.Name}"),
            ];
            return ((Action)(() => ForwardHalf(entry.Procedure, halves[0], entry.Names)), (Action)(() => LocalFunction(entry.Procedure.ReverseName, parameters, halves[1])));
        });
    }

    private List<Statement> WithEnds(Procedure procedure, out Names names)
    {
        (List<Statement> body, Names chosen) = ([], names = new Names([], [], []));
        foreach ((Variable parameter, Variable local) in procedure.Inputs)
        {
            if (local.Kind == Kind.Real)
                body.Add(new Paired(null, Code.Void($"{Add(chosen.Accumulators, local, "Adjoint")} += $", new AdjointOf(parameter))));
            body.Add(new Assign(local, parameter));
        }
        body.AddRange(procedure.Body);
        body.AddRange(procedure.Outputs.Select(output => new Paired(
            Code.Void($"{Add(chosen.Results, output, "Out")} = $", output), output.Kind == Kind.Real ? Code.Void($"$ += {Add(chosen.Seeds, output, "Seed")}", new AdjointOf(output)) : null)));
        return body;

        string Add(List<string> list, Variable variable, string suffix)
        {
            list.Add(words.Names.New(variable.Name.TrimStart('@') + suffix));
            return list[^1];
        }
    }

    private void ForwardHalf(Procedure procedure, Sweep body, Names names) => LocalFunction(
        procedure.Name,
        [.. procedure.Inputs.Select(input => $"{input.Parameter.Type} {input.Parameter.Name}"), .. procedure.Outputs.Zip(names.Results, (output, name) => $"out {output.Type} {name}")],
        body);

    private void LocalFunction(string name, IEnumerable<string> parameters, Sweep sweep, string returnType = "void")
    {
        code.Gap();
        code.Line($"{returnType} {name}({List(parameters.Prepend($"{words.Support("Workspace")} {words.Work}"))})");
        code.Open();
        Print(sweep.Body, sharesStack: true);
        sweep.Kernels.ForEach(Print);
        code.Close();
    }

    private void Print(List<Statement> body, bool sharesStack)
    {
        string reference = sharesStack || Mentions(body, PassesStack) ? "ref " : "";
        if (Mentions(body, words.Saved + ".", PassesStack))
            code.Line($"{reference}{words.Support("SavedValues")} {words.Saved} = {reference}{words.Work}.Saved;");
        Printer.Print(body, code);
    }

    private void Print(Kernel kernel)
    {
        code.Gap();
        code.Line(words.NoInlining);
        code.Line($"{kernel.ReturnType} {kernel.Name}({List(kernel.Parameters)})");
        code.Open();
        Printer.Print(kernel.Body, code);
        code.Close();
    }

    private static bool Mentions(List<Statement> body, params string[] texts) =>
        body.Parts().OfType<Code>().Any(part => texts.Any(part.Text.Contains));

    /// <summary>Statements, and the inner loops that they call.</summary>
    private sealed record Sweep(List<Statement> Body, List<Kernel> Kernels);

    /// <summary>The parameters of a procedure's halves that are not inputs.</summary>
    private sealed record Names(List<string> Results, List<string> Seeds, List<string> Accumulators);
}
