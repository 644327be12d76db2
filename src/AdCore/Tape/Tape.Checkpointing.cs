using AdGen.Checkpointing;

namespace AdGen;

public sealed partial class Tape
{
    private const int DefaultLoopSnapshots = 32;

    /// <summary>The tape's bytes, snapshots and recomputed steps.</summary>
    public TapeUsage Usage => Live.Meter.Usage;

    /// <summary>Recording throws when the tape would take more bytes than this. It starts at half of the memory that the process may use.</summary>
    public long MemoryLimit
    {
        get => Live.Meter.Limit;
        set => Live.Meter.Limit = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "The limit must be positive.");
    }

    /// <summary>Told about each hundredth of every sweep. It must not use the tape, apart from <see cref="Usage"/>.</summary>
    public IProgress<SweepProgress>? Progress
    {
        get => Live.Watch.Progress;
        set => Live.Watch.Progress = value;
    }

    /// <summary>Stops any sweep, with an <see cref="OperationCanceledException"/>. Set another to go on.</summary>
    public CancellationToken CancellationToken
    {
        get => Live.Watch.CancellationToken;
        set => Live.Watch.CancellationToken = value;
    }

    /// <summary>From now on, keeps the arrays of finished timesteps only as the schedule says, and computes the others again when a sweep needs them.</summary>
    /// <exception cref="InvalidOperationException">Timesteps have been recorded under another schedule.</exception>
    public void EnableCheckpointing(Schedule schedule)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        if (Writable.Checkpointer is { StepCount: > 0 })
            throw new InvalidOperationException("This tape has timesteps under a schedule already. Clear it, or use a new tape.");
        Live.Checkpointer?.Dispose();
        Live.Checkpointer = new Checkpointer(Live, schedule);
    }

    /// <summary>Ends a timestep. Without checkpointing it does nothing.</summary>
    public void EndTimestep()
    {
        if (Writable.Checkpointer is not { } checkpointer)
            return;
        using var sweeper = new Sweeper(Live);
        checkpointer.EndStep();
    }

    /// <summary>Counts from 0, and ends a timestep after each round of the loop that enumerates it.</summary>
    public IEnumerable<int> Timesteps(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return Rounds();

        IEnumerable<int> Rounds()
        {
            Writable.Checkpointer?.StartHere();
            for (int step = 0; step < count; step++)
            {
                yield return step;
                EndTimestep();
            }
        }
    }

    /// <summary>Runs a loop from its step function, as one block. A sweep records each step when it needs it, so even scalar operations take the memory of one step.</summary>
    /// <param name="steps">The number of steps.</param>
    /// <param name="state">The first state.</param>
    /// <param name="parameters">Every other variable that the steps use. The function must not capture any.</param>
    /// <param name="step">The step function. In it, the working tape is that of the step.</param>
    /// <param name="schedule">By default the tape's, or else Revolve with 32 snapshots.</param>
    /// <returns>The last state.</returns>
    public AdVector Loop(int steps, AdVector state, AdVector parameters, StepFunction step, Schedule? schedule = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentNullException.ThrowIfNull(step);
        return LoopBlock.Apply(step, steps, schedule ?? Writable.Checkpointer?.Schedule ?? Schedule.Revolve(steps, DefaultLoopSnapshots), state, parameters);
    }
}
