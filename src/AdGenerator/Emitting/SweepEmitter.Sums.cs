using AdGenerator.Ir;
using AdGenerator.Optimizing;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

// The functions that take the place of a summing loop or recursion.
internal sealed partial class SweepEmitter
{
    private (List<Statement> Body, List<SummedLoop> Sums) WithoutSums(List<Statement> body)
    {
        if (tuning is not { Simplifies: true, AllowsKernels: true } || !body.All().Any(statement => statement is For))
            return (body, []);
        var sums = new SummedLoops(body, words, tuning);
        return (sums.Run(), sums.Found);
    }

    /// <summary>The body, and what prints the function that it now calls in place of a procedure's halves, if it can.</summary>
    private (List<Statement> Body, Action? Print) WithSummedRecursion(List<Statement> body, string? chain)
    {
        if (!tuning.Simplifies || program.HasEffects || program.Procedures is not [var procedure] || !SummedRecursion.Suits(procedure))
            return (body, null);
        var recursion = new SummedRecursion(procedure, words, chain, Aliases.NeverWritten(program.Everything, program.SharedArrays));
        List<Statement> own = PrepareToReverse([.. procedure.Inputs.Select(input => new Assign(input.Local, input.Parameter)), .. procedure.Body, new Do(Code.Void("return $", procedure.Outputs[0]))]);
        if (recursion.WithCalls(body) is not { } calling || recursion.Function(own, WithReverse) is not { } function)
            return (body, null);
        Aliases.MarkRegions(function, []);
        return (calling, () => LocalFunction(recursion.Name, procedure.Inputs.Select(input => input.Parameter).Append(recursion.Seed).Select(input => $"{input.Type} {input.Name}"), Tuned(function)[0], words.Number));

        List<Statement> WithReverse(List<Statement> block) => BothSweeps(block, block.Variables().Where(variable => variable.Kind is Kind.Cells or Kind.Rows), chain).FindAll(statement => statement is not Comment);
    }

    private void Print(SummedLoop sum, string? chain)
    {
        (string all, string part, string round) = (words.Local("all"), words.Local("part"), words.Local("round"));
        string single = words.Names.New("RoundOf_" + sum.Counter), inLanes = words.Names.New("RoundsOf_" + sum.Counter);
        List<string> parameters = sum.Parameters.ConvertAll(parameter => $"{parameter.Type} {parameter.Name}");
        List<string> loops =
        [
            .. sum.InLanes is null ? [] : Loop("NextInLanes", words.Service("Wide"), inLanes).Concat(Loop("NextInLanes", words.Service("WideDual"), inLanes)),
            .. Loop("Next", words.Number, single),
        ];
        code.Gap();
        code.Line($"{words.Number} {sum.Name}({List(parameters.Prepend($"{words.Support("LoopSum")} {all}"))})");
        code.Open();
        code.Lines(sum.UsesThreads ? [$"{all}.OnThreads({part} =>", "{", .. loops.Select(line => "    " + line), "});"] : [$"{words.Support("SumPart")} {part} = {all}.Whole();", .. loops]);
        code.Line($"return {all}.Total;");
        code.Close();

        string declared = List(parameters.Prepend($"{words.Support("SumRound")} {round}"));
        Round([$"void {single}({declared})"], Tuned(BothSweeps(sum.Body, [], chain))[0]);
        if (sum.InLanes is not null)
        {
            Round(
                [$"// Eight rounds at once. This {words.Number} is lanes of the method's.", $"void {inLanes}<{words.Number}>({declared})", $"    where {words.Number} : global::System.Numerics.IFloatingPointIeee754<{words.Number}>"],
                Outlined(BothSweeps(sum.InLanes, [], chain)));
        }

        string[] Loop(string next, string number, string function) =>
            [$"while ({part}.{next}(out {words.Service("SumRound")}<{number}> {round}))", $"    {function}({List(sum.Parameters.Select(parameter => parameter.Name).Prepend(round))});"];

        void Round(string[] head, Sweep sweep)
        {
            code.Gap();
            code.Lines(head);
            code.Open();
            code.Lines(Mentions(sweep.Body, words.Work + ".", words.Saved + ".", PassesStack) ? [$"{words.Support("Workspace")} {words.Work} = {round}.Work;"] : []);
            Print(sweep.Body, sharesStack: false);
            sweep.Kernels.ForEach(Print);
            code.Close();
        }
    }
}
