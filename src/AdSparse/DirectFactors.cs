using CSparse.Double;
using CSparse.Storage;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>One of CSparse's factorisations. It reads only half of a matrix for Cholesky, and takes any pivot but zero, so each answer is checked.</summary>
internal sealed class DirectFactors : IFactorization
{
    private const double WorstResidual = 1e-6;

    private readonly LinearOperator matrix;
    private readonly string fault;
    private readonly Action<double[], double[]> solve = (_, _) => { }, solveTransposed = (_, _) => { };

    public DirectFactors(LinearOperator matrix, string fault, Func<CompressedColumnStorage<double>, (Action<double[], double[]>, Action<double[], double[]>)> factor)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Matrix<double> entries = matrix.Entries("A direct solver");
        (this.matrix, this.fault) = (matrix, fault);
        if (matrix.Size == 0)
            return;
        var triplets = new CoordinateStorage<double>(matrix.Size, matrix.Size, 8 * matrix.Size);
        foreach ((int row, int column, double entry) in entries.EnumerateIndexed(Zeros.AllowSkip))
            triplets.At(row, column, entry);
        try
        {
            (solve, solveTransposed) = factor(SparseMatrix.OfIndexed(triplets));
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // CSparse throws the base type.
            throw new SolveFailedException($"The matrix cannot be factorised: {fault}.", exception);
        }
    }

    public double[] Solve(ReadOnlySpan<double> b) => Refined(matrix.Checked(b), solve, x => matrix.Multiply(x));

    public double[] SolveTransposed(ReadOnlySpan<double> b) => Refined(matrix.Checked(b), solveTransposed, x => matrix.MultiplyTransposed(x));

    private double[] Refined(double[] b, Action<double[], double[]> approximate, Func<double[], double[]> multiply)
    {
        return Refinement.Solve(b, Correction, multiply, WorstResidual) ?? throw new SolveFailedException($"The answer does not solve the linear system: the right side is not finite, or {fault}.");

        double[] Correction(double[] residual)
        {
            double[] correction = new double[b.Length];
            approximate(residual, correction);
            return correction;
        }
    }
}
