using AdGen.Solvers;

namespace AdGen.Petsc;

/// <summary>PETSc's linear solvers, for any matrix. Whatever the options, each answer is refined until it solves the system, or else refused.</summary>
public sealed class KspSolver : ILinearSolver
{
    /// <summary>PETSc's options, such as <c>-ksp_type cg -pc_type gamg</c>.</summary>
    public string Options { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = "";

    /// <inheritdoc/>
    /// <exception cref="DllNotFoundException">PETSc is not installed.</exception>
    /// <exception cref="PetscException">PETSc refuses the options.</exception>
    public IFactorization Factor(LinearOperator matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return new EveryRowSolved(new KspFactors(matrix, Options), matrix, KspFactors.Tolerance);
    }
}
