using static System.FormattableString;

namespace AdGen;

/// <summary>The inputs and blocks of a tape as nodes, few enough to read, with an edge wherever a value flows.</summary>
internal sealed class TapeGraph
{
    public const int DefaultMaxNodes = 60;

    private const int LongestUnfoldedRun = 4;

    public TapeGraph(Recording recording, IReadOnlyList<Block> blocks, int end, int maxNodes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxNodes, 6);
        int[] inputs = [.. recording.Inputs.Where(slot => slot < end)];
        List<Range> inputGroups = FoldMiddle([.. inputs.Select((_, i) => i..(i + 1))], maxNodes / 2);
        List<Range> blockGroups = FoldMiddle(FoldRepeats(blocks), maxNodes - inputGroups.Count);

        int[] nodeOf = new int[end];
        Array.Fill(nodeOf, -1);
        foreach (Range group in inputGroups)
        {
            int[] slots = inputs[group];
            Array.ForEach(slots, slot => nodeOf[slot] = Nodes.Count);
            Nodes.Add(new Node(slots is [int only] ? LabelOf(recording, only) : Invariant($"… {slots.Length} inputs"), IsInput: true));
        }
        foreach (Range group in blockGroups)
        {
            Block[] members = [.. blocks.Take(group)];
            foreach (Block block in members)
                Connect(recording, block, nodeOf);
            Nodes.Add(new Node(LabelOf(members), IsInput: false));
        }
    }

    public List<Node> Nodes { get; } = [];

    public SortedSet<(int From, int To)> Edges { get; } = [];

    private static List<Range> FoldRepeats(IReadOnlyList<Block> blocks)
    {
        List<Range> groups = [];
        for (int start = 0, stop; start < blocks.Count; start = stop)
        {
            for (stop = start + 1; stop < blocks.Count && LookAlike(blocks[start], blocks[stop]);)
                stop++;
            if (stop - start > LongestUnfoldedRun)
                groups.Add(start..stop);
            else
                groups.AddRange(Enumerable.Range(start, stop - start).Select(i => i..(i + 1)));
        }
        return groups;
    }

    private static List<Range> FoldMiddle(List<Range> groups, int most)
    {
        int side = (most - 1) / 2;
        return groups.Count <= most ? groups : [.. groups[..side], groups[side].Start..groups[^(side + 1)].End, .. groups[^side..]];
    }

    private static bool LookAlike(Block a, Block b) => a.Name == b.Name && a.Tag == b.Tag;

    private static string LabelOf(Recording recording, int input) =>
        recording.VariableAt(input) + (recording.ObjectAt(input) is { } variable ? Invariant($" [{variable.Size}]") : "");

    private static string LabelOf(Block[] blocks) => blocks.All(block => LookAlike(block, blocks[0]))
        ? blocks[0].Name + (blocks.Length > 1 ? Invariant($" × {blocks.Length}") : "") + (blocks[0].Tag is { } tag ? $"\n{tag}" : "")
        : Invariant($"… {blocks.Length} blocks");

    private void Connect(Recording recording, Block block, int[] nodeOf)
    {
        int node = Nodes.Count;
        foreach (int dependency in block.ListDependencies())
        {
            if (nodeOf[dependency] >= 0 && nodeOf[dependency] != node)
                Edges.Add((nodeOf[dependency], node));
        }
        IEnumerable<int> made = block is ScalarBlock run
            ? Enumerable.Range(run.From, run.To - run.From).Where(slot => recording.Records[slot].IsOperation)
            : block.OutputSlots.ToArray();
        foreach (int slot in made)
            nodeOf[slot] = node;
    }

    public readonly record struct Node(string Label, bool IsInput);
}
