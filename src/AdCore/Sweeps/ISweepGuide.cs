namespace AdGen;

/// <summary>Accompanies a sweep through its plan.</summary>
internal interface ISweepGuide
{
    /// <param name="index">The place of the step in the plan.</param>
    /// <param name="block">Null for a run of scalars.</param>
    void Before(int index, Block? block);

    void After(Block block);

    void Finish();
}

/// <summary>For a tape that keeps all its values: only progress and cancellation.</summary>
internal sealed class WatchedSweep(SweepWatch watch, SweepKind kind, int steps, bool reports) : ISweepGuide
{
    private readonly ProgressReporter progress = new(reports ? watch : null, kind, () => steps);

    public void Before(int index, Block? block)
    {
        progress.Advance(1);
        watch.CancellationToken.ThrowIfCancellationRequested();
    }

    public void After(Block block)
    {
    }

    public void Finish() => progress.Finish();
}
