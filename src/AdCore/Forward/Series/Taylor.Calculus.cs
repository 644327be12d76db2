using System.Numerics.Tensors;
using AdGen.Elementary;

namespace AdGen.Forward;

public readonly partial struct Taylor
{
    /// <summary>The series at one point of a batch.</summary>
    public Taylor AtPoint(int point)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(point);
        if (Shape is not { } shape)
            return this;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(point, shape.Points);
        return new(shape with { Points = 1 }, TiledBatch.Cut(Coefficients, shape, point, 1));
    }

    /// <summary>The series without its terms above the given order.</summary>
    public Taylor Truncate(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        return Shape is not { } shape ? this
            : order <= shape.Order ? View(shape with { Order = order })
            : throw new ArgumentOutOfRangeException(nameof(order), $"A series of order {shape.Order} says nothing of its terms of order {order}.");
    }

    /// <summary>The series of the partial derivative with respect to one variable. Its order is one less.</summary>
    public Taylor Differentiate(int variable)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(variable);
        if (Shape is not { } shape)
            return 0;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(variable, shape.Variables);
        if (shape.Order == 0)
            throw new InvalidOperationException("A series of order 0 says nothing of its derivative.");
        SeriesShape lower = shape with { Order = shape.Order - 1 };
        (Monomials tables, int points) = (shape.Tables, shape.Points);
        (double[] result, int[] exponents) = (new double[lower.Length], new int[lower.Coefficients]);
        for (int m = 0; m < exponents.Length; m++)
        {
            exponents[m] = m == 0 ? 0 : exponents[tables.Parent[m]] + (tables.Last[m] == variable ? 1 : 0);
            TensorPrimitives.Multiply(Coefficients.Slice(tables.Successor(m, variable) * points, points), exponents[m] + 1, result.AsSpan(m * points, points));
        }
        return new(lower, result);
    }

    /// <summary>The polynomial at the given displacement from the point of expansion.</summary>
    public double Evaluate(params ReadOnlySpan<double> displacement) => Single(EvaluateEach(displacement));

    /// <summary>The polynomial of each point of a batch, at the given displacement from that point.</summary>
    public double[] EvaluateEach(params ReadOnlySpan<double> displacement)
    {
        if (Shape is not { } shape)
            return [Value];
        Errors.RequireLength(shape.Variables, displacement.Length, "the series has", nameof(displacement));
        // Horner's scheme on the tree of monomials, whose children come after their parents.
        Span<double> sums = [.. Coefficients];
        for (int m = shape.Coefficients - 1; m > 0; m--)
            ChainKernels.AddScaled(displacement[shape.Tables.Last[m]], sums.Slice(m * shape.Points, shape.Points), sums.Slice(shape.Tables.Parent[m] * shape.Points, shape.Points));
        return [.. sums[..shape.Points]];
    }

    /// <summary>The series of this function of other functions, to the lower of the two orders.</summary>
    /// <param name="inner">A series for each variable. Their values must be the point at which this one was expanded.</param>
    public Taylor Compose(params ReadOnlySpan<Taylor> inner)
    {
        if (Shape is not { } outer)
            return this;
        Errors.RequireLength(outer.Variables, inner.Length, "the series has", "list of inner series");
        if (inner.ToArray().Aggregate((SeriesShape?)null, (common, series) => SeriesShape.Common(common, series.Shape)) is not { } shape)
            return Value;
        if (shape.Points != outer.Points)
            throw new ArgumentException($"A series {outer} cannot be composed with ones {shape}.", nameof(inner));
        shape = shape with { Order = Math.Min(shape.Order, outer.Order) };
        Taylor[] steps = [.. inner.ToArray().Select(series => series.Shape is null ? 0 : WithoutValue(series.View(shape)))];
        return Horner(0, shape, steps);
    }

    private static Taylor WithoutValue(Taylor series) => new(series.Shape, (double[])[.. new double[series.PointCount], .. series.Coefficients[series.PointCount..]]);

    /// <summary>The sum of the terms that a monomial divides, divided by it. The shape has the order that is still needed of that.</summary>
    private Taylor Horner(int monomial, SeriesShape shape, Taylor[] steps)
    {
        Taylor sum = Make(shape, Coefficients.Slice(monomial * shape.Points, shape.Points), null);
        for (int variable = Shape!.Tables.Last[monomial]; variable < steps.Length && shape.Order > 0; variable++)
        {
            // The step has no constant term, so the top degree of the other factor does not matter.
            double[] factor = new double[shape.Length];
            Horner(Shape.Tables.Child(monomial, variable), shape with { Order = shape.Order - 1 }, steps).Coefficients.CopyTo(factor);
            sum += Apply<ChainProduct>(steps[variable].View(shape), new Taylor(shape, factor));
        }
        return sum;
    }
}
