namespace AdGen.Checkpointing;

/// <summary>A loop and the point at which it runs. For a Hessian action it has the tangents too.</summary>
internal sealed record LoopRun(StepFunction Function, int Steps, Schedule Schedule, double[] Start, double[] Parameters)
{
    public (double[] Start, double[] Parameters)? Tangents { get; init; }

    /// <summary>Whether the steps may talk to other ranks.</summary>
    public bool IsCollective { get; init; }
}

/// <summary>Follows a schedule once through a loop that runs from its step function: forward, and then perhaps back.</summary>
internal sealed class LoopWalk : IDisposable
{
    private readonly LoopRun run;
    private readonly Recording? owner;
    private readonly IEnumerable<ScheduleAction> all;
    private readonly IEnumerator<ScheduleAction> actions;
    private readonly Dictionary<int, (State? InMemory, SnapshotFile[] OnDisk)> snapshots = [];
    private readonly Stack<(StepRecord Record, State Before)> records = [];
    private readonly SnapshotFiles files;
    private State state;

    public LoopWalk(LoopRun run, Recording? owner)
    {
        (this.run, this.owner, state, files) = (run, owner, new State(run.Start, run.Tangents?.Start), new SnapshotFiles(run.Schedule.Directory));
        actions = (all = run.Schedule.Actions(run.Steps, Math.Max(1, state.Bytes))).GetEnumerator();
    }

    /// <summary>The state from which <see cref="Forward"/> took its last step.</summary>
    public double[] BeforeLastStep => records.Peek().Before.Value;

    /// <summary>Runs every step once, and gives the last state.</summary>
    /// <param name="isRepeat">Whether the steps count as recomputed.</param>
    public double[] Forward(bool isRepeat)
    {
        var progress = new ProgressReporter(owner?.Watch, SweepKind.Replay, () => run.Steps);
        for (bool isDone = run.Steps == 0; !isDone && actions.MoveNext(); isDone = actions.Current == new ScheduleAction(ScheduleActionKind.Record, run.Steps - 1))
        {
            Apply(actions.Current, isRepeat);
            progress.Report(actions.Current.Step);
        }
        progress.Finish();
        return state.Value;
    }

    /// <summary>Gives each recorded step, from the last to the first, with the tangent of its input if there is one.</summary>
    /// <param name="last">What the loop gave.</param>
    /// <param name="reverse">The adjoint of a step.</param>
    public void Reverse(ReadOnlySpan<double> last, Action<Reduction, double[]> reverse)
    {
        var progress = new ProgressReporter(owner?.Watch, run.Tangents is null ? SweepKind.Adjoint : SweepKind.Hessian, () => all.Count(CheckpointedSweep.IsWork) - run.Steps);
        for (Fingerprint expected = Fingerprint.Of(last); actions.MoveNext(); progress.Advance(CheckpointedSweep.IsWork(actions.Current) ? 1 : 0))
        {
            Apply(actions.Current, isRepeat: true);
            if (actions.Current.Kind != ScheduleActionKind.Reverse)
                continue;
            (StepRecord record, State before) = records.Pop();
            using (record)
            {
                expected.Require(Fingerprint.Of(record.Next), FormattableString.Invariant($"Step {actions.Current.Step} of the loop, or one before it,"));
                reverse(record.Derivatives, Direction(before));
            }
            expected = Fingerprint.Of(before.Value);
        }
        progress.Finish();
    }

    public void Dispose()
    {
        while (records.TryPop(out (StepRecord Record, State) kept))
            kept.Record.Dispose();
        snapshots.Keys.ToList().ForEach(Discard);
        files.Dispose();
    }

    private double[] Direction(State at) => at.Tangent is null ? [] : [.. at.Tangent, .. run.Tangents!.Value.Parameters];

    private void Apply(ScheduleAction action, bool isRepeat)
    {
        owner?.Watch.CancellationToken.ThrowIfCancellationRequested();
        switch (action.Kind)
        {
            case ScheduleActionKind.Advance or ScheduleActionKind.Record:
                Step(action.Step, keeps: action.Kind == ScheduleActionKind.Record);
                owner?.Meter.RecomputedSteps += isRepeat ? 1 : 0;
                break;
            case ScheduleActionKind.Store:
                owner?.Meter.RequireRoom(state.Bytes);
                snapshots[action.Step] = (state, []);
                owner?.Meter.CountSnapshot(1, state.Bytes, 0);
                break;
            case ScheduleActionKind.StoreOnDisk:
                snapshots[action.Step] = (null, [.. new[] { state.Value, state.Tangent }.OfType<double[]>().Select(flat => files.Write(flat))]);
                owner?.Meter.CountSnapshot(1, 0, state.Bytes);
                break;
            case ScheduleActionKind.Load:
                (State? kept, SnapshotFile[] written) = snapshots[action.Step];
                state = kept ?? new State(SnapshotFiles.Read(written[0]), written.Length == 1 ? null : SnapshotFiles.Read(written[1]));
                break;
            case ScheduleActionKind.Discard:
                Discard(action.Step);
                break;
        }
    }

    private void Step(int step, bool keeps)
    {
        var record = new StepRecord(run, step, state.Value, isRecorded: keeps || state.Tangent is not null);
        if (keeps)
            records.Push((record, state));
        using (keeps ? null : record)
            state = new State(record.Next, state.Tangent is null ? null : record.Derivatives.Tangent(Direction(state)));
    }

    private void Discard(int step)
    {
        snapshots.Remove(step, out (State? InMemory, SnapshotFile[] OnDisk) snapshot);
        owner?.Meter.CountSnapshot(-1, snapshot.InMemory is null ? 0 : -state.Bytes, snapshot.InMemory is null ? -state.Bytes : 0);
    }

    private sealed record State(double[] Value, double[]? Tangent)
    {
        public long Bytes => sizeof(double) * ((long)Value.Length + (Tangent?.Length ?? 0));
    }
}
