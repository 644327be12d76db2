using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>A least-squares fit. Its value is the sum of the squared residuals.</summary>
public sealed class LeastSquaresResult : OptimizationResult
{
    private readonly Matrix<double>? covariance;

    internal LeastSquaresResult(Search search, double[] residuals, Matrix<double>? jacobian)
        : base(search) => (Residuals, covariance) = (residuals, jacobian is null ? null : CovarianceOf(jacobian, Value));

    /// <summary>The residuals at the best point.</summary>
    public double[] Residuals { get; }

    /// <summary>
    /// s² (JᵀJ)⁻¹, where s² is the value over the number of residuals beyond the rank of J. It ignores bounds and constraints.
    /// A control that the data do not determine has an infinite variance.
    /// </summary>
    /// <exception cref="InvalidOperationException">The fit had too many controls for a dense Jacobian.</exception>
    public Matrix<double> Covariance => covariance ?? throw new InvalidOperationException(
        $"A fit with more than {LeastSquares.MostDenseControls} controls, or {LeastSquares.MostDenseEntries} entries in its Jacobian, has no covariance.");

    /// <summary>The square roots of the diagonal of <see cref="Covariance"/>.</summary>
    public double[] StandardErrors => [.. Covariance.Diagonal().Select(Math.Sqrt)];

    private static Matrix<double> CovarianceOf(Matrix<double> jacobian, double sumOfSquares)
    {
        var linear = new LinearLeastSquares(jacobian, new double[jacobian.RowCount], scalesColumns: true);
        int freedom = jacobian.RowCount - linear.Rank;
        return linear.InverseOfNormalMatrix().Map(entry => double.IsFinite(entry) ? entry * (freedom > 0 ? sumOfSquares / freedom : double.NaN) : entry, Zeros.Include);
    }
}
