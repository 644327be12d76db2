using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the top of the stack during one inner loop. It checks nothing, since room was made beforehand.</summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct SavedRun<T>
{
    internal ref T Number;
    internal ref long Word;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal SavedRun(ref T number, ref long word)
    {
        Number = ref number;
        Word = ref word;
    }

    /// <summary>Saves a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(T value)
    {
        Number = value;
        Number = ref Unsafe.Add(ref Number, 1);
    }

    /// <summary>Takes back the last number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Pop() => Number = ref Unsafe.Subtract(ref Number, 1);

    /// <summary>Saves a double for each of eight rounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushLanes(Wide values)
    {
        Unsafe.WriteUnaligned(ref Unsafe.As<T, byte>(ref Number), values);
        Number = ref Unsafe.Add(ref Number, Wide.Count);
    }

    /// <summary>Takes back the last eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide PopLanes() => Unsafe.ReadUnaligned<Wide>(ref Unsafe.As<T, byte>(ref Number = ref Unsafe.Subtract(ref Number, Wide.Count)));

    /// <summary>Saves an index or a count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushInt(long value)
    {
        Word = value;
        Word = ref Unsafe.Add(ref Word, 1);
    }

    /// <summary>Takes back the last index or count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PopInt() => (int)(Word = ref Unsafe.Subtract(ref Word, 1));

    /// <summary>Saves the outcome of a condition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushBool(bool value) => PushInt(value ? 1 : 0);

    /// <summary>Takes back the last outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool PopBool() => PopInt() != 0;

    /// <summary>Saves a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushDouble(double value) => PushInt(BitConverter.DoubleToInt64Bits(value));

    /// <summary>Takes back the last constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PopDouble() => BitConverter.Int64BitsToDouble(Word = ref Unsafe.Subtract(ref Word, 1));
}
