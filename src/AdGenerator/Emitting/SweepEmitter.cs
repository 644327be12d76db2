using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Transforming;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

/// <summary>Runs a lowered body through the transformations, and prints the methods that hold the result.</summary>
internal sealed class SweepEmitter(Program program, CodeWriter code, bool simplifies)
{
    private readonly Vocabulary words = program.Words;

    /// <summary>A method that only evaluates.</summary>
    public void Primal(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<string> end) =>
        Method(head, start, Prepare(body), end, () => program.Procedures.ForEach(procedure => ForwardHalf(procedure, Prepare(WithEnds(procedure, out Names names)), names)));

    /// <summary>A method with both sweeps.</summary>
    public void Joint(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<Variable> arguments, IEnumerable<string> end)
    {
        (List<Statement> forward, List<Statement> reverse) = Reverser.Run(Prepare(body), words, arguments, isSplit: false);
        Method(head, start, [.. forward, new Comment("The reverse sweep."), .. reverse], end, () => SplitProcedures().ForEach(halves => (halves.Forward + halves.Reverse)()), sharesStack: program.Procedures.Count > 0);
    }

    /// <summary>A method for each sweep.</summary>
    public void Split((string[] Head, string[] Start, string[] End) first, (string[] Head, string[] Start) second, List<Statement> body, IEnumerable<Variable> arguments)
    {
        (List<Statement> forward, List<Statement> reverse) = Reverser.Run(Prepare(body), words, arguments, isSplit: true);
        List<(Action Forward, Action Reverse)> procedures = SplitProcedures();
        Method(first.Head, first.Start, forward, first.End, () => procedures.ForEach(halves => halves.Forward()));
        Method(second.Head, second.Start, reverse, [], () => procedures.ForEach(halves => halves.Reverse()));
    }

    public DerivedCode Finish() => new(
        [.. code.ToString().TrimEnd('\n').Split('\n')],
        [.. program.Usings],
        program.Accessors.Count == 0 ? [] : [$"file static class {program.AccessorClass}", "{", .. program.Accessors.Values.Select(accessor => "    " + accessor), "}"]);

    private List<Statement> Prepare(List<Statement> body) => simplifies ? Simplifier.Run(JumpRemover.Run(body)) : JumpRemover.Run(body);

    private void Method(string[] head, IEnumerable<string> start, List<Statement> body, IEnumerable<string> end, Action localFunctions, bool sharesStack = true)
    {
        // Scalar code without loops needs no workspace, and is then as cheap as if written by hand.
        bool usesWork = Mentions(body, words.Work + ".", $"({words.Work}", words.Saved + ".");
        code.Gap();
        code.Lines(head);
        code.Open();
        code.Lines(start.Where(line => usesWork || !IsRental(line)));
        Print(body, sharesStack);
        code.Lines(end.Where(line => usesWork || !IsRental(line)));
        localFunctions();
        code.Close();

        bool IsRental(string line) => line.Contains(".Rent<") || (line == $"{words.Work}.Return();" && start.Any(other => other.Contains(".Rent<")));
    }

    private List<(Action Forward, Action Reverse)> SplitProcedures() => program.Procedures.ConvertAll(procedure =>
    {
        (List<Statement> forward, List<Statement> reverse) = Reverser.Run(Prepare(WithEnds(procedure, out Names names)), words, [], isSplit: true);
        IEnumerable<string> parameters = [.. names.Seeds.Select(seed => $"{words.Number} {seed}"), .. names.Accumulators.Select(accumulator => $"ref {words.Number} {accumulator}")];
        return ((Action)(() => ForwardHalf(procedure, forward, names)), (Action)(() => LocalFunction(procedure.ReverseName, parameters, reverse)));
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
        string reference = sharesStack ? "ref " : "";
        if (Mentions(body, words.Saved + "."))
            code.Line($"{reference}{words.Support("SavedValues")} {words.Saved} = {reference}{words.Work}.Saved;");
        Printer.Print(body, code);
    }

    private static bool Mentions(List<Statement> body, params string[] texts) =>
        body.All().SelectMany(statement => statement.Expressions).SelectMany(expression => expression.All).OfType<Code>().Any(part => texts.Any(part.Text.Contains));

    /// <summary>The parameters of a procedure's halves that are not inputs.</summary>
    private sealed record Names(List<string> Results, List<string> Seeds, List<string> Accumulators);
}
