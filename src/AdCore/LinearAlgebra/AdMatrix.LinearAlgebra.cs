using System.Diagnostics.CodeAnalysis;
using AdGen.Solvers;

namespace AdGen;

// Each is one block, whose derivatives to second order reuse its factorisation.
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads of Solve differ in their required parameter, and share the optional one.")]
public sealed partial class AdMatrix
{
    /// <summary>The x for which this matrix times x is b.</summary>
    /// <param name="b">The right side.</param>
    /// <param name="solver">By default a <see cref="DenseLuSolver"/>.</param>
    /// <exception cref="SolveFailedException">The matrix is singular.</exception>
    public AdVector Solve(AdVector b, ILinearSolver? solver = null)
    {
        ArgumentNullException.ThrowIfNull(b);
        return SolveBlock.Apply(new MatrixLayout(RowCount, ColumnCount), this, b, b.Length, solver ?? new DenseLuSolver(), AdVector.Wrap);
    }

    /// <inheritdoc cref="Solve(AdVector, ILinearSolver)"/>
    public AdMatrix Solve(AdMatrix b, ILinearSolver? solver = null)
    {
        ArgumentNullException.ThrowIfNull(b);
        return SolveBlock.Apply(new MatrixLayout(RowCount, ColumnCount), this, b, b.RowCount, solver ?? new DenseLuSolver(), b.Shaped);
    }

    /// <summary>The inverse.</summary>
    /// <exception cref="SolveFailedException">The matrix is singular.</exception>
    public AdMatrix Inverse() => Solve(Shaped([.. Enumerable.Range(0, Square().Size).Select(i => i % (RowCount + 1) == 0 ? 1.0 : 0)]));

    /// <summary>The logarithm of the absolute value of the determinant.</summary>
    /// <exception cref="SolveFailedException">The matrix is singular.</exception>
    public AdScalar LogDeterminant() => MatrixFunctionBlock.Apply(Square(), matrix => new LogDeterminant(matrix), AdVector.Wrap)[0];

    /// <summary>The lower triangular L for which L Lᵀ is the symmetric part of this matrix, (A + Aᵀ) / 2.</summary>
    /// <exception cref="SolveFailedException">That is not positive definite.</exception>
    public AdMatrix Cholesky() => MatrixFunctionBlock.Apply(Square(), matrix => new CholeskyFactor(matrix), Shaped);

    /// <summary>The eigenvalues of the symmetric part of this matrix, (A + Aᵀ) / 2, in ascending order.</summary>
    public AdVector SymmetricEigenvalues() => MatrixFunctionBlock.Apply(Square(), matrix => new SymmetricEigenvalues(matrix), AdVector.Wrap);

    private AdMatrix Square() => RowCount == ColumnCount && RowCount > 0 ? this : throw new InvalidOperationException($"This needs a square matrix that is not empty, but it is {Shape}.");
}
