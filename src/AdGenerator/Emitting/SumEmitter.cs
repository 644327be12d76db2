using AdGenerator.Ir;
using AdGenerator.Optimizing;
using AdGenerator.Printing;
using AdGenerator.Transforming;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

/// <summary>Writes the functions that take the place of a summing loop.</summary>
internal sealed class SumEmitter(Pipeline pipeline, FunctionWriter functions, Vocabulary words, CodeWriter code)
{
    public void Write(SummedLoop sum, ChainRule chain)
    {
        string single = words.Names.New("RoundOf_" + sum.CounterName);
        string? inLanes = sum.InLanes is null ? null : words.Names.New("RoundsOf_" + sum.CounterName);
        WriteDriver(sum, single, inLanes);
        functions.Round(
            parameters => [$"void {single}({parameters})"], sum.Parameters, Swept(sum.Body, chain, usesLanes: true));
        if (sum.InLanes is not null)
            functions.Round(
                parameters => HeadInLanes(inLanes!, parameters),
                sum.Parameters,
                Swept(sum.InLanes, chain, usesLanes: false));
    }

    private Outlined Swept(List<Statement> round, ChainRule chain, bool usesLanes) =>
        pipeline.Outline(usesLanes, pipeline.BothSweeps(round, [], chain))[0];

    private string[] HeadInLanes(string name, string parameters) =>
    [
        $"// Eight rounds at once. This {words.Number} is lanes of the method's.",
        $"void {name}<{words.Number}>({parameters})",
        $"    where {words.Number} : global::System.Numerics.IFloatingPointIeee754<{words.Number}>",
    ];

    /// <summary>The function that hands out the rounds.</summary>
    private void WriteDriver(SummedLoop sum, string single, string? inLanes)
    {
        string all = words.Local("all"), part = words.Local("part"), round = words.NameOf(Ambient.Round);
        var names = new NameScope(words);
        List<string> loops = [];
        if (inLanes is not null)
            loops.AddRange([
                .. Loop("NextInLanes", words.Service("Wide"), inLanes),
                .. Loop("NextInLanes", words.Service("WideDual"), inLanes)
            ]);
        loops.AddRange(Loop("Next", words.Number, single));
        string[] run = sum.UsesThreads
            ? [$"{all}.OnThreads({part} =>", "{", .. loops.Select(line => "    " + line), "});"]
            : [$"{words.Support("SumPart")} {part} = {all}.Whole();", .. loops];
        IEnumerable<string> parameters =
            sum.Parameters.Select(parameter => $"{words.Type(parameter.Type)} {names[parameter]}");
        code.Gap();
        string head = $"{words.Number} {words.NameOf(sum.Function)}";
        string sumParameter = $"{words.Type(IrType.LoopSum)} {all}";
        code.Block($"{head}({List(parameters.Prepend(sumParameter))})", [.. run, $"return {all}.Total;"]);

        string[] Loop(string next, string number, string function) =>
        [
            $"while ({part}.{next}(out {words.Service("SumRound")}<{number}> {round}))",
            $"    {function}({List(sum.Parameters.Select(parameter => names[parameter]).Prepend(round))});",
        ];
    }
}
