using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen;

/// <summary>
/// The records of one recording, in pooled chunks.
/// One thread at a time owns the store and appends without an atomic instruction: it raises its busy flag, then checks
/// that it is still the owner. Another thread takes over by clearing the owner, making all processors see that, and
/// waiting for the flag to drop.
/// </summary>
internal sealed class RecordStore(MemoryMeter meter)
{
    public const int MaxRecords = 1 << 30;

    /// <summary>The first chunk starts this small, since many tapes stay short and some are kept for long.</summary>
    private const int FirstCapacity = 32;

    private const int Mask = ChunkPool.Size - 1;
    private readonly Lock gate = new();
    private volatile ThreadContext? owner;
    private volatile bool sweeping;
    private Record[][] chunks = new Record[4][];
    private Record[] lastChunk = [];
    private int chunkCount;
    private int count;
    private int capacity;

    public int Count => count;

    public bool IsOpen { get; private set; } = true;

    public bool IsSweeping => sweeping;

    public ref Record this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref chunks[slot >> ChunkPool.Shift][slot & Mask];
    }

    /// <summary>Appends if this thread owns the store and the chunk has room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ThreadContext thread, double value, int header, int a, long payload, out int slot)
    {
        thread.Busy = true;
        if (owner == thread && count < capacity)
        {
            slot = Put(value, header, a, payload);
            thread.Busy = false;
            return true;
        }
        thread.Busy = false;
        slot = 0;
        return false;
    }

    /// <summary>The chunks, for a sweep that has the store to itself and so needs no checks.</summary>
    public Unchecked ForSweep() => new(chunks);

    /// <summary>Keeps other writers out until disposed. Nothing under it may wait or call user code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Writer Write(ThreadContext thread)
    {
        thread.Busy = true;
        if (owner != thread)
            TakeOver(thread);
        return new Writer(this, thread);
    }

    public void BeginSweep()
    {
        if (gate.IsHeldByCurrentThread)
            throw Errors.TapeIsSweeping();
        gate.Enter();
        Evict();
        sweeping = true;
    }

    public void EndSweep()
    {
        sweeping = false;
        gate.Exit();
    }

    /// <summary>Refuses further records. Call between <see cref="BeginSweep"/> and <see cref="EndSweep"/>.</summary>
    public void Close() => IsOpen = false;

    public void ReturnChunks()
    {
        ChunkPool.Return(chunks.AsSpan(0, chunkCount));
        (chunks, lastChunk, chunkCount) = ([], [], 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Put(double value, int header, int a, long payload)
    {
        int slot = count;
        ref Record record = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(lastChunk), (uint)(slot & Mask));
        record.Value = value;
        record.Payload = payload;
        record.A = a;
        record.Header = header;
        Record.Prefetch(ref record, 64);
        count = slot + 1;
        return slot;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow()
    {
        if (capacity >= MaxRecords)
            throw new InvalidOperationException($"A tape holds at most {MaxRecords} records. Use array operations or tagged methods, which take one each.");
        if (capacity == 0)
        {
            (lastChunk, capacity) = (chunks[0] = new Record[FirstCapacity], FirstCapacity);
            return;
        }
        if (capacity == FirstCapacity)
        {
            Record[] whole = ChunkPool.Rent();
            lastChunk.CopyTo(whole, 0);
            (lastChunk, chunkCount, capacity) = (chunks[0] = whole, 1, ChunkPool.Size);
            return;
        }
        meter.RequireRoom(ChunkPool.Size * Unsafe.SizeOf<Record>());
        if (chunkCount == chunks.Length)
            Array.Resize(ref chunks, 2 * chunkCount);
        lastChunk = chunks[chunkCount] = ChunkPool.Rent();
        chunkCount++;
        capacity += ChunkPool.Size;
    }

    private void TakeOver(ThreadContext thread)
    {
        thread.Busy = false;
        // Waiting could deadlock: the sweep may be waiting for this thread.
        if (sweeping)
            throw Errors.TapeIsSweeping();
        lock (gate)
        {
            if (!IsOpen)
                throw Errors.ForeignVariable();
            Evict();
            owner = thread;
            thread.Busy = true;
        }
    }

    private void Evict()
    {
        ThreadContext? previous = owner;
        owner = null;
        if (previous is null || previous == ThreadContext.Current)
            return;
        Interlocked.MemoryBarrierProcessWide();
        for (var wait = default(SpinWait); previous.Busy;)
            wait.SpinOnce();
    }

    public readonly ref struct Unchecked(Record[][] chunks)
    {
        private readonly ref Record[] firstChunk = ref MemoryMarshal.GetArrayDataReference(chunks);

        public ref Record this[int slot]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Unsafe.Add(ref firstChunk, (uint)slot >> ChunkPool.Shift)), (uint)(slot & Mask));
        }
    }

    public readonly ref struct Writer(RecordStore store, ThreadContext thread)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Append(double value, int header, int a, long payload)
        {
            if (store.count == store.capacity)
                store.Grow();
            return store.Put(value, header, a, payload);
        }

        public void Dispose() => thread.Busy = false;
    }
}
