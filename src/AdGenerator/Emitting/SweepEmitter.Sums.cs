using AdGenerator.Ir;
using AdGenerator.Optimizing;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

// The two functions of a summing loop: one that hands out the rounds, and one that runs and reverses a round.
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
        List<string> parameters = sum.Parameters.ConvertAll(parameter => $"{parameter.Type} {parameter.Name}");
        code.Gap();
        code.Line($"{words.Number} {sum.Name}({List(parameters.Prepend($"{words.Support("LoopSum")} {all}"))})");
        code.Open();
        IEnumerable<string> loops = (sum.HasLanes ? [words.Service("Wide"), words.Service("WideDual"), words.Number] : (string[])[words.Number]).SelectMany(number => (string[])
        [
            $"while ({part}.{(number == words.Number ? "Next" : "NextInLanes")}(out {words.Service("SumRound")}<{number}> {round}))",
            $"    {sum.RoundName}({List(sum.Parameters.Select(parameter => parameter.Name).Prepend(round))});",
        ]);
        code.Lines(sum.UsesThreads ? [$"{all}.OnThreads({part} =>", "{", .. loops.Select(line => "    " + line), "});"] : [$"{words.Support("SumPart")} {part} = {all}.Whole();", .. loops]);
        code.Line($"return {all}.Total;");
        code.Close();

        Sweep sweep = BothSweeps(sum.Body, [], chain);
        code.Gap();
        code.Line(sum.HasLanes ? $"// One round and its reverse, or eight if this {words.Number} is lanes of the method's." : "// One round and its reverse.");
        code.Line($"void {sum.RoundName}<{words.Number}>({List(parameters.Prepend($"{words.Support("SumRound")} {round}"))})");
        code.Indented($"where {words.Number} : global::System.Numerics.IFloatingPointIeee754<{words.Number}>");
        code.Open();
        code.Line($"{words.Support("Workspace")} {words.Work} = {round}.Work;");
        Print(sweep.Body, sharesStack: false);
        sweep.Kernels.ForEach(Print);
        code.Close();
    }
}
