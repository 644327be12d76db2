using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace AdGen.Solvers;

/// <summary>MathNet's LU factorisation with partial pivoting, on a dense copy of the matrix.</summary>
public sealed class DenseLuSolver : ILinearSolver
{
    /// <inheritdoc/>
    public IFactorization Factor(LinearOperator matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix.FactorWithEvenRows(even => new Factors(even));
    }

    internal sealed class Factors : IFactorization
    {
        private readonly LinearOperator matrix;
        private readonly LU<double>? lu;
        private readonly double[] lower = [], upper = [];

        public Factors(LinearOperator matrix)
        {
            (this.matrix, int n) = (matrix, matrix.Size);
            if (n == 0)
                return;
            lu = Matrix<double>.Build.DenseOfMatrix(matrix.Entries(nameof(DenseLuSolver))).LU();
            (lower, upper) = (lu.L.ToColumnMajorArray(), lu.U.ToColumnMajorArray());
            for (int k = 0; k < n; k++)
            {
                // A pivot that is all rounding error would give a finite, meaningless answer.
                double pivot = Math.Abs(upper[k * n + k]), cancelled = 0;
                for (int j = 0; j < k; j++)
                    cancelled += Math.Abs(lower[j * n + k] * upper[k * n + j]);
                if (!(pivot > 4 * Flat.Epsilon * cancelled && double.IsFinite(pivot)))
                    throw new SolveFailedException(double.IsFinite(pivot) ? $"The matrix is singular: column {k} depends on those before it." : "The matrix is not finite.");
                LogDeterminant += Math.Log(pivot);
            }
        }

        public double LogDeterminant { get; }

        public double[] Solve(ReadOnlySpan<double> b) => lu?.Solve(Vector<double>.Build.Dense(matrix.Checked(b))).AsArray() ?? [];

        // MathNet has no transposed solve with the same factors.
        public double[] SolveTransposed(ReadOnlySpan<double> b)
        {
            (double[] y, int n) = (matrix.Checked(b), matrix.Size);
            for (int k = 0; k < n; k++)
                y[k] = (y[k] - Flat.Dot(upper.AsSpan(k * n, k), y.AsSpan(0, k))) / upper[k * n + k];
            for (int k = n - 1; k >= 0; k--)
                y[k] -= Flat.Dot(lower.AsSpan(k * n + k + 1, n - k - 1), y.AsSpan(k + 1));
            MathNet.Numerics.Permutation? rows = lu?.P;
            return [.. Enumerable.Range(0, n).Select(i => y[rows![i]])];
        }
    }
}
