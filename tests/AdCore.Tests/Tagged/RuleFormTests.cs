using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests.Tagged;

/// <summary>Each form of rule by itself must give both directions, and with a Hessian rule the second order.</summary>
public partial class RuleFormTests
{
    [Test]
    public void DerivativeRule() => SameDerivatives(v => Mix(Weighted(v[1..], v[0])), v => Mix(v[0] * v[1..].Dot(v[1..])), 4);

    [Test]
    public void JacobianRule() => SameDerivatives(v => Mix(ByJacobian(v[1..], v[0])), Reference, 4);

    [Test]
    public void TangentRule() => SameDerivatives(v => Mix(ByTangent(v[1..], v[0])), Reference, 4);

    [Test]
    public void AdjointRule() => SameDerivatives(v => Mix(ByAdjoint(v[1..], v[0])), Reference, 4);

    [Test]
    public void OneArrayAsTwoArgumentsActsAsTwoCopies() => SameDerivatives(v => Mix(Times(v, v) + Times(v, v * v)), v => Mix(v * v + v * v * v), 3, secondOrder: false);

    [Test]
    public void ElementwiseRecordsOneBlock()
    {
        SameDerivatives(v => Mix(Wave(v[..3], v[3..], 2)), v => Mix(Math.Sin(2 * v[..3]) * v[3..]), 6);
        SameDerivatives(v => Mix(Wave(v, v[0], 2) + Wave(v[1], v, 3) + Wave(v, 2.0, 1)), v => Mix(Math.Sin(2 * v) * v[0] + Math.Sin(3 * v[1]) * v + 2 * Math.Sin(v)), 3);
        SameDerivatives(v => Mix(Wave(v[0], v[1], 2)), v => Mix(Math.Sin(2 * v[0]) * v[1]), 2);

        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable([0.0, 1.0]), y = Model.Softplus(x);
        Assert.That(tape.Blocks.Single(), Is.InstanceOf<Model.SoftplusBlock>());
        Close(tape.Gradient(y.Sum())[x], [0.5, 1 / (1 + Math.Exp(-1))]);
        Fails<ArgumentException>(() => Wave(x, x[..1], 1), "2 and 1");
    }

    [Test]
    public void TheRuleSeesTheReplayedPoint()
    {
        var j = ReducedFunctional.Record(v => XSinX(v[0]), [1.0]);
        j.Evaluate([2.0]);
        Close(j.Derivative(), [0.0770037537313969]);
    }

