using CSparse;
using CSparse.Double.Factorization;

namespace AdGen.Solvers;

/// <summary>CSparse's Cholesky factorisation, with a fill-reducing order, for a symmetric and positive definite matrix.</summary>
public sealed class SparseCholeskySolver : ILinearSolver
{
    /// <inheritdoc/>
    public IFactorization Factor(LinearOperator matrix) => new DirectFactors(matrix, "it is not symmetric and positive definite", columns =>
    {
        SparseCholesky factors = SparseCholesky.Create(columns, ColumnOrdering.MinimumDegreeAtPlusA);
        return (factors.Solve, factors.Solve);
    });
}
