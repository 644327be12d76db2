namespace AdGen;

/// <summary>A run of <see cref="AdScalar"/> operations, as <see cref="Tape.Blocks"/> shows it. The operations themselves are packed records.</summary>
public sealed class ScalarBlock : Block
{
    private readonly Func<int, bool> isUsedOutside;

    internal ScalarBlock(Recording recording, int from, Func<int, bool> isUsedOutside)
        : base(recording) => (From, To, this.isUsedOutside) = (from, from, isUsedOutside);

    /// <summary>The number of operations in the run, comparisons included.</summary>
    public int OperationCount { get; private set; }

    /// <inheritdoc/>
    public override string Name => OperationCount == 1 ? "1 scalar operation" : FormattableString.Invariant($"{OperationCount} scalar operations");

    internal int From { get; }

    internal int To { get; private set; }

    internal void Include(int slot) => (To, OperationCount) = (slot + 1, OperationCount + 1);

    internal override ReadOnlySpan<int> ListDependencies() =>
        Operands().Where(slot => slot < From || !Recording.Records[slot].IsOperation).Order().ToArray();

    /// <summary>The results that a later block reads, or that nothing has read yet.</summary>
    internal override ReadOnlySpan<int> ListOutputs()
    {
        HashSet<int> usedInside = Operands();
        return Enumerable.Range(From, To - From)
            .Where(slot => Recording.Records[slot] is { IsOperation: true, IsGuard: false } && (!usedInside.Contains(slot) || isUsedOutside(slot)))
            .ToArray();
    }

    private HashSet<int> Operands()
    {
        if (Recording.IsReleased)
            throw Errors.ForeignVariable();
        HashSet<int> operands = [];
        for (int slot = From; slot < To; slot++)
        {
            Record record = Recording.Records[slot];
            if (record.IsOperation)
                operands.Add(record.A);
            if (record.Form == Form.Binary)
                operands.Add(record.B);
        }
        return operands;
    }
}
