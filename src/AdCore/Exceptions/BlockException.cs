namespace AdGen;

/// <summary>A block threw during a sweep, or failed <see cref="Tape.Validate"/>. The tape stays usable.</summary>
public sealed class BlockException : InvalidOperationException
{
    internal BlockException(Block block, string message, Exception? inner = null)
        : base(message, inner) => Block = block;

    /// <summary>The block at fault.</summary>
    public Block Block { get; }
}
