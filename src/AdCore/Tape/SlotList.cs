using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>A list of slots that needs no array of its own while it is short, as nearly every block's is.</summary>
internal struct SlotList
{
    private const int InlineCapacity = 5;
    private int[]? spilled;
    private Inline inline;

    public int Count { get; private set; }

    [UnscopedRef]
    public Span<int> Slots => spilled is null ? ((Span<int>)inline)[..Count] : spilled.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int slot)
    {
        if (Count < InlineCapacity)
            inline[Count++] = slot;
        else
            Spill(slot);
    }

    private void Spill(int slot)
    {
        if (spilled is null || Count == spilled.Length)
        {
            int[] grown = new int[2 * Count];
            Slots.CopyTo(grown);
            spilled = grown;
        }
        spilled[Count++] = slot;
    }

    [InlineArray(InlineCapacity)]
    private struct Inline
    {
        private int first;
    }
}
