using AdGenerator.Ir;
using AdGenerator.Optimizing;
using AdGenerator.Printing;
using AdGenerator.Transforming;

namespace AdGenerator.Emitting;

/// <summary>Makes local functions of a program's procedures. Each is given as the action that writes it.</summary>
internal sealed class ProcedureEmitter(Program program, Pipeline pipeline, FunctionWriter functions, Vocabulary words)
{
    /// <summary>Functions that only evaluate.</summary>
    public List<Action> Evaluating() => program.Procedures.ConvertAll<Action>(procedure =>
    {
        var ends = new Ends(procedure, words);
        var body = new Outlined(pipeline.Evaluating(ends.Body), []);
        return () => WriteForward(procedure, ends, body);
    });

    /// <summary>A function for each sweep of each.</summary>
    public List<(Action Forward, Action Reverse)> Halves(ChainRule chain)
    {
        List<Ends> ends = program.Procedures.ConvertAll(procedure => new Ends(procedure, words));
        List<List<Statement>> bodies = ends.ConvertAll(each => pipeline.PrepareToReverse(each.Body));
        foreach ((Procedure procedure, List<Statement> body) in program.Procedures.Zip(bodies))
            RecursionConstants.Mark(procedure, body);
        var how = new Reversal([], IsSplit: true, chain) { IsNeverWritten = NeverWritten() };
        return
        [
            .. program.Procedures.Select((procedure, i) => Halves(procedure, ends[i], pipeline.Reverse(bodies[i], how)))
        ];
    }

    /// <summary>
    /// If the only procedure is a <see cref="SummedRecursion"/>: the body with calls of its one function, and that
    /// function.
    /// </summary>
    public (List<Statement> Body, Action Function)? AsSummedRecursion(List<Statement> body, ChainRule chain)
    {
        if (program.HasEffects || program.Procedures is not [var procedure] || !SummedRecursion.Suits(procedure))
            return null;
        var recursion = new SummedRecursion(procedure, chain, NeverWritten());
        List<Statement> own = pipeline.PrepareToReverse([.. procedure.WithInputs, new Return(procedure.Outputs[0])]);
        if (recursion.WithCalls(body) is not { } calling
            || recursion.BodyOfFunction(own, WithReverse) is not { } function)
            return null;
        Aliases.MarkRegions(function, []);
        Outlined outlined = pipeline.Outline(usesLanes: true, function)[0];
        Variable[] parameters = [.. procedure.Inputs.Select(input => input.Parameter), recursion.Seed];
        return (
            calling,
            () =>
                functions.Procedure(
                    recursion.Function, IrType.Number, printer => parameters.Select(printer.Parameter), outlined));

        List<Statement> WithReverse(List<Statement> block) =>
            pipeline.BothSweeps(block, block.Variables().Where(variable => variable.Type.IsArray), chain)
                .FindAll(statement => statement is not Comment);
    }

    private Func<Variable, bool> NeverWritten() =>
        program.Procedures.Count == 0 ? _ => false : Aliases.NeverWritten(program.Everything, program.SharedArrays);

    private (Action Forward, Action Reverse) Halves(Procedure procedure, Ends ends, Sweeps sweeps)
    {
        List<Outlined> halves = pipeline.Outline(usesLanes: true, sweeps.Forward, sweeps.Reverse);
        return (() => WriteForward(procedure, ends, halves[0]), () => WriteReverse(procedure, ends, halves[1]));
    }

    private void WriteForward(Procedure procedure, Ends ends, Outlined body) => functions.Procedure(
        procedure.Forward,
        IrType.Void,
        printer =>
            [
                .. procedure.Inputs.Select(input => printer.Parameter(input.Parameter)),
                .. ends.Results.Select(result => Declare("out ", result))
            ],
        body);

    private void WriteReverse(Procedure procedure, Ends ends, Outlined body) => functions.Procedure(
        procedure.Reverse,
        IrType.Void,
        printer =>
        [
            .. ends.Seeds.Select(seed => Declare("", seed)),
            .. ends.Accumulators.Select(accumulator => Declare("ref ", accumulator)),
            .. procedure.Inputs
                .Select(input => input.Parameter)
                .Where(parameter => parameter.IsPassedToReverse)
                .Select(printer.Parameter),
        ],
        body);

    private string Declare(string modifier, Ambient parameter) =>
        $"{modifier}{words.Type(parameter.Type)} {words.NameOf(parameter)}";

    /// <summary>
    /// The parameters of a procedure's halves that are not inputs, and the body with the statements that serve them.
    /// </summary>
    private sealed class Ends
    {
        public Ends(Procedure procedure, Vocabulary words)
        {
            var names = new Model.Identifiers([]);
            foreach ((
                Variable parameter, Variable local) in procedure.Inputs.Where(input => input.Local.Kind == Kind.Real))
                Body.Add(Paired.Collecting(parameter, Add(Accumulators, local, "Accumulator")));
            Body.AddRange(procedure.WithInputs);
            foreach (Variable output in procedure.Outputs)
            {
                Paired seeding = output.Kind == Kind.Real
                    ? Paired.Seeding(output, Add(Seeds, output, "Seed"))
                    : new Paired(null, null);
                Body.Add(seeding with { Forward = new Store(Add(Results, output, "Out"), output) });
            }

            Ambient Add(List<Ambient> list, Variable variable, string suffix)
            {
                list.Add(new Ambient(words.Local(names.New(variable.Name + suffix)), variable.Type));
                return list[^1];
            }
        }

        public List<Statement> Body { get; } = [];

        public List<Ambient> Results { get; } = [];

        public List<Ambient> Seeds { get; } = [];

        public List<Ambient> Accumulators { get; } = [];
    }
}
