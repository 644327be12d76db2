using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the arrays of one evaluation, and the stack of what its reverse sweep needs. Each thread reuses one.</summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Workspace<T> where T : IFloatingPointIeee754<T>
{
    [ThreadStatic]
    private static Workspace<T>? idle;

    private SavedValues<T> saved, kept;
    private CallMemory? memory;
    private List<LoopSum<T>>? sums;
    private Loans<T>? loans;
    private long bytes;

    /// <summary>The address down to which the thread's stack is known to have room.</summary>
    private nuint stackLimit = nuint.MaxValue;

    internal Workspace() => saved = new(this);

    /// <summary>The stack.</summary>
    public ref SavedValues<T> Saved => ref saved;

    /// <summary>Whether calls with side effects are to give what they gave when the block was evaluated.</summary>
    public bool IsRecalling => Memory is { IsRecalling: true };

    /// <summary>For the workspace of a round of a sum, that of the method.</summary>
    internal Workspace<T>? Outer { get; set; }

    private CallMemory? Memory => (Outer ?? this).memory;

    /// <summary>Starts one of the method's summing loops, which it numbers from 0.</summary>
    public LoopSum<T> BeginSum(int number, int first, long rounds, bool allowsLanes)
    {
        while ((sums ??= []).Count <= number)
            sums.Add(new LoopSum<T>(this));
        return sums[number].Begin(first, rounds, allowsLanes);
    }

    /// <summary>A copy of a plain array that may change while the copy is in use.</summary>
    /// <param name="array">The array.</param>
    /// <param name="values">All its doubles.</param>
    public Cells<T> Borrow(Array? array, ReadOnlySpan<double> values) => array is null ? default : (loans ??= new(this)).Borrow(array, values);

    /// <summary>Brings an element up to date, if it is part of a borrowed array.</summary>
    public void Refresh(Cells<T> cells, int index) => loans?.Refresh(cells, index, (uint)index < (uint)cells.Length ? 1 : 0);

    /// <summary>The same for all elements.</summary>
    public void Refresh(Cells<T> cells) => loans?.Refresh(cells, 0, cells.Length);

    /// <summary>Throws if a recursion is about to run out of stack, which would end the process.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void RequireStack()
    {
        byte marker;
        if ((nuint)(&marker) < stackLimit)
            ProbeStack((nuint)(&marker));
    }

    /// <summary>Passes on the result of a call with side effects, and notes it if a block is being evaluated.</summary>
    public TValue Note<TValue>(TValue value)
    {
        Memory?.Note(value);
        return value;
    }

    /// <summary>The next noted result.</summary>
    public TValue Recall<TValue>() => (TValue)Memory!.Recall()!;

    /// <summary>Checks that a sweep has computed the output that the block's evaluation did.</summary>
    public void Witness(params ReadOnlySpan<T> output) => memory?.Witness(output);

    /// <summary>Notes for the block whether an output lies in the memory of an argument, which the copy that the caller gets will hide.</summary>
    public void NoteIfShared(Cells<T> output, Cells<T> argument) => memory?.ReturnsArgument |= output.Span.Overlaps(argument.Span);

    /// <summary>Ends the evaluation. After an exception the workspace is simply dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Return()
    {
        (memory, idle) = (null, this);
        loans?.Clear();
        if (saved.Sites.Length > 0)
            Array.Clear(saved.Sites);
    }

    /// <summary>Ends a forward sweep, and leaves all that it stored with the block, if there is one.</summary>
    public void Keep()
    {
        if (memory is null)
            return;
        kept = saved;
        (memory.Workspace, memory) = (this, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Workspace<T> Rent(CallMemory? memory)
    {
        Workspace<T>? work = idle;
        idle = null;
        if (work is null || work.bytes > GeneratedDerivatives.MaxStoredBytes)
            work = new Workspace<T>();
        work.saved.Rewind();
        work.Rewind();
        if (memory is not null)
            work.memory = memory;
        return work;
    }

    internal static Workspace<T> ForKeeping(CallMemory? memory) => new() { memory = memory };

    /// <summary>Doubles a full part of the stack, and adds an item.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal TItem[] Extend<TItem>(ref TItem[] items, TItem item)
    {
        int count = items.Length;
        Grow(ref items, 8)[count] = item;
        return items;
    }

    /// <summary>At least doubles a part of the stack.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal TItem[] Grow<TItem>(ref TItem[] items, long least)
    {
        long size = Math.Max(least, 2L * items.Length);
        GeneratedDerivatives.Charge(ref bytes, (size - items.Length) * Unsafe.SizeOf<TItem>(), size);
        Array.Resize(ref items, (int)size);
        return items;
    }

    /// <summary>Readies a kept workspace for another reverse sweep, which leaves the stack's contents as they are.</summary>
    internal Workspace<T> Resume()
    {
        saved = kept;
        stackLimit = nuint.MaxValue;
        chunks.ForEach(chunk => chunk.AsSpan(chunk.Length / 2).Clear());
        return this;
    }

    /// <summary>The runtime's probe is too slow for each call. It promises at least 64 KB, so one serves for several calls.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ProbeStack(nuint position)
    {
        const int Stretch = 8 * 1024;
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InsufficientExecutionStackException(
                "A generated derivative ran out of stack in a recursion, since its calls take more room than the method's own. " +
                "Run it on a thread with a larger stack, or write the recursion as a loop.");
        }
        stackLimit = position - Stretch;
    }
}
