using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double.Solvers;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace AdGen.Solvers;

/// <summary>MathNet's LU factorisation without fill-in, as a preconditioner. Where it breaks down, it does nothing.</summary>
internal sealed class IncompleteLu(Matrix<double> matrix) : IFactorization
{
    private readonly Lazy<MILU0Preconditioner?> direct = new(() => Factor(matrix)), transposed = new(() => Factor(matrix.Transpose()));

    public double[] Solve(ReadOnlySpan<double> b) => Apply(direct.Value, [.. b]);

    public double[] SolveTransposed(ReadOnlySpan<double> b) => Apply(transposed.Value, [.. b]);

    private static MILU0Preconditioner? Factor(Matrix<double> matrix)
    {
        if (matrix.Diagonal().Any(entry => entry == 0))
            return null;
        try
        {
            var factors = new MILU0Preconditioner(modified: false);
            factors.Initialize(matrix.Storage is SparseCompressedRowMatrixStorage<double> ? matrix : Matrix<double>.Build.SparseOfMatrix(matrix));
            return factors;
        }
        catch (NumericalBreakdownException)
        {
            return null;
        }
    }

    private static double[] Apply(MILU0Preconditioner? factors, double[] b)
    {
        if (factors is null)
            return b;
        Vector<double> x = Vector<double>.Build.Dense(b.Length);
        factors.Approximate(Vector<double>.Build.Dense(b), x);
        return x.AsArray();
    }
}
