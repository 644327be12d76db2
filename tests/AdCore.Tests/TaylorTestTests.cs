namespace AdGen.Tests;

public partial class TaylorTestTests
{
    [Test]
    public void GivesRatesAndResidualsAndLeavesThePoint()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0);
        var j = new ReducedFunctional(Math.Pow(x, 4), x);
        TaylorTestResult result = TaylorTest.Run(j, [1.0], [1.0]);
        Close([result.ZerothOrderRate, result.FirstOrderRate, result.SecondOrderRate], [1, 2, 3], 0.01);
        Close([.. result.Residuals(2)], [.. result.Steps.Select(h => 4 * h * h * h + h * h * h * h)], 1e-14);
        Close(j.Derivative(), [32]);
    }

    [Test]
    public void AWrongRuleLowersTheRate() => Assert.That(TaylorTest.Run(ReducedFunctional.Record(v => Cube(v[0]), [1.0]), [2.0], [1.0]).FirstOrderRate, Is.LessThan(1.2));

    [Test]
    public void AMissingHessianThrowsOnlyForItsOwnRate()
    {
        TaylorTestResult result = TaylorTest.Run(ReducedFunctional.Record(v => Opaque(v[0]), [1.0]), [2.0], [1.0]);
        Close(result.FirstOrderRate, 2, 0.01);
        Fails<MissingDerivativeException>(() => _ = result.SecondOrderRate, "Hessian");
    }

    [Test]
    public void AnExactSeriesHasAnInfiniteRateAndNaNHasNone()
    {
        Assert.That(TaylorTest.Run(ReducedFunctional.Record(v => v.Dot(v), [1.0]), [0.3], [1.0]).SecondOrderRate, Is.EqualTo(double.PositiveInfinity));
        Assert.That(TaylorTest.Run(ReducedFunctional.Record(v => Math.Sqrt(v[0]), [1.0]), [0.001], [-1.0]).FirstOrderRate, Is.NaN);
    }

    [Test]
    public void ADirectionThatTestsNothingIsRefused() =>
        Fails<ArgumentException>(() => TaylorTest.Run(ReducedFunctional.Record(v => v[0], [1.0]), [1.0], [0.0]), "zero");

    [Differentiable(nameof(NearlyRight))]
    private static double Cube(double x) => x * x * x;

    private static double NearlyRight(double x) => 2.9 * x * x;

    [Differentiable(nameof(OpaqueDerivative))]
    private static double Opaque(double x) => x * x * x;

    private static double OpaqueDerivative(double x) => Hidden.Call(t => 3 * t * t, x);
}
