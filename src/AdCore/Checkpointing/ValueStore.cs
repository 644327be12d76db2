namespace AdGen.Checkpointing;

/// <summary>The values. Whatever is in memory or on disk is right for the recording's current point.</summary>
internal sealed class ValueStore(SnapshotFiles files) : EvictingStore(files)
{
    private BlockVariable? lastExample;

    public override bool IsMissing(Evictable value) => !value.Variable.HasSnapshot;

    /// <summary>For a value whose block is about to be replayed at another point.</summary>
    public void Invalidate(Evictable value)
    {
        ForgetFile(value);
        Withdraw(value);
        value.Fingerprint = null;
    }

    /// <summary>Drops a value that cannot be trusted.</summary>
    public void Withdraw(Evictable value)
    {
        value.Variable.DropSnapshot();
        Present.Remove(value);
    }

    protected override bool MustStay(Evictable value) => value.IsPinned;

    /// <summary>A file holds only the numbers of a user's type. The rest must come from an example, which many values can share.</summary>
    protected override bool CanGoOnDisk(Evictable value)
    {
        BlockVariable variable = value.Variable;
        if (variable.Kind!.IsArray || variable.Example is not null)
            return true;
        if (!variable.Kind.IsAlike(variable.Snapshot, variable.Snapshot))
            return false;
        variable.Example = lastExample?.Kind!.GetType() == variable.Kind.GetType() && variable.Kind.IsAlike(lastExample.Example!, variable.Snapshot) ? lastExample.Example : variable.Snapshot;
        lastExample = variable;
        return true;
    }

    protected override ReadOnlySpan<double> Flat(Evictable value) => value.Variable.Flat;

    protected override void Put(Evictable value, double[] flat) => value.Variable.Flat = flat;

    protected override void Drop(Evictable value)
    {
        value.Fingerprint ??= Fingerprint.Of(value.Variable.Flat);
        value.Variable.DropSnapshot();
        value.Producer.DropCaches();
    }
}
