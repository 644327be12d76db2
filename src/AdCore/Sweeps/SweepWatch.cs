namespace AdGen;

/// <summary>What a sweep computes.</summary>
public enum SweepKind
{
    /// <summary>Values.</summary>
    Replay,

    /// <summary>Tangents.</summary>
    Tangent,

    /// <summary>Adjoints.</summary>
    Adjoint,

    /// <summary>Adjoints and their tangents.</summary>
    Hessian,
}

/// <summary>How far a sweep has come.</summary>
/// <param name="Kind">What it computes.</param>
/// <param name="Fraction">From 0 to 1. With checkpointing, the steps that are run again count too.</param>
public readonly record struct SweepProgress(SweepKind Kind, double Fraction);

/// <summary>Who follows the sweeps of a recording, and who can stop them.</summary>
internal sealed class SweepWatch
{
    public IProgress<SweepProgress>? Progress { get; set; }

    public CancellationToken CancellationToken { get; set; }

    public bool IsIdle => Progress is null && !CancellationToken.CanBeCanceled;
}

/// <summary>Reports each hundredth of one sweep.</summary>
internal sealed class ProgressReporter(SweepWatch? watch, SweepKind kind, Func<long> total)
{
    private long? all;
    private long done;
    private int reported = -1;

    public void Advance(int work) => Report(done + work);

    public void Report(long work)
    {
        done = work;
        if (watch?.Progress is { } progress && (int)Math.Min(100, 100 * done / Math.Max(1, all ??= total())) is var percent && percent > reported)
            progress.Report(new SweepProgress(kind, (reported = percent) / 100.0));
    }

    public void Finish() => Report(int.MaxValue * 100L);
}
