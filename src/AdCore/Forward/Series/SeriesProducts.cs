using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>
/// The Leibniz rule on coefficient arrays that are laid out coefficient by point. <typeparamref name="TTimes"/> is the
/// plain product, or the chain rule's in which zero wins.
/// </summary>
internal static class SeriesProducts<TTimes> where TTimes : IRule
{
    /// <summary>c += a b. A pair of monomials and its mirror image land on the same coefficient, so they go together.</summary>
    public static void AddProduct(SeriesShape shape, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c)
    {
        (Monomials tables, int points) = (shape.Tables, shape.Points);
        int[][] rows = tables.Rows;
        for (int degree = 0; 2 * degree <= shape.Order; degree++)
        {
            for (int i = tables.Start(degree), end = tables.Start(shape.Order - degree + 1); i < tables.Start(degree + 1); i++)
            {
                ReadOnlySpan<int> targets = rows[i].AsSpan(i - tables.Start(degree), end - i);
                ReadOnlySpan<double> ai = a.Slice(i * points, points), bi = b.Slice(i * points, points);
                AddScaled(1, ai, bi, c.Slice(targets[0] * points, points));
                if (points == 1)
                    AddMirroredRow(ai[0], bi[0], a[(i + 1)..end], b[(i + 1)..end], targets[1..], c);
                else
                    AddMirroredRows(ai, bi, a[((i + 1) * points)..(end * points)], b[((i + 1) * points)..(end * points)], targets[1..], c);
            }
        }
    }

    /// <summary>c += factor · (the terms of a of degree p) · (those of b of degree q).</summary>
    public static void AddDegrees(SeriesShape shape, double factor, ReadOnlySpan<double> a, int p, ReadOnlySpan<double> b, int q, Span<double> c)
    {
        if (shape is { Variables: 1, Points: 1 })
        {
            c[p + q] += factor * TTimes.Value(a[p], b[q]);
            return;
        }
        if (p > q)
        {
            AddDegrees(shape, factor, b, q, a, p, c);
            return;
        }
        (Monomials tables, int points, int first) = (shape.Tables, shape.Points, shape.Tables.Start(q));
        for (int i = tables.Start(p); i < tables.Start(p + 1); i++)
        {
            ReadOnlySpan<int> targets = tables.Rows[i].AsSpan(first - tables.Start(p), tables.Start(q + 1) - first);
            if (points == 1)
            {
                for (int j = 0; j < targets.Length && a[i] != 0; j++)
                    c[targets[j]] += factor * TTimes.Value(a[i], b[first + j]);
                continue;
            }
            for (int j = 0; j < targets.Length; j++)
                AddScaled(factor, a.Slice(i * points, points), b.Slice((first + j) * points, points), c.Slice(targets[j] * points, points));
        }
    }

    private static void AddMirroredRow(double ai, double bi, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<int> targets, Span<double> c)
    {
        a = a[..targets.Length];
        b = b[..targets.Length];
        for (int j = 0; j < targets.Length; j++)
            c[targets[j]] += TTimes.Value(ai, b[j]) + TTimes.Value(bi, a[j]);
    }

    private static void AddMirroredRows(ReadOnlySpan<double> ai, ReadOnlySpan<double> bi, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<int> targets, Span<double> c)
    {
        // Two vectors of points at a time, with the row's own coefficients in registers.
        int points = ai.Length, lanes = Lanes.Count, k = 0;
        for (; k <= points - 2 * lanes; k += 2 * lanes)
        {
            Vector<double> a0 = Load(ai, k), a1 = Load(ai, k + lanes), b0 = Load(bi, k), b1 = Load(bi, k + lanes);
            for (int j = 0, from = k; j < targets.Length; j++, from += points)
            {
                int to = targets[j] * points + k;
                Store(AddTimes(AddTimes(Load(c, to), a0, Load(b, from)), b0, Load(a, from)), c, to);
                Store(AddTimes(AddTimes(Load(c, to + lanes), a1, Load(b, from + lanes)), b1, Load(a, from + lanes)), c, to + lanes);
            }
        }
        for (; k < points; k++)
        {
            for (int j = 0; j < targets.Length; j++)
                c[targets[j] * points + k] += TTimes.Value(ai[k], b[j * points + k]) + TTimes.Value(bi[k], a[j * points + k]);
        }
    }

    private static void AddScaled(double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sum)
    {
        int k = 0;
        for (; k <= sum.Length - Lanes.Count; k += Lanes.Count)
            Store(Load(sum, k) + factor * Times(Load(a, k), Load(b, k)), sum, k);
        for (; k < sum.Length; k++)
            sum[k] += factor * TTimes.Value(a[k], b[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ReadOnlySpan<double> values, int index) => Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> vector, Span<double> values, int index) => vector.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> AddTimes(Vector<double> sum, Vector<double> a, Vector<double> b) =>
        typeof(TTimes) == typeof(Multiply) ? Vector.MultiplyAddEstimate(a, b, sum) : sum + Times(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Times(Vector<double> a, Vector<double> b) => Lanes.Apply<TTimes>(new Lanes(a), new Lanes(b)).Values;
}
