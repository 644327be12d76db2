using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>
/// Gauss–Newton steps on a dense Jacobian, damped to stay in a trust region. A round region keeps poor starts from running off
/// along controls that hardly matter there. Where that stalls, one that follows the lengths of the columns takes its turn.
/// </summary>
internal sealed class LevenbergMarquardt(Search search, LeastSquares problem) : TrustRegion(search)
{
    private Matrix<double> jacobian = null!;
    private double[] residuals = [];
    private (int Held, LinearLeastSquares Problem)? linear;
    private bool scalesColumns, isAtMinimum;

    public override bool? IsAtMinimum => isAtMinimum;

    public override OptimizationStatus? Step()
    {
        Sample current = Search.Best;
        (residuals, jacobian, linear) = (problem.Residuals(current.Point), problem.Jacobian(current.Point), null);
        if (jacobian.Exists(entry => !double.IsFinite(entry)))
            return OptimizationStatus.LineSearchFailed;
        double removable = new LinearLeastSquares(Without(Search.Bounds.Held(current)), residuals, scalesColumns: true).Removable;
        // The residuals carry the rounding errors of the model's terms, however small they are themselves.
        double rounding = 100 * Flat.Epsilon * (jacobian.PointwiseAbs() * Vector<double>.Build.Dense(current.Point).PointwiseAbs()).L2Norm();
        bool meetsTolerance = removable <= Search.Options.GradientTolerance * Math.Sqrt(current.Value / Math.Max(1, jacobian.RowCount - jacobian.ColumnCount));
        isAtMinimum = meetsTolerance || removable * removable <= Math.Max(10 * current.Noise, rounding * (rounding + Math.Sqrt(current.Value))) || IsFlatByColumn(current);
        OptimizationStatus? status = meetsTolerance ? OptimizationStatus.Converged : base.Step();
        if (isAtMinimum || Search.Best.Value < current.Value - current.Noise)
            return status is null ? null : OptimizationStatus.Converged;
        (scalesColumns, linear) = (!scalesColumns, null);
        ForgetRadius();
        return status is null ? null : base.Step();
    }

    protected override double FirstRadius() => scalesColumns ? Math.Sqrt(Search.Best.Value) : Flat.Norm(Search.Best.Point) is > 0 and double norm ? norm : 1;

    protected override double Curvature(double[] step) => 2 * Math.Pow((jacobian * Vector<double>.Build.Dense(step)).L2Norm(), 2);

    protected override Proposal Propose(bool[] held, double radius)
    {
        int count = held.Count(isHeld => isHeld);
        if (linear?.Held != count)
            linear = (count, new LinearLeastSquares(Without(held), residuals, scalesColumns));
        Proposal proposal = linear.Value.Problem.Within(radius);
        return proposal with { Step = Bounds.Free(proposal.Step, held) };
    }

    /// <summary>At a minimum where the Jacobian loses its rank, the linear model promises a gain that is not there, but the gradient has vanished.</summary>
    private bool IsFlatByColumn(Sample current) => Search.GradientNorm <= 100 * Search.Tolerance
        && jacobian.EnumerateColumns().Zip(Bounds.Free(current.Derivative, Search.Bounds.Held(current))).All(pair => Math.Abs(pair.Second) <= 1e-6 * Math.Sqrt(current.Value) * Math.Max(1, pair.First.L2Norm()));

    private Matrix<double> Without(bool[] held) => jacobian.MapIndexed((_, column, entry) => held[column] ? 0 : entry);
}
