using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

internal sealed class LogDeterminant(Matrix<double> matrix) : MatrixFunction
{
    private readonly DenseLuSolver.Factors factors = new(new LinearOperator(matrix));

    public override double[] Value => [factors.LogDeterminant];

    /// <summary>A⁻ᵀ.</summary>
    private Matrix<double> Gradient => field ??= Matrix<double>.Build.DenseOfRowArrays(Matrix<double>.Build.DenseIdentity(matrix.RowCount).ToRowArrays().Select(unit => factors.Solve(unit)));

    public override double[] Tangent(Matrix<double> direction) => [Flat.Dot(Gradient.ToColumnMajorArray(), direction.ToColumnMajorArray())];

    public override Matrix<double> Adjoint(double[] weights) => weights[0] * Gradient;

    public override Matrix<double> Hessian(Matrix<double> direction, double[] weights, double[] weightChanges) =>
        Adjoint(weightChanges) - weights[0] * Gradient * direction.Transpose() * Gradient;
}
