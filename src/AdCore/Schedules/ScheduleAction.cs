namespace AdGen.Checkpointing;

/// <summary>What a schedule asks for. The snapshot of a step is the state just before it.</summary>
public enum ScheduleActionKind
{
    /// <summary>Run the step, and keep nothing of it but the new state.</summary>
    Advance,

    /// <summary>Run the step, and keep what its reverse needs.</summary>
    Record,

    /// <summary>Run the adjoint of a step that has been recorded.</summary>
    Reverse,

    /// <summary>Keep the state, which is at the step, as a snapshot in memory.</summary>
    Store,

    /// <summary>Keep it as a snapshot on disk.</summary>
    StoreOnDisk,

    /// <summary>Take up the step's snapshot as the state.</summary>
    Load,

    /// <summary>Free the step's snapshot.</summary>
    Discard,
}

/// <summary>One action of a <see cref="Schedule"/>.</summary>
/// <param name="Kind">What to do.</param>
/// <param name="Step">To which step, counted from 0.</param>
public readonly record struct ScheduleAction(ScheduleActionKind Kind, int Step);
