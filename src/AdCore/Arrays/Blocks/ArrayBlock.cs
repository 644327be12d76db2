namespace AdGen;

/// <summary>A built-in block with one output.</summary>
internal abstract class ArrayBlock(Recording recording) : Block(recording)
{
    protected int Output => Position;

    protected SweepState State => Recording.State;

    protected ReadOnlySpan<double> ValuesOf(int dependency) => Recording.ValuesAt(DependencySlots[dependency]);

    protected bool IsMarked(int dependency) => State.IsMarked(DependencySlots[dependency]);

    protected bool HasTangent(int dependency) => !State.Tangents.IsUntouched(DependencySlots[dependency]);

    protected Span<double> DerivativeOf(DerivativeField field, int dependency) => field[DependencySlots[dependency]];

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
        double[] output = GC.AllocateUninitializedArray<double>(Recording.SizeAt(Output));
        Compute(output);
        Recording.SetValuesAt(Output, output);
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
