using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Every pass from lowered IR to what is printed, in order.</summary>
/// <param name="program">The program that the statements belong to.</param>
/// <param name="tuning">What may be done.</param>
/// <param name="observe">Is told the name and the result of each pass.</param>
internal sealed class Pipeline(Program program, Tuning tuning, Action<string, List<Statement>> observe)
{
    private static readonly Pass[] Preparing =
    [
        new("remove jumps", JumpRemover.Run, IsOptional: false),
        new("merge variables", Simplifier.MergeVariables),
        new("remove null checks", NullChecks.Remove),
        new("copy loop constants", LoopConstants.Run),
        new("remove copies", Simplifier.RemoveCopies),
        new("remove repeated index checks", IndexChecks.RemoveRepeated),
        new("remove unused variables", Simplifier.RemoveUnused),
    ];

    // These spare the reverse sweep what it would store or compute again.
    private static readonly Pass[] BeforeReversal =
    [
        new("share common calls", CommonCalls.Run),
        new("remove induction variables", InductionVariables.Run),
        new("narrow searches", ExtremeSearches.Run),
    ];

    // Between these and the next come SummedRecursion and SummedLoops, which split a body, and the Reverser.
    private static readonly Pass[] OnReverseSweep =
    [
        new("remove copies of adjoints", Simplifier.RemoveAdjointCopies),
        new("sink tails", ZeroAdjoints.SinkTails),
        new("merge updates of adjoints", AdjointUpdates.Merge),
        new("skip loops without adjoints", ZeroAdjoints.SkipLoops),
    ];

    // The Outliner comes last, and runs the Vectorizer on each loop.
    private static readonly Pass[] BeforeOutlining = [new("hoist invariants", Hoister.Run)];

    private bool MakesFunctions => tuning is { Simplifies: true, AllowsKernels: true };

    /// <summary>For a function that has no reverse sweep.</summary>
    public List<Statement> Evaluating(List<Statement> body) =>
        Run(Preparing, Observed("drop derivatives", Reverser.ForwardOnly(body)));

    public List<Statement> PrepareToReverse(List<Statement> body) =>
        Run([.. Preparing, .. BeforeReversal], Observed("lower", body));

    /// <summary>The body with calls in place of its summing loops, and those loops.</summary>
    public (List<Statement> Body, List<SummedLoop> Sums) ExtractSums(List<Statement> body)
    {
        if (!MakesFunctions || !body.HasLoops())
            return (body, []);
        var sums = new SummedLoops(body, tuning);
        return (Observed("extract summing loops", sums.Run()), sums.Found);
    }

    public Sweeps Reverse(List<Statement> body, Reversal how)
    {
        body = RecursionConstants.Pass(body, program.Procedures);
        Aliases.MarkRegions(body, how.Arguments);
        Sweeps sweeps = Reverser.Run(body, how, tuning.Cancellation);
        return new Sweeps(
            Observed("forward sweep", sweeps.Forward), Run(OnReverseSweep, Observed("reverse sweep", sweeps.Reverse)));
    }

    /// <summary>The forward sweep and then the reverse, for one function.</summary>
    public List<Statement> BothSweeps(List<Statement> body, IEnumerable<Variable> arguments, ChainRule chain)
    {
        Sweeps sweeps = Reverse(body, new Reversal(arguments, IsSplit: false, chain));
        return [.. sweeps.Forward, new Comment("The reverse sweep."), .. sweeps.Reverse];
    }

    /// <param name="usesLanes">False for code whose numbers are not doubles.</param>
    /// <param name="sweeps">Both sweeps of one body, together or apart.</param>
    public List<Outlined> Outline(bool usesLanes, params List<Statement>[] sweeps)
    {
        List<List<Statement>> hoisted = [.. sweeps.Select(sweep => Run(BeforeOutlining, sweep))];
        if (!MakesFunctions)
            return hoisted.ConvertAll(sweep => new Outlined(sweep, []));
        List<Outlined> outlined = new Outliner(usesLanes ? tuning : null).Run(hoisted);
        outlined.ForEach(sweep =>
            Observed("outline inner loops", [.. sweep.Body, .. sweep.Kernels.SelectMany(kernel => kernel.Body)]));
        return outlined;
    }

    private List<Statement> Run(Pass[] passes, List<Statement> body) => passes
        .Where(pass => tuning.Simplifies || !pass.IsOptional)
        .Aggregate(body, (before, pass) => Observed(pass.Name, pass.Run(before)));

    private List<Statement> Observed(string pass, List<Statement> result)
    {
        tuning.Cancellation.ThrowIfCancellationRequested();
        observe(pass, result);
        return result;
    }

    private sealed record Pass(string Name, Func<List<Statement>, List<Statement>> Run, bool IsOptional = true);
}
