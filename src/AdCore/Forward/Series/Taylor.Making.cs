namespace AdGen.Forward;

public readonly partial struct Taylor
{
    /// <summary>One of several variables.</summary>
    /// <param name="value">Its value.</param>
    /// <param name="index">Which variable it is, from 0.</param>
    /// <param name="order">The highest degree to keep.</param>
    /// <param name="variableCount">The number of variables.</param>
    public static Taylor Variable(double value, int index, int order, int variableCount) => Variable([value], index, order, variableCount);

    /// <summary>One of several variables, with a value for each point of a batch.</summary>
    public static Taylor Variable(ReadOnlySpan<double> values, int index, int order, int variableCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, variableCount);
        return Make(SeriesShape.Of(variableCount, order, values.Length), values, index);
    }

    /// <summary>A variable for each of the values.</summary>
    public static Taylor[] Variables(ReadOnlySpan<double> values, int order) => Batch([.. values.ToArray().Select(value => new[] { value })], order);

    /// <summary>A variable for each array, which holds its value at each point of a batch.</summary>
    public static Taylor[] Batch(ReadOnlySpan<double[]> valuesByVariable, int order)
    {
        double[][] rows = [.. valuesByVariable];
        int points = rows is [{ } first, ..] ? first.Length : 1;
        foreach (double[] row in rows)
            Errors.RequireLength(points, (row ?? throw new ArgumentNullException(nameof(valuesByVariable))).Length, "the first has", "array of a variable");
        var shape = SeriesShape.Of(rows.Length, order, points);
        if ((long)shape.Length * rows.Length > MaxBatchCoefficients)
            throw new ArgumentOutOfRangeException(nameof(order), $"{rows.Length} variables of {shape.Length} coefficients each are more than the limit of {MaxBatchCoefficients} in all.");
        return [.. rows.Select((row, index) => Make(shape, row, index))];
    }

    /// <summary>A constant with a shape, so that all its coefficients can be read.</summary>
    public static Taylor Constant(double value, int order, int variableCount) => Constant([value], order, variableCount);

    /// <summary>A constant with a value for each point of a batch.</summary>
    public static Taylor Constant(ReadOnlySpan<double> values, int order, int variableCount) => Make(SeriesShape.Of(variableCount, order, values.Length), values, null);

    /// <summary>The series at one point with a copy of the given coefficients, in storage order.</summary>
    public static Taylor FromCoefficients(ReadOnlySpan<double> coefficients, int order, int variableCount)
    {
        var shape = SeriesShape.Of(variableCount, order, 1);
        Errors.RequireLength(shape.Length, coefficients.Length, "such a series has", "array");
        return new(shape, coefficients.ToArray());
    }

    internal static Taylor Constant(SeriesShape shape, double value)
    {
        double[] data = new double[shape.Length];
        data.AsSpan(0, shape.Points).Fill(value);
        return new(shape, data);
    }

    internal static Taylor Make(SeriesShape shape, ReadOnlySpan<double> values, int? variable)
    {
        double[] data = new double[shape.Length];
        values.CopyTo(data);
        if (variable is { } index && shape.Order > 0)
            data.AsSpan((1 + index) * shape.Points, shape.Points).Fill(1);
        return new(shape, data);
    }

    /// <summary>Joins series at one point each into a batch.</summary>
    internal static Taylor Join(SeriesShape shape, IEnumerable<Taylor> byPoint)
    {
        double[] data = new double[shape.Length];
        foreach ((int point, Taylor series) in byPoint.Index())
        {
            for (int k = 0; k < series.Coefficients.Length; k++)
                data[k * shape.Points + point] = series.Coefficients[k];
        }
        return new(shape, data);
    }
}
