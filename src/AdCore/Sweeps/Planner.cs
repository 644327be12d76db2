namespace AdGen;

/// <summary>Some slots, and also those from a slot on: every input there for sources, everything there for sinks.</summary>
internal readonly record struct Selection(int[] Slots, int AllFrom = int.MaxValue)
{
    public static Selection All => new([], 0);
}

/// <summary>Finds what lies between some variables and some others.</summary>
internal sealed class Planner(RecordStore records, List<Block> blocks, int end)
{
    private readonly Marks[] marks = new Marks[end];
    private readonly List<PlanStep> steps = [];

    /// <summary>Whether recorded comparisons count as sinks. A replay must check them; a derivative has no use for them.</summary>
    public bool ChecksBranches { get; init; }

    /// <summary>Whether to follow blocks that read only constants, as a sweep without controls does.</summary>
    public bool FollowsConstants { get; set; }

    /// <summary>Whether collective blocks count as sources and as sinks, since what they carry may matter to another rank.</summary>
    public bool KeepsCollectives { get; set; }

    public int[] Held { get; init; } = [];

    public Plan Between(Selection sources, Selection sinks)
    {
        Mark(Held, Marks.Held);
        Mark(sources.Slots, Marks.Varied | Marks.Source);
        Mark(sinks.Slots, Marks.Needed | Marks.Sink);
        if (sinks.AllFrom < end)
        {
            foreach (ref Marks mark in marks.AsSpan(sinks.AllFrom))
                mark |= Marks.Needed;
        }
        int first = sources.Slots.Aggregate(Math.Min(sources.AllFrom, end), Math.Min);
        MarkVaried(first, sources.AllFrom);
        CollectNeeded(first);
        steps.Reverse();
        return new Plan(steps, marks);
    }

    private void MarkVaried(int first, int inputsFrom)
    {
        for (int slot = first; slot < end; slot++)
        {
            if ((marks[slot] & Marks.Held) != 0)
                continue;
            ref Record record = ref records[slot];
            marks[slot] |= record.Form switch
            {
                Form.Binary => (marks[record.A] | marks[record.B]) & Marks.Varied,
                Form.Constant => FollowsConstants ? Marks.Varied : Marks.None,
                Form.Input => slot >= inputsFrom ? Marks.Varied | Marks.Source : Marks.None,
                Form.Output => AnyVaried(blocks[record.B].DependencySlots) || IsKept(blocks[record.B]) ? Marks.Varied : Marks.None,
                _ => marks[record.A] & Marks.Varied,
            };
        }
    }

    private void CollectNeeded(int first)
    {
        for (int slot = end - 1; slot >= first; slot--)
        {
            ref Record record = ref records[slot];
            if (record.Form == Form.Output && record.C == 0)
            {
                Consider(blocks[record.B]);
            }
            else if (record.IsOperation)
            {
                if (ChecksBranches && record.IsGuard)
                    marks[slot] |= Marks.Needed;
                if (!MustCompute(slot))
                    continue;
                marks[record.A] |= Marks.Needed;
                if (record.Form == Form.Binary)
                    marks[record.B] |= Marks.Needed;
                if (steps is [.., { Block: null } run] && run.From == slot + 1)
                    steps[^1] = run with { From = slot };
                else
                    steps.Add(new PlanStep(slot, slot + 1, null));
            }
        }
    }

    private void Consider(Block block)
    {
        bool needed = ChecksBranches && block.SteersProgram;
        bool hasHeldOutput = false;
        foreach (int output in block.OutputSlots)
        {
            needed |= output < end && MustCompute(output);
            hasHeldOutput |= output < end && (marks[output] & Marks.Held) != 0;
        }
        if (IsKept(block))
            Mark(block.OutputSlots, Marks.Needed);
        else if (!needed || !AnyVaried(block.DependencySlots))
            return;
        Mark(block.DependencySlots, Marks.Needed);
        steps.Add(new PlanStep(0, 0, block, hasHeldOutput));
    }

    private bool IsKept(Block block) => KeepsCollectives && block.IsCollective;

    private bool MustCompute(int slot) => (marks[slot] & (Marks.Relevant | Marks.Held)) == Marks.Relevant;

    private bool AnyVaried(ReadOnlySpan<int> slots)
    {
        foreach (int slot in slots)
        {
            if ((marks[slot] & Marks.Varied) != 0)
                return true;
        }
        return false;
    }

    private void Mark(ReadOnlySpan<int> slots, Marks mark)
    {
        foreach (int slot in slots)
            marks[slot] |= mark;
    }
}
