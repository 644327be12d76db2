namespace AdGen.Checkpointing;

/// <summary>One kind of data for each <see cref="Evictable"/>: in memory, on disk, or missing.</summary>
internal abstract class EvictingStore(SnapshotFiles files) : IDisposable
{
    private readonly Dictionary<Evictable, SnapshotFile> onDisk = [];

    /// <summary>Those that are in memory.</summary>
    public HashSet<Evictable> Present { get; } = [];

    /// <summary>Whether only its block can give it back.</summary>
    public bool IsLost(Evictable value) => IsMissing(value) && !onDisk.ContainsKey(value);

    public abstract bool IsMissing(Evictable value);

    public void Load(Evictable value)
    {
        if (!IsMissing(value))
            return;
        try
        {
            Put(value, SnapshotFiles.Read(onDisk[value]));
        }
        catch (IOException)
        {
            // What happened to one file may have happened to all. The next sweep computes them again.
            Dispose();
            throw;
        }
    }

    /// <summary>Frees all that are not wanted, apart from the snapshots in memory.</summary>
    public void Trim(Snapshots snapshots, Func<Evictable, bool> isWanted)
    {
        foreach (Evictable value in Present.Where(value => !isWanted(value) && !snapshots.HoldInMemory(value)).ToList())
            Release(value, snapshots);
    }

    public void Release(Evictable value, Snapshots snapshots)
    {
        if (!Present.Contains(value) || MustStay(value) || snapshots.HoldInMemory(value))
            return;
        if (snapshots.HoldOnDisk(value) && !onDisk.ContainsKey(value))
        {
            if (!CanGoOnDisk(value))
                return;
            onDisk[value] = files.Write(Flat(value));
        }
        Drop(value);
        Present.Remove(value);
    }

    public void Dispose() => onDisk.Keys.ToList().ForEach(ForgetFile);

    protected void ForgetFile(Evictable value)
    {
        if (onDisk.Remove(value, out SnapshotFile? file))
            files.Delete(file);
    }

    protected abstract bool MustStay(Evictable value);

    protected abstract bool CanGoOnDisk(Evictable value);

    protected abstract ReadOnlySpan<double> Flat(Evictable value);

    protected abstract void Put(Evictable value, double[] flat);

    protected abstract void Drop(Evictable value);
}
