namespace AdGen.Checkpointing;

/// <summary>Optimal reversal of a stretch of steps. With s snapshots, and each step run at most r more times, C(s + r, s) steps can be reversed.</summary>
internal static class Binomial
{
    /// <param name="start">The first step, whose snapshot exists and stays.</param>
    /// <param name="end">The step after the last.</param>
    /// <param name="spare">The number of further snapshots.</param>
    /// <param name="isAtStart">Whether the state is at the first step already.</param>
    public static IEnumerable<ScheduleAction> Reverse(int start, int end, int spare, bool isAtStart)
    {
        var stored = new Stack<int>([start]);
        for (; end > start; end--, isAtStart = false)
        {
            int at = stored.Peek();
            if (!isAtStart)
                yield return new(ScheduleActionKind.Load, at);
            while (at < end - 1)
            {
                for (int next = at + FirstStretch(end - at, spare + 2 - stored.Count); at < next; at++)
                    yield return new(ScheduleActionKind.Advance, at);
                if (at == end - 1)
                    break;
                stored.Push(at);
                yield return new(ScheduleActionKind.Store, at);
            }
            yield return new(ScheduleActionKind.Record, at);
            yield return new(ScheduleActionKind.Reverse, at);
            if (at == stored.Peek() && at > start)
                yield return new(ScheduleActionKind.Discard, stored.Pop());
        }
    }

    /// <summary>How far to go before the next snapshot, so that both parts can be reversed with the fewest repeats.</summary>
    private static int FirstStretch(int steps, int snapshots)
    {
        if (snapshots == 1)
            return steps - 1;
        // The reach with r - 2, r - 1 and r repeats.
        (long earlier, long previous, long reach) = (0, 0, 1);
        for (long repeats = 1; reach < steps; repeats++)
            (earlier, previous, reach) = (previous, reach, (long)((Int128)reach * (snapshots + repeats) / repeats));
        return (int)Math.Max(Math.Max(earlier, 1), steps - (reach - previous));
    }
}
