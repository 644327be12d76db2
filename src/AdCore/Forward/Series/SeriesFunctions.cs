using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>
/// Applies a rule to series. Beyond arithmetic there is one recurrence for all: since dy = slope · da, the terms of y of
/// degree d are the sum over p of (p / d) · (those of a of degree p) · (those of the slope of degree d - p).
/// </summary>
internal static class SeriesFunctions<TRule> where TRule : IRule
{
    // A slope that reads the result can only be had a degree at a time. NaN in the result shows whether it does.
    private static readonly bool ANeedsResult = double.IsNaN(TRule.SlopeA(1.5, 2, double.NaN)) && !double.IsNaN(TRule.SlopeA(1.5, 2, 1.0));
    private static readonly bool BNeedsResult = double.IsNaN(TRule.SlopeB(1.5, 2, double.NaN)) && !double.IsNaN(TRule.SlopeB(1.5, 2, 1.0));

    public static Taylor Apply(SeriesShape shape, Taylor a, Taylor b)
    {
        if ((typeof(TRule) == typeof(Pow) ? SeriesPowers.Pow(shape, a, b) : typeof(TRule) == typeof(Zeta) ? SeriesPowers.Zeta(a, b) : null) is { } power)
            return power;
        double[] y = new double[shape.Length];
        bool isProduct = typeof(TRule) == typeof(Multiply) || typeof(TRule) == typeof(ChainProduct);
        if (isProduct && a.Shape is not null && b.Shape is not null)
            Multiply(shape, a.Coefficients, b.Coefficients, y);
        SetValues(a, b, y.AsSpan(0, shape.Points));
        if (Rules.IsSum<TRule>() || (isProduct && (a.Shape is null || b.Shape is null)) || (typeof(TRule) == typeof(Divide) && b.Shape is null))
            AddLinear(shape, a, b, y);
        else if (typeof(TRule) == typeof(Divide))
            Divide(shape, a, b.Coefficients, y);
        else if (!isProduct && shape.Order > 0)
            Integrate(shape, a, b, y);
        return new Taylor(shape, y);
    }

    private static void SetValues(Taylor a, Taylor b, Span<double> y)
    {
        for (int point = 0; point < y.Length; point++)
            y[point] = TRule.Value(a.ValueAt(point), b.ValueAt(point));
    }

    /// <summary>For the cases in which the slope for each series is the same number everywhere.</summary>
    private static void AddLinear(SeriesShape shape, Taylor a, Taylor b, Span<double> y)
    {
        if (a.Shape is not null)
            ChainKernels.AddScaled(TRule.SlopeA(0, b.ValueAt(0), 0.0), a.Coefficients[shape.Points..], y[shape.Points..]);
        if (b.Shape is not null)
            ChainKernels.AddScaled(TRule.SlopeB(a.ValueAt(0), 0, 0.0), b.Coefficients[shape.Points..], y[shape.Points..]);
    }

    private static void Multiply(SeriesShape shape, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> y)
    {
        SeriesProducts<Multiply>.AddProduct(shape, a, b, y);
        if (!TensorPrimitives.IsNaNAny<double>(y))
            return;
        y.Clear();
        SeriesProducts<ChainProduct>.AddProduct(shape, a, b, y);
    }

    /// <summary>Solves y b = a for one degree after another.</summary>
    private static void Divide(SeriesShape shape, Taylor a, ReadOnlySpan<double> b, Span<double> y)
    {
        if (a.Shape is not null)
            a.Coefficients[shape.Points..].CopyTo(y[shape.Points..]);
        for (int degree = 1; degree <= shape.Order; degree++)
        {
            for (int p = 1; p <= degree; p++)
                SeriesProducts<ChainProduct>.AddDegrees(shape, -1, b, p, y, degree - p, y);
            Span<double> terms = y[shape.RangeOf(degree)];
            for (int start = 0; start < terms.Length; start += shape.Points)
            {
                for (int point = 0; point < shape.Points; point++)
                {
                    ref double term = ref terms[start + point];
                    term = term == 0 || double.IsInfinity(b[point]) ? 0 : term / b[point];
                }
            }
        }
    }

    private static void Integrate(SeriesShape shape, Taylor a, Taylor b, double[] y)
    {
        // The slope of a sine is a cosine of one order less, and so on down.
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var result = new Taylor(shape, y);
        Taylor slopeA = default, slopeB = default;
        for (int degree = 1; degree <= shape.Order; degree++)
        {
            if (a.Shape is not null && (degree == 1 || ANeedsResult))
                slopeA = SlopeOf(ofA: true, ANeedsResult ? degree - 1 : shape.Order - 1);
            if (b.Shape is not null && (degree == 1 || BNeedsResult))
                slopeB = SlopeOf(ofA: false, BNeedsResult ? degree - 1 : shape.Order - 1);
            AddDegree(shape, degree, a, slopeA, y);
            AddDegree(shape, degree, b, slopeB, y);
        }

        Taylor SlopeOf(bool ofA, int order)
        {
            SeriesShape lower = shape with { Order = order };
            return ofA ? TRule.SlopeA(a.View(lower), b.View(lower), result.View(lower)) : TRule.SlopeB(a.View(lower), b.View(lower), result.View(lower));
        }
    }

    private static void AddDegree(SeriesShape shape, int degree, Taylor operand, Taylor slope, Span<double> y)
    {
        if (operand.Shape is null)
            return;
        ReadOnlySpan<double> terms = operand.Coefficients;
        if (slope.Shape is null)
        {
            ChainKernels.AddScaled(slope.Value, terms[shape.RangeOf(degree)], y[shape.RangeOf(degree)]);
            return;
        }
        ReadOnlySpan<double> slopes = slope.Coefficients;
        for (int p = 1; p <= degree; p++)
            SeriesProducts<ChainProduct>.AddDegrees(shape, (double)p / degree, terms, p, slopes, degree - p, y);
    }
}
