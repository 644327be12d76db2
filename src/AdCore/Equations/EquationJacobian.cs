using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace AdGen.Solvers;

/// <summary>
/// The derivative of a residual by its unknown, ready to be solved with. The linear solver gets it without the columns of the
/// fixed elements, so a symmetric problem stays symmetric.
/// </summary>
internal sealed class EquationJacobian : IFactorization
{
    private const int MostDense = 200;

    private readonly LinearOperator whole;
    private readonly int[] fixedIndices;
    private readonly bool[] isFixed;
    private readonly ILinearSolver solver;

    /// <summary>At the point that the residual is at. Without a matrix, it must be there again for each use.</summary>
    public EquationJacobian(NonlinearSolver settings, ReducedEquation equation)
    {
        JacobianForm form = settings.Jacobian != JacobianForm.Automatic ? settings.Jacobian : equation is { Size: <= MostDense, Pattern: null } ? JacobianForm.Dense : JacobianForm.Sparse;
        whole = form == JacobianForm.MatrixFree
            ? new LinearOperator(equation.Size, equation.Function.Multiply)
            : new LinearOperator(form == JacobianForm.Dense ? equation.Function.Jacobian.Dense() : equation.Function.Jacobian.Sparse(equation.FullPattern));
        if (whole.Matrix?.Exists(entry => !double.IsFinite(entry), Zeros.AllowSkip) == true)
            throw new SolveFailedException("The matrix is not finite.");
        (fixedIndices, isFixed, solver) = (equation.FixedIndices, new bool[equation.Size], settings.LinearSolver ?? settings.DefaultLinearSolver(form));
        Array.ForEach(fixedIndices, index => isFixed[index] = true);
    }

    public bool IsAssembled => whole.Matrix is not null;

    /// <summary>The derivative without the columns of the fixed elements.</summary>
    public LinearOperator Decoupled => fixedIndices.Length == 0 ? whole : whole.Matrix is { } matrix
        ? new LinearOperator(WithoutFixedColumns(matrix))
        : new LinearOperator(whole.Size, (x, isTransposed) => WithFixedOf(x, isTransposed ? whole.MultiplyTransposed(x) : whole.Multiply(Free(x))));

    private IFactorization Factors => field ??= solver.Factor(Decoupled);

    public double[] Multiply(double[] x) => whole.Multiply(x);

    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] right = [.. b], moved = Flat.Plus(right, -1, Free(right));
        return WithFixedOf(right, Answer(Factors.Solve(ChainKernels.IsZero(moved) ? right : Free(Flat.Plus(right, -1, whole.Multiply(moved))))));
    }

    public double[] SolveTransposed(ReadOnlySpan<double> b)
    {
        double[] free = Free(Answer(Factors.SolveTransposed(Free([.. b]))));
        return fixedIndices.Length == 0 ? free : WithFixedOf(Flat.Plus(b, -1, whole.MultiplyTransposed(free)), free);
    }

    /// <summary>For each equation, about how large the terms in the unknown are before they cancel.</summary>
    public double[] TermSizes(double[] unknown)
    {
        (double[] sizes, var signs) = (new double[unknown.Length], new Random(0));
        foreach ((int row, int column, double entry) in whole.Matrix?.EnumerateIndexed(Zeros.AllowSkip) ?? [])
            sizes[row] += Math.Abs(entry * unknown[column]);
        for (int probe = 0; probe < 3 && whole.Matrix is null; probe++)
            sizes = [.. sizes.Zip(whole.Multiply(Array.ConvertAll(unknown, element => signs.Next(2) == 0 ? element : -element)), (size, sum) => double.IsFinite(sum) ? Math.Max(size, Math.Abs(sum)) : size)];
        return sizes;
    }

    private double[] Answer(double[] x)
    {
        Errors.RequireLength(whole.Size, x.Length, "the matrix has", "linear solver's answer");
        return x;
    }

    private double[] Free(double[] x) => WithFixedOf(new double[x.Length], [.. x]);

    private double[] WithFixedOf(double[] source, double[] target)
    {
        Array.ForEach(fixedIndices, index => target[index] = source[index]);
        return target;
    }

    private Matrix<double> WithoutFixedColumns(Matrix<double> matrix)
    {
        if (matrix.Storage is not SparseCompressedRowMatrixStorage<double> sparse)
            return matrix.MapIndexed((row, column, entry) => isFixed[column] && row != column ? 0 : entry);
        (int[] starts, int[] columns, double[] values, int count) = (new int[whole.Size + 1], new int[sparse.ValueCount], new double[sparse.ValueCount], 0);
        for (int row = 0; row < whole.Size; starts[++row] = count)
        {
            for (int at = sparse.RowPointers[row]; at < sparse.RowPointers[row + 1]; at++)
            {
                if (sparse.ColumnIndices[at] == row || !(isFixed[row] || isFixed[sparse.ColumnIndices[at]]))
                    (columns[count], values[count++]) = (sparse.ColumnIndices[at], sparse.Values[at]);
            }
        }
        return Matrix<double>.Build.SparseFromCompressedSparseRowFormat(whole.Size, whole.Size, count, starts, columns[..count], values[..count]);
    }
}
