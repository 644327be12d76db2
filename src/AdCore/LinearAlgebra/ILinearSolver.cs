namespace AdGen.Solvers;

/// <summary>A way to solve square linear systems.</summary>
public interface ILinearSolver
{
    /// <summary>Does the work that all right sides share. What it returns serves the solve and its derivatives.</summary>
    /// <exception cref="SolveFailedException">The matrix is singular.</exception>
    IFactorization Factor(LinearOperator matrix);
}

/// <summary>A matrix that is ready to be solved with. Both methods throw <see cref="SolveFailedException"/> if they find no answer.</summary>
public interface IFactorization
{
    /// <summary>The x for which A x = b.</summary>
    double[] Solve(ReadOnlySpan<double> b);

    /// <summary>The x for which Aᵀ x = b.</summary>
    double[] SolveTransposed(ReadOnlySpan<double> b);
}
