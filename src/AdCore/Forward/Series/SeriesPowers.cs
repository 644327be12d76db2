using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>
/// Powers and sums of powers. Their rules lead from each power to the next lower one, which is right at zero but loses
/// digits at high orders, so elsewhere they take these ways.
/// </summary>
internal static class SeriesPowers
{
    private const double SmoothZeta = 30;

    /// <summary>Null where the rule must serve.</summary>
    public static Taylor? Pow(SeriesShape shape, Taylor a, Taylor b)
    {
        if (a.Shape is null)
            return null;
        if (b.Shape is not null)
            return a.Values.ToArray().All(value => value > 0 && double.IsFinite(value)) ? WithValues(Math.Exp(b * Math.Log(a)), a, b) : default(Taylor?);
        double exponent = b.Value;
        if (exponent is >= 0 and <= int.MaxValue && exponent == Math.Floor(exponent))
            return exponent == 0 ? Taylor.Constant(shape, 1) : exponent == 1 ? a : WithValues(ByProducts(a, (int)exponent), a, b);
        return a.Values.ToArray().All(value => value != 0 && double.IsFinite(value)) ? ByRecurrence(shape, a, exponent) : default(Taylor?);
    }

    /// <summary>Takes off the first terms, whose poles are near. Null if there are none, or too many.</summary>
    public static Taylor? Zeta(Taylor a, Taylor s)
    {
        double lowest = a.Values.ToArray().Min();
        if (a.Shape is null || !(lowest is < SmoothZeta and > -1000))
            return null;
        int terms = (int)(SmoothZeta - lowest) + 1;
        return Enumerable.Range(0, terms).Reverse().Aggregate(Rules.Apply<Zeta, Taylor>(a + terms, s), (sum, k) => sum + Math.Pow(a + k, -s));
    }

    private static Taylor ByProducts(Taylor a, int exponent) =>
        exponent == 1 ? a : exponent % 2 == 0 ? ByProducts(a * a, exponent / 2) : a * ByProducts(a, exponent - 1);

    // From a dy = b y da, a degree at a time.
    private static Taylor ByRecurrence(SeriesShape shape, Taylor a, double exponent)
    {
        ReadOnlySpan<double> relative = (a / Taylor.Make(shape, a.Values, null)).Coefficients;
        double[] y = new double[shape.Length];
        for (int point = 0; point < shape.Points; point++)
            y[point] = Math.Pow(a.ValueAt(point), exponent);
        for (int degree = 1; degree <= shape.Order; degree++)
        {
            for (int p = 1; p <= degree; p++)
                SeriesProducts<ChainProduct>.AddDegrees(shape, (exponent * p - (degree - p)) / degree, relative, p, y, degree - p, y);
        }
        return new Taylor(shape, y);
    }

    /// <summary>The same values, to the last bit, as every other mode gives.</summary>
    private static Taylor WithValues(Taylor power, Taylor a, Taylor b)
    {
        double[] y = [.. power.Coefficients];
        for (int point = 0; point < power.PointCount; point++)
            y[point] = Elementary.Pow.Value(a.ValueAt(point), b.ValueAt(point));
        return new Taylor(power.Shape, y);
    }
}