    [Test]
    public void ABranchInsideATaggedMethodReplaysFreely()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(-1.0);
        var j = new ReducedFunctional(Bent(x), x);
        Close([j.Evaluate([3.0]), .. j.Derivative()], [9, 6]);
    }

    [Test]
    public void TheRuleWinsOverTheBody() => Close(Ad.Derivative(a => Shortcut(a), 0), 1.6094379124, 1e-10);

    [Test]
    public void OneRuleGivesTangentAndAdjoint()
    {
        var j = ReducedFunctional.Record(v => Cube(v[0]), [2.0]);
        Close([j.Tangent([1.0]), .. j.Derivative()], [12, 12]);
    }

    [Test]
    public void AMissingOrderIsNeverZero()
    {
        var j = ReducedFunctional.Record(v => Gauss(v[0]), [1.0]);
        Fails<MissingDerivativeException>(() => j.HessianAction([1.0]), "RuleFormTests.Gauss", "Hessian = nameof");
        Close(j.Derivative(), [2 * Math.E]);
    }

    [Test]
    public void ARuleOfTheWrongLengthIsNamed()
    {
        Fails<BlockException>(() => Ad.Gradient(v => Short(v), [1.0, 2.0, 3.0]), "ShortDerivative", "2 elements", "3 elements");
        Fails<BlockException>(() => Ad.Gradient(v => Skewed(v).Sum(), [1.0, 2.0, 3.0]), "SkewedJacobian", "3 × 1", "1 × 3");
    }

    [Test]
    public void AMethodOrRuleThatThrowsLeavesTheTapeUsable()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(4.0), y = Fussy(x * 1) * x;
        AdScalar negative = -x;
        int blocks = tape.Blocks.Count;
        Fails<ArgumentOutOfRangeException>(() => Fussy(negative));
        Assert.That((tape.Blocks.Count, Tape.IsAnnotating), Is.EqualTo((blocks, true)));

        var j = new ReducedFunctional(y, x);
        Assert.That(Fails<BlockException>(() => j.Evaluate([-1.0]), "FussyBlock").InnerException, Is.TypeOf<ArgumentOutOfRangeException>());
        Close(j.Derivative(), [3]);
        j.Evaluate([0.0]);
        Close(tape.Gradient(y)[x], 3);
        var bare = new ReducedFunctional(Fussy(x), x);
        bare.Evaluate([0.0]);
        Fails<BlockException>(() => bare.Derivative(), "FussyBlock", "no slope at zero");
        Close([bare.Evaluate([1.0]), .. bare.Derivative()], [1, 0.5]);
    }

    [Test]
    public void TheMethodRunsWithAnnotationStoppedAndCannotCaptureVariables()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0);
        Close(Through(x, () => Tape.IsAnnotating ? 1 : 0).Value, 2);
        Fails<InvalidOperationException>(() => Through(x, () => (x * x).Value), "Pass the variable as an argument");
    }

    [Test]
    public void ARuleMayUseATapeOfItsOwn() => Close(Ad.Derivative(x => x * Nested(x), 2), 32);

    private static AdScalar Reference(AdVector v) => Mix(v[0] * v[1..] * v[1..]);

    [Differentiable(nameof(WeightedDerivative), Hessian = nameof(WeightedHessian))]
    private static double Weighted(double[] u, double k) => k * u.Sum(e => e * e);

    private static (double[] U, double K) WeightedDerivative(ReadOnlySpan<double> u, double k, double result) => ([.. u.ToArray().Select(e => 2 * k * e)], result / k);

    private static void WeightedHessian(double[] u, double k, double[] du, double dk, double weight, double[] onU, ref double onK) =>
        SquaresHessian(u, k, du, dk, [.. u.Select(_ => weight)], onU, ref onK);

    [Differentiable(Jacobian = nameof(SquaresJacobian), Hessian = nameof(SquaresHessian))]
    private static double[] ByJacobian(double[] u, double k) => Array.ConvertAll(u, e => k * e * e);

    [Differentiable(Tangent = nameof(SquaresTangent), Hessian = nameof(SquaresHessian))]
    private static double[] ByTangent(double[] u, double k) => ByJacobian(u, k);

    [Differentiable(Adjoint = nameof(SquaresAdjoint), Hessian = nameof(SquaresHessian))]
    private static double[] ByAdjoint(double[] u, double k) => ByJacobian(u, k);

    private static (Matrix<double>, Matrix<double>) SquaresJacobian(double[] u, double k) =>
        (Matrix<double>.Build.SparseOfDiagonalArray(Array.ConvertAll(u, e => 2 * k * e)), Matrix<double>.Build.DenseOfColumnArrays(Array.ConvertAll(u, e => e * e)));

    private static double[] SquaresTangent(double[] u, double k, double[] uTangent, double kTangent) => [.. u.Select((e, i) => e * (2 * k * uTangent[i] + kTangent * e))];

    private static void SquaresAdjoint(double[] u, double k, double[] result, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint, ref double kAdjoint)
    {
        for (int i = 0; i < u.Length; i++)
        {
            uAdjoint[i] += 2 * k * u[i] * resultAdjoint[i];
            kAdjoint += result[i] / k * resultAdjoint[i];
            // A rule may use its arrays as scratch.
            u[i] = result[i] = double.NaN;
        }
    }

    private static void SquaresHessian(double[] u, double k, ReadOnlySpan<double> uTangent, double kTangent, ReadOnlySpan<double> resultAdjoint, Span<double> uHessian, ref double kHessian)
    {
        for (int i = 0; i < u.Length; i++)
        {
            uHessian[i] += 2 * resultAdjoint[i] * (kTangent * u[i] + k * uTangent[i]);
            kHessian += 2 * resultAdjoint[i] * u[i] * uTangent[i];
        }
    }

    [Differentiable(Adjoint = nameof(TimesAdjoint))]
    private static double[] Times(double[] a, double[] b) => [.. a.Zip(b, (p, q) => p * q)];

    // Assigning is as good as adding, since each accumulator starts at zero and belongs to this call alone.
    private static void TimesAdjoint(double[] a, double[] b, ReadOnlySpan<double> resultAdjoint, Span<double> aAdjoint, Span<double> bAdjoint)
    {
        for (int i = 0; i < a.Length; i++)
            (aAdjoint[i], bAdjoint[i]) = (b[i] * resultAdjoint[i], a[i] * resultAdjoint[i]);
    }

    [Differentiable(nameof(WaveDerivative), Hessian = nameof(WaveHessian), Elementwise = true)]
    private static double Wave(double x, double height, int n) => Math.Sin(n * x) * height;

    private static (double, double) WaveDerivative(double x, double height, int n) => (n * Math.Cos(n * x) * height, Math.Sin(n * x));

    private static void WaveHessian(double x, double height, int n, double result, double dx, double dHeight, double weight, ref double onX, ref double onHeight)
    {
        onX += weight * (n * Math.Cos(n * x) * dHeight - n * n * result * dx);
        onHeight += weight * n * Math.Cos(n * x) * dx;
    }

    [Differentiable(nameof(XSinXDerivative))]
    private static double XSinX(double x) => x * Math.Sin(x);

    private static double XSinXDerivative(double x) => Math.Sin(x) + x * Math.Cos(x);

    [Differentiable(nameof(BentDerivative))]
    private static double Bent(double x) => x > 0 ? x * x : -x;

    private static double BentDerivative(double x) => x > 0 ? 2 * x : -1;

    [Differentiable(nameof(ShortcutDerivative))]
    private static double Shortcut(double a) => a == 0 ? 0 : a * Math.Log(5);

    private static double ShortcutDerivative(double a) => Math.Log(5);

    [Differentiable(Derivative = nameof(CubeDerivative))]
    private static double Cube(double x) => x * x * x;

    private static double CubeDerivative(double x) => 3 * x * x;

    [Differentiable(nameof(GaussDerivative))]
    private static double Gauss(double x) => Math.Exp(x * x);

    private static double GaussDerivative(double x, double result) => Hidden.Call(t => 2 * t * result, x);

    [Differentiable(nameof(ShortDerivative))]
    private static double Short(double[] u) => u.Sum();

    private static double[] ShortDerivative(double[] u) => [1, 1];

    [Differentiable(Jacobian = nameof(SkewedJacobian))]
    private static double[] Skewed(double[] u) => [u.Sum()];

    private static Matrix<double> SkewedJacobian(double[] u) => Matrix<double>.Build.Dense(u.Length, 1, 1);

    [Differentiable(nameof(FussyDerivative))]
    private static double Fussy(double x) => x >= 0 ? Math.Sqrt(x) : throw new ArgumentOutOfRangeException(nameof(x));

    private static double FussyDerivative(double x) => x > 0 ? 0.5 / Math.Sqrt(x) : throw new ArithmeticException("There is no slope at zero.");

    [Differentiable(nameof(ThroughDerivative))]
    private static double Through(double x, Func<double> extra) => x + extra();

    private static double ThroughDerivative(double x, Func<double> extra) => 1;

    [Differentiable(nameof(NestedDerivative))]
    private static double Nested(double x) => x * x * x;

    private static double NestedDerivative(double x) => Ad.Derivative(t => t * t * t, x);
}
