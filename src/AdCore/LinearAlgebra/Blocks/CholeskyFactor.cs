using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

internal sealed class CholeskyFactor : MatrixFunction
{
    private readonly Matrix<double> lower;

    public CholeskyFactor(Matrix<double> matrix)
    {
        try
        {
            lower = Symmetric(matrix).Cholesky().Factor;
        }
        catch (ArgumentException exception)
        {
            throw new SolveFailedException("The matrix has no Cholesky factor, since it is not positive definite.", exception);
        }
    }

    public override double[] Value => lower.ToRowMajorArray();

    private Matrix<double> Inverse => field ??= Invert(lower);

    public override double[] Tangent(Matrix<double> direction) => Change(direction).ToRowMajorArray();

    public override Matrix<double> Adjoint(double[] weights) => Symmetric(Pulled(lower, weights));

    public override Matrix<double> Hessian(Matrix<double> direction, double[] weights, double[] weightChanges)
    {
        Matrix<double> change = Change(direction), relative = change * Inverse, pulled = Pulled(lower, weights);
        return Symmetric(Pulled(lower, weightChanges) + Pulled(change, weights) - relative.TransposeThisAndMultiply(pulled) - pulled * relative);
    }

    private static Matrix<double> LowerHalf(Matrix<double> matrix) => matrix.MapIndexed((row, column, entry) => row > column ? entry : row == column ? entry / 2 : 0);

    private static Matrix<double> Invert(Matrix<double> lower)
    {
        double[][] rows = Matrix<double>.Build.DenseIdentity(lower.RowCount).ToRowArrays();
        for (int row = 0; row < rows.Length; row++)
        {
            for (int k = 0; k < row; k++)
                Flat.AddTo(rows[row], -lower.At(row, k), rows[k]);
            rows[row] = Flat.Times(1 / lower.At(row, row), rows[row]);
        }
        return Matrix<double>.Build.DenseOfRowArrays(rows);
    }

    private Matrix<double> Change(Matrix<double> direction) => lower * LowerHalf((Inverse * Symmetric(direction)).TransposeAndMultiply(Inverse));

    /// <summary>L⁻ᵀ Φ(Mᵀ W) L⁻¹, where Φ is <see cref="LowerHalf"/>. The zeros above the diagonal have no use for their weights.</summary>
    private Matrix<double> Pulled(Matrix<double> m, double[] weights) =>
        Inverse.TransposeThisAndMultiply(LowerHalf(m.TransposeThisAndMultiply(RowMajor.ToMathNet(weights, m.RowCount, m.RowCount).LowerTriangle()))) * Inverse;
}
