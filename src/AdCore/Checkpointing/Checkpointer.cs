namespace AdGen.Checkpointing;

/// <summary>The timesteps of a recording, and which of their arrays it keeps. What is recorded before the first, or since the last ended, is always kept.</summary>
internal sealed class Checkpointer : IDisposable
{
    private readonly List<int> ends = [];
    private (IEnumerator<ScheduleAction> Actions, Snapshots Snapshots)? recordingPass;
    private int start, scanned, preparedStep;

    public Checkpointer(Recording recording, Schedule schedule)
    {
        (Recording, Schedule, Files) = (recording, schedule, new SnapshotFiles(schedule.Directory));
        Values = new ValueStore(Files);
        StartHere();
    }

    public Recording Recording { get; }

    public Schedule Schedule { get; }

    public SnapshotFiles Files { get; }

    public ValueStore Values { get; }

    public Snapshots Snapshots { get; set; } = new();

    public int StepCount => ends.Count;

    /// <summary>The most that any step has read from earlier ones.</summary>
    public long SnapshotBytes { get; private set; } = 1;

    public bool Evicts => StepCount > 0 && Schedule != Schedule.StoreAll;

    /// <summary>Begins the first step now, unless it has ended.</summary>
    public void StartHere()
    {
        if (StepCount == 0)
            start = scanned = Recording.Records.Count;
    }

    /// <summary>-1 before the first step, and <see cref="StepCount"/> after the last.</summary>
    public int StepOf(int slot) => slot < start ? -1 : ~ends.BinarySearch(slot, Comparer<int>.Create(static (end, wanted) => end <= wanted ? -1 : 1));

    public List<Evictable> Among(ReadOnlySpan<int> slots)
    {
        List<Evictable> found = [];
        foreach (int slot in slots)
        {
            if (Recording.ObjectAt(slot)?.Evictable is { } value)
                found.Add(value);
        }
        return found;
    }

    public void EndStep()
    {
        (int step, int from) = (StepCount, StepCount == 0 ? start : ends[^1]);
        ends.Add(Recording.Records.Count);
        if (!Evicts)
            return;
        HashSet<Evictable> read = [];
        for (int slot = from; slot < ends[^1]; slot++)
        {
            if (Recording.Records[slot] is not { Form: Form.Output } record)
                continue;
            Block block = Recording.Blocks[record.B];
            if (record.C == 0)
                read.UnionWith(Among(block.DependencySlots).Where(value => value.Step < step));
            if (Recording.ObjectAt(slot) is { HasSnapshot: true } variable && block is not (RemovedBlock or { IsCollective: true }))
                Values.Present.Add(variable.Evictable = new Evictable(variable, block, step, Values) { IsPinned = Recording.HeldSlots.Contains(slot) });
        }
        NoteUses(step);
        foreach (Evictable value in read)
            value.LastBlockUse = step;
        FollowSchedule(step, read.Sum(value => value.Bytes));
        // This step's values stay for now: the next will read some of them, and if there is none, the reverse sweep starts here.
        Values.Trim(Snapshots, value => value.LastUse >= step);
    }

    /// <summary>Takes note of what has been read since the last call.</summary>
    public void NoteUses(int step)
    {
        for (; scanned < Recording.Records.Count; scanned++)
        {
            ref Record record = ref Recording.Records[scanned];
            if (record is { Form: Form.Output, C: 0 })
                Among(Recording.Blocks[record.B].DependencySlots).ForEach(value => value.LastUse = step);
            else if (record.Form == Form.Element)
                Recording.Objects[record.C].Evictable?.LastUse = step;
        }
    }

    /// <summary>For a value that is read when no sweep has seen to it.</summary>
    public void Fetch(Evictable value)
    {
        if (Recording.Records.IsSweeping)
        {
            new Recomputation(this, null).Of([value]);
            return;
        }
        using var sweeper = new Sweeper(Recording);
        new Recomputation(this, null).Of([value]);
        Values.Trim(Snapshots, other => other == value);
    }

    /// <summary>For a pass over the blocks in order: gets a block's values, and lets go of those that no later step reads.</summary>
    public void Prepare(Block block, bool withOutputs)
    {
        new Recomputation(this, null).Of([.. Among(withOutputs ? block.EdgeSlots : block.DependencySlots)]);
        int step = Math.Min(StepOf(block.Position), StepCount - 1);
        if (step != preparedStep)
            Values.Trim(Snapshots, value => value.LastUse >= step);
        preparedStep = step;
    }

    public void Dispose() => Files.Dispose();

    private void FollowSchedule(int step, long snapshotBytes)
    {
        if (snapshotBytes > SnapshotBytes + SnapshotBytes / 8)
            recordingPass = null;
        SnapshotBytes = Math.Max(SnapshotBytes, snapshotBytes);
        recordingPass ??= (Schedule.Actions(Schedule.Steps ?? int.MaxValue, SnapshotBytes).GetEnumerator(), new Snapshots());
        (IEnumerator<ScheduleAction> actions, Snapshots) = recordingPass.Value;
        // Past the steps that were expected, the actions are those of the reverse sweep.
        if (step < (Schedule.Steps ?? int.MaxValue))
            Snapshots.ApplyUntil(actions, step);
    }
}
