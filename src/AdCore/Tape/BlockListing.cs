namespace AdGen;

/// <summary>The blocks of a tape as users see them, with a <see cref="ScalarBlock"/> for each run of records. It is extended on demand.</summary>
internal sealed class BlockListing(Recording recording, List<Block> blocks, Func<int, bool> isKept)
{
    private readonly List<Block> listed = [];
    private int scanned;
    private int nextTagChange;
    private string? tag;
    private ScalarBlock? openRun;
    private (int Scanned, HashSet<int> Slots) read = (0, []);

    public IReadOnlyList<Block> Through(int end)
    {
        for (; scanned < end; scanned++)
        {
            for (; nextTagChange < recording.TagChanges.Count && recording.TagChanges[nextTagChange].Slot <= scanned; nextTagChange++)
                (tag, openRun) = (recording.TagChanges[nextTagChange].Tag, null);
            ref Record record = ref recording.Records[scanned];
            if (record is { Form: Form.Output, C: 0 } && blocks[record.B] is not RemovedBlock)
            {
                listed.Add(blocks[record.B]);
                openRun = null;
            }
            else if (record.IsOperation && isKept(scanned))
            {
                if (openRun is null)
                    listed.Add(openRun = new ScalarBlock(recording, scanned, IsReadByAnotherBlock) { Tag = tag });
                openRun.Include(scanned);
            }
        }
        return listed.AsReadOnly();
    }

    private bool IsReadByAnotherBlock(int slot)
    {
        if (read.Scanned != scanned)
        {
            read = (scanned, []);
            foreach (Block block in listed)
                read.Slots.UnionWith(block.ListDependencies().ToArray());
        }
        return read.Slots.Contains(slot);
    }
}
