using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the consecutive values or adjoints of a workspace that a loop visits. They are doubles, and there is room for a vector past their end.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct Strip
{
    internal readonly ref double First;
    private readonly int length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Strip(ref double first, int length)
    {
        First = ref first;
        this.length = length;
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

    /// <summary>Whether the two have no element in common.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Avoids(Strip other) => (nuint)(Unsafe.ByteOffset(ref First, ref other.First) + ((nint)other.length - 1) * sizeof(double)) > (nuint)((nint)length + other.length - 2) * sizeof(double);
}

/// <summary>For generated code: the consecutive elements of a plain array that a loop reads.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct PlainStrip
{
    internal readonly ref double First;

    /// <summary>An index out of range throws, as it would in the loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlainStrip(ReadOnlySpan<double> values, int start, int length)
    {
        if ((ulong)(uint)start + (uint)length > (uint)values.Length)
            Op.ThrowOutOfRange();
        First = ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (uint)start);
    }
}
