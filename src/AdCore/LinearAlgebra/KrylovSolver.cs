namespace AdGen.Solvers;

/// <summary>Preconditioned GMRES or conjugate gradients, for a sparse matrix or one that is known only by its products.</summary>
public sealed class KrylovSolver : ILinearSolver
{
    /// <summary>Stop when the residual is this fraction of the right side, or is lost in the rounding of the product.</summary>
    public double Tolerance { get; init => field = value is > 0 and < 1 ? value : throw OutOfRange(value); } = 1e-12;

    /// <summary>The most products with the matrix for one right side.</summary>
    public int MaxIterations { get; init => field = value > 0 ? value : throw OutOfRange(value); } = 10_000;

    /// <summary>The number of vectors that GMRES keeps before it starts afresh.</summary>
    public int Restart { get; init => field = value > 0 ? value : throw OutOfRange(value); } = 100;

    /// <summary>Whether the matrix is symmetric and positive definite, so that conjugate gradients can be used.</summary>
    public bool IsPositiveDefinite { get; init; }

    /// <summary>An approximate solver. By default it is incomplete LU for an assembled matrix, and otherwise none.</summary>
    public ILinearSolver? Preconditioner { get; init; }

    /// <inheritdoc/>
    public IFactorization Factor(LinearOperator matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return new EveryRowSolved(IsPositiveDefinite || Preconditioner is not null ? Prepare(matrix) : matrix.FactorWithEvenRows(Prepare), matrix, Tolerance);
    }

    private Prepared Prepare(LinearOperator matrix) => new(this, matrix, Preconditioner?.Factor(matrix) ?? (matrix.Matrix is { } entries ? new IncompleteLu(entries) : null));

    private static ArgumentOutOfRangeException OutOfRange(object value) => new(nameof(value), value, "A count must be positive, and a tolerance between 0 and 1.");

    private sealed class Prepared(KrylovSolver settings, LinearOperator matrix, IFactorization? preconditioner) : IFactorization
    {
        public double[] Solve(ReadOnlySpan<double> b) =>
            new KrylovRun(settings, x => matrix.Multiply(x), x => preconditioner?.Solve(x) ?? x).Solve(matrix.Checked(b));

        public double[] SolveTransposed(ReadOnlySpan<double> b) =>
            new KrylovRun(settings, x => matrix.MultiplyTransposed(x), x => preconditioner?.SolveTransposed(x) ?? x).Solve(matrix.Checked(b));
    }
}
