using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>What a tape holds, and what checkpointing has cost it.</summary>
/// <param name="Bytes">About how much memory its records, blocks and values take.</param>
/// <param name="Snapshots">The number that exist now, in memory and on disk.</param>
/// <param name="DiskBytes">The size of those on disk.</param>
/// <param name="RecomputedSteps">How often a timestep has been run again for want of its values. A replay at a new point does not count.</param>
public readonly record struct TapeUsage(long Bytes, int Snapshots, long DiskBytes, long RecomputedSteps);

/// <summary>Counts the memory of a recording, and keeps it within a limit.</summary>
internal sealed class MemoryMeter(Recording recording)
{
    private const int BytesPerBlock = 96, BytesPerObject = 96, SmallestShared = 64;

    /// <summary>The other half is for derivatives, garbage and the rest of the program.</summary>
    private static readonly long DefaultLimit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    private HashSet<object>? shared;
    private int loopSnapshots;
    private long loopDiskBytes;

    public long Limit { get; set; } = DefaultLimit;

    public long ValueBytes { get; set; }

    public long RecomputedSteps { get; set; }

    public long Bytes => ValueBytes + recording.ConstantBytes + (long)recording.Records.Count * Unsafe.SizeOf<Record>() + (long)recording.Blocks.Count * BytesPerBlock + (long)recording.Objects.Count * BytesPerObject;

    public TapeUsage Usage => new(Bytes, loopSnapshots + (recording.Checkpointer?.Snapshots.Count ?? 0), loopDiskBytes + (recording.Checkpointer?.Files.Bytes ?? 0), RecomputedSteps);

    public void RequireRoom(long bytes)
    {
        if (Bytes + bytes > Limit)
        {
            throw new InvalidOperationException(
                $"The tape needs more than its MemoryLimit of {Limit} bytes. Use checkpointing: tape.EnableCheckpointing(...) for timesteps on arrays, " +
                "or tape.Loop(...) for steps made of scalar operations. See docs/checkpointing.md.");
        }
    }

    /// <summary>Whether a constant's array is one that has been counted. Each use of a constant is a variable of its own.</summary>
    public bool HasSeen(object snapshot, int size) => size >= SmallestShared && !(shared ??= new(ReferenceEqualityComparer.Instance)).Add(snapshot);

    public void CountSnapshot(int count, long bytes, long diskBytes) => (loopSnapshots, ValueBytes, loopDiskBytes) = (loopSnapshots + count, ValueBytes + bytes, loopDiskBytes + diskBytes);
}
