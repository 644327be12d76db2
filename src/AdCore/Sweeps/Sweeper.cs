using AdGen.Checkpointing;

namespace AdGen;

/// <summary>Has a recording to itself until disposed, and runs plans on it.</summary>
internal readonly ref struct Sweeper
{
    private readonly Recording recording;
    private readonly ThreadContext thread;
    private readonly ThreadContext.Seal seal;
    private readonly bool isNested;

    public Sweeper(Recording recording)
    {
        recording.Records.BeginSweep();
        if (recording.IsReleased)
        {
            recording.Records.EndSweep();
            throw Errors.ForeignVariable();
        }
        this.recording = recording;
        thread = ThreadContext.Current;
        seal = thread.SealWorkingTape();
    }

    private Sweeper(Recording recording, ThreadContext thread) => (this.recording, this.thread, isNested) = (recording, thread, true);

    private interface IAction
    {
        static abstract string Name { get; }

        static abstract SweepKind Kind { get; }

        static abstract bool RunsBackwards { get; }

        static abstract void OnScalars(Recording recording, int from, int to);

        static abstract void OnBlock(Block block, SweepState state);
    }

    /// <summary>For code that runs while another sweeper has the recording. It must not be disposed, and it neither follows a schedule nor can be cancelled.</summary>
    public static Sweeper Within(Recording recording) => new(recording, ThreadContext.Current);

    public void Recompute(Plan plan)
    {
        int done = 0;
        Recompute(plan, plan.Count, ref done);
    }

    /// <summary>Recomputes what a displacement affects, once its variables have their new values.</summary>
    public void Recompute(Displacement displacement)
    {
        int done = 0;
        try
        {
            Recompute(displacement.Plan, displacement.Plan.Count, ref done);
        }
        finally
        {
            displacement.ChangedSteps = Math.Max(displacement.ChangedSteps, done);
        }
    }

    public void Tangent(SweepState state) => Run<TangentAction>(state);

    public void Adjoint(SweepState state) => Run<AdjointAction>(state);

    /// <summary>Needs the tangents, and computes the adjoints on the way.</summary>
    public void AdjointAndHessian(SweepState state) => Run<HessianAction>(state);

    public void VisitPartials(SweepState state)
    {
        if (state.Partials!.IsReverse)
            Run<PartialsAction<AdjointAction>>(state);
        else
            Run<PartialsAction<TangentAction>>(state);
    }

    /// <summary>Brings the values back from a functional's point to the tape's own.</summary>
    public void UndoDisplacement()
    {
        if (recording.Displacement is not { } displacement)
            return;
        displacement.IsAtPoint = false;
        foreach (SavedValue original in displacement.Originals)
            recording.Restore(original);
        // A replay, not a copy of the old values, so that blocks which cache things follow. One that failed may have cached something first.
        (Plan plan, int changed, int done) = (displacement.Plan, displacement.ChangedSteps, 0);
        int steps = changed < plan.Count && plan[changed].Block is not null ? changed + 1 : changed;
        try
        {
            Recompute(plan, steps, ref done);
        }
        catch (Exception exception) when (done == changed && done < steps && exception is MissingDerivativeException or BlockException)
        {
            // It cannot be replayed at any point, and still has the values that it recorded.
        }
        recording.Displacement = null;
    }

    public void Dispose()
    {
        thread.Unseal(seal);
        recording.Records.EndSweep();
    }

    private static void DiscardOutputs(Block block, SweepState state)
    {
        if (state.KeepsIntermediates)
            return;
        foreach (int output in block.OutputSlots)
        {
            if (block.Recording.Records[output].HoldsObject && !state.Plan!.Has(output, Marks.Source))
            {
                state.Adjoints.Discard(output);
                state.Hessians.Discard(output);
            }
        }
    }

    private static PlanStep StepOf<TAction>(Plan plan, int index) where TAction : struct, IAction =>
        plan[TAction.RunsBackwards ? plan.Count - 1 - index : index];

    private static void VisitHidingOutputs<TAction>(Block block, SweepState state) where TAction : struct, IAction
    {
        using var hidden = new HiddenOutputs(block, state);
        TAction.OnBlock(block, state);
    }

    private static bool NamesItsCause(Exception exception) =>
        exception is MissingDerivativeException or BranchChangedException or BlockException or SolveFailedException or IOException or OperationCanceledException or OutOfMemoryException;

    private void Recompute(Plan plan, int steps, ref int done)
    {
        using var state = new SweepState(recording) { Plan = plan };
        Run<RecomputeAction>(state, steps, ref done);
    }

    private void Run<TAction>(SweepState state) where TAction : struct, IAction
    {
        int done = 0;
        Run<TAction>(state, state.Plan!.Count, ref done);
    }

    private void Run<TAction>(SweepState state, int steps, ref int done) where TAction : struct, IAction
    {
        (SweepState outer, recording.State) = (recording.State, state);
        try
        {
            Visit<TAction>(state, steps, ref done);
        }
        catch (Exception exception) when (!NamesItsCause(exception) && done < steps && StepOf<TAction>(state.Plan!, done).Block is { } current)
        {
            throw new BlockException(current, $"The {TAction.Name} of {current.Name} failed: {exception.Message}", exception);
        }
        finally
        {
            recording.State = outer;
        }
    }

    // A failed run of scalars counts as done, since it has changed some values. A failed block has changed none.
    private void Visit<TAction>(SweepState state, int steps, ref int done) where TAction : struct, IAction
    {
        Plan plan = state.Plan!;
        ISweepGuide? guide = GuideFor(state, TAction.Kind, steps);
        for (int i = 0; i < steps; i++)
        {
            PlanStep step = StepOf<TAction>(plan, i);
            guide?.Before(TAction.RunsBackwards ? plan.Count - 1 - i : i, step.Block);
            if (step.Block is null)
            {
                done = i + 1;
                if (step.From < step.To)
                    TAction.OnScalars(recording, step.From, step.To);
                continue;
            }
            if (step.HasHeldOutput && state.Partials is null)
                VisitHidingOutputs<TAction>(step.Block, state);
            else
                TAction.OnBlock(step.Block, state);
            done = i + 1;
            guide?.After(step.Block);
        }
        guide?.Finish();
    }

    // A loop takes nearly all of a sweep's time, and reports for itself.
    private ISweepGuide? GuideFor(SweepState state, SweepKind kind, int steps) => isNested ? null
        : recording.Checkpointer is { Evicts: true } checkpointer ? new CheckpointedSweep(checkpointer, state, kind)
        : recording.Watch.IsIdle ? null
        : new WatchedSweep(recording.Watch, kind, steps, reports: recording.Loops.Count == 0);

    private readonly struct RecomputeAction : IAction
    {
        public static string Name => "replay";

        public static SweepKind Kind => SweepKind.Replay;

        public static bool RunsBackwards => false;

        public static void OnScalars(Recording recording, int from, int to) => ScalarSweeps.Recompute(recording, from, to);

        public static void OnBlock(Block block, SweepState state) => block.RunRecompute();
    }

    private readonly struct TangentAction : IAction
    {
        public static string Name => "tangent action";

        public static SweepKind Kind => SweepKind.Tangent;

        public static bool RunsBackwards => false;

        public static void OnScalars(Recording recording, int from, int to) => ScalarSweeps.Tangent(recording, from, to);

        public static void OnBlock(Block block, SweepState state)
        {
            if (!state.Tangents.IsUntouched(block.DependencySlots) || block.IsCollective)
                block.RunTangent();
        }
    }

    private readonly struct AdjointAction : IAction
    {
        public static string Name => "adjoint action";

        public static SweepKind Kind => SweepKind.Adjoint;

        public static bool RunsBackwards => true;

        public static void OnScalars(Recording recording, int from, int to) => ScalarAdjoint.Sweep(recording, from, to);

        public static void OnBlock(Block block, SweepState state)
        {
            if (block.RunAdjoint(state.Adjoints) && !block.IsAllScalar)
                DiscardOutputs(block, state);
        }
    }

    private readonly struct PartialsAction<TDirection> : IAction where TDirection : IAction
    {
        public static string Name => "Jacobian action";

        public static SweepKind Kind => TDirection.Kind;

        public static bool RunsBackwards => TDirection.RunsBackwards;

        public static void OnScalars(Recording recording, int from, int to) => recording.State.Partials!.VisitScalars(recording, from, to);

        public static void OnBlock(Block block, SweepState state) => state.Partials!.Visit(block);
    }

    private readonly struct HessianAction : IAction
    {
        public static string Name => "adjoint or Hessian action";

        public static SweepKind Kind => SweepKind.Hessian;

        public static bool RunsBackwards => true;

        public static void OnScalars(Recording recording, int from, int to) => ScalarSweeps.AdjointAndHessian(recording, from, to);

        public static void OnBlock(Block block, SweepState state)
        {
            bool hasAdjoint = block.RunAdjoint(state.Adjoints);
            if (!state.Hessians.IsUntouched(block.OutputSlots) || (hasAdjoint && !state.Tangents.IsUntouched(block.DependencySlots)) || block.IsCollective)
                block.RunHessian();
            DiscardOutputs(block, state);
        }
    }
}
