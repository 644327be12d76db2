namespace AdGen.Solvers;

/// <summary>Gets a checked answer from a solver that cannot be trusted.</summary>
internal static class Refinement
{
    /// <summary>Corrects the answer for as long as that helps.</summary>
    /// <param name="b">The right side.</param>
    /// <param name="approximate">The solver.</param>
    /// <param name="multiply">The product with the matrix.</param>
    /// <param name="worstResidual">The fraction of the right side that may be left, beside rounding error.</param>
    /// <returns>Null if more is left.</returns>
    public static double[]? Solve(double[] b, Func<double[], double[]> approximate, Func<double[], double[]> multiply, double worstResidual)
    {
        (double[] x, double[] residual, double scale) = (new double[b.Length], b, Largest(b));
        for (double before = double.PositiveInfinity, left = scale; left > 1e-12 * scale && left < before / 2; (before, left) = (left, Largest(residual)))
        {
            x = Flat.Plus(x, 1, approximate(residual));
            residual = Flat.Plus(b, -1, multiply(x));
        }
        // The residual of a huge answer can be zero by accident, which shows once its terms are kept from cancelling.
        double rounding = 1e-14 * Largest(RowSizes.RoughlyAt(x, multiply));
        return Largest(residual) <= Math.Max(worstResidual * scale, Math.Min(rounding, 1e-6 * scale)) && rounding <= scale / 100 ? x : null;
    }

    private static double Largest(double[] values) => values.Aggregate(0.0, (largest, value) => Math.Max(largest, Math.Abs(value)));
}
