using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace AdGen.Solvers;

/// <summary>A square matrix as a linear solver gets it: its products with vectors, and its entries if it has been assembled.</summary>
public sealed class LinearOperator
{
    private readonly Func<double[], bool, double[]> multiply;

    /// <summary>Wraps a dense or sparse matrix, which must not change while this is in use.</summary>
    public LinearOperator(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != matrix.ColumnCount)
            throw new ArgumentException($"A {matrix.RowCount} × {matrix.ColumnCount} matrix is not square.", nameof(matrix));
        (Size, Matrix) = (matrix.RowCount, matrix);
        multiply = matrix.Storage is SparseCompressedRowMatrixStorage<double> sparse
            ? (x, isTransposed) => Multiply(sparse, x, isTransposed)
            : (x, isTransposed) => (isTransposed ? matrix.TransposeThisAndMultiply(Vector<double>.Build.Dense(x)) : matrix.Multiply(Vector<double>.Build.Dense(x))).AsArray();
    }

    internal LinearOperator(int size, Func<double[], bool, double[]> multiply) => (Size, this.multiply) = (size, multiply);

    /// <summary>The number of rows, and of columns.</summary>
    public int Size { get; }

    /// <summary>The entries, or null if there are only products. Do not change them.</summary>
    public Matrix<double>? Matrix { get; }

    /// <summary>Kept, since without a matrix each of the products that estimate them is a sweep.</summary>
    internal double[] SizesOfRows => field ??= RowSizes.Of(x => Multiply(x), Size);

    internal double[] SizesOfColumns => field ??= RowSizes.Of(x => MultiplyTransposed(x), Size);

    /// <summary>A x.</summary>
    public double[] Multiply(ReadOnlySpan<double> x) => multiply(Checked(x), false);

    /// <summary>Aᵀ x.</summary>
    public double[] MultiplyTransposed(ReadOnlySpan<double> x) => multiply(Checked(x), true);

    /// <summary>Its size and form.</summary>
    public override string ToString() => FormattableString.Invariant($"{Size} × {Size}, {(Matrix is null ? "matrix-free" : Matrix.Storage.IsDense ? "dense" : "sparse")}");

    /// <summary>Factorises the matrix with its rows scaled to one size, without which pivoting and residuals can mislead. The result solves with this matrix.</summary>
    internal IFactorization FactorWithEvenRows(Func<LinearOperator, IFactorization> factor) =>
        EvenRows.Of(this) is var (even, scales) ? new EvenRows(factor(even), scales) : factor(this);

    internal double[] Checked(ReadOnlySpan<double> x)
    {
        Errors.RequireLength(Size, x.Length, "the matrix has", "vector");
        return [.. x];
    }

    internal Matrix<double> Entries(string solver) => Matrix ?? throw new ArgumentException($"{solver} needs an assembled matrix. Use a KrylovSolver where there is none.");

    // MathNet's own product reads each element of the vector through a virtual call.
    private static double[] Multiply(SparseCompressedRowMatrixStorage<double> matrix, double[] x, bool isTransposed)
    {
        (int[] starts, int[] columns, double[] values, double[] y) = (matrix.RowPointers, matrix.ColumnIndices, matrix.Values, new double[x.Length]);
        for (int row = 0; row < y.Length; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
                y[isTransposed ? columns[at] : row] += values[at] * x[isTransposed ? row : columns[at]];
        }
        return y;
    }
}
