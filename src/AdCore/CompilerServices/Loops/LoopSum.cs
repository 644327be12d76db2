using System.ComponentModel;
using System.Numerics;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: a loop whose rounds only add to one sum. Each round is reversed as soon as it has run, as if the sum's adjoint
/// were one. The reverse sweep then only scales the slopes.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LoopSum<T> where T : IFloatingPointIeee754<T>
{
    // Each shared element is copied to every lane, which must pay off and stay within the caches.
    private const int FewestRoundsInLanes = 16, MostSharedPerRound = 64, MostSharedInLanes = 1 << 16;

    private readonly List<SumPart<T>> parts = [];
    private bool allowsLanes;
    private int partCount;

    internal LoopSum(Workspace<T> owner) => Owner = owner;

    /// <summary>The sum of what the parts have added.</summary>
    public T Total
    {
        get
        {
            T total = parts[0].Total;
            for (int part = 1; part < partCount; part++)
                total += parts[part].Total;
            return total;
        }
    }

    internal Workspace<T> Owner { get; }

    internal List<Cells<T>> Arrays { get; } = [];

    /// <summary>For each jagged array, where its rows lie among the <see cref="Arrays"/>. The count is -1 for null.</summary>
    internal List<(int Start, int Count)> Rows { get; } = [];

    internal long SharedLength { get; private set; }

    internal int First { get; private set; }

    internal long Count { get; private set; }

    internal bool UsesLanes => allowsLanes && IsPlain && Wide.IsAccelerated && Count >= FewestRoundsInLanes && SharedLength <= Math.Min(MostSharedInLanes, MostSharedPerRound * Count);

    private static bool IsPlain => typeof(T) == typeof(double) || typeof(T) == typeof(Dual<double>);

    /// <summary>Names an array that the rounds read.</summary>
    public void Share(Cells<T> array)
    {
        Arrays.Add(array);
        SharedLength += array.Length;
    }

    /// <summary>Names a jagged array that the rounds read, after all the flat ones.</summary>
    public void Share(Cells<T>[]? rows)
    {
        Rows.Add((Arrays.Count, rows?.Length ?? -1));
        foreach (Cells<T> row in rows ?? [])
            Share(row);
    }

    /// <summary>All the rounds as one part.</summary>
    public SumPart<T> Whole()
    {
        Divide(1);
        return parts[0];
    }

    /// <summary>Runs a part on each core. Which rounds make a part depends on nothing but the number of cores.</summary>
    public void OnThreads(Action<SumPart<T>> run)
    {
        Divide(IsPlain ? (int)Math.Clamp(UsesLanes ? Count / Wide.Count : Count, 1, Environment.ProcessorCount) : 1);
        Crew.Run(partCount, part => run(parts[part]));
    }

    /// <summary>The reverse of the whole loop.</summary>
    public void PassOn(T adjoint)
    {
        for (int part = 0; part < partCount; part++)
        {
            ReadOnlySpan<T> slopes = parts[part].Slopes;
            for (int array = 0, start = 0; array < Arrays.Count && !slopes.IsEmpty; start += Arrays[array++].Length)
            {
                Span<T> adjoints = Arrays[array].Adjoints;
                for (int i = 0; i < adjoints.Length; i++)
                    adjoints[i] += Op.Chain(adjoint, slopes[start + i]);
            }
        }
    }

    internal LoopSum<T> Begin(int first, long count, bool allowsLanes)
    {
        (First, Count, this.allowsLanes, SharedLength) = (first, count, allowsLanes, 0);
        Arrays.Clear();
        Rows.Clear();
        return this;
    }

    private void Divide(int count)
    {
        while (parts.Count < count)
            parts.Add(new SumPart<T>(this));
        for (int part = 0; part < (partCount = count); part++)
            parts[part].Begin(part, count);
    }
}
