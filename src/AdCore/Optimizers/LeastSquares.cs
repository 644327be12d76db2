using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>The sum of the squares of a function's outputs, with the Gauss–Newton approximation of its Hessian.</summary>
internal sealed class LeastSquares(Replayer replayer) : Objective(replayer)
{
    public const int MostDenseControls = 500, MostDenseEntries = 1 << 25;

    public bool IsSmall => Replayer.Reduction is { InputSize: > 0 and <= MostDenseControls } reduction && (long)reduction.InputSize * reduction.OutputSize <= MostDenseEntries;

    public double[] Residuals(double[] point) => Replayer.At(point).Value();

    public Matrix<double> Jacobian(double[] point) => Replayer.At(point).Linearize(linearization => linearization.Dense());

    public override Sample Evaluate(double[] point)
    {
        double[] residuals = Residuals(point);
        double value = Flat.Dot(residuals, residuals);
        return new Sample(point, value, double.IsFinite(value) ? Replayer.Reduction.Adjoint(Flat.Times(2, residuals)) : new double[point.Length], value);
    }

    public override double[] HessianAction(double[] point, double[] direction) => Replayer.At(point).Adjoint(Flat.Times(2, Replayer.Reduction.Tangent(direction)));
}

/// <summary>Gauss–Newton steps on a dense Jacobian, damped to stay in a trust region.</summary>
internal sealed class LevenbergMarquardt(Search search, LeastSquares problem) : TrustRegion(search)
{
    private Matrix<double> jacobian = null!;
    private double[] residuals = [];
    private (int Held, LinearLeastSquares Problem)? linear;

    public override OptimizationStatus? Step()
    {
        (residuals, jacobian, linear) = (problem.Residuals(Search.Best.Point), problem.Jacobian(Search.Best.Point), null);
        if (jacobian.Exists(entry => !double.IsFinite(entry)))
            return OptimizationStatus.LineSearchFailed;
        double deviation = Math.Sqrt(Search.Best.Value / Math.Max(1, jacobian.RowCount - jacobian.ColumnCount));
        double removable = new LinearLeastSquares(Without(Search.Bounds.Held(Search.Best)), residuals, scalesColumns: true).Removable;
        if (removable <= Search.Options.GradientTolerance * deviation)
            return OptimizationStatus.Converged;
        // The residuals carry the rounding errors of the model's terms, however small they are themselves.
        double rounding = 100 * Flat.Epsilon * (jacobian.PointwiseAbs() * Vector<double>.Build.Dense(Search.Best.Point).PointwiseAbs()).L2Norm();
        OptimizationStatus? status = base.Step();
        return status is not null && removable * removable <= rounding * (rounding + Math.Sqrt(Search.Best.Value)) ? OptimizationStatus.Converged : status;
    }

    protected override double FirstRadius() => Flat.Norm(Search.Best.Point) is > 0 and double norm ? norm : 1;

    protected override double Curvature(double[] step) => 2 * Math.Pow((jacobian * Vector<double>.Build.Dense(step)).L2Norm(), 2);

    protected override Proposal Propose(bool[] held, double radius)
    {
        int count = held.Count(isHeld => isHeld);
        if (linear?.Held != count)
            linear = (count, new LinearLeastSquares(Without(held), residuals, scalesColumns: false));
        Proposal proposal = linear.Value.Problem.Within(radius);
        return proposal with { Step = Bounds.Free(proposal.Step, held) };
    }

    private Matrix<double> Without(bool[] held) => jacobian.MapIndexed((_, column, entry) => held[column] ? 0 : entry);
}
