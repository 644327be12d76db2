using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>One operation on a tape: what it read, what it made, and how to replay and differentiate it.</summary>
/// <remarks>
/// Make one only while <see cref="Tape.IsAnnotating"/>. Add the dependencies, then the outputs; the first output puts
/// the block on the working tape. Override each action whole, or per component with an optional prepare step.
/// </remarks>
public abstract partial class Block
{
    private Recording? recording;

    // The dependencies, then the outputs.
    private SlotList edges;
    private int dependencyCount;

    /// <summary>Makes a block that is not yet on a tape.</summary>
    protected Block()
    {
    }

    private protected Block(Recording recording) => this.recording = recording;

    /// <summary>A label for finding the block again. It starts as that of the enclosing <see cref="Tape.Tag"/>.</summary>
    public string? Tag { get; set; }

    /// <summary>What messages and pictures call the block.</summary>
    public virtual string Name => GetType().Name;

    /// <summary>The versions of the values that the block read.</summary>
    public IReadOnlyList<BlockVariable> Dependencies => VariablesAt(ListDependencies());

    /// <summary>The versions of the values that the block made.</summary>
    public IReadOnlyList<BlockVariable> Outputs => VariablesAt(ListOutputs());

    internal Recording Recording => recording ??= ThreadContext.Current.Annotating ?? throw new InvalidOperationException(
        $"{Name} cannot be recorded now: there is no working tape, or annotation is stopped. Check Tape.IsAnnotating before making a block.");

    internal Span<int> EdgeSlots => edges.Slots;

    internal ReadOnlySpan<int> DependencySlots => edges.Slots[..dependencyCount];

    internal ReadOnlySpan<int> OutputSlots => edges.Slots[dependencyCount..];

    /// <summary>Whether every dependency and output is a scalar.</summary>
    internal bool IsAllScalar { get; private protected set; } = true;

    internal int DependencyCount => dependencyCount;

    internal int OutputCount => edges.Count - dependencyCount;

    /// <summary>The slot of the first output.</summary>
    internal int Position => edges.Slots[dependencyCount];

    /// <summary>Whether the program may have branched on a result that is not a variable, so that every replay must check it.</summary>
    internal virtual bool SteersProgram => false;

    /// <summary>Whether other ranks wait for the block's actions. It then takes part in every derivative sweep, and checkpointing never runs it again.</summary>
    internal virtual bool IsCollective => false;

    /// <summary>The slots that the block replays by itself, whose values must therefore be kept.</summary>
    internal virtual IEnumerable<int> BorrowedSlots => [];

    /// <summary>Adds a scalar output.</summary>
    /// <returns>The value as a variable of the tape.</returns>
    public AdScalar AddOutput(double value) => AddOutput(ThreadContext.Current, value);

    /// <summary>Adds an output, and gives it a new <see cref="BlockVariable"/>.</summary>
    /// <returns><paramref name="value"/>.</returns>
    public T AddOutput<T>(T value) where T : OverloadedType
    {
        ArgumentNullException.ThrowIfNull(value);
        object snapshot = value.Snapshot;
        BlockVariable variable = value.NewVariable(snapshot);
        Recording.AddOutput(ThreadContext.Current, this, 0, variable);
        value.Become(snapshot, variable);
        IsAllScalar = false;
        return value;
    }

    /// <summary>The block's <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal AdScalar AddOutput(ThreadContext thread, double value) =>
        new(value, new Handle(Recording.Id, Recording.AddOutput(thread, this, value, null)));

    /// <summary>Lets go of what the block keeps beside its values, when checkpointing drops those.</summary>
    internal virtual void DropCaches()
    {
    }

    internal void AddOutputSlot(int slot) => edges.Add(slot);

    internal virtual ReadOnlySpan<int> ListDependencies() => DependencySlots;

    internal virtual ReadOnlySpan<int> ListOutputs() => OutputSlots;

    /// <summary>Adds a dependency.</summary>
    /// <returns>The variable, from which the actions read the saved value and the derivatives.</returns>
    protected ScalarVariable AddDependency(AdScalar value) => Recording.ScalarAt(DependOn(value));

    /// <inheritdoc cref="AddDependency(AdScalar)"/>
    protected BlockVariable<T> AddDependency<T>(OverloadedType<T> value) where T : notnull
    {
        ArgumentNullException.ThrowIfNull(value);
        return (BlockVariable<T>)Recording.VariableAt(DependOn(value));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected int DependOn(AdScalar value) =>
        DependOn(value.IsConstant ? Recording.AddConstant(value.Value) : SlotOf(value.Handle));

    private protected int DependOn(OverloadedType value)
    {
        IsAllScalar = false;
        // A value from many timesteps ago may have been dropped. The caller's object still has it, as it was recorded.
        if (value.Variable is { Evictable: not null, HasSnapshot: false } dropped && dropped.Handle.RecordingId == Recording.Id && Recording is { Displacement: null, PointVersion: 0 })
            dropped.Snapshot = value.Snapshot;
        return DependOn(value.Variable is { } variable ? SlotOf(variable.Handle) : Recording.AddConstant(0, value.NewVariable(value.Snapshot)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected int DependOn(int slot)
    {
        if (OutputCount > 0)
            throw DependencyAfterOutput();
        edges.Add(slot);
        dependencyCount++;
        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected int SlotOf(Handle handle) => handle.RecordingId == Recording.Id ? handle.Slot : throw Errors.ForeignVariable();

    private InvalidOperationException DependencyAfterOutput() => new($"{Name} must add all its dependencies before its first output.");

    private BlockVariable[] VariablesAt(ReadOnlySpan<int> slots)
    {
        if (recording is { IsReleased: true })
            throw Errors.ForeignVariable();
        var variables = new BlockVariable[slots.Length];
        for (int i = 0; i < slots.Length; i++)
            variables[i] = Recording.VariableAt(slots[i]);
        return variables;
    }
}
