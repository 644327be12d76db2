using AdGen.Solvers;
using LynxHare;

namespace AdGen.Tests.Solvers;

public class OptimizerTests
{
    [Test]
    public void LynxHareMatchesComplexStepDerivativesAndSciPy()
    {
        var j = ReducedFunctional.Record(LotkaVolterra.Misfit, [0.6, 0.03, 0.7, 0.02, 25, 5]);
        double[] start = [.. LotkaVolterra.FirstGuess];
        Close(j.Evaluate(start), 5.518102631903778);
        Close(j.Derivative(), [-58.60699097755, -428.8863508307, -35.84736509334, -678.9616016078, -0.6464183560364, -3.056564265985], 1e-11);
        Close(TaylorTest.Run(j, start, start).SecondOrderRate, 3, 0.05);

        OptimizationResult fit = Optimizer.Minimize(j);
        double[] optimum = [0.540159, 0.0271654, 0.796386, 0.0236946, 34.6024, 5.84451];
        Assert.That(fit.Status, Is.EqualTo(OptimizationStatus.Converged));
        Close([.. fit.Point.Zip(optimum, (a, b) => a / b)], [1, 1, 1, 1, 1, 1], 3e-6);
        Close(fit.Value, 1.00933059776, 1e-11);
    }

    [Test]
    public void TheRulesOfTheSampleAreRight() => RuleChecker.Verify(tape => LotkaVolterra.Misfit(tape.Variable([.. LotkaVolterra.FirstGuess])));

    [Test]
    public void MinimisesRosenbrockAtAnyScale([Values(1e-12, 1, 1e12)] double scale, [Values(0, 1000)] double offset)
    {
        var j = ReducedFunctional.Record(v => scale * (offset + Rosenbrock(v)), [-1.2, 1.0]);
        OptimizationResult best = Optimizer.Minimize(j);
        Assert.That(best.Status, Is.EqualTo(OptimizationStatus.Converged));
        Close(best.Point, [1, 1], 1e-5);
        Assert.That((j.Point, j.Value), Is.EqualTo((best.Point, best.Value)));
    }

    [Test]
    public void RunningOutOfIterationsGivesTheBestPoint()
    {
        var j = ReducedFunctional.Record(Rosenbrock, [-1.2, 1.0]);
        OptimizationResult best = Optimizer.Minimize(j, new() { MaxIterations = 3 });
        Assert.That((best.Status, best.Iterations), Is.EqualTo((OptimizationStatus.IterationLimit, 3)));
        Assert.That(best.Value, Is.LessThan(24.2).And.EqualTo(j.Evaluate(best.Point)));
    }

    [Test]
    public void BacksOffFromNaN([Values(3, 0.01, 200)] double start) =>
        Close(Optimizer.Minimize(ReducedFunctional.Record(v => v[0] - Math.Log(v[0]), [start])).Point, [1], 1e-7);

    [Test]
    public void ReportsProgressAndStopsWhenCancelled()
    {
        using var source = new CancellationTokenSource();
        var log = new Log(source);
        OptimizationResult best = Optimizer.Minimize(ReducedFunctional.Record(Rosenbrock, [-1.2, 1.0]), new() { Progress = log, CancellationToken = source.Token });
        Assert.That((best.Status, best.Value), Is.EqualTo((OptimizationStatus.Canceled, log.Values[^1])));
        Assert.That(log.Values, Has.Count.EqualTo(5).And.Ordered.Descending);
    }

    [Test]
    public void TheRieszMapMakesTheMeshIrrelevant()
    {
        double[] widths = [.. Enumerable.Range(0, 200).Select(i => Math.Pow(1.05, -i))];
        using Tape tape = Tape.Begin();
        AdField f = tape.Variable<AdField>(new Field(widths, new double[200]));
        AdVector error = f.Flatten() - 2;
        OptimizationResult best = Optimizer.Minimize(new ReducedFunctional((error * error).Dot(widths), f));
        Assert.That(best.Iterations, Is.LessThanOrEqualTo(3));
        Close(best.Point, [.. widths.Select(_ => 2.0)], 1e-8);
    }

    [Test]
    public void DoesNotClaimToConvergeOnAnUnboundedFunction() =>
        Assert.That(Optimizer.Minimize(ReducedFunctional.Record(v => v[0], [0.0])).Status, Is.Not.EqualTo(OptimizationStatus.Converged));

    [Test]
    public void RefusesAStartThatIsNotFinite() =>
        Fails<ArgumentException>(() => Optimizer.Minimize(ReducedFunctional.Record(v => Math.Log(v[0]), [-1.0])), "not finite");

    private static AdScalar Rosenbrock(AdVector v) => 100 * Math.Pow(v[1] - v[0] * v[0], 2) + Math.Pow(1 - v[0], 2);

    private sealed class Log(CancellationTokenSource source) : IProgress<OptimizationProgress>
    {
        public List<double> Values { get; } = [];

        public void Report(OptimizationProgress value)
        {
            Values.Add(value.Value);
            if (value.Iteration == 4)
                source.Cancel();
        }
    }
}
