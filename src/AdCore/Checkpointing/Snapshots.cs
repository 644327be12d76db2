namespace AdGen.Checkpointing;

/// <summary>The steps that have snapshots, as a schedule's actions leave them.</summary>
internal sealed class Snapshots
{
    private readonly List<int> inMemory = [], onDisk = [];

    public int Count => inMemory.Count + onDisk.Count;

    public void Apply(ScheduleAction action)
    {
        // A schedule stores only at the state, which is beyond every snapshot that it keeps, so the lists stay sorted.
        if (action.Kind is ScheduleActionKind.Store or ScheduleActionKind.StoreOnDisk)
            (action.Kind == ScheduleActionKind.Store ? inMemory : onDisk).Add(action.Step);
        else if (action.Kind == ScheduleActionKind.Discard)
            inMemory.RemoveAt(inMemory.BinarySearch(action.Step));
    }

    /// <summary>Applies actions up to the next that runs the given step.</summary>
    public void ApplyUntil(IEnumerator<ScheduleAction> actions, int step)
    {
        while (actions.MoveNext() && !(actions.Current.Kind is ScheduleActionKind.Advance or ScheduleActionKind.Record && actions.Current.Step == step))
            Apply(actions.Current);
    }

    public bool HoldInMemory(Evictable value) => Hold(inMemory, value);

    public bool HoldOnDisk(Evictable value) => Hold(onDisk, value);

    private static bool Hold(List<int> steps, Evictable value)
    {
        int found = steps.BinarySearch(value.Step + 1), next = found >= 0 ? found : ~found;
        return next < steps.Count && steps[next] <= value.LastBlockUse;
    }
}
