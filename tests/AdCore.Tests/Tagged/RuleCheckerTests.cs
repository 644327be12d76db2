namespace AdGen.Tests.Tagged;

public partial class RuleCheckerTests
{
    public enum Fault
    {
        None,
        AdjointOfK,
        TangentOfU,
        TinyAdjointOfK,
        HessianOfU,
        NaNAdjointOfK,
    }

    [Test]
    public void RightRulesPassAtAnyScale([Values(1e-7, 1e-3, 0.7, 40)] double scale, [Values(3, 100)] int size) =>
        RuleChecker.Verify(tape => Waves(tape.Variable(new Random(1).Draw(size, scale, 2 * scale)), 1.3, Fault.None));

    [Test]
    public void RightRulesPassAtZero() => RuleChecker.Verify(tape => Waves(tape.Variable([0.0, 1.0]), 0.0, Fault.None));

    [TestCase(Fault.AdjointOfK, "Adjoint", "k", 3)]
    [TestCase(Fault.AdjointOfK, "Adjoint", "k", 100)]
    [TestCase(Fault.TangentOfU, "Tangent", "u", 3)]
    [TestCase(Fault.TangentOfU, "Tangent", "u", 100)]
    [TestCase(Fault.TinyAdjointOfK, "Adjoint", "k", 3)]
    [TestCase(Fault.NaNAdjointOfK, "Adjoint", "k", 3)]
    [TestCase(Fault.HessianOfU, "Hessian", "u", 3)]
    public void NamesTheRuleAndTheParameter(Fault fault, string rule, string parameter, int size)
    {
        RuleProblem problem = RuleChecker.Check(tape => Waves(tape.Variable(new Random(1).Draw(size)), 1.3, fault)).Problems.Single();
        Assert.That((problem.Method, problem.Rule, problem.Parameter), Is.EqualTo(("RuleCheckerTests.Waves", rule, parameter)));
    }

    [Test]
    public void ARuleThatIgnoresItsSeedIsWrong() =>
        Assert.That(RuleChecker.Check(tape => Forgetful(tape.Variable(1.3), 0)).Problems.Select(problem => problem.Rule), Is.EquivalentTo((string[])["Tangent", "Adjoint"]));

    [Test]
    public void ACheckThatRoundingWouldPassDoesNot() =>
        Assert.That(RuleChecker.Check(tape => Forgetful(tape.Variable(1.3), 1L << 50)).ToString(), Does.Contain("cannot be checked"));

    [Test]
    public void RightRulesPassFarOut() => RuleChecker.Verify(tape => Waves(tape.Variable([1e8]), 1.3, Fault.None));

    [Test]
    public void VerifyThrowsTheReport() =>
        Fails<InvalidOperationException>(() => RuleChecker.Verify(tape => Waves(tape.Variable([0.4]), 1.3, Fault.AdjointOfK)), "WavesAdjoint", "'k'", "finite differences");

    [Test]
    public void CheckingNothingIsAnError() => Fails<ArgumentException>(() => RuleChecker.Check(_ => Waves([0.4], 1.3, Fault.None)), "tape.Variable");

    [Differentiable(Tangent = nameof(ForgetfulTangent), Adjoint = nameof(ForgetfulAdjoint))]
    private static double Forgetful(double x, long offset) => x * x + offset;

    private static double ForgetfulTangent(double x, long offset, double xTangent) => 2 * x;

    private static void ForgetfulAdjoint(double x, long offset, double resultAdjoint, ref double xAdjoint) => xAdjoint += 2 * x;

    [Differentiable(Tangent = nameof(WavesTangent), Adjoint = nameof(WavesAdjoint), Hessian = nameof(WavesHessian))]
    private static double[] Waves(double[] u, double k, Fault fault) => Array.ConvertAll(u, e => k * Math.Sin(e));

    private static double[] WavesTangent(double[] u, double k, Fault fault, double[] uTangent, double kTangent) =>
        [.. u.Select((e, i) => (fault == Fault.TangentOfU && i == 1 ? -k : k) * Math.Cos(e) * uTangent[i] + kTangent * Math.Sin(e))];

    private static void WavesAdjoint(double[] u, double k, Fault fault, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint, ref double kAdjoint)
    {
        double error = fault switch { Fault.AdjointOfK => 1.01, Fault.TinyAdjointOfK => 1 + 1e-7, Fault.NaNAdjointOfK => double.NaN, _ => 1 };
        for (int i = 0; i < u.Length; i++)
        {
            uAdjoint[i] += k * Math.Cos(u[i]) * resultAdjoint[i];
            kAdjoint += error * Math.Sin(u[i]) * resultAdjoint[i];
        }
    }

    private static void WavesHessian(double[] u, double k, Fault fault, double[] uTangent, double kTangent, double[] resultAdjoint, Span<double> uHessian, ref double kHessian)
    {
        for (int i = 0; i < u.Length; i++)
        {
            uHessian[i] += resultAdjoint[i] * ((fault == Fault.HessianOfU ? 0 : kTangent * Math.Cos(u[i])) - k * Math.Sin(u[i]) * uTangent[i]);
            kHessian += resultAdjoint[i] * Math.Cos(u[i]) * uTangent[i];
        }
    }
}
