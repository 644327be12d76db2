using System.Buffers;

namespace AdGen;

/// <summary>Several tangents or adjoints for every element, side by side, for one sweep.</summary>
internal sealed class Directions : Partials, IDisposable
{
    private readonly SweepState state;
    private readonly double[] rows;

    public Directions(SweepState state, ElementNodes nodes, int width, bool isReverse)
        : base(nodes)
    {
        (this.state, Width, IsReverse) = (state, width, isReverse);
        rows = ArrayPool<double>.Shared.Rent(checked(nodes.Count * width));
        rows.AsSpan(0, nodes.Count * width).Clear();
    }

    public override int Width { get; }

    public override bool IsReverse { get; }

    /// <summary>Set by a block that has no Jacobian action of its own for an output.</summary>
    public bool IsLeftToTangents { get; set; }

    public Span<double> Rows(int node, int count = 1) => rows.AsSpan(node * Width, count * Width);

    public override void Add(int node, int operand, double slope)
    {
        if (IsReverse)
            ChainKernels.AddScaled(slope, Rows(node), Rows(operand));
        else
            ChainKernels.AddScaled(slope, Rows(operand), Rows(node));
    }

    public override void Visit(Block block)
    {
        if (block.TryLinearize(this))
            return;
        if (IsReverse)
            OneByOne(block, block.OutputSlots.ToArray(), [.. block.DependencySlots.ToArray().Distinct()], state.Adjoints);
        else
            block.RunJacobian();
    }

    /// <summary>Gets the rows of some outputs from a tangent action for each direction.</summary>
    public void ByTangents(Block block, int[] outputs) => OneByOne(block, block.DependencySlots.ToArray(), outputs, state.Tangents);

    public void Dispose() => ArrayPool<double>.Shared.Return(rows);

    private void OneByOne(Block block, int[] sources, int[] targets, DerivativeField field)
    {
        for (int direction = 0; direction < Width; direction++)
        {
            bool isZero = true;
            foreach (int slot in sources)
            {
                int first = IsReverse ? Nodes.OfOutput(slot) : Nodes.Of(slot);
                Span<double> values = first < 0 ? [] : field[slot];
                for (int i = 0; i < values.Length; i++)
                    isZero &= (values[i] = Rows(first + i)[direction]) == 0;
            }
            if (!isZero && IsReverse)
                block.RunAdjoint(field);
            else if (!isZero)
                block.RunTangent();
            foreach (int slot in isZero ? [] : targets)
            {
                int first = IsReverse ? Nodes.Of(slot) : Nodes.OfOutput(slot);
                Span<double> values = first < 0 || field.IsUntouched(slot) ? [] : field[slot];
                for (int i = 0; i < values.Length; i++)
                    Rows(first + i)[direction] += values[i];
            }
            foreach (int slot in block.EdgeSlots)
                field.Clear(slot);
        }
    }
}
