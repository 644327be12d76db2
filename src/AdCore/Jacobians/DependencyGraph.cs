namespace AdGen;

/// <summary>Which element is computed from which, and so which controls each depends on.</summary>
internal sealed class DependencyGraph(Recording recording, ElementNodes nodes) : Partials(nodes)
{
    private readonly List<(int Node, int Operand)> edges = [];
    private readonly List<(int First, int Second)> couples = [];
    private readonly List<(Block Block, long Inputs, long Outputs)> hiding = [];
    private int count = nodes.Count;

    public override int Width => 0;

    public override void Add(int node, int operand, double slope) => edges.Add((node, operand));

    public override void Couple(int first, int second)
    {
        if (first >= 0 && second >= 0)
            couples.Add((first, second));
    }

    /// <summary>Where a block does not tell, every output depends on every input, through a node of its own.</summary>
    public override void Visit(Block block)
    {
        if (block.TryLinearize(this))
            return;
        int hub = count++, before = edges.Count;
        foreach (int slot in block.DependencySlots)
        {
            for (int i = 0; Nodes.Of(slot) >= 0 && i < recording.SizeAt(slot); i++)
                edges.Add((hub, Nodes.Of(slot) + i));
        }
        int inputs = edges.Count - before;
        foreach (int slot in block.OutputSlots)
        {
            for (int i = 0; Nodes.OfOutput(slot) >= 0 && i < recording.SizeAt(slot); i++)
                edges.Add((Nodes.Of(slot) + i, hub));
        }
        couples.Add((hub, hub));
        hiding.Add((block, inputs, edges.Count - before - inputs));
    }

    public SparsityPattern Jacobian(int[] controls, int[] outputs)
    {
        RefuseIfHidden(outputs.Length, controls.Length, hiding.Sum(entry => entry.Inputs * entry.Outputs));
        int[]?[] sets = ControlSets(controls, outputs);
        return SparsityPattern.OfRows(controls.Length, Array.ConvertAll(outputs, node => node < 0 ? [] : sets[node]!));
    }

    public SparsityPattern Hessian(int[] controls)
    {
        RefuseIfHidden(controls.Length, controls.Length, hiding.Sum(entry => entry.Inputs * entry.Inputs));
        int[]?[] sets = ControlSets(controls, couples.SelectMany(couple => (int[])[couple.First, couple.Second]));
        var partners = new List<int[]>?[controls.Length];
        foreach ((int[] first, int[] second) in couples.SelectMany(couple => ((int[], int[])[])[(sets[couple.First]!, sets[couple.Second]!), (sets[couple.Second]!, sets[couple.First]!)]).Distinct())
            Array.ForEach(first, row => (partners[row] ??= []).Add(second));
        var union = new SetUnion(controls.Length);
        return SparsityPattern.OfRows(controls.Length, Array.ConvertAll(partners, row => union.Of(row ?? [])));
    }

    private void RefuseIfHidden(long rows, long columns, long assumed)
    {
        (Block? block, long inputs, _) = hiding.DefaultIfEmpty().MaxBy(entry => entry.Inputs);
        bool fillsMatrix = Math.Min(rows, columns) > 16 && 4 * inputs >= columns && 16 * assumed >= rows * columns && assumed > 4 * (rows + columns);
        if (fillsMatrix || assumed > SparsityPattern.MostEntries)
        {
            throw new InvalidOperationException(
                $"{block!.Name} takes {inputs} numbers and does not show which of them meet, so the sparse matrix would be dense. " +
                "Supply a SparsityPattern, call the method on a few numbers at a time, or ask for a dense matrix.");
        }
    }

    /// <summary>Keeps a set only for a node that is wanted or has several users, so that a long sum takes linear time.</summary>
    private int[]?[] ControlSets(int[] controls, IEnumerable<int> wanted)
    {
        int[] users = new int[count], starts = new int[count + 2], operands = new int[edges.Count];
        foreach ((int node, int operand) in edges)
            (users[operand], starts[node + 2]) = (users[operand] + 1, starts[node + 2] + 1);
        for (int node = 0; node < count; node++)
            starts[node + 2] += starts[node + 1];
        foreach ((int node, int operand) in edges)
            operands[starts[node + 1]++] = operand;
        foreach (int node in wanted.Where(node => node >= 0))
            users[node] += 2;

        int[]?[] sets = new int[]?[count];
        for (int column = 0; column < controls.Length; column++)
        {
            if (controls[column] >= 0)
                sets[controls[column]] = [column];
        }
        (var union, var pending, var parts) = (new SetUnion(controls.Length), new Stack<int>(), new List<int[]>());
        for (int node = 0; node < Nodes.Count; node++)
        {
            foreach (int operand in operands.AsSpan(starts[node]..starts[node + 1]))
                Settle(operand >= Nodes.Count ? operand : node);
            Settle(node);
        }
        // A hub without outputs can still be wanted.
        for (int hub = Nodes.Count; hub < count; hub++)
            Settle(hub);
        return sets;

        void Settle(int node)
        {
            if (users[node] < 2 || sets[node] is not null)
                return;
            parts.Clear();
            for (pending.Push(node); pending.TryPop(out int next);)
            {
                if (sets[next] is { } known)
                    parts.Add(known);
                foreach (int operand in sets[next] is null ? operands.AsSpan(starts[next]..starts[next + 1]) : [])
                    pending.Push(operand);
            }
            sets[node] = union.Of(parts);
        }
    }

    private sealed class SetUnion(int size)
    {
        private readonly int[] seenIn = new int[size];
        private readonly List<int> members = [];
        private int round;
        private long stored;

        /// <summary>Sorted. It is the largest part itself if the others add nothing.</summary>
        public int[] Of(List<int[]> parts)
        {
            if (parts.Count == 1)
                return parts[0];
            int[] largest = [];
            members.Clear();
            round++;
            foreach (int[] part in parts)
            {
                largest = part.Length > largest.Length ? part : largest;
                foreach (int member in part)
                {
                    if (seenIn[member] != round)
                        members.Add(member);
                    seenIn[member] = round;
                }
            }
            if (members.Count == largest.Length)
                return largest;
            SparsityPattern.RequireRoom(stored += members.Count);
            members.Sort();
            return [.. members];
        }
    }
}
