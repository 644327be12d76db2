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
/// <param name="simplifies">Whether to optimise.</param>
/// <param name="allowsKernels">False where a local function could not reach the instance.</param>
internal sealed class SweepEmitter(Program program, CodeWriter code, bool simplifies, bool allowsKernels = false)
{
    private readonly Vocabulary words = program.Words;
    private readonly Outliner outliner = new(program.Words);

    private string? GuardedChain => program.CanBeSingular ? words.Op + ".Chain" : null;

    private string PassesStack => $"ref {words.Saved})";

    /// <summary>A method that only evaluates.</summary>
    public void Primal(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<string> end) =>
        Method(head, start, Prepare(body), end, () => program.Procedures.ForEach(procedure => ForwardHalf(procedure, Prepare(WithEnds(procedure, out Names names)), names)));

    /// <summary>A method with both sweeps, and perhaps a type parameter for its chain rule.</summary>
    public void Joint(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<Variable> arguments, IEnumerable<string> end, string? chainRule)
    {
        string? chain = chainRule is null ? GuardedChain : chainRule + ".Times";
        (List<Statement> forward, List<Statement> reverse) = Reverse(body, new Reversal(arguments, IsSplit: false, chain));
        Method(head, start, Tuned([.. forward, new Comment("The reverse sweep."), .. reverse]), end, () => SplitProcedures(chain).ForEach(halves => (halves.Forward + halves.Reverse)()), sharesStack: program.Procedures.Count > 0);
    }

    /// <summary>A method for each sweep.</summary>
    public void Split((string[] Head, string[] Start, string[] End) first, (string[] Head, string[] Start) second, List<Statement> body, IEnumerable<Variable> arguments)
    {
        (List<Statement> forward, List<Statement> reverse) = Reverse(body, new Reversal(arguments, IsSplit: true, GuardedChain));
        List<(Action Forward, Action Reverse)> procedures = SplitProcedures(GuardedChain);
        Method(first.Head, first.Start, Tuned(forward), first.End, () => procedures.ForEach(halves => halves.Forward()));
        Method(second.Head, second.Start, Tuned(reverse), [], () => procedures.ForEach(halves => halves.Reverse()));
    }

    public DerivedCode Finish() => new(
        [.. code.ToString().TrimEnd('\n').Split('\n')],
        [.. program.Usings],
        program.Accessors.Count == 0 ? [] : [$"file static class {program.AccessorClass}", "{", .. program.Accessors.Values.Select(accessor => "    " + accessor), "}"]);

    private List<Statement> Prepare(List<Statement> body) => simplifies ? Simplifier.Run(JumpRemover.Run(body), words) : JumpRemover.Run(body);

    private (List<Statement> Forward, List<Statement> Reverse) Reverse(List<Statement> body, Reversal how)
    {
        (List<Statement> forward, List<Statement> reverse) = Reverser.Run(Prepare(body), words, how);
        return (forward.ConvertAll(WithoutSlopes), simplifies ? Simplifier.RunOnReverse(reverse, words) : reverse);

        static Statement WithoutSlopes(Statement statement) =>
            statement is Assign { Value: Call call } assign ? assign with { Value = call.Value } : statement.MapBlocks(block => block.ConvertAll(WithoutSlopes));
    }

    private List<Statement> Tuned(List<Statement> sweep) => !simplifies ? sweep : allowsKernels ? outliner.Run(Hoister.Run(sweep, words)) : Hoister.Run(sweep, words);

    private void Method(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<string> end, Action localFunctions, bool sharesStack = true)
    {
        // Scalar code without loops needs no workspace, and is then as cheap as if written by hand.
        bool usesWork = Mentions(body, words.Work + ".", $"({words.Work}", words.Saved + ".", PassesStack);
        code.Gap();
        code.Lines(head);
        code.Open();
        code.Lines(start.Where(line => usesWork || !IsRental(line)));
        Print(body, sharesStack);
        code.Lines(end.Where(line => usesWork || !IsRental(line)));
        localFunctions();
        outliner.Kernels.ForEach(Print);
        outliner.Kernels.Clear();
        code.Close();

        bool IsRental(string line) => line.Contains(".Rent<") || (line == $"{words.Work}.Return();" && start.Any(other => other.Contains(".Rent<")));
    }

    private List<(Action Forward, Action Reverse)> SplitProcedures(string? chain) => program.Procedures.ConvertAll(procedure =>
    {
        var how = new Reversal([], IsSplit: true, chain) { IsNeverWritten = Aliases.NeverWritten(program.Everything, program.SharedArrays) };
        (List<Statement> forward, List<Statement> reverse) = Reverse(WithEnds(procedure, out Names names), how);
        IEnumerable<string> parameters = [.. names.Seeds.Select(seed => $"{words.Number} {seed}"), .. names.Accumulators.Select(accumulator => $"ref {words.Number} {accumulator}")];
        return ((Action)(() => ForwardHalf(procedure, Tuned(forward), names)), (Action)(() => LocalFunction(procedure.ReverseName, parameters, Tuned(reverse))));
    });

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

    private void ForwardHalf(Procedure procedure, List<Statement> body, Names names) => LocalFunction(
        procedure.Name,
        [.. procedure.Inputs.Select(input => $"{input.Parameter.Type} {input.Parameter.Name}"), .. procedure.Outputs.Zip(names.Results, (output, name) => $"out {output.Type} {name}")],
        body);

    private void LocalFunction(string name, IEnumerable<string> parameters, List<Statement> body)
    {
        code.Gap();
        code.Line($"void {name}({List(parameters.Prepend($"{words.Support("Workspace")} {words.Work}"))})");
        code.Open();
        Print(body, sharesStack: true);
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
        body.All().SelectMany(statement => statement.Expressions).SelectMany(expression => expression.All).OfType<Code>().Any(part => texts.Any(part.Text.Contains));

    /// <summary>The parameters of a procedure's halves that are not inputs.</summary>
    private sealed record Names(List<string> Results, List<string> Seeds, List<string> Accumulators);
}
