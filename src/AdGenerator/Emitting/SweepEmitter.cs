using AdGenerator.Ir;
using AdGenerator.Optimizing;
using AdGenerator.Printing;
using AdGenerator.Transforming;

namespace AdGenerator.Emitting;

/// <summary>The text around the statements of a generated method.</summary>
/// <param name="Head">Its comment, attributes and signature.</param>
internal sealed record MethodFrame(string[] Head)
{
    /// <summary>The lines that come before everything else.</summary>
    public IReadOnlyList<string> Start { get; init; } = [];

    /// <summary>How it gets its workspace.</summary>
    public required string Workspace { get; init; }

    /// <summary>What it does with the workspace at its end, if anything.</summary>
    public string? Release { get; init; }

    /// <summary>Whether it can do without a workspace that its statements do not use.</summary>
    public bool IsWorkspaceOptional { get; init; }

    public IReadOnlyList<string> End { get; init; } = [];
}

/// <summary>
/// Sends the statements of a generated method through the passes, and has the method and its local functions written.
/// </summary>
internal sealed class SweepEmitter
{
    private readonly Program program;
    private readonly Tuning tuning;
    private readonly Pipeline pipeline;
    private readonly FunctionWriter functions;
    private readonly ProcedureEmitter procedures;
    private readonly SumEmitter sums;

    public SweepEmitter(Program program, Target target, CodeWriter code, Tuning tuning)
    {
        this.program = program;
        this.tuning = tuning;
        pipeline = new Pipeline(program, tuning, new PassObserver(target, code, tuning).Observe);
        functions = new FunctionWriter(target, code);
        procedures = new ProcedureEmitter(program, pipeline, functions, target.Words);
        sums = new SumEmitter(pipeline, functions, target.Words, code);
    }

    private ChainRule GuardedChain => new(program.CanBeSingular ? Runtime.Chain : null);

    /// <summary>A method that only evaluates.</summary>
    public void Primal(MethodFrame frame, List<Statement> body) =>
        functions.Method(
            frame, pipeline.Outline(usesLanes: false, pipeline.Evaluating(body))[0], procedures.Evaluating());

    /// <summary>A method with both sweeps, and perhaps a type parameter for its chain rule.</summary>
    public void Joint(MethodFrame frame, List<Statement> body, string? chainRule)
    {
        ChainRule chain = chainRule is null
            ? GuardedChain
            : new ChainRule(new Routine(Host.Owner, "Times", IrType.Number) { Owner = new GeneratedType(chainRule) });
        body = pipeline.PrepareToReverse(body);
        List<Action> localFunctions = [];
        bool sharesStack = false;
        if (tuning.Simplifies && procedures.AsSummedRecursion(body, chain) is var (calling, function))
        {
            body = calling;
            localFunctions.Add(function);
        }
        else
        {
            localFunctions.AddRange(
                procedures.Halves(chain).SelectMany(halves => (Action[])[halves.Forward, halves.Reverse]));
            sharesStack = localFunctions.Count > 0;
        }
        (body, List<SummedLoop> loops) = pipeline.ExtractSums(body);
        localFunctions.AddRange(loops.Select(loop => (Action)(() => sums.Write(loop, chain))));
        functions.Method(
            frame,
            pipeline.Outline(usesLanes: true, pipeline.BothSweeps(body, program.ArrayInputs, chain))[0],
            localFunctions,
            sharesStack);
    }

    /// <summary>A method for each sweep.</summary>
    public void Split(MethodFrame forward, MethodFrame reverse, List<Statement> body)
    {
        List<(Action Forward, Action Reverse)> halves = procedures.Halves(GuardedChain);
        Sweeps sweeps = pipeline.Reverse(
            pipeline.PrepareToReverse(body), new Reversal(program.ArrayInputs, IsSplit: true, GuardedChain));
        List<Outlined> outlined = pipeline.Outline(usesLanes: true, sweeps.Forward, sweeps.Reverse);
        functions.Method(forward, outlined[0], halves.Select(half => half.Forward));
        functions.Method(reverse, outlined[1], halves.Select(half => half.Reverse));
    }
}
