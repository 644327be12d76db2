using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>One kind of derivative (tangent, adjoint or Hessian value) for every variable. All start at zero.</summary>
internal sealed class DerivativeField(Recording recording) : IDisposable
{
    private double[] scalars = [];
    private int scalarCount;

    // An object's entry stays null until something is added to it.
    private double[]?[] arrays = [];

    /// <summary>What the user set outside a sweep, so that sweeping twice starts from the same place.</summary>
    private Dictionary<int, double[]>? seeds;

    /// <summary>The scalars' derivatives by slot, for the whole recording.</summary>
    public double[] Scalars
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => scalarCount == recording.Records.Count ? scalars : GrowScalars();
    }

    /// <summary>The plan of the sweep that the user last ran, outside whose marks the values are incomplete.</summary>
    public Plan? Coverage { get; set; }

    public IEnumerable<int> SeededSlots => seeds?.Where(seed => !ChainKernels.IsZero(seed.Value)).Select(seed => seed.Key) ?? [];

    /// <summary>True only if the derivative is zero; an array of zeros that has been written to gives false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUntouched(int slot)
    {
        ref Record record = ref recording.Records[slot];
        return record.HoldsObject ? ArrayOf(record.A) is null : Scalars[slot] == 0;
    }

    public bool IsUntouched(ReadOnlySpan<int> slots)
    {
        foreach (int slot in slots)
        {
            if (!IsUntouched(slot))
                return false;
        }
        return true;
    }

    public double[]? ArrayOf(int objectIndex) => (uint)objectIndex < (uint)arrays.Length ? arrays[objectIndex] : null;

    public Span<double> this[int slot]
    {
        get
        {
            Span<double> values = Claim(slot, out bool isNew);
            if (isNew)
                values.Clear();
            return values;
        }
    }

    /// <summary>Like the indexer, but a new array is left for the caller to fill, which saves a pass over it.</summary>
    public Span<double> Claim(int slot, out bool isNew)
    {
        isNew = false;
        if (recording.ObjectAt(slot) is not { } variable)
            return Scalars.AsSpan(slot, 1);
        if (variable.ObjectIndex >= arrays.Length)
            Array.Resize(ref arrays, Math.Max(recording.Objects.Count, 2 * arrays.Length));
        ref double[]? array = ref arrays[variable.ObjectIndex];
        if (array is null)
            (array, isNew) = (ArrayPool<double>.Shared.Rent(variable.Size), true);
        return array.AsSpan(0, variable.Size);
    }

    public void Add(int slot, ReadOnlySpan<double> values)
    {
        Span<double> total = Claim(slot, out bool isNew);
        if (isNew)
            values.CopyTo(total);
        else if (total.Length == 1)
            total[0] += values[0];
        else
            TensorPrimitives.Add(total, values, total);
    }

    /// <summary>Reads without making an untouched array touched.</summary>
    public void CopyTo(int slot, Span<double> destination)
    {
        if (IsUntouched(slot))
            destination.Clear();
        else
            this[slot].CopyTo(destination);
    }

    public double[] ToArray(int slot)
    {
        double[] copy = GC.AllocateUninitializedArray<double>(recording.SizeAt(slot));
        CopyTo(slot, copy);
        return copy;
    }

    /// <summary>Hands an array back to the pool once nothing will read it again.</summary>
    public void Discard(int slot)
    {
        ref Record record = ref recording.Records[slot];
        if (record.HoldsObject && ArrayOf(record.A) is { } array)
        {
            arrays[record.A] = null;
            ArrayPool<double>.Shared.Return(array);
        }
    }

    public void Clear(int slot)
    {
        Discard(slot);
        if (slot < scalarCount)
            scalars[slot] = 0;
    }

    /// <summary>Clears all that a sweep along the plan can have written.</summary>
    public void Clear(Plan plan)
    {
        if (scalarCount == 0 && arrays.Length == 0)
            return;
        for (int slot = plan.Start; slot < plan.End; slot++)
            Clear(slot);
        foreach (int slot in plan.Earlier)
            Clear(slot);
    }

    public void Seed(int slot, ReadOnlySpan<double> values)
    {
        (seeds ??= [])[slot] = values.ToArray();
        values.CopyTo(this[slot]);
    }

    public void ResetToSeeds()
    {
        ReturnArrays();
        foreach ((int slot, double[] values) in seeds ?? [])
            values.CopyTo(this[slot]);
    }

    public void Dispose()
    {
        (seeds, Coverage) = (null, null);
        ReturnArrays();
    }

    private void ReturnArrays()
    {
        foreach (double[]? array in arrays)
        {
            if (array is not null)
                ArrayPool<double>.Shared.Return(array);
        }
        ArrayPool<double>.Shared.Return(scalars);
        (arrays, scalars, scalarCount) = ([], [], 0);
    }

    private double[] GrowScalars()
    {
        int count = recording.Records.Count;
        if (count > scalars.Length)
        {
            double[] grown = ArrayPool<double>.Shared.Rent(count);
            scalars.AsSpan(0, scalarCount).CopyTo(grown);
            ArrayPool<double>.Shared.Return(scalars);
            scalars = grown;
        }
        scalars.AsSpan(scalarCount..count).Clear();
        scalarCount = count;
        return scalars;
    }
}
