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
                if (function.HasEveryOrder && shape.Order > 1)
                    IntegratePoint(function, Array.ConvertAll(arguments, argument => argument.AtPoint(point)), shape, point, results);
                else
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

    // The tangent along each variable is the result's partial derivative, to one order less.
    private static void IntegratePoint(FlatFunction function, Taylor[] arguments, SeriesShape batch, int point, double[][] results)
    {
        SeriesShape shape = batch with { Points = 1 };
        Monomials tables = shape.Tables;
        double[][] series = Array.ConvertAll(function.Value(Array.ConvertAll(arguments, argument => argument.Value)), value => (double[])[value, .. new double[shape.Length - 1]]);
        for (int order = function.TangentReadsOutputs ? 0 : shape.Order - 1; order < shape.Order; order++)
        {
            SeriesShape lower = shape with { Order = order };
            Taylor[] inputs = Array.ConvertAll(arguments, argument => argument.View(lower)), outputs = Array.ConvertAll(series, data => new Taylor(lower, data));
            for (int variable = 0; variable < shape.Variables; variable++)
            {
                Taylor[] partials = function.Tangent(inputs, outputs, Array.ConvertAll(arguments, argument => argument.Differentiate(variable).View(lower)));
                for (int m = function.TangentReadsOutputs ? tables.Start(order) : 0; m < lower.Coefficients; m++)
                {
                    for (int output = 0; output < series.Length && tables.Last[m] <= variable; output++)
                        series[output][tables.Child(m, variable)] = m < partials[output].Coefficients.Length ? partials[output].Coefficients[m] / (Exponent(m, variable) + 1) : 0;
                }
            }
        }
        for (int output = 0; output < series.Length; output++)
        {
            for (int m = 0; m < shape.Coefficients; m++)
                results[output][m * batch.Points + point] = series[output][m];
        }

        int Exponent(int m, int variable) => m > 0 && tables.Last[m] == variable ? 1 + Exponent(tables.Parent[m], variable) : 0;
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
