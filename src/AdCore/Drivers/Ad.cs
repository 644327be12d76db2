using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>Derivatives of a function in one line, each on a tape of its own.</summary>
public static class Ad
{
    /// <summary>The derivative of a scalar function.</summary>
    public static double Derivative(Func<AdScalar, AdScalar> function, double x)
    {
        ArgumentNullException.ThrowIfNull(function);
        (Tape tape, (AdScalar input, AdScalar output)) = FunctionRecorder.Record(tape => Call(function, tape.Variable(x)));
        using (tape)
            return tape.Gradient(output)[input];
    }

    /// <summary>The partial derivatives of a function of a vector.</summary>
    public static double[] Gradient(Func<AdVector, AdScalar> function, ReadOnlySpan<double> x)
    {
        ArgumentNullException.ThrowIfNull(function);
        var point = new AdVector(x);
        (Tape tape, (AdVector input, AdScalar output)) = FunctionRecorder.Record(tape => Call(function, tape.Variable(point)));
        using (tape)
            return tape.Gradient(output).Take(input);
    }

    /// <summary>The matrix of second derivatives, by one Hessian action for each column.</summary>
    public static Matrix<double> Hessian(Func<AdVector, AdScalar> function, ReadOnlySpan<double> x)
    {
        ArgumentNullException.ThrowIfNull(function);
        (Tape tape, Reduction reduction) = FunctionRecorder.Reduce((v, _) => new Operand(function(v)), x.ToArray(), []);
        using (tape)
            return ByColumns(x.Length, x.Length, direction => reduction.HessianAction(direction, [1.0]));
    }

    /// <summary>The Jacobian, with a row per output. It sweeps once for each input or each output, whichever are fewer.</summary>
    public static Matrix<double> Jacobian(Func<AdVector, AdVector> function, ReadOnlySpan<double> x)
    {
        ArgumentNullException.ThrowIfNull(function);
        (Tape tape, Reduction reduction) = FunctionRecorder.Reduce(
            (v, _) => new Operand(function(v) ?? throw new InvalidOperationException("The function returned null.")), x.ToArray(), []);
        using (tape)
        {
            return reduction.InputSize < reduction.OutputSize
                ? ByColumns(reduction.OutputSize, reduction.InputSize, direction => reduction.Tangent(direction))
                : ByColumns(reduction.InputSize, reduction.OutputSize, weights => reduction.Adjoint(weights)).Transpose();
        }
    }

    private static (T Input, AdScalar Output) Call<T>(Func<T, AdScalar> function, T input) => (input, function(input));

    private static Matrix<double> ByColumns(int rows, int columns, Func<double[], double[]> action)
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(rows, columns);
        double[] unit = new double[columns];
        for (int j = 0; j < columns; j++)
        {
            unit[j] = 1;
            matrix.SetColumn(j, action(unit));
            unit[j] = 0;
        }
        return matrix;
    }
}
