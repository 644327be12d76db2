namespace AdGen;

/// <summary>
/// The writes to single elements of an array since it was last used whole. They become one block at that time, so a
/// write costs the same however long the array is.
/// </summary>
internal sealed class ElementWrites(double[] values, BlockVariable? original)
{
    private static readonly Handle WrittenConstant = new(0, 1);

    // The default handle marks an element that has not been written.
    private readonly Handle[] written = new Handle[values.Length];
    private Recording? recording;

    public double[] Values { get; } = values;

    public bool IsConstant => !written.Any(IsActive) && !ReadsOriginal;

    private bool ReadsOriginal => original is not null && Array.IndexOf(written, default) >= 0;

    public static AdScalar Read(BlockVariable? array, double value, int index) => array is null
        ? value
        : ThreadContext.Append(value, (int)Form.Element, array.Handle, Record.Pair(index, array.ObjectIndex));

    public AdScalar Get(int index) => written[index] == default
        ? Read(original, Values[index], index)
        : new AdScalar(Values[index], IsActive(written[index]) ? written[index] : default);

    public void Set(int index, AdScalar value)
    {
        Recording? target = value.IsConstant ? null : ThreadContext.Current.RecordingFor(value.Handle.RecordingId);
        if (target is not null && target != recording)
            recording = target;
        Values[index] = value.Value;
        written[index] = target is null ? WrittenConstant : value.Handle;
    }

    /// <summary>Records the writes, whether or not annotation is stopped by now, and makes <paramref name="result"/> their output.</summary>
    public T Merge<T>(T result) where T : OverloadedType
    {
        if (IsConstant)
            return result;
        bool readsOriginal = ReadsOriginal;
        Recording target = readsOriginal ? original!.Recording : recording!;
        int[] indices = [.. Enumerable.Range(0, written.Length).Where(i => readsOriginal ? written[i] != default : IsActive(written[i]))];
        var block = new SetElementsBlock(target, readsOriginal ? original! : result.NewVariable(Values), !readsOriginal, indices, Get);
        return block.AddOutput(result);
    }

    private static bool IsActive(Handle handle) => handle.RecordingId != 0;
}
