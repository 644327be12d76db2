using System.Diagnostics;
using System.Numerics.Tensors;
using AdGen.Elementary;

namespace AdGen;

/// <summary>What <see cref="AdVector"/> and <see cref="AdMatrix"/> share: elements in a flat array, and reductions over them.</summary>
/// <typeparam name="TSelf">The array type.</typeparam>
/// <typeparam name="TPlain">Its plain counterpart.</typeparam>
[DebuggerTypeProxy(typeof(ArrayDebugView<,>))]
public abstract class AdArray<TSelf, TPlain> : OverloadedType<TPlain>, IAdArray<TSelf>
    where TSelf : AdArray<TSelf, TPlain>
    where TPlain : notnull
{
    private volatile ElementWrites? writes;
    private Lock? startGate;
    private bool wasMergedForRead;

    private protected AdArray(double[] flat)
        : base(flat, flat.Length)
    {
    }

    /// <inheritdoc/>
    public override bool IsConstant => writes?.IsConstant ?? base.IsConstant;

    /// <summary>The current values. Nobody may change them.</summary>
    internal ReadOnlySpan<double> Elements => writes?.Values ?? (double[])base.Snapshot;

    internal override bool IsArray => true;

    internal override object Snapshot => Flushed().SettledSnapshot;

    internal override BlockVariable? Variable => Flushed().SettledVariable;

    private object SettledSnapshot => base.Snapshot;

    private BlockVariable? SettledVariable => base.Variable;

    /// <summary>The sum of the elements.</summary>
    public AdScalar Sum() => SumBlock.Apply(this);

    /// <summary>The mean of the elements.</summary>
    public AdScalar Mean() => NotEmpty().Sum() / Size;

    /// <summary>The product of the elements.</summary>
    public AdScalar Product() => ReductionBlock<Reductions.Product>.Apply(this);

    /// <summary>The smallest element. At a tie the first gets the derivative.</summary>
    public AdScalar Min() => ReductionBlock<Reductions.Extreme<Min>>.Apply(NotEmpty());

    /// <summary>The largest element. At a tie the first gets the derivative.</summary>
    public AdScalar Max() => ReductionBlock<Reductions.Extreme<Max>>.Apply(NotEmpty());

    /// <summary>The square root of the sum of the squared elements. Its slope at zero is zero.</summary>
    public AdScalar Norm() => ReductionBlock<Reductions.Norm>.Apply(this);

    /// <summary>An array with the same elements, which writes to this one do not reach. It takes no time and records nothing.</summary>
    public TSelf Copy()
    {
        TSelf copy = Shaped((double[])Snapshot);
        copy.Become(Snapshot, Variable);
        return copy;
    }

    /// <summary>The same values with no derivative. Unlike <see cref="OverloadedType{T}.Value"/>, they follow a replay.</summary>
    public TSelf Detach() => Map<Step<Detach>>((TSelf)this, 0.0);

    static TSelf IElementwise<TSelf>.Apply<TRule>(TSelf a, TSelf b) => Map<TRule>(a, b);

    static TSelf IElementwise<TSelf>.Apply<TRule>(TSelf a, double b) => Map<TRule>(a, b);

    static TSelf IAdArray<TSelf>.Apply<TRule>(TSelf a, AdScalar b) => Map<TRule>(a, b);

    static TSelf IAdArray<TSelf>.Apply<TRule>(AdScalar a, TSelf b) => Map<TRule>(a, b);

    internal override TPlain Peek() => Restore(writes?.Values ?? SettledSnapshot);

    internal override double[] Flatten(object checkpoint) => (double[])checkpoint;

    internal override object Unflatten(object like, double[] flat) => flat;

    internal override double InnerProductAt(object checkpoint, ReadOnlySpan<double> a, ReadOnlySpan<double> b) => a.IsEmpty ? 0 : TensorPrimitives.Dot(a, b);

    internal override void RieszMapAt(object checkpoint, Span<double> derivative)
    {
    }

    internal override void Become(object checkpoint, BlockVariable? version)
    {
        base.Become(checkpoint, version);
        (wasMergedForRead, writes) = (false, null);
    }

    private protected static TSelf Map<TRule>(TSelf a, TSelf b) where TRule : IRule
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        return a.HasShapeOf(b)
            ? ElementwiseBlock<TRule>.Apply(new Operand(a), new Operand(b), a.Shaped(Uninitialized(a.Size)))
            : throw new ArgumentException($"An elementwise operation needs arrays of one shape, but these have {a.Shape} and {b.Shape} elements.");
    }

    private protected static TSelf Map<TRule>(TSelf a, AdScalar b) where TRule : IRule
    {
        ArgumentNullException.ThrowIfNull(a);
        return ElementwiseBlock<TRule>.Apply(new Operand(a), new Operand(b), a.Shaped(Uninitialized(a.Size)));
    }

    private protected static TSelf Map<TRule>(AdScalar a, TSelf b) where TRule : IRule
    {
        ArgumentNullException.ThrowIfNull(b);
        return ElementwiseBlock<TRule>.Apply(new Operand(a), new Operand(b), b.Shaped(Uninitialized(b.Size)));
    }

    private protected static double[] Uninitialized(int length) => GC.AllocateUninitializedArray<double>(length);

    private protected static double[] CopyOf(ReadOnlySpan<double> values)
    {
        double[] copy = Uninitialized(values.Length);
        values.CopyTo(copy);
        return copy;
    }

    private protected static void CheckRange(int start, int length, int size, string what)
    {
        if (start < 0 || length < 0 || length > size - start)
            throw new ArgumentOutOfRangeException(nameof(start), $"{length} {what} from index {start} were asked for, but there are {size}.");
    }

    private protected abstract string Shape { get; }

    private protected abstract bool HasShapeOf(TSelf other);

    /// <summary>A constant of this shape that keeps the given array.</summary>
    private protected abstract TSelf Shaped(double[] flat);

    private protected AdScalar GetElement(int index)
    {
        if (writes is { } pending)
        {
            lock (pending.Gate)
            {
                if (writes == pending && !pending.ShouldMergeForRead())
                    return pending.Get(index);
                Merge(pending, isForRead: true);
            }
            return GetElement(index);
        }
        return ElementWrites.Read(SettledVariable, ((double[])SettledSnapshot)[index], index);
    }

    private protected void SetElement(int index, AdScalar value)
    {
        while (true)
        {
            ElementWrites pending = writes ?? StartWrites();
            lock (pending.Gate)
            {
                if (writes != pending)
                    continue;
                pending.Set(index, value);
                return;
            }
        }
    }

    /// <summary>Evenly spaced elements. A few are read one by one, because merging pending writes takes as long as the whole array.</summary>
    private protected AdVector Line(int start, int length, int step) => writes is not null && length < Size / 8
        ? [.. Enumerable.Range(0, length).Select(i => GetElement(start + i * step))]
        : GatherBlock.Apply(this, GatherBlock.Layout.Run(start, length, step), AdVector.Wrap, "Slice");

    private ElementWrites StartWrites()
    {
        // Under a lock, or a slow thread could start from values that others have since written and merged.
        lock (LazyInitializer.EnsureInitialized(ref startGate, () => new Lock()))
            return writes ??= new ElementWrites(CopyOf((double[])SettledSnapshot), SettledVariable, wasMergedForRead ? Size : 0);
    }

    private AdArray<TSelf, TPlain> Flushed()
    {
        if (writes is { } pending)
        {
            lock (pending.Gate)
                Merge(pending, isForRead: false);
        }
        return this;
    }

    private void Merge(ElementWrites pending, bool isForRead)
    {
        if (writes != pending)
            return;
        BlockVariable? merged = pending.Merge(Shaped(pending.Values));
        base.Become(pending.Values, merged);
        (wasMergedForRead, writes) = (isForRead, null);
    }

    private AdArray<TSelf, TPlain> NotEmpty() => Size > 0 ? this : throw new InvalidOperationException("The array has no elements.");
}
