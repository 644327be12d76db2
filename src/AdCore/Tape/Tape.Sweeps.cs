namespace AdGen;

// The sweeps that users run themselves. All work at the tape's own point, wherever a functional was last evaluated.
public sealed partial class Tape
{
    private (Selection Controls, Selection Functionals)? marked;

    /// <summary>The point and the length for which the values were last brought up to date.</summary>
    private (int PointVersion, int End) settled;

    /// <summary>Set while a driver runs the function that it will differentiate.</summary>
    internal bool IsInsideFunction { get; set; }

    private (Selection Controls, Selection Functionals)? Relevance => marked ?? (kept is null ? null : (kept.Controls, kept.Functionals));

    /// <summary>The derivatives of a scalar with respect to the variables that it was computed from.</summary>
    public Gradients Gradient(AdScalar output) => new(this, output, kept?.HasControls == true ? kept.Controls : null);

    /// <summary>The derivatives of a scalar with respect to the given variables. Only what lies between them is visited.</summary>
    public Gradients Gradient(AdScalar output, params ReadOnlySpan<Control> controls) => new(this, output, Select(controls));

    /// <summary>Replays the blocks from the saved values of the inputs.</summary>
    /// <exception cref="BranchChangedException">A recorded comparison comes out differently.</exception>
    public void Recompute()
    {
        using Sweeper sweeper = BeginSweep();
        sweeper.UndoDisplacement();
        sweeper.Recompute(kept is null ? PlanAll(End) : PlanReplay(kept.Controls with { Slots = [.. kept.Controls.Slots, .. ChangedInputs()] }));
        settled = (Live.PointVersion, End);
    }

    /// <summary>Carries the tangents that were set on block variables forward to all others.</summary>
    public void EvaluateTangent()
    {
        using Sweeper sweeper = BeginSweepAtOwnPoint();
        SweepState state = PlanManualSweep();
        Restart(state.Tangents, Marks.Varied);
        sweeper.Tangent(state);
    }

    /// <summary>Carries the adjoints that were set on block variables back to all others.</summary>
    public void EvaluateAdjoint()
    {
        using Sweeper sweeper = BeginSweepAtOwnPoint();
        SweepState state = PlanManualSweep();
        Restart(state.Adjoints, Marks.Needed);
        sweeper.Adjoint(state);
    }

    /// <summary>Computes tangents, adjoints and Hessian values from those that were set on block variables.</summary>
    public void EvaluateHessian()
    {
        using Sweeper sweeper = BeginSweepAtOwnPoint();
        SweepState state = PlanManualSweep();
        Restart(state.Tangents, Marks.Varied);
        Restart(state.Adjoints, Marks.Needed);
        Restart(state.Hessians, Marks.Needed);
        sweeper.Tangent(state);
        sweeper.AdjointAndHessian(state);
    }

    /// <summary>Sets every tangent, adjoint and Hessian value to zero, seeds included.</summary>
    public void ResetDerivatives()
    {
        using Sweeper sweeper = BeginSweep();
        Plan? marks = Live.ManualState.Plan;
        Live.ManualState.Dispose();
        Live.ManualState.Plan = marks;
    }

    /// <summary>Until the result is disposed, sweeps visit only what lies between these controls and these functionals.</summary>
    public IDisposable MarkRelevant(ReadOnlySpan<Control> controls, ReadOnlySpan<AdScalar> functionals)
    {
        (Recording recording, var outer) = (Live, marked);
        marked = (Select(controls), Select(functionals));
        PlanManualSweep();
        return new ActionOnDispose(() =>
        {
            if (Recording != recording)
                return;
            marked = outer;
            PlanManualSweep();
        });
    }

    internal Sweeper BeginSweep() => IsInsideFunction
        ? throw new InvalidOperationException(
            "A derivative was taken inside the function that is being differentiated, where it would count as a constant. " +
            "Use HessianAction or Ad.Hessian for second derivatives.")
        : new Sweeper(Live);

    internal Sweeper BeginSweepAtOwnPoint()
    {
        Sweeper sweeper = BeginSweep();
        try
        {
            MoveToOwnPoint(sweeper);
            return sweeper;
        }
        catch
        {
            sweeper.Dispose();
            throw;
        }
    }

    internal void MoveToOwnPoint(Sweeper sweeper)
    {
        sweeper.UndoDisplacement();
        if (Live.PointVersion == 0 || settled == (Live.PointVersion, End))
            return;
        sweeper.Recompute(PlanReplay(new Selection(ChangedInputs())));
        settled = (Live.PointVersion, End);
    }

    internal Plan PlanAll(int end) => new(blocks, end);

    internal Planner Planner(int end, bool checksBranches = false, int[]? held = null) =>
        new(Live.Records, blocks, end) { ChecksBranches = checksBranches, Held = held ?? [] };

    private int[] ChangedInputs() => [.. Live.ChangedInputs.Where(slot => slot < End)];

    private Plan PlanReplay(Selection changed) => Planner(End, checksBranches: true).Between(changed, kept?.Functionals ?? Selection.All);

    private SweepState PlanManualSweep()
    {
        Live.ManualState.Plan = Relevance is var (controls, functionals) ? Planner(End).Between(controls, functionals) : PlanAll(End);
        return Live.ManualState;
    }

    private void Restart(DerivativeField field, Marks required)
    {
        Plan plan = Live.ManualState.Plan!;
        foreach (int slot in field.SeededSlots)
        {
            if (slot >= plan.End || (plan.HasMarks && !plan.Has(slot, required)))
            {
                throw new InvalidOperationException(
                    $"A derivative was set on {Live.VariableAt(slot)}, which this sweep does not cover: the tape was copied, marked or optimised without it. " +
                    "Call ResetDerivatives(), and seed only the controls and the functionals.");
            }
        }
        field.ResetToSeeds();
        field.Coverage = plan;
    }

    internal Selection Select(ReadOnlySpan<Control> controls) =>
        new([.. controls.ToArray().Select(control => SlotOf((control ?? throw new ArgumentNullException(nameof(controls))).Handle))]);

    private Selection Select(ReadOnlySpan<AdScalar> functionals) =>
        new([.. functionals.ToArray().Where(functional => !functional.IsConstant).Select(functional => SlotOf(functional.Handle))]);
}
