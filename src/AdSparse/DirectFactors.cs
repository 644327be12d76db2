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
        Matrix<double> entries = matrix.Matrix ?? throw new ArgumentException("A direct solver needs an assembled matrix. Use a KrylovSolver where there is none.", nameof(matrix));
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

    public double[] Solve(ReadOnlySpan<double> b) => Refined([.. b], solve, x => matrix.Multiply(x));

    public double[] SolveTransposed(ReadOnlySpan<double> b) => Refined([.. b], solveTransposed, x => matrix.MultiplyTransposed(x));

    private static double Largest(IEnumerable<double> values) => values.Aggregate(0.0, (largest, value) => Math.Max(largest, Math.Abs(value)));

    /// <summary>Corrects the answer for as long as that helps, since small pivots cost digits.</summary>
    private double[] Refined(double[] b, Action<double[], double[]> approximate, Func<double[], double[]> multiply)
    {
        if (b.Length != matrix.Size)
            throw new ArgumentException($"The right side has {b.Length} elements, but the matrix has {matrix.Size} rows.", nameof(b));
        (double[] x, double[] residual, double scale) = (new double[b.Length], b, Largest(b));
        for (double before = double.PositiveInfinity, left = scale; left > 1e-12 * scale && left < before / 2; (before, left) = (left, Largest(residual)))
        {
            double[] correction = new double[b.Length];
            approximate(residual, correction);
            x = [.. x.Zip(correction, (a, c) => a + c)];
            residual = [.. b.Zip(multiply(x), (wanted, got) => wanted - got)];
        }
        // The residual of a huge answer can be zero by accident, which shows once its terms are kept from cancelling.
        var random = new Random(0);
        double rounding = 1e-14 * Largest(multiply(Array.ConvertAll(x, element => (2 * random.NextDouble() - 1) * element)));
        return Largest(residual) <= WorstResidual * scale && rounding <= scale / 100 ? x : throw new SolveFailedException($"The answer does not solve the linear system: the right side is not finite, or {fault}.");
    }
}
