namespace AdGen.Tests;

public class SpecialPointTests
{
    private static readonly TestCaseData[] Points =
    [
        Point("Select hides NaN", v => AdScalar.Select(v[0] > 0, Math.Sqrt(v[0]), 3 * v[0]), [-4], [3]),
        Point("Max hides a singular root", v => Math.Max(Math.Sqrt(v[0] * v[0] + v[1] * v[1]), 1), [0, 0], [0, 0]),
        Point("Squared norm", v => v.Norm() * v.Norm(), [0, 0], [0, 0]),
        Point("Norm", v => v.Norm(), [0, 0], [0, 0]),
        Point("Tiny norm", v => v.Norm(), [3e-200, 4e-200], [0.6, 0.8]),
        Point("Huge norm", v => v.Norm(), [3e200, 4e200], [0.6, 0.8]),
        Point("Abs", v => Math.Abs(v[0]) + Math.Abs(v).Sum(), [0], [0]),
        Point("Power 2.5", v => Math.Pow(v[0], 2.5) + Math.Pow(v, 2.5).Sum(), [0], [0]),
        Point("Power 0", v => Math.Pow(v[0], 0) + Math.Pow(v, 0).Sum(), [0], [0]),
        Point("Power 3", v => Math.Pow(v[0], 3), [-2], [12]),
        Point("Vector power 3", v => Math.Pow(v, 3).Sum(), [-2], [12]),
        Point("Active exponent", v => Math.Pow(v[0], v[1]) + Math.Pow(v[..1], v[1]).Sum(), [0, 2], [0, 0]),
        Point("Tanh far out", v => Math.Tanh(v[0]) + Math.Tanh(v).Sum(), [800], [0]),
        Point("Logistic", v => 1 / (1 + Math.Exp(-v[0])) + (1 / (1 + Math.Exp(-v))).Sum(), [-800], [0]),
        Point("Max of one variable", v => Math.Max(v[0], v[0]), [1], [1]),
        Point("Ties", v => Math.Max(v[0], v[1]) + 2 * Math.Min(v[0], v[1]) + 4 * v.Max() + 8 * v.Min() + 16 * Math.Max(v[..1], v[1..]).Sum(), [1, 1], [31, 0]),
        Point("Clamp on its bound", v => Math.Clamp(v[0], v[1], 5), [1, 1], [1, 0]),
        Point("Product with a zero", v => v.Product(), [4, 0, 3], [0, 12, 0]),
        Point("Unused singular element", v => Math.Sqrt(v)[1] + Math.Sqrt(v).Dot([0.0, 1.0]), [0, 4], [0, 0.5]),
    ];

    [TestCaseSource(nameof(Points))]
    public void BothDirectionsGiveTheConventionalSlope(Func<AdVector, AdScalar> function, double[] point, double[] gradient)
    {
        Close(Ad.Gradient(function, point), gradient);

        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(Array.ConvertAll(point, _ => 0.7));
        var replayed = new ReducedFunctional(function(x), x);
        replayed.Evaluate(point);
        Close(replayed.Derivative(), gradient);
        Close([.. point.Select((_, i) => replayed.Tangent([.. point.Select((_, k) => k == i ? 1.0 : 0)]))], gradient);
    }

    [Test]
    public void TanhKeepsItsDigitsInTheTail()
    {
        Close(Ad.Derivative(Math.Tanh, 20) / 1.6993417021e-17, 1, 1e-10);
        Close(Ad.Gradient(v => Math.Tanh(v).Sum(), [20.0])[0] / 1.6993417021e-17, 1, 1e-10);
    }

    [Test]
    public void RosenbrockWithPowHasItsHessianAtTheMinimum() =>
        Close(Ad.Hessian(v => 100 * Math.Pow(v[1] - Math.Pow(v[0], 2), 2) + Math.Pow(1 - v[0], 2), [1.0, 1.0]), [[802, -400], [-400, 200]]);

    [Test]
    public void SecondDerivativesAtSpecialPoints()
    {
        Close(Ad.Hessian(v => Math.Pow(v[0], v[1]), [2.0, 0.0]), [[0, 0.5], [0.5, Math.Log(2) * Math.Log(2)]]);
        Close(Ad.Hessian(v => Math.Pow(v[0], 1) + 3 * Math.Pow(v[0], 2) + Math.Pow(v[0], 3), [0.0]), [[6]]);
        Close(Ad.Hessian(v => AdScalar.Select(v[0] > 0, Math.Sqrt(v[0]), v[0] * v[0]), [-4.0]), [[2]]);
        Close(Ad.Hessian(v => v.Product(), [4.0, 0.0, 3.0]), [[0, 3, 0], [3, 0, 4], [0, 4, 0]]);
        Close(Ad.Hessian(v => Math.Tanh(v[0]) + 1 / (1 + Math.Exp(v[0])), [800.0]), [[0]]);
    }

    [Test]
    public void ARealSingularityIsNotHidden() => Assert.That(Ad.Derivative(Math.Sqrt, 0), Is.EqualTo(double.PositiveInfinity));

    private static TestCaseData Point(string name, Func<AdVector, AdScalar> function, double[] point, double[] gradient) =>
        new TestCaseData(function, point, gradient).SetArgDisplayNames(name);
}
