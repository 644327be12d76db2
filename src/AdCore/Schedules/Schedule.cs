namespace AdGen.Checkpointing;

/// <summary>A way to reverse many steps with few snapshots, by running some steps again.</summary>
public abstract class Schedule
{
    private protected Schedule(int? steps = null) => Steps = steps;

    /// <summary>Keeps every step, and runs none again.</summary>
    public static Schedule StoreAll { get; } = new StoreAllSchedule();

    /// <summary>The number of steps to plan for while recording, if it is known.</summary>
    internal int? Steps { get; }

    /// <summary>The parent of the directory for snapshots on disk, or null for the system's temporary one.</summary>
    internal virtual string? Directory => null;

    /// <summary>Griewank and Walther's binomial schedule, which runs the fewest steps that any can with so many snapshots.</summary>
    /// <param name="steps">How many there will be. Another number costs some more recomputation.</param>
    /// <param name="snapshots">The most that exist at once, that of the start included.</param>
    public static Schedule Revolve(int steps, int snapshots)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(snapshots);
        return new RevolveSchedule(steps, snapshots);
    }

    /// <summary>For an unknown number of steps: Wang, Moin and Iaccarino's way of moving the snapshots as the steps come.</summary>
    public static Schedule Online(int snapshots)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(snapshots);
        return new OnlineSchedule(snapshots);
    }

    /// <summary>Snapshots on disk at even intervals, and binomial ones in memory between them. The number of steps need not be known.</summary>
    /// <param name="period">The number of steps from one snapshot on disk to the next.</param>
    /// <param name="snapshots">The most in memory at once.</param>
    /// <param name="directory">Where to make a private directory for the files. By default, the system's temporary one.</param>
    public static Schedule TwoLevel(int period, int snapshots, string? directory = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(period);
        ArgumentOutOfRangeException.ThrowIfNegative(snapshots);
        return new TwoLevelSchedule(period, snapshots, directory is null ? null : Path.GetFullPath(directory));
    }

    /// <summary>As many snapshots as fit in some bytes, placed by <see cref="Revolve"/> if the number of steps is given, and otherwise <see cref="Online"/>.</summary>
    public static Schedule FromBudget(long bytes, int? steps = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bytes);
        ArgumentOutOfRangeException.ThrowIfNegative(steps ?? 0, nameof(steps));
        return new BudgetSchedule(bytes, steps);
    }

    /// <summary>The actions of one recording and one gradient. The recording ends where the last step is recorded.</summary>
    /// <param name="steps">The number of steps.</param>
    /// <param name="snapshotBytes">The size of a snapshot, which only a budget needs.</param>
    public IEnumerable<ScheduleAction> Actions(int steps, long snapshotBytes = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(snapshotBytes);
        return steps == 0 ? [] : Plan(steps, snapshotBytes);
    }

    private protected static IEnumerable<ScheduleAction> Each(ScheduleActionKind kind, int from, int to) => Enumerable.Range(from, to - from).Select(step => new ScheduleAction(kind, step));

    private protected abstract IEnumerable<ScheduleAction> Plan(int steps, long snapshotBytes);

    private sealed class StoreAllSchedule : Schedule
    {
        public override string ToString() => "StoreAll";

        private protected override IEnumerable<ScheduleAction> Plan(int steps, long snapshotBytes) =>
            Each(ScheduleActionKind.Record, 0, steps).Concat(Enumerable.Range(1, steps).Select(count => new ScheduleAction(ScheduleActionKind.Reverse, steps - count)));
    }

    private sealed class RevolveSchedule(int expected, int snapshots) : Schedule(expected)
    {
        public override string ToString() => FormattableString.Invariant($"Revolve({Steps}, {snapshots})");

        private protected override IEnumerable<ScheduleAction> Plan(int steps, long snapshotBytes) =>
            Binomial.Reverse(0, steps, snapshots - 1, isAtStart: true).Prepend(new(ScheduleActionKind.Store, 0)).Append(new(ScheduleActionKind.Discard, 0));
    }

    private sealed class TwoLevelSchedule(int period, int snapshots, string? directory) : Schedule
    {
        internal override string? Directory => directory;

        public override string ToString() => FormattableString.Invariant($"TwoLevel({period}, {snapshots})");

        // The files stay, for the next gradient at the same point.
        private protected override IEnumerable<ScheduleAction> Plan(int steps, long snapshotBytes)
        {
            int last = steps - 1;
            IEnumerable<int> starts = Enumerable.Range(0, last / period + 1).Select(index => index * period);
            return starts.SelectMany(start => Each(ScheduleActionKind.Advance, start, (int)Math.Min(last, (long)start + period)).Prepend(new(ScheduleActionKind.StoreOnDisk, start)))
                .Concat([new(ScheduleActionKind.Record, last), new(ScheduleActionKind.Reverse, last)])
                .Concat(starts.Reverse().SelectMany(start => Binomial.Reverse(start, (int)Math.Min(last, (long)start + period), snapshots, isAtStart: false)));
        }
    }

    private sealed class BudgetSchedule(long bytes, int? expected) : Schedule(expected)
    {
        public override string ToString() => FormattableString.Invariant($"FromBudget({bytes})");

        private protected override IEnumerable<ScheduleAction> Plan(int steps, long snapshotBytes)
        {
            if (snapshotBytes > bytes)
                throw new InvalidOperationException($"One snapshot takes {snapshotBytes} bytes, and the budget for them all is {bytes}.");
            int snapshots = (int)Math.Min(bytes / snapshotBytes, steps);
            return (Steps is null ? Online(snapshots) : Revolve(steps, snapshots)).Actions(steps);
        }
    }
}
