namespace AdGen.Checkpointing;

/// <summary>Each snapshot has a level, and is given up once a later one has a higher level. The state itself counts as the last.</summary>
internal sealed class OnlineSchedule(int snapshots) : Schedule
{
    public override string ToString() => FormattableString.Invariant($"Online({snapshots})");

    private protected override IEnumerable<ScheduleAction> Plan(int steps, long snapshotBytes)
    {
        List<(int Step, int Level)> stored = [];
        for (int step = 0, level = int.MaxValue; step < steps; step++)
        {
            if (stored.Count == snapshots && LastDispensable(stored, level) is >= 0 and int index)
            {
                yield return new(ScheduleActionKind.Discard, stored[index].Step);
                stored.RemoveAt(index);
            }
            if (stored.Count < snapshots)
            {
                stored.Add((step, level));
                yield return new(ScheduleActionKind.Store, step);
            }
            level = stored[^1].Step == step ? 0 : level + 1;
            yield return new(step == steps - 1 ? ScheduleActionKind.Record : ScheduleActionKind.Advance, step);
        }
        yield return new(ScheduleActionKind.Reverse, steps - 1);
        for (int index = stored.Count - 1, end = steps - 1; index >= 0; end = stored[index--].Step)
        {
            foreach (ScheduleAction action in Binomial.Reverse(stored[index].Step, end, snapshots - 1 - index, isAtStart: false))
                yield return action;
            yield return new(ScheduleActionKind.Discard, stored[index].Step);
        }
    }

    private static int LastDispensable(List<(int Step, int Level)> stored, int highest)
    {
        int index = stored.Count - 1;
        for (; index >= 0 && stored[index].Level >= highest; index--)
            highest = stored[index].Level;
        return index;
    }
}
