namespace AdGen.Forward;

/// <summary>Passes series through a <see cref="FlatFunction"/>, one point at a time.</summary>
internal static class SeriesCall
{
    public static Taylor[] Call(FlatFunction function, Taylor[] arguments)
    {
        if (arguments.Aggregate((SeriesShape?)null, (common, series) => SeriesShape.Common(common, series.Shape)) is not { } shape)
            return Array.ConvertAll(function.Value(Array.ConvertAll(arguments, argument => argument.Value)), value => (Taylor)value);
        double[][] results = [.. Enumerable.Range(0, function.OutputSize).Select(_ => new double[shape.Length])];
        for (int point = 0; point < shape.Points; point++)
        {
            try
            {
                AddPoint(function, arguments, shape, point, results);
            }
            catch (BranchChangedException)
            {
                throw new BranchChangedException(
                    $"{function.Name} gives a plain output, or a length, that differs between points 0 and {point} of a batch. Use DifferentiableFunction, which then takes the points one by one.");
            }
        }
        return Array.ConvertAll(results, data => new Taylor(shape, data));
    }

    // With h the arguments less their values, the result is f + J h + H(h, h) / 2, as long as h³ is beyond the order.
    private static void AddPoint(FlatFunction function, Taylor[] arguments, SeriesShape shape, int point, double[][] results)
    {
        double[] values = Array.ConvertAll(arguments, argument => argument.ValueAt(point));
        Add(0, 1, function.Value(values));
        (int Index, int Degree, double[] Terms)[] terms =
        [
            .. from degree in Enumerable.Range(1, shape.Order)
               from index in Enumerable.Range(shape.Tables.Start(degree), shape.Tables.Start(degree + 1) - shape.Tables.Start(degree))
               let column = Array.ConvertAll(arguments, argument => argument.Shape is null ? 0 : argument.Coefficients[index * shape.Points + point])
               where !ChainKernels.IsZero(column)
               select (index, degree, column),
        ];
        if (terms is [var lowest, ..] && 3 * lowest.Degree <= shape.Order)
            _ = function.Derivative.Derivative.Derivative;
        foreach ((int i, int degree, double[] first) in terms)
        {
            Add(i, 1, function.Derivative.Value([.. values, .. first]));
            foreach ((int j, _, double[] second) in terms.TakeWhile(term => degree + term.Degree <= shape.Order).Where(term => term.Index >= i))
            {
                double[] curvature = function.Derivative.Derivative.Value([.. values, .. first, .. second, .. new double[values.Length]]);
                Add(shape.Tables.Rows[i][j - shape.Tables.Start(degree)], i == j ? 0.5 : 1, curvature);
            }
        }

        void Add(int index, double factor, double[] byOutput)
        {
            for (int output = 0; output < results.Length; output++)
                results[output][index * shape.Points + point] += factor * byOutput[output];
        }
    }
}
