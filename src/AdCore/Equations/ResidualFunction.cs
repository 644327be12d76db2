namespace AdGen.Solvers;

/// <summary>
/// The part of a recording between an unknown and a residual, for use in the middle of a sweep. Blocks cannot be copied, so
/// it is replayed where it is, and put back afterwards.
/// </summary>
internal sealed class ResidualFunction
{
    private readonly Plan replay, byUnknown, byEverything;

    private ResidualFunction(Recording recording, int unknown, int residual, Plan replay, Plan derivative)
    {
        (Recording, Unknown, Residual, Size) = (recording, unknown, residual, recording.SizeAt(unknown));
        Operands = [.. Enumerable.Range(0, replay.Count).SelectMany(step => OperandsOf(replay[step])).Distinct().Where(slot => !replay.Has(slot, Marks.Varied) && recording.Records[slot].Form != Form.Constant)];
        (this.replay, byUnknown, byEverything) = (replay.From(unknown, [], Marks.None), derivative.From(unknown, Operands, Marks.None), derivative.From(unknown, Operands, Marks.Relevant | Marks.Source));
    }

    public Recording Recording { get; }

    public int Unknown { get; }

    public int Residual { get; }

    public int Size { get; }

    /// <summary>The variables that the residual is computed from, and that do not depend on the unknown.</summary>
    public int[] Operands { get; }

    public Linearization Jacobian => field ??= new(Recording, byUnknown, [new FlatPart(Unknown, [Size])], [new FlatPart(Residual, [Size])]);

    /// <summary>All that its blocks read or write.</summary>
    public IEnumerable<int> Slots => Enumerable.Range(0, replay.Count).Select(step => replay[step].Block).SelectMany(block => block?.EdgeSlots.ToArray() ?? []);

    public double[] Value => Recording.ValuesAt(Residual).ToArray();

    /// <summary>Null if the residual does not depend on the unknown.</summary>
    public static ResidualFunction? Between(Tape tape, int unknown, int residual)
    {
        if (residual < unknown)
            return null;
        using var sweeper = new Sweeper(tape.Live);
        int end = 1 + (tape.Live.Records[residual] is { Form: Form.Output } record ? tape.Live.Blocks[record.B].OutputSlots[^1] : residual);
        Plan Planned(bool checksBranches) => tape.Planner(end, checksBranches).Between(new Selection([unknown]), new Selection([residual]));
        Plan derivative = Planned(checksBranches: false);
        return derivative.IsMarked(residual) ? new ResidualFunction(tape.Live, unknown, residual, Planned(checksBranches: true), derivative) : null;
    }

    /// <summary>Runs an action that may move the unknown.</summary>
    public T Borrow<T>(Func<T> action)
    {
        if (Recording.State.Plan is { HasMarks: true } outer && Enumerable.Range(Unknown + 1, Residual - Unknown).Any(slot => outer.Has(slot, Marks.Held) && replay.IsMarked(slot)))
            throw new InvalidOperationException("A control or parameter was computed from the unknown of an equation, so a solve would overwrite it.");
        SavedValue original = Recording.Save(Unknown);
        try
        {
            return action();
        }
        finally
        {
            Recording.Restore(original);
            Sweeper.Within(Recording).Recompute(replay);
        }
    }

    public void MoveTo(ReadOnlySpan<double> unknown)
    {
        Recording.SetValuesAt(Unknown, [.. unknown]);
        Sweeper.Within(Recording).Recompute(replay);
    }

    /// <summary>The derivative by the unknown, or its transpose, times a vector.</summary>
    public double[] Multiply(double[] vector, bool isTransposed)
    {
        using var lease = new StateLease(Recording, byUnknown);
        return isTransposed ? Adjoint(lease.State, vector).ToArray(Unknown) : Tangent(lease.State, vector).ToArray(Residual);
    }

    /// <summary>The tangent of the residual for the operands' tangents in another sweep.</summary>
    public double[] Tangent(SweepState outer)
    {
        using var lease = new StateLease(Recording, byEverything);
        Transfer(outer.Tangents, lease.State.Tangents, outer);
        return Tangent(lease.State, null).ToArray(Residual);
    }

    /// <summary>Adds the operands' adjoints for some weights to a field of another sweep.</summary>
    public void PullBack(double[] weights, DerivativeField field, SweepState outer)
    {
        using var lease = new StateLease(Recording, byEverything);
        Transfer(Adjoint(lease.State, weights), field, outer);
    }

    /// <summary>Adds the curvature of the weighted residual to the operands' Hessian values in another sweep, and returns that for the unknown.</summary>
    public double[] Curvature(double[] weights, double[] unknownTangent, SweepState outer)
    {
        using var lease = new StateLease(Recording, byEverything);
        Transfer(outer.Tangents, lease.State.Tangents, outer);
        Tangent(lease.State, unknownTangent);
        lease.State.Adjoints.Add(Residual, weights);
        Sweeper.Within(Recording).AdjointAndHessian(lease.State);
        Transfer(lease.State.Hessians, outer.Hessians, outer);
        return lease.State.Hessians.ToArray(Unknown);
    }

    private DerivativeField Tangent(SweepState state, double[]? unknownTangent)
    {
        if (unknownTangent is not null)
            state.Tangents.Add(Unknown, unknownTangent);
        Sweeper.Within(Recording).Tangent(state);
        return state.Tangents;
    }

    private DerivativeField Adjoint(SweepState state, double[] weights)
    {
        state.Adjoints.Add(Residual, weights);
        Sweeper.Within(Recording).Adjoint(state);
        return state.Adjoints;
    }

    private void Transfer(DerivativeField from, DerivativeField to, SweepState outer)
    {
        foreach (int slot in Operands)
        {
            if (outer.IsMarked(slot) && !from.IsUntouched(slot))
                to.Add(slot, from[slot]);
        }
    }

    private IEnumerable<int> OperandsOf(PlanStep step) => step.Block is { } block
        ? block.DependencySlots.ToArray()
        : Enumerable.Range(step.From, step.To - step.From).SelectMany(slot => Recording.Records[slot] is { Form: Form.Binary } record ? [record.A, record.B] : (int[])[Recording.Records[slot].A]);
}
