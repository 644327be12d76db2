using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdGen.Elementary;

namespace AdGen;

/// <summary>
/// A rule over whole spans, a hardware vector at a time. A span of one element stands for that value everywhere.
/// The last, partial vector is padded and takes the same path, so an element's result does not depend on its position.
/// </summary>
internal static class ElementwiseKernels<TRule> where TRule : IRule
{
    public static void Values(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> y)
    {
        Reader left = new(a), right = new(b);
        int i = 0;
        for (; i <= y.Length - Lanes.Count; i += Lanes.Count)
            Lanes.Apply<TRule>(left[i], right[i]).Values.StoreUnsafe(ref y[i]);
        if (i < y.Length)
            StoreTail(Lanes.Apply<TRule>(left.Tail(i), right.Tail(i)).Values, y[i..]);
    }

    /// <summary>total += weights · slopes, summed if the total is one scalar. A new total holds garbage, and is overwritten.</summary>
    public static void AddWeightedSlopes(
        bool ofA, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Span<double> total, bool isNew)
    {
        // Memory sets the pace of sums and products, so they do not read what their slopes leave out.
        bool isSum = Rules.IsSum<TRule>(), isProduct = typeof(TRule) == typeof(Multiply);
        Reader left = new(isSum || (isProduct && ofA) ? [0] : a), right = new(isSum || (isProduct && !ofA) ? [0] : b);
        Reader result = new(isSum || isProduct ? [0] : y), weight = new(weights), before = new(isNew ? [0] : total);
        bool reduces = total.Length != y.Length;
        Vector<double> sum = default;
        int i = 0;
        for (; i <= y.Length - Lanes.Count; i += Lanes.Count)
        {
            Vector<double> term = Term(ofA, left[i], right[i], result[i], weight[i]);
            if (reduces)
                sum += term;
            else
                (before[i].Values + term).StoreUnsafe(ref total[i]);
        }
        if (i < y.Length)
        {
            Vector<double> term = Term(ofA, left.Tail(i), right.Tail(i), result.Tail(i), weight.Tail(i));
            if (reduces)
                sum += term;
            else
                StoreTail(before.Tail(i).Values + term, total[i..]);
        }
        if (reduces)
            total[0] += Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Term(bool ofA, Lanes a, Lanes b, Lanes y, Lanes weight) =>
        (ofA ? Rules.Chain(weight, TRule.SlopeA(a, b, y)) : Rules.TimesSlopeB<TRule, Lanes>(weight, a, b, y)).Values;

    private static void StoreTail(Vector<double> values, Span<double> tail)
    {
        for (int lane = 0; lane < tail.Length; lane++)
            tail[lane] = values[lane];
    }

    private readonly ref struct Reader(ReadOnlySpan<double> values)
    {
        private readonly ReadOnlySpan<double> values = values;

        /// <summary>A whole vector must remain from the index on.</summary>
        public Lanes this[int index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => values.Length == 1 ? values[0] : new Lanes(Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index));
        }

        /// <summary>Pads with zeros, so that a padded weight adds nothing to a sum.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Tail(int index) => values.Length == 1 ? values[0] : Padded(values[index..]);

        private static Lanes Padded(ReadOnlySpan<double> tail)
        {
            Span<double> padded = stackalloc double[Lanes.Count];
            tail.CopyTo(padded);
            return new Lanes(new Vector<double>(padded));
        }
    }
}
