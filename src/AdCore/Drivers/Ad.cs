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
        ReducedFunctional recorded = ReducedFunctional.Record(function, x);
        using (recorded.Replayer.OwnTape)
            return recorded.Hessian();
    }

    /// <summary>The Jacobian, with a row per output. It takes a direction for each input or each output, whichever are fewer.</summary>
    public static Matrix<double> Jacobian(Func<AdVector, AdVector> function, ReadOnlySpan<double> x)
    {
        ReducedFunction recorded = ReducedFunction.Record(function, x);
        using (recorded.Replayer.OwnTape)
            return recorded.Jacobian();
    }

    private static (T Input, AdScalar Output) Call<T>(Func<T, AdScalar> function, T input) => (input, function(input));
}
