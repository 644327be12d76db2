using System.Numerics;
using System.Numerics.Tensors;
using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen;

/// <summary>Products over spans in which, as everywhere in the chain rule, zero times an infinity or NaN is zero.</summary>
internal static class ChainKernels
{
    public static bool IsZero(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (value != 0)
                return false;
        }
        return true;
    }

    /// <summary>The change of weight · slope along the tangents.</summary>
    public static double SecondOrder(Dual<double> weight, Dual<double> slope) =>
        ChainProduct.Value(weight.Tangent, slope.Value) + ChainProduct.Value(weight.Value, slope.Tangent);

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = a.IsEmpty ? 0 : TensorPrimitives.Dot(a, b);
        if (!double.IsNaN(sum))
            return sum;
        sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += ChainProduct.Value(a[i], b[i]);
        return sum;
    }

    /// <summary>total += factor · values.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> values, Span<double> total)
    {
        if (factor == 0)
            return;
        int i = 0;
        for (; i <= values.Length - Lanes.Count; i += Lanes.Count)
        {
            Lanes product = Lanes.Apply<ChainProduct>(factor, new Lanes(new Vector<double>(values[i..])));
            (product.Values + new Vector<double>(total[i..])).CopyTo(total[i..]);
        }
        for (; i < values.Length; i++)
            total[i] += ChainProduct.Value(factor, values[i]);
    }
}
