using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

// Each action copies from the tape into the buffers of a call, applies a rule, and adds the outcome back.
public abstract partial class RuleBlock
{
    private const int MostPortsOnStack = 8;

    private RuleForm ForwardRule => OnlyRule == RuleForm.None ? Rules.Forward : OnlyRule;

    private RuleForm ReverseRule => OnlyRule == RuleForm.None ? Rules.Reverse : OnlyRule;

    /// <inheritdoc/>
    protected sealed override void Recompute()
    {
        Span<double> stack = stackalloc double[PortBuffers.StackLength];
        using var buffers = new PortBuffers(this, PortStarts(stackalloc int[MostPortsOnStack + 1]), stack, withDirections: false);
        for (int element = 0; element < buffers.Count; element++)
            Replay(buffers.CallFor(element));
        buffers.StoreOutputValues();
    }

    /// <inheritdoc/>
    protected sealed override void EvaluateTangent()
    {
        Span<double> stack = stackalloc double[PortBuffers.StackLength];
        using var buffers = new PortBuffers(this, PortStarts(stackalloc int[MostPortsOnStack + 1]), stack, withDirections: false);
        DerivativeField tangents = Recording.State.Tangents;
        buffers.Load(tangents, 0, DependencyCount, buffers.Derivatives);
        for (int element = 0; element < buffers.Count; element++)
        {
            RuleCall call = buffers.CallFor(element);
            if (!ChainKernels.IsZero(call.InputDerivatives))
                RuleAlgebra.PushForward(ForwardRule, ref call);
        }
        buffers.AddTo(tangents, DependencyCount, EdgeSlots.Length);
    }

    /// <inheritdoc/>
    protected sealed override void EvaluateAdjoint() => PullBack(Recording.State.Adjoints);

    /// <inheritdoc/>
    protected sealed override void EvaluateHessian()
    {
        SweepState state = Recording.State;
        if (!state.Hessians.IsUntouched(OutputSlots))
            PullBack(state.Hessians);
        Span<double> stack = stackalloc double[PortBuffers.StackLength];
        using var buffers = new PortBuffers(this, PortStarts(stackalloc int[MostPortsOnStack + 1]), stack, withDirections: true);
        buffers.Load(state.Tangents, 0, DependencyCount, buffers.Directions);
        buffers.Load(state.Adjoints, DependencyCount, EdgeSlots.Length, buffers.Derivatives);
        for (int element = 0; element < buffers.Count; element++)
        {
            RuleCall call = buffers.CallFor(element);
            if (!ChainKernels.IsZero(call.Directions) && !ChainKernels.IsZero(call.OutputDerivatives))
                RuleAlgebra.PullBack(RuleForm.Hessian, ref call);
        }
        buffers.AddTo(state.Hessians, 0, DependencyCount);
    }

    private void PullBack(DerivativeField field)
    {
        if (!IsAnyInputMarked())
            return;
        Span<double> stack = stackalloc double[PortBuffers.StackLength];
        using var buffers = new PortBuffers(this, PortStarts(stackalloc int[MostPortsOnStack + 1]), stack, withDirections: false);
        buffers.Load(field, DependencyCount, EdgeSlots.Length, buffers.Derivatives);
        RuleForm rule = ReverseRule;
        for (int element = 0; element < buffers.Count; element++)
        {
            RuleCall call = buffers.CallFor(element);
            if (!ChainKernels.IsZero(call.OutputDerivatives))
                RuleAlgebra.PullBack(rule, ref call);
        }
        buffers.AddTo(field, 0, DependencyCount);
    }

    private bool IsAnyInputMarked()
    {
        foreach (int input in DependencySlots)
        {
            if (Recording.State.IsMarked(input))
                return true;
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> PortStarts(Span<int> stack) => EdgeSlots.Length <= MostPortsOnStack ? stack[..(EdgeSlots.Length + 1)] : new int[EdgeSlots.Length + 1];
}
