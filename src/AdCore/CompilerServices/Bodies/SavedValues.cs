using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the stack of what a reverse sweep needs. A method with both sweeps works on a local copy, which stays in registers.</summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct SavedValues<T> where T : IFloatingPointIeee754<T>
{
    internal T[] Numbers = [];
    internal long[] Words = [];
    internal Cells<T>[] Arrays = [];
    internal RuleSite<T>[] Sites = [];
    private readonly Workspace<T> owner;
    private int numberCount, wordCount, arrayCount, siteCount;

    internal SavedValues(Workspace<T> owner) => this.owner = owner;

    /// <summary>The top, for an inner loop. One that pushes must <see cref="Reserve"/> first.</summary>
    public readonly SavedRun<T> Top
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Numbers), (uint)numberCount), ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Words), (uint)wordCount));
    }

    /// <summary>Takes over what an inner loop has pushed or popped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(SavedRun<T> top)
    {
        MoveNumbersTo(top);
        wordCount = (int)((nuint)Unsafe.ByteOffset(ref MemoryMarshal.GetArrayDataReference(Words), ref top.Word) / sizeof(long));
    }

    /// <summary>The same for a loop that has moved only numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveNumbersTo(SavedRun<T> top) =>
        numberCount = (int)((nuint)Unsafe.ByteOffset(ref MemoryMarshal.GetArrayDataReference(Numbers), ref top.Number) / (nuint)Unsafe.SizeOf<T>());

    /// <summary>Makes room for a loop that pushes at most so many items in each round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(long rounds, int numbers, int words)
    {
        // In lanes, the last rounds push as much as a whole group.
        if (numbers > 0 && numberCount + (rounds + Wide.Count) * numbers > Numbers.Length)
            Numbers = owner.Grow(ref owner.Saved.Numbers, numberCount + (rounds + Wide.Count) * numbers);
        if (words > 0 && wordCount + rounds * words > Words.Length)
            Words = owner.Grow(ref owner.Saved.Words, wordCount + rounds * words);
    }

    /// <summary>Saves a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(T value)
    {
        if ((uint)numberCount < (uint)Numbers.Length)
            Numbers[numberCount] = value;
        else
            Numbers = owner.Extend(ref owner.Saved.Numbers, value);
        numberCount++;
    }

    /// <summary>Takes back the last number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Pop() => Numbers[--numberCount];

    /// <summary>Saves an index or a count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushInt(long value)
    {
        if ((uint)wordCount < (uint)Words.Length)
            Words[wordCount] = value;
        else
            Words = owner.Extend(ref owner.Saved.Words, value);
        wordCount++;
    }

    /// <summary>Takes back the last index or count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PopInt() => (int)Words[--wordCount];

    /// <summary>Saves the outcome of a condition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushBool(bool value) => PushInt(value ? 1 : 0);

    /// <summary>Saves the outcome of a condition, and gives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Note(bool value)
    {
        PushBool(value);
        return value;
    }

    /// <summary>Takes back the last outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool PopBool() => Words[--wordCount] != 0;

    /// <summary>Saves a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushDouble(double value) => PushInt(BitConverter.DoubleToInt64Bits(value));

    /// <summary>Takes back the last constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PopDouble() => BitConverter.Int64BitsToDouble(Words[--wordCount]);

    /// <summary>Saves a reference to an array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushCells(Cells<T> value)
    {
        if ((uint)arrayCount < (uint)Arrays.Length)
            value.StoreIn(ref Arrays[arrayCount]);
        else
            Arrays = owner.Extend(ref owner.Saved.Arrays, value);
        arrayCount++;
    }

    /// <summary>Takes back the last array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cells<T> PopCells() => Arrays[--arrayCount];

    /// <summary>Saves a call of a method that has rules.</summary>
    public void PushSite(RuleSite<T> value)
    {
        if (siteCount < Sites.Length)
            Sites[siteCount] = value;
        else
            Sites = owner.Extend(ref owner.Saved.Sites, value);
        siteCount++;
    }

    /// <summary>Takes back the last such call.</summary>
    public RuleSite<T> PopSite() => Sites[--siteCount];

    internal void Rewind() => (numberCount, wordCount, arrayCount, siteCount) = (0, 0, 0, 0);
}
