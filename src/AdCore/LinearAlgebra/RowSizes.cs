namespace AdGen.Solvers;

/// <summary>Estimates from products alone how large the terms of each row are.</summary>
internal static class RowSizes
{
    /// <summary>The spread among rows at which one norm still speaks for them all.</summary>
    public const double HarmlessSpread = 64;

    private const int Probes = 4;

    public static double[] Of(Func<double[], double[]> multiply, int size) => At([.. Enumerable.Repeat(1.0, size)], multiply);

    /// <summary>The terms of a product with <paramref name="x"/>. Random factors keep them from cancelling.</summary>
    public static double[] At(double[] x, Func<double[], double[]> multiply)
    {
        (double[] sizes, var random) = (new double[x.Length], new Random(0));
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] product = multiply(Array.ConvertAll(x, element => (2 * random.Next(2) - 1) * (0.5 + random.NextDouble()) * element));
            for (int row = 0; row < sizes.Length; row++)
                sizes[row] = Math.Max(sizes[row], Math.Abs(product[row]));
        }
        return sizes;
    }

    /// <summary>The same from one product, with signs. A single row may still cancel, so it serves only for a norm.</summary>
    public static double[] RoughlyAt(double[] x, Func<double[], double[]> multiply)
    {
        var random = new Random(0);
        return multiply(Array.ConvertAll(x, element => (2 * random.NextDouble() - 1) * element));
    }

    /// <summary>Whether the rows differ enough to matter, and each has a size to be scaled by.</summary>
    public static bool AreUneven(double[] sizes) => sizes.Length > 0 && Array.TrueForAll(sizes, double.IsNormal) && sizes.Max() > HarmlessSpread * sizes.Min();
}
