namespace AdGen.Checkpointing;

/// <summary>One step of a loop: the next state from the step's number, the state and the parameters. It must give the same each time it is called with the same.</summary>
public delegate AdVector StepFunction(int step, AdVector state, AdVector parameters);

/// <summary>A whole loop, whose steps are recorded one at a time when a sweep needs them.</summary>
internal sealed class LoopBlock(Recording recording, LoopRun run) : Block(recording)
{
    /// <summary>The forward pass at the current point, until a reverse sweep uses it up.</summary>
    private LoopWalk? walk;

    /// <summary>The last step as it was recorded. At a new point, nothing else would show that the function has changed.</summary>
    private (double[] State, double[] Parameters, Fingerprint Result)? probe;

    public override string Name => "Loop";

    internal override bool IsCollective => run.IsCollective;

    private LoopRun Current => run with { Start = Recording.ObjectAt(DependencySlots[0])!.Flat, Parameters = Recording.ObjectAt(DependencySlots[1])!.Flat };

    private int StateSize => Recording.SizeAt(Position);

    public static AdVector Apply(StepFunction function, int steps, Schedule schedule, AdVector state, AdVector parameters)
    {
        // Even from constants, a loop may get active values from other ranks.
        Recording? collective = ThreadContext.Current.Annotating is { IsCollective: true } working ? working : null;
        var run = new LoopRun(function, steps, schedule, (double[])state.Snapshot, (double[])parameters.Snapshot) { IsCollective = collective is not null };
        if ((collective ?? Operand.RecordingFor(new Operand(state), new Operand(parameters))) is not { } recording)
            return AdVector.Wrap(Advance(run, ThreadContext.Current.Annotating).Value);
        var block = new LoopBlock(recording, run with { Start = [], Parameters = [] });
        block.DependOn(state);
        block.DependOn(parameters);
        double[] last = block.Start(run, isRepeat: false);
        block.probe = steps == 0 ? null : (block.walk!.BeforeLastStep, run.Parameters, Fingerprint.Of(last));
        recording.Loops.Add(block);
        return block.AddOutput(AdVector.Wrap(last));
    }

    internal override void DropCaches()
    {
        walk?.Dispose();
        walk = null;
    }

    protected override void Recompute()
    {
        if (probe is var (state, parameters, result) && !Recording.IsRepeating)
        {
            using var again = new StepRecord(run with { Parameters = parameters }, run.Steps - 1, state, isRecorded: false);
            result.Require(Fingerprint.Of(again.Next), "The last step of the loop");
        }
        Recording.SetValuesAt(Position, Start(Current, Recording.IsRepeating));
    }

    protected override void EvaluateTangent()
    {
        (double[] last, double[]? tangent) = Advance(Current with { Tangents = Tangents() }, Recording);
        Fingerprint.Of(Recording.ValuesAt(Position)).Require(Fingerprint.Of(last), "The loop");
        Recording.State.Tangents.Add(Position, tangent);
    }

    protected override void EvaluateAdjoint()
    {
        if (walk is null)
            Start(Current, isRepeat: true);
        (LoopWalk forward, walk) = (walk!, null);
        (double[] adjoint, double[] sum) = (Recording.State.Adjoints.ToArray(Position), new double[Recording.SizeAt(DependencySlots[1])]);
        using (forward)
            forward.Reverse(Recording.ValuesAt(Position), (step, _) => adjoint = Split(step.Adjoint(adjoint), sum));
        AddToInputs(Recording.State.Adjoints, adjoint, sum);
    }

    protected override void EvaluateHessian()
    {
        (double[] adjoint, double[] hessian, double[] sum) = (Recording.State.Adjoints.ToArray(Position), Recording.State.Hessians.ToArray(Position), new double[Recording.SizeAt(DependencySlots[1])]);
        using var second = new LoopWalk(Current with { Tangents = Tangents() }, Recording);
        second.Forward(isRepeat: true);
        second.Reverse(Recording.ValuesAt(Position), (step, direction) =>
            (hessian, adjoint) = (Split(Flat.Plus(step.Adjoint(hessian), 1, step.HessianAction(direction, adjoint)), sum), step.Adjoint(adjoint)[..StateSize]));
        AddToInputs(Recording.State.Hessians, hessian, sum);
    }

    /// <summary>A pass that no reverse sweep follows, and so needs no snapshots.</summary>
    private static (double[] Value, double[]? Tangent) Advance(LoopRun run, Recording? owner)
    {
        var progress = new ProgressReporter(owner?.Watch, run.Tangents is null ? SweepKind.Replay : SweepKind.Tangent, () => run.Steps);
        (double[] value, double[]? tangent) = (run.Start, run.Tangents?.Start);
        for (int step = 0; step < run.Steps; progress.Report(++step))
        {
            owner?.Watch.CancellationToken.ThrowIfCancellationRequested();
            using var record = new StepRecord(run, step, value, isRecorded: tangent is not null);
            (value, tangent) = (record.Next, tangent is null ? null : record.Derivatives.Tangent([.. tangent, .. run.Tangents!.Value.Parameters]));
            owner?.Meter.RecomputedSteps += tangent is null ? 0 : 1;
        }
        return (value, tangent);
    }

    private double[] Start(LoopRun at, bool isRepeat)
    {
        DropCaches();
        var next = new LoopWalk(at, Recording);
        try
        {
            double[] last = next.Forward(isRepeat);
            walk = next;
            // With no step, or one that returns its input, the last state is an array that a replay may write to.
            return [.. last];
        }
        catch
        {
            next.Dispose();
            throw;
        }
    }

    private (double[], double[]) Tangents() => (Recording.State.Tangents.ToArray(DependencySlots[0]), Recording.State.Tangents.ToArray(DependencySlots[1]));

    /// <summary>Adds the parameters' part of a derivative to a sum, and gives the state's.</summary>
    private double[] Split(double[] derivative, double[] sum)
    {
        Flat.AddTo(sum, 1, derivative.AsSpan(StateSize));
        return derivative[..StateSize];
    }

    private void AddToInputs(DerivativeField field, double[] state, double[] parameters)
    {
        field.Add(DependencySlots[0], state);
        field.Add(DependencySlots[1], parameters);
    }
}
