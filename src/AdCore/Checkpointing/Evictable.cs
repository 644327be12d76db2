namespace AdGen.Checkpointing;

/// <summary>An array or object that a block made in a timestep. Its value can be dropped, and computed again.</summary>
internal sealed class Evictable(BlockVariable variable, Block producer, int step, ValueStore store)
{
    public BlockVariable Variable { get; } = variable;

    public Block Producer { get; } = producer;

    public int Step { get; } = step;

    public ValueStore Store { get; } = store;

    /// <summary>The last finished step in which a block reads it. It is part of the snapshots after its own step, up to that one's.</summary>
    public int LastBlockUse { get; set; } = step;

    /// <summary>The last step in which anything reads it, which may be the unfinished one.</summary>
    public int LastUse { get; set; } = step;

    /// <summary>Set for a control, whose value does not come from its block.</summary>
    public bool IsPinned { get; set; }

    /// <summary>That of the value at the current point, once it has been dropped.</summary>
    public Fingerprint? Fingerprint { get; set; }

    public long Bytes => sizeof(double) * (long)Variable.Size;
}
