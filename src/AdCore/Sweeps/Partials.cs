using AdGen.Elementary;

namespace AdGen;

/// <summary>Takes the partial derivative of each element by each that it is computed from. Products with many directions and sparsity patterns are both made of these.</summary>
internal abstract class Partials(ElementNodes nodes)
{
    public ElementNodes Nodes { get; } = nodes;

    /// <summary>The number of directions that a sweep carries, or zero if only the structure is wanted, which must hold at every point.</summary>
    public abstract int Width { get; }

    public virtual bool IsReverse => false;

    public abstract void Add(int node, int operand, double slope);

    /// <summary>Notes that a second derivative by these two need not be zero. Either may be <see cref="ElementNodes.None"/>.</summary>
    public virtual void Couple(int first, int second)
    {
    }

    public void Couple(Coupling coupling, int a, int b)
    {
        if ((coupling & Coupling.AWithA) != 0)
            Couple(a, a);
        if ((coupling & Coupling.AWithB) != 0)
            Couple(a, b);
        if ((coupling & Coupling.BWithB) != 0)
            Couple(b, b);
    }

    public abstract void Visit(Block block);

    public void VisitScalars(Recording recording, int from, int to)
    {
        RecordStore records = recording.Records;
        for (int k = from; k < to; k++)
        {
            int slot = IsReverse ? to - 1 - (k - from) : k, node = Nodes.Of(slot);
            ref Record record = ref records[slot];
            int first = Nodes.Of(record.A);
            if (record.Form == Form.Element)
            {
                Add(node, first + record.B, 1);
                continue;
            }
            Function function = record.Function;
            if (function.Coupling == Coupling.Flat)
                continue;
            (int a, int b) = record.Form == Form.ConstantLeft ? (ElementNodes.None, first) : (first, record.Form == Form.Binary ? Nodes.Of(record.B) : ElementNodes.None);
            (double left, double right) = ScalarSweeps.Operands(records, in record);
            if (a >= 0)
                Add(node, a, function.SlopeA(left, right, record.Value));
            if (b >= 0)
                Add(node, b, function.TimesSlopeB(1, left, right, record.Value));
            if (Width == 0)
                Couple(function.Coupling, a, b);
        }
    }
}
