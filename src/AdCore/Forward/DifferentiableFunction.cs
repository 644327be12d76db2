using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Forward;

/// <summary>A function from Rⁿ to Rᵐ with derivatives to any order.</summary>
public sealed class DifferentiableFunction
{
    private readonly Func<Taylor[], Taylor[]> body;

    /// <summary>Makes a function from code that works on series, as any method in generic math does.</summary>
    public DifferentiableFunction(int size, int outputSize, Func<Taylor[], Taylor[]> body)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(outputSize);
        ArgumentNullException.ThrowIfNull(body);
        (Size, OutputSize, this.body) = (size, outputSize, body);
    }

    /// <summary>The number of inputs.</summary>
    public int Size { get; }

    /// <summary>The number of outputs.</summary>
    public int OutputSize { get; }

    /// <summary>The outputs at a point.</summary>
    public double[] Evaluate(ReadOnlySpan<double> point) => Array.ConvertAll(Expand(point, 0), output => output.Value);

    /// <summary>The series of each output at a point, which holds all its derivatives to the given order.</summary>
    /// <param name="point">A value for each input.</param>
    /// <param name="order">The highest derivative.</param>
    /// <param name="variables">The inputs that become the variables of the series, in that order. Null means all.</param>
    public Taylor[] Expand(ReadOnlySpan<double> point, int order, int[]? variables = null) => ExpandBatch([point.ToArray()], order, variables);

    /// <summary>The series of each output at a batch of points. If the points take different branches, they are run one by one.</summary>
    /// <param name="points">For each point, a value for each input.</param>
    /// <param name="order">The highest derivative.</param>
    /// <param name="variables">The inputs that become the variables of the series, in that order. Null means all.</param>
    public Taylor[] ExpandBatch(ReadOnlySpan<double[]> points, int order, int[]? variables = null)
    {
        double[][] batch = [.. points];
        int[] chosen = variables ?? [.. Enumerable.Range(0, Size)];
        foreach (double[] point in batch)
            Errors.RequireLength(Size, (point ?? throw new ArgumentNullException(nameof(points))).Length, "the function takes", "point");
        if (chosen.Any(input => input < 0 || input >= Size) || chosen.Distinct().Count() != chosen.Length)
            throw new ArgumentException($"The variables must be different inputs from 0 to {Size - 1}, but are ({string.Join(", ", chosen)}).", nameof(variables));
        var shape = SeriesShape.Of(chosen.Length, order, batch.Length);
        try
        {
            return Run(shape, batch, chosen);
        }
        catch (BranchChangedException) when (batch.Length > 1)
        {
            Taylor[][] byPoint = Array.ConvertAll(batch, point => Run(shape with { Points = 1 }, [point], chosen));
            return [.. Enumerable.Range(0, OutputSize).Select(output => Taylor.Join(shape, byPoint.Select(outputs => outputs[output])))];
        }
    }

    /// <summary>The first derivatives at a point, with a row per output and a column per variable.</summary>
    public Matrix<double> Jacobian(ReadOnlySpan<double> point, int[]? variables = null)
    {
        Taylor[] outputs = Expand(point, 1, variables);
        return Matrix<double>.Build.Dense(OutputSize, outputs[0].VariableCount, (row, column) => outputs[row].Coefficients[1 + column]);
    }

    /// <summary>The matrix of second derivatives of each output at a point.</summary>
    public Matrix<double>[] Hessian(ReadOnlySpan<double> point, int[]? variables = null) => Array.ConvertAll(Expand(point, 2, variables), output =>
        Matrix<double>.Build.Dense(output.VariableCount, output.VariableCount, (i, j) => (i == j ? 2 : 1) * output.Coefficients[output.Shape!.Tables.Successor(1 + i, j)]));

    /// <summary>This function of the outputs of another.</summary>
    public DifferentiableFunction Compose(DifferentiableFunction inner)
    {
        ArgumentNullException.ThrowIfNull(inner);
        return inner.OutputSize == Size
            ? new DifferentiableFunction(inner.Size, OutputSize, x => Call(inner.Call(x)))
            : throw new ArgumentException($"The inner function has {inner.OutputSize} outputs, but this one takes {Size} inputs.", nameof(inner));
    }

    /// <summary>Its sizes.</summary>
    public override string ToString() => FormattableString.Invariant($"Function from {Size} inputs to {OutputSize} outputs");

    private Taylor[] Call(Taylor[] inputs)
    {
        Taylor[]? outputs = body(inputs);
        return outputs?.Length == OutputSize
            ? outputs
            : throw new InvalidOperationException($"The function gave {(outputs is null ? "null" : $"{outputs.Length} outputs")}, but was declared with {OutputSize} outputs.");
    }

    private Taylor[] Run(SeriesShape shape, double[][] points, int[] variables)
    {
        SeriesShape own = shape with { Owner = new object() };
        Taylor[] inputs = [.. Enumerable.Range(0, Size).Select(input =>
            Taylor.Make(own, Array.ConvertAll(points, point => point[input]), Array.IndexOf(variables, input) is var index and >= 0 ? index : null))];
        return Array.ConvertAll(Call(inputs), output =>
            output.Shape is null ? Taylor.Constant(shape, output.Value) : output.View(SeriesShape.Common(output.Shape, own)! with { Owner = null }));
    }
}
