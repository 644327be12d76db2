using CSparse;
using CSparse.Double.Factorization;

namespace AdGen.Solvers;

/// <summary>CSparse's LU factorisation, with a fill-reducing order, for any assembled matrix.</summary>
public sealed class SparseLuSolver : ILinearSolver
{
    /// <summary>A diagonal pivot is taken if it is this fraction of the largest, which keeps the order's sparsity.</summary>
    private const double PivotThreshold = 0.1;

    /// <inheritdoc/>
    public IFactorization Factor(LinearOperator matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix.FactorWithEvenRows(even => new DirectFactors(even, "it is singular", columns =>
        {
            SparseLU factors = SparseLU.Create(columns, ColumnOrdering.MinimumDegreeAtPlusA, PivotThreshold);
            return (factors.Solve, factors.SolveTranspose);
        }));
    }
}
