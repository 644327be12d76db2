using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace AdGen.Solvers;

/// <summary>The least ‖J p + r‖, from a singular value decomposition. Forming JᵀJ would lose half the digits.</summary>
internal sealed class LinearLeastSquares
{
    private readonly double[] singular, projected, scales;
    private readonly Matrix<double> directions;

    /// <param name="jacobian">J.</param>
    /// <param name="residuals">r.</param>
    /// <param name="scalesColumns">Whether to give the columns one length, so that the rank does not depend on the controls' units.</param>
    public LinearLeastSquares(Matrix<double> jacobian, double[] residuals, bool scalesColumns)
    {
        (int rows, int n) = (jacobian.RowCount, jacobian.ColumnCount);
        scales = [.. jacobian.EnumerateColumns().Select(column => scalesColumns && Flat.Norm(column.ToArray()) is > 0 and double norm ? norm : 1)];
        // With r as one more column, the triangle of the QR factorisation holds Qᵀ r as well.
        Matrix<double> triangle = Matrix<double>.Build.Dense(Math.Max(rows, n + 1), n + 1, (i, j) => i >= rows ? 0 : j < n ? jacobian.At(i, j) / scales[j] : residuals[i]).QR(QRMethod.Thin).R;
        Svd<double> svd = triangle.SubMatrix(0, n, 0, n).Svd();
        (directions, singular) = (svd.VT, [.. svd.S.Select(value => value > (scalesColumns ? 1e-14 : 1e-100) * svd.S[0] ? value : 0)]);
        projected = svd.U.TransposeThisAndMultiply(triangle.Column(n).SubVector(0, n)).ToArray();
    }

    /// <summary>The norm of the part of r that a step can remove.</summary>
    public double Removable => Flat.Norm([.. projected.Where((_, i) => singular[i] > 0)]);

    public int Rank => singular.Count(value => value > 0);

    public Proposal Within(double radius)
    {
        (double damping, double[] weights) = (0, Weights(0));
        bool isInside = Flat.Norm(weights) <= radius;
        // Newton's method on the reciprocal of the length, which is nearly linear in the damping and is approached from one side.
        for (int count = 0; count < 100 && Flat.Norm(weights) is var length && length > 1.01 * radius; count++)
        {
            damping += (length / radius - 1) / weights.Select((weight, i) => weight == 0 ? 0 : Math.Pow(weight / length, 2) / (singular[i] * singular[i] + damping)).Sum();
            weights = Weights(damping);
        }
        double gain = weights.Select((weight, i) => -singular[i] * weight * (2 * projected[i] + singular[i] * weight)).Sum();
        return new Proposal([.. directions.TransposeThisAndMultiply(Vector<double>.Build.Dense(weights)).Select((step, j) => step / scales[j])], Flat.Norm(weights), gain, isInside);
    }

    public Matrix<double> InverseOfNormalMatrix()
    {
        bool[] isFree = [.. scales.Select((_, j) => singular.Where((value, k) => value == 0 && Math.Abs(directions.At(k, j)) > 1e-8).Any())];
        Matrix<double> root = directions.MapIndexed((k, j, entry) => singular[k] == 0 ? 0 : entry / singular[k] / scales[j]);
        return root.TransposeThisAndMultiply(root).MapIndexed((i, j, entry) => !isFree[i] && !isFree[j] ? entry : i == j ? double.PositiveInfinity : double.NaN, Zeros.Include);
    }

    private double[] Weights(double damping) => [.. singular.Select((value, i) => value == 0 ? 0 : -projected[i] / (value + damping / value))];
}
