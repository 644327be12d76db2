using MathNet.Numerics;

namespace AdGen.Tests.Bodies;

public partial class OverlapTests
{
    [Test]
    public void ACopyOnTheTapeIsAnotherArray() => SameDerivatives(
        v =>
        {
            Step(v, v.Copy());
            return Mix(v);
        },
        v => Mix(v[0], v[1] * v[0], v[2] * v[1]),
        3);

    [Test]
    public void WhatCannotFollowAnOverlapRefusesIt()
    {
        double[] a = [2, 3];
        Fails<ArgumentException>(() => TangentOfStep(a, a, new double[2], new double[2]), "'u' and 'old'");
        Fails<ArgumentException>(() => GradientOfScales(a, a, new double[2]), "'a' and 'by'");
        Assert.That(a, Is.EqualTo((double[])[2, 3]));
    }

    [Test]
    public void TheLaterParameterGetsTheDerivativeOfASharedElement()
    {
        double[] a = [2, 3], byU = [1, 1], byOld = [0, 0];
        AdjointOfStep(a, a, byU, byOld);
        Close([.. byU, .. byOld], [0, 0, 4, 2]);
    }

    [Test]
    public void ALoopFromTheLimitOfIntIsRefused() => Fails<OverflowException>(() => GradientOfIterates(0.5, int.MinValue, int.MinValue + 3, out _), "limits of int");

    [Test]
    public void BetaKeepsItsDomain() => Fails<ArgumentException>(() => GradientOfBeta(-0.5, out _), "domain");

    [Differentiable]
    private static void Step(double[] u, double[] old)
    {
        for (int i = 1; i < u.Length; i++)
            u[i] = old[i] * old[i - 1];
    }

    [Differentiable]
    private static double Scales(double[] a, [Constant] double[] by) => (a[0] *= by[0]) * by[0];

    [Differentiable]
    private static double Iterates(double s, int from, int to)
    {
        for (int i = from; i < to; i++)
            s = Math.Sin(s);
        return s;
    }

    [Differentiable]
    private static double Beta(double a) => SpecialFunctions.Beta(a, 1);
}
