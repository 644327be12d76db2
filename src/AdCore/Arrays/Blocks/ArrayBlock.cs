namespace AdGen;

/// <summary>A built-in block with one output.</summary>
internal abstract class ArrayBlock(Recording recording) : Block(recording)
{
    private double[]? replayed;

    protected int Output => Position;

    protected SweepState State => Recording.State;

    internal override void DropCaches() => replayed = null;

    protected ReadOnlySpan<double> ValuesOf(int dependency) => Recording.ValuesAt(DependencySlots[dependency]);

    protected bool IsMarked(int dependency) => State.IsMarked(DependencySlots[dependency]);

    protected bool HasTangent(int dependency) => !State.Tangents.IsUntouched(DependencySlots[dependency]);

    protected Span<double> DerivativeOf(DerivativeField field, int dependency) => field[DependencySlots[dependency]];

    /// <summary>The node of a dependency's first element, or a negative number if it depends on no control.</summary>
    protected int NodeOf(Partials partials, int dependency) => partials.Nodes.Of(DependencySlots[dependency]);

    /// <summary>Whether an element of a dependency is zero at every point.</summary>
    protected bool IsAlwaysZero(int dependency, double element) => element == 0 && Recording.Records[DependencySlots[dependency]].Form == Form.Constant;

    protected void DependOn(Operand operand) => _ = operand.Array is null ? DependOn(operand.Scalar) : DependOn(operand.Array);

    /// <summary>Fills every element of the output from the saved values of the dependencies.</summary>
    protected abstract void Compute(Span<double> output);

    /// <summary>Adds the transposed Jacobian times the output's entry of a field to the dependencies' entries.</summary>
    protected abstract void PullBack(DerivativeField field);

    /// <summary>Adds the second-order term to the dependencies' Hessian values. A linear block has none.</summary>
    protected virtual void AddCurvature()
    {
    }

    protected sealed override void Recompute()
    {
        if (Recording.ObjectAt(Output) is not { } variable)
        {
            Compute(new Span<double>(ref Recording.Records[Output].Value));
            return;
        }
        // The recorded array may be in users' hands, but one that a replay made can serve the next replay.
        replayed ??= GC.AllocateUninitializedArray<double>(variable.Size);
        Compute(replayed);
        variable.Flat = replayed;
    }

    protected sealed override void EvaluateAdjoint() => PullBack(State.Adjoints);

    protected sealed override void EvaluateHessian()
    {
        if (!State.Hessians.IsUntouched(Output))
            PullBack(State.Hessians);
        if (!State.Adjoints.IsUntouched(Output) && !State.Tangents.IsUntouched(DependencySlots))
            AddCurvature();
    }
}
