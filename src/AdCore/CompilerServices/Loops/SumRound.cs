using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>For generated code: one round of a <see cref="LoopSum{T}"/>, or eight in lanes. It has copies of the shared arrays, whose adjoints grow from round to round.</summary>
/// <typeparam name="T">The sweep's number type, or lanes of it.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SumRound<T> where T : IFloatingPointIeee754<T>
{
    private readonly List<Cells<T>> arrays = [];
    private readonly List<Cells<T>[]?> rows = [];
    private Workspace<T>.Mark afterShared;
    private InlineArray8<double> gathered;
    private T total = T.Zero;
    private int count;

    internal SumRound()
    {
    }

    /// <summary>Holds what this round alone needs.</summary>
    public Workspace<T> Work { get; } = new();

    /// <summary>The loop's counter in the first lane.</summary>
    public int First { get; private set; }

    /// <summary>The number of lanes.</summary>
    public int Lanes => Op.IsWide<T>() ? Wide.Count : 1;

    /// <summary>The adjoint of the sum: one, and zero in the lanes that only repeat the last round.</summary>
    public T Seed => Op.IsWide<T>() ? Op.Constant<T>(Wide.Where(Wide.First(count))) : T.One;

    /// <summary>What was set for each lane, as one constant.</summary>
    public T Gathered
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Op.Constant<T>(new Wide(Vector512.LoadUnsafe(ref gathered[0])));
    }

    /// <summary>False if the round was given up, because its lanes went different ways.</summary>
    internal bool IsComplete { get; private set; }

    /// <summary>A plain number for one lane.</summary>
    public ref double this[int lane] => ref gathered[lane];

    /// <summary>The loop's counter in a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Counter(int lane) => First + Math.Min(lane, count - 1);

    /// <summary>The copy of a shared array.</summary>
    public Cells<T> Shared(int index) => arrays[index];

    /// <summary>The copy of a shared jagged array.</summary>
    public Cells<T>[]? SharedRows(int index) => rows[index];

    /// <summary>One lane of a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Lane(T constant, int lane) => Op.ValuesOf(constant).Lane(lane);

    /// <summary>Whether a test came out differently in some lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMixed(T holds) => Op.ValuesOf(holds).Values is var lanes && lanes != Vector512<double>.Zero && lanes != Vector512<double>.One;

    /// <summary>Ends the forward part with the round's terms of the sum.</summary>
    public void Add(T terms) => (total, IsComplete) = (total + (Op.IsWide<T>() ? Op.Select(Seed, terms, T.Zero) : terms), true);

    internal void Load<TSweep>(LoopSum<TSweep> sum) where TSweep : IFloatingPointIeee754<TSweep>
    {
        Work.Outer = sum.Owner as Workspace<T>;
        Work.Restart(default);
        arrays.Clear();
        foreach (Cells<TSweep> source in sum.Arrays)
        {
            arrays.Add(source.IsNull ? default : Work.Reserve(source.Length));
            Span<T> copy = arrays[^1].Span;
            ReadOnlySpan<TSweep> values = source.Span;
            for (int i = 0; i < copy.Length; i++)
                copy[i] = Spread(values[i]);
        }
        for (int jagged = 0; jagged < sum.Rows.Count; jagged++)
        {
            (int start, int length) = sum.Rows[jagged];
            if (jagged == rows.Count)
                rows.Add(null);
            if ((rows[jagged]?.Length ?? -1) != length)
                rows[jagged] = length < 0 ? null : new Cells<T>[length];
            arrays.CopyTo(start, rows[jagged] ?? [], 0, Math.Max(0, length));
        }
        (afterShared, total) = (Work.Here, T.Zero);
    }

    internal void Start(int first, int rounds)
    {
        (First, count, IsComplete) = (first, rounds, false);
        Work.Restart(afterShared);
    }

    /// <summary>Adds the adjoints of the shared arrays to some slopes, and gives the sum.</summary>
    internal TSweep Collect<TSweep>(Span<TSweep> slopes) where TSweep : IFloatingPointIeee754<TSweep>
    {
        foreach (Cells<T> array in arrays)
        {
            ReadOnlySpan<T> adjoints = array.Adjoints;
            for (int i = 0; i < adjoints.Length; i++)
                slopes[i] += SumOfLanes<TSweep>(adjoints[i]);
            slopes = slopes[adjoints.Length..];
        }
        return SumOfLanes<TSweep>(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Spread<TSweep>(TSweep value) =>
        typeof(T) == typeof(TSweep) ? (T)(object)value!
        : typeof(T) == typeof(Wide) ? (T)(object)Wide.Of(value)
        : (T)(object)new WideDual(Unsafe.BitCast<TSweep, Dual<double>>(value).Value, Unsafe.BitCast<TSweep, Dual<double>>(value).Tangent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TSweep SumOfLanes<TSweep>(T lanes) =>
        typeof(T) == typeof(TSweep) ? (TSweep)(object)lanes
        : typeof(T) == typeof(Wide) ? Op.ValuesOf(lanes).Total<TSweep>()
        : (TSweep)(object)new Dual<double>(Op.ValuesOf(lanes).Total<double>(), Op.TangentsOf(lanes).Total<double>());
}
