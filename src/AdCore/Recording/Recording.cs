using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using AdGen.Checkpointing;

namespace AdGen;

/// <summary>
/// Every variable of a tape, by slot, with its current value. A tape gets a new recording when it is cleared, and
/// shares it with its copies.
/// </summary>
internal sealed class Recording
{
    private static int lastId;
    private ConcurrentDictionary<int, ScalarVariable>? scalarVariables;
    private ConstantStore? constants;
    private int users = 1;

    public Recording()
    {
        do
            Id = Interlocked.Increment(ref lastId);
        while (Id is 0 or ThreadContext.NotAnnotating);
        State = ManualState = new SweepState(this);
        Records = new RecordStore(Meter = new MemoryMeter(this));
    }

    public int Id { get; }

    public RecordStore Records { get; }

    public MemoryMeter Meter { get; }

    public SweepWatch Watch { get; init; } = new();

    public Checkpointer? Checkpointer { get; set; }

    /// <summary>Set while a block is run again for values that were dropped, so it must give what it gave last.</summary>
    public bool IsRepeating { get; set; }

    /// <summary>Set where each of several ranks records its part of one model, and all sweep together.</summary>
    public bool IsCollective { get; set; }

    /// <summary>The outputs of blocks that serve as controls or parameters.</summary>
    public HashSet<int> HeldSlots => field ??= [];

    /// <summary>The blocks that have tapes and files of their own.</summary>
    public List<Block> Loops => field ??= [];

    public long ConstantBytes => constants?.Bytes ?? 0;

    /// <summary>The variables that are not scalars.</summary>
    public List<BlockVariable> Objects { get; } = [];

    public List<Block> Blocks { get; private set; } = ChunkPool.RentList();

    public List<int> Inputs { get; } = [];

    public Dictionary<int, string> InputNames { get; } = [];

    /// <summary>The slots at which the tag changes.</summary>
    public List<(int Slot, string? Tag)> TagChanges { get; } = [];

    public string? CurrentTag { get; private set; }

    public ConstantStore Constants => LazyInitializer.EnsureInitialized(ref constants, () => new ConstantStore());

    /// <summary>The derivatives that users seed and read themselves. Drivers sweep in states of their own.</summary>
    public SweepState ManualState { get; }

    public Stack<SweepState> SpareStates { get; } = [];

    public SweepState State { get; set; }

    /// <summary>Set while the values belong to a functional's point, not to the tape's own.</summary>
    public Displacement? Displacement { get; set; }

    public HashSet<int> ChangedInputs { get; } = [];

    /// <summary>Counts the changes to the tape's own point.</summary>
    public int PointVersion { get; set; }

    public bool IsShared => users > 1;

    public bool IsReleased => users == 0;

    public int Append(double value, int header, int a, long payload)
    {
        using RecordStore.Writer writer = Records.Write(ThreadContext.Current);
        return writer.Append(value, header, a, payload);
    }

    public int AddConstant(double value, BlockVariable? variable = null)
    {
        using RecordStore.Writer writer = Records.Write(ThreadContext.Current);
        return Add(writer, Form.Constant, value, variable, 0);
    }

    public int AddInput(double value, BlockVariable? variable, string? name)
    {
        using RecordStore.Writer writer = Records.Write(ThreadContext.Current);
        int slot = Add(writer, Form.Input, value, variable, 0);
        Inputs.Add(slot);
        if (name is not null)
            InputNames[slot] = name;
        return slot;
    }

    /// <summary>Adds an output of a block. The first one puts the block in the list, which is thus sorted by slot.</summary>
    public int AddOutput(ThreadContext thread, Block block, double value, BlockVariable? variable)
    {
        using RecordStore.Writer writer = Records.Write(thread);
        int index = block.OutputCount == 0 ? Blocks.Count : Records[block.Position].B;
        int slot = Add(writer, Form.Output, value, variable, Record.Pair(index, block.OutputCount));
        block.AddOutputSlot(slot);
        if (block.OutputCount == 1)
        {
            Blocks.Add(block);
            if (CurrentTag is not null)
                block.Tag ??= CurrentTag;
        }
        return slot;
    }

    public void SetTag(string? tag)
    {
        using RecordStore.Writer writer = Records.Write(ThreadContext.Current);
        CurrentTag = tag;
        TagChanges.Add((Records.Count, tag));
    }

    public BlockVariable VariableAt(int slot) => ObjectAt(slot) ?? ScalarAt(slot);

    public ScalarVariable ScalarAt(int slot) =>
        LazyInitializer.EnsureInitialized(ref scalarVariables, () => new()).GetOrAdd(slot, static (s, self) => new ScalarVariable(self, s), this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BlockVariable? ObjectAt(int slot)
    {
        ref Record record = ref Records[slot];
        return record.HoldsObject ? Objects[record.A] : null;
    }

    public int SizeAt(int slot) => ObjectAt(slot)?.Size ?? 1;

    /// <summary>The current value as a flat array.</summary>
    public ReadOnlySpan<double> ValuesAt(int slot) =>
        ObjectAt(slot) is { } variable ? variable.Flat : new ReadOnlySpan<double>(in Records[slot].Value);

    /// <summary>Sets the current value from a flat array, which nobody may change afterwards.</summary>
    public void SetValuesAt(int slot, double[] values)
    {
        if (ObjectAt(slot) is { } variable)
            variable.Flat = values;
        else
            Records[slot].Value = values[0];
    }

    public SavedValue Save(int slot) => new(slot, Records[slot].Value, ObjectAt(slot) is { HasSnapshot: true } variable ? variable.Snapshot : null);

    public void Restore(SavedValue saved)
    {
        Records[saved.Slot].Value = saved.Scalar;
        if (saved.Snapshot is not null)
            VariableAt(saved.Slot).Snapshot = saved.Snapshot;
    }

    public void Share() => users++;

    public void Release()
    {
        if (--users > 0)
            return;
        Loops.ForEach(loop => loop.DropCaches());
        Loops.Clear();
        Checkpointer?.Dispose();
        Checkpointer = null;
        Records.ReturnChunks();
        ManualState.Dispose();
        while (SpareStates.TryPop(out SweepState? spare))
            spare.Dispose();
        Objects.Clear();
        ChunkPool.Return(Blocks);
        (Blocks, Displacement, constants, scalarVariables) = ([], null, null, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Add(RecordStore.Writer writer, Form form, double value, BlockVariable? variable, long payload)
    {
        if (variable is null)
            return writer.Append(value, (int)form, Record.NoObject, payload);
        return AddObject(writer, form, variable, payload);
    }

    private int AddObject(RecordStore.Writer writer, Form form, BlockVariable variable, long payload)
    {
        // These cannot be computed again, but a time loop often makes the same one in every step.
        bool isKept = form != Form.Output && Checkpointer is not null && variable.Snapshot is double[];
        if (isKept)
            variable.Snapshot = Constants.Keep(variable.Snapshot)!;
        bool isCounted = !isKept && (form == Form.Output || !Meter.HasSeen(variable.Snapshot, variable.Size));
        if (form != Form.Output || new Record { Payload = payload }.C == 0)
            Meter.RequireRoom(isCounted ? sizeof(double) * (long)variable.Size : 0);
        int slot = writer.Append(0, (int)form, Objects.Count, payload);
        variable.Attach(this, slot, Objects.Count, isCounted);
        Objects.Add(variable);
        return slot;
    }
}

internal readonly record struct SavedValue(int Slot, double Scalar, object? Snapshot);
