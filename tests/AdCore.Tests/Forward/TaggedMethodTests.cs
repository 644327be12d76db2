using System.Numerics;
using AdGen.Forward;

namespace AdGen.Tests.Forward;

/// <summary>The generic overload of a tagged method, against the same mathematics written out.</summary>
public partial class TaggedMethodTests
{
    [Test]
    public void EveryNumberTypeGetsTwoOrdersFromTheRules()
    {
        Dual<double>[] duals = [new(0.3, 1), new(0.7, -2), new(1.1, 0.5)];
        Close([.. Tagged(duals).SelectMany(Parts)], [.. Written(duals).SelectMany(Parts)]);

        Dual<Dual<double>>[] nested = [.. duals.Select((d, i) => new Dual<Dual<double>>(d, new(i + 1, 2 - i)))];
        Close([.. Tagged(nested).SelectMany(d => Parts(d.Tangent))], [.. Written(nested).SelectMany(d => Parts(d.Tangent))]);

        Taylor[] s = Taylor.Batch([[0.3, 0.4], [0.7, 0.9]], 2), series = [s[0] * s[1], Math.Sin(s[0]), s[1]];
        Close([.. Tagged(series).SelectMany(t => t.Coefficients.ToArray())], [.. Written(series).SelectMany(t => t.Coefficients.ToArray())]);

        Close(ForwardJacobian.Of(x => Tagged(x[0]), new[] { 0.3, 0.7, 1.1 }).Jacobians[0], Ad.Jacobian(v => [.. Written(v.ToScalars())], [0.3, 0.7, 1.1]).ToRowArrays());
        Close(Tagged<double>([0.3, 0.7, 1.1]), Written<double>([0.3, 0.7, 1.1]));

        static double[] Parts(Dual<double> d) => [d.Value, d.Tangent];
    }

    [Test]
    public void GenericCodeOnTheTapeCanCallThem() => SameDerivatives(v => Mix(Tagged(v.ToScalars())), v => Mix(Written(v.ToScalars())), 3);

    [Test]
    public void DualsOnTheTapeCanCallThem() => SameDerivatives(
        v => Mix(Tagged([.. v.Select(e => new Dual<AdScalar>(e, e * e))]).Select(d => d.Tangent)),
        v => Mix(Written([.. v.Select(e => new Dual<AdScalar>(e, e * e))]).Select(d => d.Tangent)), 3, secondOrder: false);

    [Test]
    public void AnOrderBeyondTheRulesThrows()
    {
        Close([.. Opaque(Taylor.Variable(2, 0, 1, 1)).Coefficients], [8, 12]);
        Fails<MissingDerivativeException>(() => Opaque(Taylor.Variable(2, 0, 2, 1)), "TaggedMethodTests.Opaque", "Hessian = nameof");
        Fails<MissingDerivativeException>(() => Opaque(Dual.Variable(Dual.Variable(2.0))), "Hessian = nameof");
        Fails<MissingDerivativeException>(() => Twice(Taylor.Variable(2, 0, 3, 1)), "third", "TaggedMethodTests.Twice");
        Fails<MissingDerivativeException>(() => Twice(Dual.Variable(Dual.Variable(Dual.Variable(2.0)))), "third");
        Close([.. Twice(Taylor.Variable(2, 0, 2, 1)).Coefficients, .. Opaque(Taylor.Constant(2, 3, 1)).Coefficients], [8, 12, 6, 8, 0, 0, 0]);
        Assert.That(Tape.Working, Is.Null);
    }

    [Test]
    public void TheRuleWinsOverTheBody() => Close([Shortcut(Dual.Variable(0)).Tangent, Shortcut(Taylor.Variable(0, 0, 1, 1)).Derivative(1)], [Math.Log(5), Math.Log(5)]);

    [Test]
    public void ScalarCallsOnDualsAllocateNothingAndLeaveTheTapeAlone()
    {
        using Tape tape = Tape.Begin();
        Close(Model.Softplus(Dual.Variable(0)).Tangent, 0.5);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Model.Softplus(Dual.Variable(1));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        Close(Model.Scale([Dual.Variable(2.0)], 3)[0].Tangent, 3);
        Assert.That((tape.Blocks.Count, Tape.Working), Is.EqualTo((0, tape)));
    }

    private static T[] Tagged<T>(T[] x) where T : IFloatingPointIeee754<T>
    {
        T[] u = x[1..];
        (T sum, int count) = Grow(u, Wave(x[0], x[1], 2), out T[,] copy);
        return [sum * T.CreateChecked(count), .. u, copy[0, 1]];
    }

    private static T[] Written<T>(T[] x) where T : IFloatingPointIeee754<T>
    {
        T k = T.Sin(x[0] + x[0]) * x[1];
        return [(x[1] + x[2]) * T.CreateChecked(2), k * x[1], k * x[2], x[2]];
    }

    [Differentiable(nameof(WaveDerivative), Hessian = nameof(WaveHessian))]
    private static double Wave(double x, double height, int n) => Math.Sin(n * x) * height;

    private static (double, double) WaveDerivative(double x, double height, int n) => (n * Math.Cos(n * x) * height, Math.Sin(n * x));

    private static void WaveHessian(double x, double height, int n, double result, double dx, double dHeight, double weight, ref double onX, ref double onHeight) =>
        (onX, onHeight) = (weight * (n * Math.Cos(n * x) * dHeight - n * n * result * dx), weight * n * Math.Cos(n * x) * dx);

    [Differentiable(Adjoint = nameof(GrowAdjoint), Hessian = nameof(GrowHessian))]
    private static (double Sum, int Count) Grow(double[] u, double k, out double[,] before)
    {
        before = new[,] { { u[0], u[1] } };
        (u[0], u[1]) = (k * u[0], k * u[1]);
        return (before[0, 0] + before[0, 1], u.Length);
    }

    private static void GrowAdjoint(double[] u, double k, double sumAdjoint, ReadOnlySpan<double> beforeAdjoint, Span<double> uAdjoint, ref double kAdjoint)
    {
        for (int i = 0; i < 2; i++)
            (kAdjoint, uAdjoint[i]) = (kAdjoint + u[i] * uAdjoint[i], k * uAdjoint[i] + sumAdjoint + beforeAdjoint[i]);
    }

    private static void GrowHessian(double[] u, double k, double[] uTangent, double kTangent, double sumAdjoint, double[] beforeAdjoint, Span<double> uHessian, ref double kHessian)
    {
        for (int i = 0; i < 2; i++)
            (kHessian, uHessian[i]) = (kHessian + uTangent[i] * uHessian[i], kTangent * uHessian[i]);
    }

    [Differentiable(nameof(OpaqueDerivative))]
    private static double Opaque(double x) => x * x * x;

    [Differentiable(nameof(OpaqueDerivative), Hessian = nameof(OpaqueHessian))]
    private static double Twice(double x) => x * x * x;

    private static double OpaqueDerivative(double x) => Hidden.Call(t => 3 * t * t, x);

    private static void OpaqueHessian(double x, double xTangent, double resultAdjoint, ref double xHessian) => xHessian += Hidden.Call(t => 6 * t, x) * xTangent * resultAdjoint;

    [Differentiable(nameof(ShortcutDerivative))]
    private static double Shortcut(double a) => a == 0 ? 0 : a * Math.Log(5);

    private static double ShortcutDerivative(double a) => Math.Log(5);
}
