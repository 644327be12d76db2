using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

// Arrays are cut from chunks one after another, and all are freed together.
public sealed partial class Workspace<T>
{
    private const int SmallestChunk = 32;

    /// <summary>Room to align an array, and for the last vector of a loop to reach past it.</summary>
    private const int Margin = 2 * Wide.Count;

    private const int ShortestAligned = 64, LongestClearedInline = 1024;

    private readonly List<T[]> chunks = [];
    private readonly List<Overlap> overlaps = [];
    private readonly Dictionary<int, Cells<T>> placed = [];
    private T[] chunk = [];
    private int nextChunk, used;

    internal Mark Here => new(nextChunk, used);

    /// <summary>A new array of zeros.</summary>
    public Cells<T> Allocate(int length)
    {
        Cells<T> cells = Reserve(length);
        ClearNewest(cells.Span);
        return cells;
    }

    /// <summary>A copy of an argument.</summary>
    public Cells<T> Load(ReadOnlySpan<T> values)
    {
        if (Unsafe.IsNullRef(ref MemoryMarshal.GetReference(values)))
            return default;
        Cells<T> cells = Reserve(values.Length);
        values.CopyTo(cells.Span);
        return cells;
    }

    /// <summary>A copy of an argument that shares its cells with those that <see cref="NoteOverlap"/> found it to overlap.</summary>
    public Cells<T> Load(ReadOnlySpan<T> values, int argument)
    {
        if (overlaps.Count == 0)
            return Load(values);
        if (!placed.ContainsKey(argument))
        {
            // Room on both sides for everything that could hang on to this argument.
            int margin = overlaps.Sum(overlap => overlap.FirstLength + overlap.SecondLength);
            Cells<T> room = Allocate(checked(values.Length + 2 * margin));
            Place(argument, room, margin, values.Length);
        }
        values.CopyTo(placed[argument].Span);
        return placed[argument];
    }

    /// <summary>A copy of an argument that cannot be null, though it may be an empty span that refers to nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cells<T> LoadNotNull(ReadOnlySpan<T> values) => values.IsEmpty ? Reserve(0) : Load(values);

    /// <summary>The same for one that may overlap others.</summary>
    public Cells<T> LoadNotNull(ReadOnlySpan<T> values, int argument) => values.IsEmpty ? Reserve(0) : Load(values, argument);

    /// <summary>Before loading, notes whether two arguments, of which one is written, share memory.</summary>
    public void NoteOverlap(int first, ReadOnlySpan<T> firstValues, int second, ReadOnlySpan<T> secondValues)
    {
        if (firstValues.Overlaps(secondValues, out int offset))
            overlaps.AddRange(new(first, firstValues.Length, second, secondValues.Length, offset), new(second, secondValues.Length, first, firstValues.Length, -offset));
    }

    /// <summary>A copy of plain numbers.</summary>
    public Cells<T> Constants(ReadOnlySpan<double> values)
    {
        if (Unsafe.IsNullRef(ref MemoryMarshal.GetReference(values)))
            return default;
        Cells<T> cells = Reserve(values.Length);
        for (int i = 0; i < values.Length; i++)
            cells[i] = Op.Lift<T>(values[i]);
        return cells;
    }

    /// <summary>Frees the stack, and the arrays that came after a mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Restart(Mark mark)
    {
        saved.Rewind();
        if (nextChunk != mark.NextChunk)
            (chunk, nextChunk) = (mark.NextChunk == 0 ? [] : chunks[mark.NextChunk - 1], mark.NextChunk);
        used = mark.Used;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rewind()
    {
        if (nextChunk > 1)
            (chunk, nextChunk) = (chunks[0], 1);
        used = 0;
        if (overlaps.Count > 0)
        {
            overlaps.Clear();
            placed.Clear();
        }
    }

    /// <summary>For a short array a call would take most of the time. The last vector may reach into the free room behind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ClearNewest(Span<T> elements)
    {
        if (typeof(T) != typeof(double) || elements.Length > LongestClearedInline)
        {
            elements.Clear();
            return;
        }
        for (int i = 0; i < elements.Length; i += Wide.Count)
            Unsafe.WriteUnaligned(ref Unsafe.As<T, byte>(ref elements[i]), Wide.Zero);
    }

    /// <summary>Only speed depends on it, so it does not matter if the array moves.</summary>
    private static unsafe int ElementsToCacheLine(ref T element) => (int)(-(nint)Unsafe.AsPointer(ref element) & 63) / sizeof(double);

    private void Place(int argument, Cells<T> room, int offset, int length)
    {
        if (!placed.TryAdd(argument, room.Slice(offset, length)))
            return;
        foreach (Overlap overlap in overlaps.Where(overlap => overlap.First == argument))
            Place(overlap.Second, room, offset + overlap.Offset, overlap.SecondLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Cells<T> Reserve(int length)
    {
        if ((long)(uint)length + Margin > (chunk.Length >> 1) - used)
            NextChunk(length);
        if (typeof(T) == typeof(double) && length >= ShortestAligned)
            used += ElementsToCacheLine(ref chunk[used]);
        var cells = new Cells<T>(chunk, used, used + (chunk.Length >> 1), length);
        used += length;
        ClearNewest(cells.Adjoints);
        return cells;
    }

    private void NextChunk(int length)
    {
        if (length < 0)
            throw new OverflowException($"An array cannot have {length} elements.");
        if (nextChunk == chunks.Count)
            chunks.Add([]);
        if (chunks[nextChunk].Length / 2 < (long)length + Margin)
        {
            long size = 2 * Math.Max(((long)length + Margin + Wide.Count - 1) & -Wide.Count, Math.Clamp(chunk.Length, SmallestChunk, 1 << 22));
            GeneratedDerivatives.Charge(ref bytes, (size - chunks[nextChunk].Length) * Unsafe.SizeOf<T>(), size);
            chunks[nextChunk] = GC.AllocateArray<T>((int)size, pinned: Op.IsWide<T>());
        }
        (chunk, used) = (chunks[nextChunk++], 0);
    }

    internal readonly record struct Mark(int NextChunk, int Used);

    private readonly record struct Overlap(int First, int FirstLength, int Second, int SecondLength, int Offset);
}
