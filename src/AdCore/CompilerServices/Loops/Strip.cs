using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the consecutive values or adjoints of a workspace that a loop visits. They are doubles, and there is room for a vector past their end.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct Strip
{
    private readonly ref double first;
    private readonly int length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Strip(ref double first, int length)
    {
        this.first = ref first;
        this.length = length;
    }

    /// <summary>The elements of a group of rounds.</summary>
    public Wide this[LaneGroup lanes]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector512.ConditionalSelect(lanes.Mask, Vector512.LoadUnsafe(ref first, lanes.Offset), Vector512<double>.Zero));
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => Vector512.ConditionalSelect(lanes.Mask, value.Values, Vector512.LoadUnsafe(ref first, lanes.Offset)).StoreUnsafe(ref first, lanes.Offset);
    }

    /// <summary>Some values. An index out of range throws, as it would in the loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip Of<T>(Span<T> values, int start, int length)
    {
        if ((ulong)(uint)start + (uint)length > (uint)values.Length)
            Op.ThrowOutOfRange();
        return new(ref Unsafe.Add(ref Unsafe.As<T, double>(ref MemoryMarshal.GetReference(values)), (uint)start), length);
    }

    /// <summary>Some adjoints. The forward sweep has checked the indices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip Of<T>(AdjointView<T> adjoints, int start, int length) => new(ref Unsafe.As<T, double>(ref adjoints[start]), length);

    /// <summary>Adds to the elements of a group of rounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(LaneGroup lanes, Wide terms)
    {
        Vector512<double> old = Vector512.LoadUnsafe(ref first, lanes.Offset);
        Vector512.ConditionalSelect(lanes.Mask, old + terms.Values, old).StoreUnsafe(ref first, lanes.Offset);
    }

    /// <summary>Whether the two have no element in common.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Avoids(Strip other) => (nuint)(Unsafe.ByteOffset(ref first, ref other.first) + ((nint)other.length - 1) * sizeof(double)) > (nuint)((nint)length + other.length - 2) * sizeof(double);
}

/// <summary>For generated code: the consecutive elements of a plain array that a loop reads.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct PlainStrip
{
    private readonly ref double first;

    /// <summary>An index out of range throws, as it would in the loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlainStrip(ReadOnlySpan<double> values, int start, int length)
    {
        if ((ulong)(uint)start + (uint)length > (uint)values.Length)
            Op.ThrowOutOfRange();
        first = ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (uint)start);
    }

    /// <summary>The elements of a group of rounds, without reading past the array's end.</summary>
    public Wide this[LaneGroup lanes]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (lanes.Left >= Wide.Count)
                return new(Vector512.LoadUnsafe(ref first, lanes.Offset));
            Vector512<double> some = default;
            for (long lane = lanes.Left - 1; lane >= 0; lane--)
                some = Vector512.ConditionalSelect(Wide.First(lane + 1), Vector512.Create(Unsafe.Add(ref first, lanes.Offset + (nuint)lane)), some);
            return new(some);
        }
    }
}
