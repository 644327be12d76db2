using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

/// <summary>The plain arrays whose copies stand among active ones in a body that may write to the originals.</summary>
internal sealed class Loans<T>(Workspace<T> work) where T : IFloatingPointIeee754<T>
{
    private readonly Dictionary<Array, Cells<T>> copies = [];
    private readonly List<(Array Original, Cells<T> Copy)> inOrder = [];

    public Cells<T> Borrow(Array array, ReadOnlySpan<double> values)
    {
        if (!copies.TryGetValue(array, out Cells<T> copy))
            inOrder.Add((array, copy = copies[array] = work.Constants(values)));
        return copy;
    }

    /// <summary>Copies some elements again, if the cells are part of a copy.</summary>
    public void Refresh(Cells<T> cells, int start, int count)
    {
        for (int i = inOrder.Count - 1; i >= 0 && count > 0; i--)
        {
            (Array original, Cells<T> copy) = inOrder[i];
            int offset = copy.OffsetOf(cells);
            if (offset < 0 || offset == copy.Length)
                continue;
            ref double first = ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(original));
            ReadOnlySpan<double> values = MemoryMarshal.CreateReadOnlySpan(ref first, copy.Length);
            for (int k = start; k < start + count; k++)
                cells[k] = Op.Lift<T>(values[offset + k]);
            return;
        }
    }

    public void Clear()
    {
        copies.Clear();
        inOrder.Clear();
    }
}
