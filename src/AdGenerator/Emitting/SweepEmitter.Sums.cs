using AdGenerator.Ir;
using AdGenerator.Optimizing;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

// The functions of a summing loop: one that hands out the rounds, and those that run and reverse them.
internal sealed partial class SweepEmitter
{
    private (List<Statement> Body, List<SummedLoop> Sums) WithoutSums(List<Statement> body)
    {
        if (tuning is not { Simplifies: true, AllowsKernels: true, MayReorder: true } || !body.All().Any(statement => statement is For))
            return (body, []);
        var sums = new SummedLoops(body, words, tuning.UsesThreads);
        return (sums.Run(), sums.Found);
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
