namespace AdGen.Elementary;

/// <summary>ζ(s, x), the sum of (x + k)⁻ˢ over k ≥ 0, for integers s ≥ 2. MathNet has no polygamma functions.</summary>
internal static class HurwitzZeta
{
    // B₂ₖ / (2k)! for k = 1, 2, …
    private static ReadOnlySpan<double> Bernoulli =>
        [1.0 / 12, -1.0 / 720, 1.0 / 30240, -1.0 / 1209600, 1.0 / 47900160, -691.0 / 1307674368000, 1.0 / 74724249600, -3617.0 / 10670622842880000];

    public static double Value(int s, double x)
    {
        if (x > 0)
            return OfPositive(s, x);
        if (!double.IsFinite(x) || x == Math.Floor(x))
            return double.NaN;
        // The negative terms, mirrored, are the start of another such sum.
        double fraction = x - Math.Floor(x);
        return OfPositive(s, fraction) + (s % 2 == 0 ? 1 : -1) * (OfPositive(s, Math.Ceiling(x) - x) - OfPositive(s, 1 - x));
    }

    // Adds terms until the Euler–Maclaurin series for the rest converges fast, or the rest no longer matters.
    private static double OfPositive(int s, double x)
    {
        double sum = 0;
        for (; x < 12 + 2 * s; x++)
        {
            double term = Math.Pow(x, -s);
            sum += term;
            if (term * x < 1e-18 * sum)
                return sum;
        }
        double rest = 1.0 / (s - 1) + 0.5 / x, factor = s / (x * x);
        for (int k = 0; k < Bernoulli.Length; k++)
        {
            rest += Bernoulli[k] * factor;
            factor *= (s + 2.0 * k + 1) * (s + 2 * k + 2) / (x * x);
        }
        return sum + rest * Math.Pow(x, 1 - s);
    }
}
