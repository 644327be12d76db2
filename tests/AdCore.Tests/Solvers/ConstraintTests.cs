using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace AdGen.Tests.Solvers;

/// <summary>Bounds, constraints and least squares, under each method.</summary>
[TestFixture(OptimizationMethod.Lbfgs)]
[TestFixture(OptimizationMethod.NewtonCg)]
public partial class ConstraintTests(OptimizationMethod method)
{
    private readonly OptimizationOptions options = new() { Method = method };

    [Test]
    public void EveryEvaluationIsInsideTheBounds()
    {
        List<double> seen = [];
        var j = ReducedFunctional.Record(v => Math.Pow(Watched(v[0], seen.Add) + 1, 2) + Math.Pow(Watched(v[1], seen.Add) + 1, 2), [2.0, 1.0]);
        Converges(Optimizer.Minimize(j, options with { Lower = [0, 0], Upper = [3, 3] }), [0, 0], 0);
        Assert.That(seen, Has.Count.GreaterThan(2).And.All.InRange(0, 3));
    }

    [Test]
    public void LooseAndTightBounds()
    {
        Converges(Optimizer.Minimize(ReducedFunctional.Record(v => Math.Pow(v[0] - 1, 2), [0.0]), options with { Lower = [-2], Upper = [2] }), [1]);
        Converges(Optimizer.Minimize(ReducedFunctional.Record(v => Math.Pow(v[0] - 1, 2) + Math.Pow(v[1] - 2, 2), [0.0, 0.0]), options with { Lower = [-9, 5], Upper = [9, 5] }), [1, 5]);
        Converges(Optimizer.Minimize(ReducedFunctional.Record(Rosenbrock, [-1.2, 1.0]), options with { Upper = [0.5, 9] }), [0.5, 0.25]);
        Fails<ArgumentException>(() => Optimizer.Minimize(ReducedFunctional.Record(v => v[0], [0.0]), options with { Lower = [1], Upper = [0] }), "control 0");
    }

    [Test]
    public void BacksOffWhereANewtonStepLeavesTheDomain() => Converges(Optimizer.Minimize(ReducedFunctional.Record(v => v[0] - Math.Log(v[0]), [3.0]), options), [1]);

    [Test]
    public void RunningOutOfIterationsIsAStatus()
    {
        OptimizationResult best = Optimizer.Minimize(ReducedFunctional.Record(Rosenbrock, [-1.2, 1.0]), options with { MaxIterations = 3 });
        Assert.That((best.Status, best.Iterations, best.Value < 24.2), Is.EqualTo((OptimizationStatus.IterationLimit, 3, true)));
    }

    [Test]
    public void Maximises()
    {
        OptimizationResult best = Optimizer.Maximize(ReducedFunctional.Record(v => 7 - Rosenbrock(v), [-1.2, 1.0]), options);
        Converges(best, [1, 1]);
        Close(best.Value, 7);
    }

    [Test]
    public void RandomBoxProblemsMeetTheirOptimalityConditions([Range(0, 19)] int seed)
    {
        var random = new Random(seed);
        int n = 2 + 2 * seed;
        (AdMatrix a, double[] b, double[] lower) = (new AdVector(random.Draw(n * n)).Reshape(n, n), random.Draw(n, -3, 3), random.Draw(n, -1, 0));
        double[] upper = [.. lower.Select(low => low + 1)];
        var j = ReducedFunctional.Record(v => Math.Pow(a.Dot(v) - b, 2).Sum() + Math.Cos(3 * v).Sum(), new double[n]);
        var residuals = ReducedFunction.Record(v => AdVector.Concat(a.Dot(v) - b, Math.Cos(v)), new double[n]);
        OptimizationOptions boxed = options with { Lower = lower, Upper = upper };
        foreach ((OptimizationResult best, double[] slope) in (ReadOnlySpan<(OptimizationResult, double[])>)[(Optimizer.Minimize(j, boxed), j.Derivative()), (Optimizer.LeastSquares(residuals, boxed), residuals.Adjoint(residuals.Value))])
            Converges(best, [.. best.Point.Select((x, i) => Math.Clamp(x - slope[i], lower[i], upper[i]))], 1e-6);
    }

