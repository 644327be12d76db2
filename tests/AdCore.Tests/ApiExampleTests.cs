using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests;

public static partial class Model
{
    [Differentiable(nameof(SoftplusDerivative), Elementwise = true)]
    public static double Softplus(double x) => Math.Log(1 + Math.Exp(x));

    static double SoftplusDerivative(double x) => 1 / (1 + Math.Exp(-x));

    [Differentiable(Adjoint = nameof(ScaleAdjoint))]
    public static double[] Scale(double[] u, double k) => Array.ConvertAll(u, e => k * e);

    static void ScaleAdjoint(double[] u, double k, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint, ref double kAdjoint)
    {
        for (int i = 0; i < u.Length; i++)
        {
            uAdjoint[i] += k * resultAdjoint[i];
            kAdjoint += u[i] * resultAdjoint[i];
        }
    }
}

public class ApiExampleTests
{
    [Test]
    public void TagAMethod()
    {
        using var tape = Tape.Begin();
        AdScalar x = tape.Variable(0.0);
        AdVector v = tape.Variable([1.0, 2.0]);

        AdScalar y = Model.Softplus(x);
        Assert.That(tape.Blocks[^1] is Model.SoftplusBlock);
        AdScalar quiet = Model.Softplus(x, annotate: false);
        double plain = Model.Softplus(0.0);
        Assert.That((quiet.Value, quiet.IsConstant, plain, tape.Blocks.Count), Is.EqualTo((Math.Log(2), true, Math.Log(2), 1)));

        AdScalar loss = y + Math.Sin(x) + Model.Scale(v, x + 3).Sum();
        Gradients g = tape.Gradient(loss);
        double dx = g[x];
        double[] dv = g[v];
        Close([dx, .. dv], [4.5, 3, 3]);

        var j = new ReducedFunctional(loss, x, v);
        Close(j.Evaluate([0.0, 2.0, 2.0]), Math.Log(2) + 12);
        Close(j.Derivative(), [5.5, 3, 3]);
        Close(j.Tangent([1.0, 0.0, 0.0]), 5.5);
        Close(TaylorTest.Run(j, [0.3, 2.0, 2.0], [1.0, 1.0, 1.0]).FirstOrderRate, 2, 0.01);
    }

    [Test]
    public void SweepTheTape()
    {
        using var tape = Tape.Begin();
        AdScalar x = tape.Variable(3.0);
        AdScalar y = x * x;
        using (Tape.StopAnnotating()) { _ = x * y; }

        x.BlockVariable.TangentValue = 1;
        tape.EvaluateTangent();
        double forward = y.BlockVariable.TangentValue;

        y.BlockVariable.AdjointValue = 1;
        tape.EvaluateAdjoint();
        double backward = x.BlockVariable.AdjointValue;

        double[] curvature = new ReducedFunctional(y, x).HessianAction([1.0]);
        Close([forward, backward, .. curvature], [6, 6, 2]);
        Assert.That(tape.ToDot(), Does.Contain("1 scalar operation"));
    }

    [Test]
    public void OneLiners()
    {
        double d = Ad.Derivative(x => x * Math.Exp(x), 0.0);
        double[] g = Ad.Gradient(v => v.Dot(v) + v[0] * v[1], [1.0, 2.0]);
        Matrix<double> h = Ad.Hessian(v => v[0] * v[0] * v[1], [1.0, 2.0]);
        Matrix<double> jac = Ad.Jacobian(v => v * v, [1.0, 2.0]);
        Close([d, .. g], [1, 4, 5]);
        Close(h, [[4, 2], [2, 0]]);
        Close(jac, [[2, 0], [0, 4]]);

        var f = ReducedFunctional.Record(v => v[0] > 0 ? v[0] * v[0] : -v[0], [-1.0]);
        Close(f.Evaluate([3.0]), 9);
    }
}
