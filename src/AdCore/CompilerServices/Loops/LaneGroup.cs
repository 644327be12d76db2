using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AdGen.CompilerServices;

/// <summary>For generated code: eight rounds of an inner loop, counted from the one with the lowest index. Lanes past the last round change nothing.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct LaneGroup
{
    private readonly long count;
    private long offset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneGroup(long count, long offset)
    {
        this.count = count;
        this.offset = offset;
    }

    /// <summary>Whether the loop goes on.</summary>
    public readonly bool HasRounds
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (ulong)offset < (ulong)count;
    }

    /// <summary>The number of each round.</summary>
    public readonly Wide Rounds
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector512.Create((double)offset) + Vector512.Create(0.0, 1, 2, 3, 4, 5, 6, 7));
    }

    internal readonly nuint Offset => (nuint)offset;

    /// <summary>The rounds from this group's first on.</summary>
    internal readonly long Left => count - offset;

    internal readonly Vector512<double> Mask
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Wide.First(Left);
    }

    /// <summary>Whether a loop of so many rounds is to run in lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Suits<T>(long count, int least) => typeof(T) == typeof(double) && Wide.IsAccelerated && (ulong)(count - least) < int.MaxValue / 2;

    /// <summary>The same for a loop with many operations. Where each takes several instructions, the JIT would stop inlining them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool SuitsLongBody<T>(long count, int least) => System.Runtime.Intrinsics.X86.Avx512F.IsSupported && Suits<T>(count, least);

    /// <summary>The first group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneGroup First(int count) => new(count, 0);

    /// <summary>The last group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneGroup Last(int count) => new(count, (count - 1) & -Wide.Count);

    /// <summary>Goes to the next group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance() => offset += Wide.Count;

    /// <summary>Goes to the group before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Retreat() => offset -= Wide.Count;

    /// <summary>Zero in the lanes past the last round, for a term of a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Wide Within(Wide values) => new(Vector512.ConditionalSelect(Mask, values.Values, Vector512<double>.Zero));
}
