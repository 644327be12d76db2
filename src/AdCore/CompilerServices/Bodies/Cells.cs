using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: an array or span of active numbers, each with an adjoint beside it. Two references to one
/// element share its adjoint, so aliases, slices and swapped buffers need no analysis. Unlike a span it can be stored.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Cells<T> where T : IFloatingPointIeee754<T>
{
    // The values are in the first half of the memory and the adjoints in the second.
    private readonly T[] memory;
    private readonly int start;
    private readonly int adjointStart;
    private readonly int length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Cells(T[] memory, int start, int adjointStart, int length) => (this.memory, this.start, this.adjointStart, this.length) = (memory, start, adjointStart, length);

    /// <summary>The number of elements.</summary>
    public int Length => length;

    /// <summary>The same, for cells that stand for an array. It throws as a null array would.</summary>
    public int ArrayLength
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (memory is null)
                Op.ThrowOutside(null);
            return length;
        }
    }

    /// <summary>Whether it stands for a null array.</summary>
    public bool IsNull => memory is null;

    /// <summary>The values.</summary>
    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref At(start), Length);
    }

    /// <summary>The adjoints, for an inner loop.</summary>
    public AdjointView<T> AdjointView
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(ref At(adjointStart));
    }

    /// <summary>The adjoints.</summary>
    public Span<T> Adjoints
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref At(adjointStart), Length);
    }

    /// <summary>An array of lanes is pinned, and used from its first cache line on, so that no element lies across two.</summary>
    private unsafe ref T Origin
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref T first = ref MemoryMarshal.GetArrayDataReference(memory);
            return ref Op.IsWide<T>() ? ref Unsafe.AsRef<T>((void*)(((nint)Unsafe.AsPointer(ref first) + 63) & -64)) : ref first;
        }
    }

    /// <summary>A value.</summary>
    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((uint)index >= (uint)Length)
                Op.ThrowOutside(memory);
            return ref Unsafe.Add(ref Origin, (uint)(start + index));
        }
    }

    /// <summary>An adjoint. The forward sweep has checked the index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Adjoint(int index) => ref Unsafe.Add(ref Origin, (uint)(adjointStart + index));

    /// <summary>Some of the same elements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cells<T> Slice(int offset, int count)
    {
        if ((ulong)(uint)offset + (uint)count > (uint)length)
            ThrowBadSlice(offset, count, length);
        return new(memory, start + offset, adjointStart + offset, count);
    }

    /// <summary>Whether both are the same array.</summary>
    public bool IsSameAs(Cells<T> other) => memory == other.memory && start == other.start && Length == other.Length;

    /// <summary>Copies the values to the start of other cells, which may overlap these.</summary>
    public void CopyTo(Cells<T> destination) => Span.CopyTo(destination.Span);

    /// <summary>The reverse of <see cref="CopyTo"/>.</summary>
    public void AdjointOfCopyTo(Cells<T> destination)
    {
        Span<T> from = destination.Adjoints[..Length], to = Adjoints;
        if (!from.Overlaps(to))
        {
            Op.Add(from, to);
            from.Clear();
            return;
        }
        // Against the direction of the copy, so that each adjoint is taken before it is added to.
        bool isForwards = destination.start > start;
        for (int k = 0; k < to.Length; k++)
        {
            int i = isForwards ? k : to.Length - 1 - k;
            (T moved, from[i]) = (from[i], T.Zero);
            to[i] += moved;
        }
    }

    /// <summary>Adds the caller's adjoint of an output.</summary>
    public void Seed(ReadOnlySpan<T> adjoint, [CallerArgumentExpression(nameof(adjoint))] string name = "")
    {
        // A gradient passes nothing for the outputs that are not its result.
        if (Unsafe.IsNullRef(ref MemoryMarshal.GetReference(adjoint)))
            return;
        Op.RequireLength(adjoint.Length, Length, name);
        Op.Add(adjoint, Adjoints);
    }

    /// <summary>Gives the adjoints to the caller.</summary>
    public void PassAdjointTo(Span<T> accumulator, bool overwrites = false)
    {
        if (overwrites)
            Adjoints.CopyTo(accumulator);
        else
            Op.Add(Adjoints, accumulator);
    }

    /// <summary>Gives them up as well, so that arguments which share cells count them once.</summary>
    public void MoveAdjointTo(Span<T> accumulator, bool overwrites = false)
    {
        PassAdjointTo(accumulator, overwrites);
        Adjoints.Clear();
    }

    /// <summary>Where other cells begin among these, or a negative number if they do not.</summary>
    internal int OffsetOf(Cells<T> part) => memory == part.memory && part.start - start <= length ? part.start - start : -1;

    /// <summary>Skips the garbage collector's write barrier where the memory is the same, as it is in a reused workspace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void StoreIn(ref Cells<T> slot)
    {
        if (slot.memory != memory)
            Unsafe.AsRef(in slot.memory) = memory;
        (Unsafe.AsRef(in slot.start), Unsafe.AsRef(in slot.adjointStart), Unsafe.AsRef(in slot.length)) = (start, adjointStart, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref T At(int offset) => ref memory is null ? ref Unsafe.NullRef<T>() : ref Unsafe.Add(ref Origin, (uint)offset);

    [DoesNotReturn]
    private static void ThrowBadSlice(int offset, int count, int length) =>
        throw new ArgumentOutOfRangeException(nameof(offset), $"{count} elements from index {offset} were asked for, but there are {length}.");
}
