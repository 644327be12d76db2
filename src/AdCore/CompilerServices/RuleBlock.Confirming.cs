namespace AdGen.CompilerServices;

// A sweep whose outputs are not the recorded ones may only have rounded differently. One more evaluation decides.
public abstract partial class RuleBlock
{
    /// <summary>
    /// Call it when a sweep's outputs differ, while the derivatives are still in the call's own buffers.
    /// </summary>
    /// <exception cref="InvalidOperationException">An evaluation that rounds as the recorded one did differs
    /// too.</exception>
    protected void ConfirmOutputs(in RuleCall ports)
    {
        CallMemory? memory = MemoryOf(ports.Element);
        if (memory is { HasSideEffects: true })
            memory.Offer(isRecalling: true);
        var check = new OutputCheck(ports);
        Reproduce(ports, ref check);
        if (check.Differs)
            throw Agreement.Broken(Rules.Method);
    }

    /// <summary>
    /// Evaluates the body with the rounding of the recorded call, and shows the outputs to the check. A replay does as
    /// well for a body with side effects, whose memory compares them.
    /// </summary>
    protected virtual void Reproduce(in RuleCall ports, ref OutputCheck check) => Replay(ports);

    private CallMemory? MemoryOf(int element) =>
        extras is { Recorded.Count: > 0 } ? (extras.Replayed ?? extras.Recorded)[element] : null;

    private void EndRecall(in RuleCall call)
    {
        // A written Hessian rule leaves the offer standing.
        CallMemory.Take();
        if (MemoryOf(call.Element) is { IsInDoubt: true })
            ConfirmOutputs(call);
    }
}
