namespace AdGen;

/// <summary>
/// Keeps the chunks of disposed tapes for the next ones. The shared array pool holds too few arrays of one size for this.
/// </summary>
internal static class ChunkPool
{
    public const int Shift = 12;
    public const int Size = 1 << Shift;

    private const long IdleMilliseconds = 10_000;
    private static readonly Lock Gate = new();
    private static readonly Stack<Record[]> Free = new();
    private static List<Block>? spareList;
    private static long lastUsed;

    static ChunkPool() => _ = new Trimmer();

    public static Record[] Rent()
    {
        lock (Gate)
        {
            lastUsed = Environment.TickCount64;
            if (Free.TryPop(out Record[]? chunk))
                return chunk;
        }
        return GC.AllocateUninitializedArray<Record>(Size);
    }

    public static void Return(ReadOnlySpan<Record[]> chunks)
    {
        lock (Gate)
        {
            lastUsed = Environment.TickCount64;
            foreach (Record[] chunk in chunks)
                Free.Push(chunk);
        }
    }

    /// <summary>Growing a long list again for each tape would set off full collections.</summary>
    public static List<Block> RentList() => Interlocked.Exchange(ref spareList, null) ?? [];

    public static void Return(List<Block> blocks)
    {
        blocks.Clear();
        spareList = blocks;
    }

    /// <summary>Runs after each full collection, and lets go of a pool that has been idle.</summary>
    private sealed class Trimmer
    {
        ~Trimmer()
        {
            lock (Gate)
            {
                if (Environment.TickCount64 - lastUsed > IdleMilliseconds)
                {
                    Free.Clear();
                    spareList = null;
                }
            }
            GC.ReRegisterForFinalize(this);
        }
    }
}
