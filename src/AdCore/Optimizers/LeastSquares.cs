using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>The sum of the squares of a function's outputs, with the Gauss–Newton approximation of its Hessian.</summary>
internal sealed class LeastSquares(Replayer replayer) : Objective(replayer)
{
    public const int MostDenseControls = 500, MostDenseEntries = 1 << 25;

    public bool IsSmall => Replayer.Reduction is { InputSize: > 0 and <= MostDenseControls } reduction && (long)reduction.InputSize * reduction.OutputSize <= MostDenseEntries;

    public double[] Residuals(double[] point) => Replayer.At(point).Value();

    public Matrix<double> Jacobian(double[] point) => Replayer.At(point).DenseJacobian();

    public override Sample Evaluate(double[] point)
    {
        double[] residuals = Residuals(point);
        double value = Flat.Dot(residuals, residuals);
        return new Sample(point, value, double.IsFinite(value) ? Replayer.Reduction.Adjoint(Flat.Times(2, residuals)) : new double[point.Length], value);
    }

    public override double[] HessianAction(double[] point, double[] direction) => Replayer.At(point).Adjoint(Flat.Times(2, Replayer.Reduction.Tangent(direction)));
}
