namespace AdGen;

/// <summary>
/// The writes to single elements of an array since it was last used whole. They become one block at that time, so a
/// write costs the same however long the array is.
/// </summary>
/// <param name="values">A copy of the array, which this takes over.</param>
/// <param name="original">Its version, or null for a constant.</param>
/// <param name="writesBeforeMerge">How many writes it takes before a read may merge them.</param>
internal sealed class ElementWrites(double[] values, BlockVariable? original, int writesBeforeMerge)
{
    private static readonly Handle WrittenConstant = new(0, 1);

    // The default handle marks an element that has not been written.
    private readonly Handle[] written = new Handle[values.Length];
    private Recording? recording;
    private bool wasReadSinceLastWrite;

    /// <summary>Held to write and to merge, so that no thread writes to what another has merged.</summary>
    public Lock Gate { get; } = new();

    public double[] Values { get; } = values;

    public bool IsConstant => !written.Any(IsActive) && !ReadsOriginal;

    private bool ReadsOriginal => original is not null && Array.IndexOf(written, default) >= 0;

    public static AdScalar Read(BlockVariable? array, double value, int index) => array is null
        ? value
        : ThreadContext.Append(value, (int)Form.Element, array.Handle, Record.Pair(index, array.ObjectIndex));

    /// <summary>
    /// Whether to merge before a read, so that the read counts towards the derivative of the array as it is now. That
    /// takes as long as the array, so it happens once, and then once for as many writes as there are elements.
    /// </summary>
    public bool ShouldMergeForRead()
    {
        if (writesBeforeMerge > 0 || ThreadContext.Current.Annotating is not { } working)
            return false;
        writesBeforeMerge = written.Length;
        // A buffer that is being refilled may still hold variables of an earlier tape.
        return Array.TrueForAll(written, handle => !IsActive(handle) || handle.RecordingId == working.Id) && (!ReadsOriginal || original!.Handle.RecordingId == working.Id);
    }

    public AdScalar Get(int index)
    {
        wasReadSinceLastWrite |= Tape.IsAnnotating;
        return Peek(index);
    }

    public void Set(int index, AdScalar value)
    {
        Recording? target = value.IsConstant ? null : ThreadContext.Current.RecordingFor(value.Handle.RecordingId);
        recording = target ?? recording;
        Values[index] = value.Value;
        written[index] = target is null ? WrittenConstant : value.Handle;
        (wasReadSinceLastWrite, writesBeforeMerge) = (false, Math.Max(0, writesBeforeMerge - 1));
    }

    /// <summary>Records the writes, whether or not annotation is stopped by now, and makes <paramref name="result"/> their output.</summary>
    public BlockVariable? Merge(OverloadedType result)
    {
        if (IsConstant)
            return null;
        bool readsOriginal = ReadsOriginal;
        Recording target = readsOriginal ? original!.Recording : recording!;
        int[] indices = [.. Enumerable.Range(0, written.Length).Where(i => readsOriginal ? written[i] != default : IsActive(written[i]))];
        var block = new SetElementsBlock(target, readsOriginal ? original! : result.NewVariable(Values), !readsOriginal, indices, Peek);
        BlockVariable merged = block.AddOutput(result).Variable!;
        merged.MissedReads = wasReadSinceLastWrite;
        return merged;
    }

    private static bool IsActive(Handle handle) => handle.RecordingId != 0;

    private AdScalar Peek(int index) => written[index] == default
        ? Read(original, Values[index], index)
        : new AdScalar(Values[index], IsActive(written[index]) ? written[index] : default);
}
