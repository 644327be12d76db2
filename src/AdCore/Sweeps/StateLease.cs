namespace AdGen;

/// <summary>A state of zeros for sweeps over a small part of a long tape. It is wiped and reused, since a new one takes as long as the tape.</summary>
internal readonly struct StateLease : IDisposable
{
    private readonly Recording recording;

    public StateLease(Recording recording, Plan plan)
    {
        (this.recording, State) = (recording, recording.SpareStates.TryPop(out SweepState? spare) ? spare : new SweepState(recording) { KeepsIntermediates = false });
        State.Plan = plan;
    }

    public SweepState State { get; }

    public void Dispose()
    {
        foreach (DerivativeField field in (ReadOnlySpan<DerivativeField>)[State.Tangents, State.Adjoints, State.Hessians])
            field.Clear(State.Plan!);
        (State.Plan, State.Partials) = (null, null);
        recording.SpareStates.Push(State);
    }
}
