using System.Diagnostics;
using MathNet.Numerics.Distributions;

namespace AdGen.Tests.Bodies;

public partial class DistributionTests
{
    private const int Count = 12;

    [Test]
    public void EachAgreesWithMathNetAndItsDifferences([Range(0, Count - 1)] int which)
    {
        double[] point = new Random(which).Draw(4, 0.2, 0.9), gradient = new double[4];
        Close(GradientOfDensity(point, which, gradient), Density(point, which));
        Close(gradient, [.. point.Select((at, i) => Slope(x => Density([.. point[..i], x, .. point[(i + 1)..]], which), at))], 1e-9);
    }

    [Test]
    public void OutsideTheSupportThereIsNoDerivative() => Fails<ArgumentException>(() => GradientOfDensity([1, 1, -1, 1], 5, new double[4]), "Gamma.PDFLn");

    [Test]
    [NonParallelizable]
    public void ABodyCanLogItsValues()
    {
        (TextWriter console, var log) = (Console.Out, new StringWriter());
        Console.SetOut(log);
        GradientOfLogged(3.0, out double slope);
        Console.SetOut(console);
        Assert.That((slope, log.ToString()), Is.EqualTo((6.0, $"x = 003, twice = 6{Environment.NewLine}9")));
    }

    [Differentiable]
    private static double Logged(double x)
    {
        Debug.Assert(x > 0, $"{x} is not positive");
        Console.WriteLine($"x = {x:000}, twice = {2 * Math.Abs(x)}");
        Console.Write(x * x);
        return x * x;
    }

    [Differentiable]
    private static double Density(double[] p, int which) => which switch
    {
        0 => Normal.PDFLn(x: p[2], stddev: p[1], mean: p[0]) * Normal.PDF(0, 1, p[3]),
        1 => Normal.CDF(p[0], p[1], p[2]),
        2 => Normal.InvCDF(p[0], p[1], p[2]),
        3 => LogNormal.PDFLn(p[0], p[1], p[2]) + LogNormal.PDF(p[0], p[1], p[3]) + LogNormal.CDF(p[0], p[1], p[2]),
        4 => Exponential.PDFLn(p[0], p[1]) + Exponential.PDF(p[2], 0),
        5 => Gamma.PDFLn(p[0], p[1], p[2]) + Gamma.PDF(2, 1, p[3]),
        6 => Beta.PDFLn(p[0], p[1], p[2]) + Beta.PDF(p[0], 3, p[3]),
        7 => Cauchy.PDFLn(p[0], p[1], p[2]) + Cauchy.PDF(p[0], p[1], p[3]),
        8 => StudentT.PDFLn(p[0], p[1], p[2], p[3]),
        9 => StudentT.PDF(p[0], p[1], p[2], p[3]),
        10 => Poisson.PMFLn(p[0], 3) + Poisson.PMF(p[1], 0),
        _ => p[0] * Normal.CDF(0, 1, which),
    };
}
