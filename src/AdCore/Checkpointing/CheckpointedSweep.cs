namespace AdGen.Checkpointing;

/// <summary>Sees to it that each block of a sweep finds its values, with no more in memory than the schedule allows.</summary>
internal sealed class CheckpointedSweep : ISweepGuide
{
    private readonly Checkpointer checkpointer;
    private readonly SweepState state;
    private readonly SweepKind kind;
    private readonly IEnumerator<ScheduleAction> actions;
    private readonly TangentStore? tangents;
    private readonly ProgressReporter progress;
    private int step = int.MaxValue;

    public CheckpointedSweep(Checkpointer checkpointer, SweepState state, SweepKind kind)
    {
        (this.checkpointer, this.state, this.kind) = (checkpointer, state, kind);
        IEnumerable<ScheduleAction> all = checkpointer.Schedule.Actions(checkpointer.StepCount, checkpointer.SnapshotBytes);
        (checkpointer.Snapshots = new Snapshots()).ApplyUntil(actions = all.GetEnumerator(), checkpointer.StepCount - 1);
        checkpointer.NoteUses(checkpointer.StepCount);
        if (kind is SweepKind.Tangent or SweepKind.Hessian && !state.KeepsIntermediates)
            tangents = (TangentStore)(state.Evicted ??= new TangentStore(state, checkpointer.Files));
        progress = new ProgressReporter(checkpointer.Recording.Watch, kind, () => IsReverse ? all.Count(IsWork) - checkpointer.StepCount : checkpointer.StepCount);
    }

    private bool IsReverse => kind is SweepKind.Adjoint or SweepKind.Hessian;

    public static bool IsWork(ScheduleAction action) => action.Kind is ScheduleActionKind.Advance or ScheduleActionKind.Record or ScheduleActionKind.Reverse;

    public void Before(int index, Block? block)
    {
        checkpointer.Recording.Watch.CancellationToken.ThrowIfCancellationRequested();
        if (block is not null && IsReverse)
            BeforeReverse(index, Math.Min(checkpointer.StepOf(block.Position), checkpointer.StepCount - 1));
        else if (block is not null)
            BeforeForward(block, Math.Min(checkpointer.StepOf(block.Position), checkpointer.StepCount - 1));
    }

    public void After(Block block)
    {
        if (kind == SweepKind.Tangent && tangents is not null)
            checkpointer.Among(block.OutputSlots).ForEach(tangents.Note);
    }

    public void Finish()
    {
        if (IsReverse)
            checkpointer.Values.Trim(checkpointer.Snapshots, _ => false);
        progress.Finish();
    }

    private void BeforeForward(Block block, int next)
    {
        checkpointer.Prepare(block, withOutputs: kind != SweepKind.Replay);
        if (kind == SweepKind.Replay)
            checkpointer.Among(block.OutputSlots).FindAll(value => !state.Plan!.Has(value.Variable.Slot, Marks.Held)).ForEach(checkpointer.Values.Invalidate);
        if (next == step)
            return;
        step = next;
        tangents?.Trim(state.IsSecondOrder ? checkpointer.Snapshots : new Snapshots(), value => value.LastUse >= next);
        progress.Report(Math.Max(0, next));
    }

    /// <summary>What follows the last step is taken together with it, so that one pass gets the values of both.</summary>
    private void BeforeReverse(int index, int next)
    {
        if (next == step || next < 0)
            return;
        step = next;
        while (actions.MoveNext() && actions.Current != new ScheduleAction(ScheduleActionKind.Reverse, next))
        {
            checkpointer.Snapshots.Apply(actions.Current);
            progress.Advance(IsWork(actions.Current) ? 1 : 0);
        }
        HashSet<Evictable> needed = [];
        for (; index >= 0 && state.Plan![index] is var planned && (planned.Block is null || checkpointer.StepOf(planned.Block.Position) >= next); index--)
            needed.UnionWith(planned.Block is null ? [] : checkpointer.Among(planned.Block.EdgeSlots));
        new Recomputation(checkpointer, tangents).Of(needed);
        checkpointer.Values.Trim(checkpointer.Snapshots, needed.Contains);
        tangents?.Trim(checkpointer.Snapshots, needed.Contains);
        progress.Advance(1);
    }
}
