using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace AdGen;

/// <summary>Where eigenvalues tie, their vectors are chosen to suit the direction. A function that treats the tied ones alike then gets its right derivatives.</summary>
internal sealed class SymmetricEigenvalues : MatrixFunction
{
    private readonly Matrix<double> vectors;

    /// <summary>For each eigenvalue, the first that it ties with.</summary>
    private readonly int[] ties;

    public SymmetricEigenvalues(Matrix<double> matrix)
    {
        Evd<double> decomposition = Symmetric(matrix).Evd(Symmetricity.Symmetric);
        (vectors, Value, ties) = (decomposition.EigenVectors, [.. decomposition.EigenValues.Select(value => value.Real)], new int[matrix.RowCount]);
        double rounding = 1e-14 * Value.Max(Math.Abs);
        for (int i = 1; i < ties.Length; i++)
            ties[i] = Value[i] - Value[i - 1] <= rounding ? ties[i - 1] : i;
    }

    public override double[] Value { get; }

    public override double[] Tangent(Matrix<double> direction) => InBasis(BasisFor(direction), direction).Diagonal().ToArray();

    public override Matrix<double> Adjoint(double[] weights) => (vectors * Matrix<double>.Build.DiagonalOfDiagonalArray(weights)).TransposeAndMultiply(vectors);

    public override Matrix<double> Hessian(Matrix<double> direction, double[] weights, double[] weightChanges)
    {
        double scale = weights.Max(Math.Abs) + Value.Max(Math.Abs) * weightChanges.Max(Math.Abs) / Math.Max(direction.FrobeniusNorm(), double.Epsilon);
        if (ties.Where((first, i) => Math.Abs(weights[i] - weights[first]) > 1e-9 * scale).Any() && direction.FrobeniusNorm() > 0)
            throw new MissingDerivativeException("Two eigenvalues are equal and the function treats them differently, so it has no second derivative here.");
        Matrix<double> basis = BasisFor(direction);
        Matrix<double> inner = InBasis(basis, direction).MapIndexed(
            (i, j, entry) => i == j ? weightChanges[i] : ties[i] == ties[j] ? 0 : entry * (weights[i] - weights[j]) / (Value[i] - Value[j]), Zeros.Include);
        return (basis * inner).TransposeAndMultiply(basis);
    }

    private static Matrix<double> InBasis(Matrix<double> basis, Matrix<double> direction) => Symmetric(basis.TransposeThisAndMultiply(direction * basis));

    private Matrix<double> BasisFor(Matrix<double> direction)
    {
        Matrix<double> basis = vectors.Clone();
        foreach ((int first, int count) in ties.CountBy(first => first).Where(tie => tie.Value > 1 && direction.ForAll(double.IsFinite)))
        {
            Matrix<double> space = vectors.SubMatrix(0, ties.Length, first, count);
            basis.SetSubMatrix(0, first, space * InBasis(space, direction).Evd(Symmetricity.Symmetric).EigenVectors);
        }
        return basis;
    }
}