    [Test]
    public void HockAndSchittkowskisProblem71()
    {
        using var tape = Tape.Begin();
        AdVector x = tape.Variable([1.0, 5, 5, 1]);
        OptimizationResult best = Optimizer.Minimize(new ReducedFunctional(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2], x), options with
        {
            Lower = [1, 1, 1, 1],
            Upper = [5, 5, 5, 5],
            Equalities = new ReducedFunction([x.Dot(x) - 40], [x]),
            Inequalities = new ReducedFunction([x.Product() - 25, 9 - x[0]], [x]),
        });
        Converges(best, [1, 4.7429996, 3.8211500, 1.3794083], 1e-6);
        Close([best.Value, .. best.Multipliers, best.ConstraintViolation], [17.0140173, -0.16146857, 0.55229366, 0, 0], 1e-6);
    }

    [Test]
    public void ConstraintsOfAnyScale([Values(1e-6, 1, 1e6)] double scale, [Values(1, 1e4)] double constraintScale)
    {
        OptimizationResult best = Optimizer.Maximize(
            ReducedFunctional.Record(v => scale * (v[0] + v[1]), [0.0, 0.0]), options with { Inequalities = ReducedFunction.Record(v => [constraintScale * (2 - v.Dot(v))], [0.0, 0.0]) });
        Converges(best, [1, 1], 1e-6);
        Close(best.Multipliers[0] * constraintScale / scale, -0.5, 1e-4);
    }

    [Test]
    public void AWeakPenaltyDoesNotLoseAFeasibleStart()
    {
        Close(Best(v => v.Sum(), v => v[0] * v[1] - 1, [5, 4], lower: [0, 0]), 2, 1e-6);
        Close(Best(v => v.Dot(v), v => v.Dot(v) - 1, [2, 1]), 1, 1e-6);
        Close(Best(v => -Math.Exp(v[0]), v => 1 - v[0], [0]), -Math.E, 1e-6);
        Close(Best(v => -v.Product(), v => 72 - v[0] - 2 * v[1] - 2 * v[2], [1, 1, 1], lower: [0, 0, 0]), -3456, 1e-6);
        Close(Best(v => -Math.Pow(v[0], 3), v => 1 - v[0], [0.5]), -1, 1e-6);
        Close(Best(v => -Math.Pow(v, 4).Sum(), v => 1 - v.Dot(v), [0.5, 0.1]), -1, 1e-6);

        double Best(Func<AdVector, AdScalar> objective, Func<AdVector, AdScalar> constraint, double[] start, double[]? lower = null) =>
            Optimizer.Minimize(ReducedFunctional.Record(objective, start), options with { Lower = lower, Inequalities = ReducedFunction.Record(v => [constraint(v)], start) })
                is { Status: OptimizationStatus.Converged } best ? best.Value : double.NaN;
    }

    [Test]
    public void HugeAndTinyValuesAreNoObstacle([Values(1e-200, 1e200)] double scale) =>
        Converges(Optimizer.Minimize(ReducedFunctional.Record(v => scale * Rosenbrock(v), [-1.2, 1.0]), options), [1, 1], 1e-5);

    [Test]
    public void AStallIsNotConvergence()
    {
        OptimizationResult[] stalled =
        [
            Optimizer.Minimize(ReducedFunctional.Record(v => Math.Sqrt(v[0]) + Math.Pow(v[1] - 1, 2), [2.0, 3]), options with { Lower = [0, 0] }),
            Optimizer.Minimize(ReducedFunctional.Record(v => v[0] + v[1] * v[1], [0.0, 1]), options),
        ];
        Assert.That(stalled.Select(result => result.Status), Has.None.EqualTo(OptimizationStatus.Converged));
        AdVector t = [0, 1, 2, 3], y = [1, 2, 2, 5];
        Close(Optimizer.LeastSquares(ReducedFunction.Record(b => b[0] + 1e16 * b[1] * t - y, [0.0, 0])).Value, 1.8);
        LeastSquaresResult far = Optimizer.LeastSquares(ReducedFunction.Record(b => b[0] * Math.Exp(b[1] * t) - y, [1.0, 20]));
        Assert.That(far.Status == OptimizationStatus.Converged, Is.EqualTo(far.Value < 0.783));
    }

    [Test]
    public void AFitConvergesWhereItsJacobianLosesRank() => Converges(Optimizer.LeastSquares(ReducedFunction.Record(v => [v[0] * v[0] + 1], [0.7])), [0], 1e-6);

    [Test]
    public void ConstraintsThatCannotHoldAreReported() => Assert.That(
        Optimizer.Minimize(ReducedFunctional.Record(v => v.Dot(v), [3.0]), options with { Inequalities = ReducedFunction.Record(v => [v[0] - 2, 1 - v[0]], [3.0]) }).Status,
        Is.EqualTo(OptimizationStatus.Infeasible));

    [Test]
    public void TheRieszMapMakesTheMeshIrrelevant()
    {
        double[] widths = [.. Enumerable.Range(0, 200).Select(i => Math.Pow(1.05, -i))];
        using Tape tape = Tape.Begin();
        AdField f = tape.Variable<AdField>(new Field(widths, new double[200]));
        OptimizationResult best = Optimizer.Minimize(
            new ReducedFunctional(Math.Pow(f.Flatten() - 2, 2).Dot(widths), f), options with { Upper = [.. widths.Select((_, i) => i % 2 == 0 ? 1.0 : 9)] });
        Converges(best, [.. widths.Select((_, i) => i % 2 == 0 ? 1.0 : 2)]);
        Assert.That(best.Iterations, Is.LessThanOrEqualTo(6));
    }

    [Test]
    public void AHundredThousandControls()
    {
        double[] target = new Random(1).Draw(100_000, 0.5, 1.5), start = [.. target.Select(_ => 1.0)];
        OptimizationOptions bounded = options with { Upper = [.. target.Select(_ => 1.1)] };
        double[] expected = [.. target.Select(square => Math.Min(1.1, Math.Sqrt(square)))];
        Converges(Optimizer.Minimize(ReducedFunctional.Record(v => Math.Pow(v * v - target, 2).Sum(), start), bounded), expected, 1e-6);
        LeastSquaresResult fit = Optimizer.LeastSquares(ReducedFunction.Record(v => v * v - target, start), bounded);
        Converges(fit, expected, 1e-6);
        Fails<InvalidOperationException>(() => _ = fit.StandardErrors, "covariance");
    }

    [Test]
    public void ALineHasItsTextbookErrors()
    {
        AdVector x = [0, 1, 2, 3], y = [1, 2, 2, 5];
        LeastSquaresResult fit = Optimizer.LeastSquares(ReducedFunction.Record(b => b[0] + (b[1] + 0 * b[2]) * x - y, [0.0, 0, 4]), options);
        Converges(fit, [0.7, 1.2, 4]);
        Close([fit.Value, .. fit.StandardErrors[..2]], [1.8, Math.Sqrt(0.9 * 0.7), Math.Sqrt(0.9 * 0.2)]);
        Assert.That(fit.StandardErrors[2], Is.EqualTo(double.PositiveInfinity));
        Converges(Optimizer.LeastSquares(ReducedFunction.Record(b => b[0] + b[1] * x - y, [0.0, 0]), options with { Equalities = ReducedFunction.Record(b => [b[0] - 1], [0.0, 0]) }), [1, 15.0 / 14]);
    }

    [Test]
    public void MathNetsOptimisersTakeTheAdapters()
    {
        Vector<double> start = Vector<double>.Build.Dense([-1.2, 1.0]);
        IObjectiveFunction objective = ReducedFunctional.Record(Rosenbrock, [0.0, 0.0]).ToObjectiveFunction();
        IUnconstrainedMinimizer minimizer = method == OptimizationMethod.Lbfgs ? new BfgsMinimizer(1e-9, 1e-14, 1e-14) : new NewtonMinimizer(1e-9, 100, useLineSearch: true);
        Close(minimizer.FindMinimum(objective, start).MinimizingPoint.ToArray(), [1, 1], 1e-6);
        IObjectiveModel model = ReducedFunction.Record(v => [10 * (v[1] - v[0] * v[0]), 1 - v[0], 0], [0.0, 0.0]).ToObjectiveModel();
        Close(new LevenbergMarquardtMinimizer().FindMinimum(model, start).MinimizingPoint.ToArray(), [1, 1], 1e-6);
    }

    private static void Converges(OptimizationResult best, double[] expected, double tolerance = 1e-7)
    {
        Assert.That(best.Status, Is.EqualTo(OptimizationStatus.Converged), best.ToString());
        Close(best.Point, expected, tolerance, best.ToString());
    }

    private static AdScalar Rosenbrock(AdVector v) => 100 * Math.Pow(v[1] - v[0] * v[0], 2) + Math.Pow(1 - v[0], 2);

    [Differentiable(nameof(WatchedSlope))]
    private static double Watched(double x, Action<double> note)
    {
        note(x);
        return x;
    }

    private static double WatchedSlope(double x, Action<double> note) => 1;
}
