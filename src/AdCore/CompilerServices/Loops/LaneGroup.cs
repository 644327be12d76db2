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

    private readonly Vector512<double> Mask
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Wide.First(count - offset);
    }

    /// <summary>The group's elements of a strip.</summary>
    public readonly Wide this[Strip strip]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector512.ConditionalSelect(Mask, Vector512.LoadUnsafe(ref strip.First, (nuint)offset), Vector512<double>.Zero));
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => Vector512.ConditionalSelect(Mask, value.Values, Vector512.LoadUnsafe(ref strip.First, (nuint)offset)).StoreUnsafe(ref strip.First, (nuint)offset);
    }

    /// <summary>The group's elements of a plain array, without reading past its end.</summary>
    public readonly Wide this[PlainStrip strip]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (count - offset >= Wide.Count)
                return new(Vector512.LoadUnsafe(ref strip.First, (nuint)offset));
            Vector512<double> some = default;
            for (long round = count - 1; round >= offset; round--)
                some = Vector512.ConditionalSelect(Wide.First(round - offset + 1), Vector512.Create(Unsafe.Add(ref strip.First, (nuint)round)), some);
            return new(some);
        }
    }

    /// <summary>Whether a loop of so many rounds is to run in lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Suits<T>(long count, int least) => typeof(T) == typeof(double) && Wide.IsAccelerated && (ulong)(count - least) < int.MaxValue / 2;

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
