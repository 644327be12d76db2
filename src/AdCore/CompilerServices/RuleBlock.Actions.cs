using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

// Each action copies from the tape into the buffers of a call, applies a rule, and adds the outcome back.
public abstract partial class RuleBlock
{
    private const int MostPortsOnStack = 8;

    private RuleForm ForwardRule => OnlyRule == RuleForm.None ? Rules.Forward : OnlyRule;

    private RuleForm ReverseRule => OnlyRule == RuleForm.None ? Rules.Reverse : OnlyRule;

    private static ReadOnlySpan<int> ScalarStarts => [0, 1, 2, 3, 4, 5, 6, 7, 8];

    /// <summary>A short cut for the commonest and cheapest kind of call, in which the general buffers would take most of the time.</summary>
    internal sealed override bool RunAdjoint(DerivativeField adjoints)
    {
        ReadOnlySpan<int> slots = EdgeSlots;
        if (!IsAllScalar || slots.Length > MostPortsOnStack || OutputCount > 1)
            return base.RunAdjoint(adjoints);
        double[] scalars = adjoints.Scalars;
        double weight = scalars[slots[^1]];
        if (weight == 0)
            return false;
        RecordStore.Unchecked records = Recording.Records.ForSweep();
        InlineArray8<double> values = default, derivatives = default;
        bool hasVariable = false;
        for (int port = 0; port < slots.Length; port++)
        {
            ref Record record = ref records[slots[port]];
            values[port] = record.Value;
            hasVariable |= port < slots.Length - 1 && record.Form != Form.Constant;
        }
        if (!hasVariable)
            return false;
        derivatives[slots.Length - 1] = weight;
        var call = new RuleCall { Block = this, Starts = ScalarStarts, Scalars = values, Derivatives = derivatives[..slots.Length] };
        RuleAlgebra.PullBack(ReverseRule, ref call);
        for (int port = 0; port < slots.Length - 1; port++)
            scalars[slots[port]] += derivatives[port];
        return true;
    }

    /// <inheritdoc/>
    protected sealed override void Recompute()
    {
        Span<double> stack = stackalloc double[PortBuffers.StackLength];
        using var buffers = new PortBuffers(this, PortStarts(stackalloc int[MostPortsOnStack + 1]), stack, withDirections: false);
        List<CallMemory>? memories = MemoriesForReplay();
        for (int element = 0; element < buffers.Count; element++)
        {
            memories?[element].Offer(isRecalling: Recording.IsRepeating || memories == extras!.Recorded);
            Replay(buffers.CallFor(element));
        }
        buffers.StoreOutputValues();
        extras?.Replayed = memories;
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
        buffers.Load(state.Tangents, 0, Rules.ReadsOutputs ? EdgeSlots.Length : DependencyCount, buffers.Directions);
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
