namespace AdGen;

[Flags]
internal enum Marks : byte
{
    None = 0,

    /// <summary>Depends on a source.</summary>
    Varied = 1,

    /// <summary>A sink depends on it.</summary>
    Needed = 2,

    /// <summary>Set from outside, so whatever computed it is ignored.</summary>
    Held = 4,

    Source = 8,
    Sink = 16,
    Relevant = Varied | Needed,
}

/// <summary>A block, or else the scalar records from one slot up to another.</summary>
internal readonly record struct PlanStep(int From, int To, Block? Block, bool HasHeldOutput = false);

/// <summary>The steps that a sweep visits, in the order of recording.</summary>
internal sealed class Plan
{
    private readonly List<Block> blocks = [];
    private readonly List<PlanStep>? steps;
    private readonly Marks[]? marks;
    private readonly Dictionary<int, Marks>? earlier;

    public Plan(List<PlanStep> steps, Marks[]? marks)
    {
        (this.steps, this.marks) = (steps, marks);
        (Count, End) = (steps.Count, marks?.Length ?? 0);
    }

    /// <summary>Everything below a slot. This takes no time to make: runs and blocks alternate.</summary>
    public Plan(List<Block> blocks, int end)
    {
        int blockCount = blocks.Count;
        while (blockCount > 0 && blocks[blockCount - 1].Position >= end)
            blockCount--;
        this.blocks = blocks;
        (Count, End) = (2 * blockCount + 1, end);
    }

    private Plan(List<PlanStep> steps, int start, Marks[] marks, Dictionary<int, Marks> earlier) =>
        (this.steps, this.marks, this.earlier, Count, Start, End) = (steps, marks, earlier, steps.Count, start, start + marks.Length);

    public int Count { get; }

    /// <summary>The steps touch nothing below this slot, apart from <see cref="Earlier"/>.</summary>
    public int Start { get; }

    public IEnumerable<int> Earlier => earlier?.Keys ?? Enumerable.Empty<int>();

    public int End { get; }

    public bool HasMarks => marks is not null;

    public PlanStep this[int index]
    {
        get
        {
            if (steps is not null)
                return steps[index];
            int next = index >> 1;
            return (index & 1) == 1
                ? new PlanStep(0, 0, blocks[next])
                : new PlanStep(next == 0 ? 0 : blocks[next - 1].Position + 1, index == Count - 1 ? End : blocks[next].Position, null);
        }
    }

    public static Plan Of(Block block) => new([new PlanStep(0, 0, block)], null);

    /// <summary>The same steps without the marks before them, which would make many short plans take quadratic memory.</summary>
    /// <param name="start">The first source.</param>
    /// <param name="operands">What the steps read that does not depend on a source.</param>
    /// <param name="mark">The marks that those get.</param>
    public Plan From(int start, int[] operands, Marks mark)
    {
        Marks[] window = marks![start..];
        foreach (int slot in operands.Where(slot => slot >= start))
            window[slot - start] = mark;
        return new Plan(steps!, start, window, operands.Where(slot => slot < start).ToDictionary(slot => slot, _ => mark));
    }

    public bool Has(int slot, Marks wanted) => marks is not null && slot < End && ((slot >= Start ? marks[slot - Start] : earlier!.GetValueOrDefault(slot)) & wanted) == wanted;

    public bool IsMarked(int slot) => Has(slot, Marks.Relevant);
}
