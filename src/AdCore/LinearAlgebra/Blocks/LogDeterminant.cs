using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

internal sealed class LogDeterminant : MatrixFunction
{
    private readonly IFactorization factors;
    private readonly int size;

    public LogDeterminant(Matrix<double> matrix)
    {
        var given = new LinearOperator(matrix);
        (LinearOperator even, double[] scales) = EvenRows.Of(given) ?? (given, [.. Enumerable.Repeat(1.0, given.Size)]);
        var lu = new DenseLuSolver.Factors(even);
        (factors, size, Value) = (new EvenRows(lu, scales), given.Size, [lu.LogDeterminant - scales.Sum(Math.Log)]);
    }

    public override double[] Value { get; }

    /// <summary>A⁻ᵀ.</summary>
    private Matrix<double> Gradient => field ??= Matrix<double>.Build.DenseOfRowArrays(Matrix<double>.Build.DenseIdentity(size).ToRowArrays().Select(unit => factors.Solve(unit)));

    public override double[] Tangent(Matrix<double> direction) => [Flat.Dot(Gradient.ToColumnMajorArray(), direction.ToColumnMajorArray())];

    public override Matrix<double> Adjoint(double[] weights) => weights[0] * Gradient;

    public override Matrix<double> Hessian(Matrix<double> direction, double[] weights, double[] weightChanges) =>
        Adjoint(weightChanges) - weights[0] * Gradient * direction.Transpose() * Gradient;
}
