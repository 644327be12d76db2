using System.Numerics;
using AdGen.Forward;

namespace AdGen.Tests.Forward;

/// <summary>One corpus of functions through the tape, dual numbers, series and jets.</summary>
public class ModeAgreementTests
{
    private static readonly string[] Smooth =
    [
        "arithmetic", "roots", "exponentials", "logarithms", "trigonometry", "inverse trigonometry", "half turns", "hyperbolic", "powers", "angles",
        "kinks", "steps", "error functions", "inverse error functions", "gamma", "gamma below zero", "logistic", "loop",
    ];

    private static readonly TestCaseData[] Special =
    [
        new("select", -4.0, 0.0, 3.0, 0.0),
        new("max of root", 0.0, 0.0, 0.0, 0.0),
        new("squared norm", 0.0, 0.0, 0.0, 0.0),
        new("power 2.5", 0.0, 0.0, 0.0, 0.0),
        new("power 0", 0.0, 0.0, 0.0, 0.0),
        new("power 3", -2.0, 0.0, 12.0, 0.0),
        new("power", 0.0, 2.0, 0.0, 0.0),
        new("rosenbrock", 1.0, 1.0, 0.0, 0.0),
        new("tanh", 800.0, 0.0, 0.0, 0.0),
        new("tanh", 20.0, 0.0, 1.6993417021e-17, 0.0),
        new("written logistic", -800.0, 0.0, 0.0, 0.0),
        new("logistic", -800.0, 800.0, 0.0, 0.0),
        new("softplus", 400.0, 0.0, 1.0, 0.0),
        new("max of one", 1.0, 0.0, 1.0, 0.0),
        new("tie", 1.0, 1.0, 3.0, 0.0),
        new("abs", 0.0, 0.0, 0.0, 0.0),
        new("product", 4.0, 0.0, 0.0, 12.0),
    ];

    [TestCaseSource(nameof(Smooth))]
    public void AllModesAgreeAndMatchFiniteDifferences(string name)
    {
        var random = new Random(3);
        for (int trial = 0; trial < 3; trial++)
        {
            (double x, double y) = (random.Draw(1, 0.32, 0.43)[0], random.Draw(1, 0.62, 0.78)[0]);
            Close(AssertAgreement(name, x, y), [Slope(t => F(name, t, y), x), Slope(t => F(name, x, t), y)], 1e-8);

            // Every order at once: the series must predict the function nearby, and a batch must equal its points.
            Taylor[] s = Taylor.Batch([[x, 0.35, 0.36, 0.37, 0.4], [y, 0.7, 0.71, 0.72, 0.75]], 12), one = Taylor.Variables([x, y], 12);
            Taylor series = F(name, s[0], s[1]).AtPoint(0);
            Close(series.Evaluate(0.015, -0.01), F(name, x + 0.015, y - 0.01), 1e-13);
            Close(series.Coefficients.ToArray(), F(name, one[0], one[1]).Coefficients.ToArray(), 1e-9);
        }
    }

    [TestCaseSource(nameof(Special))]
    public void AllModesAgreeAtSpecialPoints(string name, double x, double y, double byX, double byY)
    {
        double[] gradient = AssertAgreement(name, x, y);
        Assert.That(gradient, Is.EqualTo((double[])[byX, byY]).Within(1e-8).Percent);
    }

    [Test]
    public void SpecialFunctionsHaveTheirKnownValuesInEverySpelling()
    {
        Close([Math.Erf(1), Math.Erfc(1), Math.Gamma(5), Math.GammaLn(5), Math.DiGamma(1), Math.Logistic(0), Math.Hypot(3, 4)],
            [0.8427007929497149, 0.15729920705028513, 24, Math.Log(24), -0.5772156649015329, 0.5, 5], 1e-14);
        Close([Math.Log1p(1e-12) / (1e-12 - 0.5e-24), Math.Expm1(1e-12) / (1e-12 + 0.5e-24), Math.Log1p(-1e-300) / -1e-300], [1, 1, 1], 1e-15);
        Close([Math.Gamma(171) / 7.257415615307994e306, Math.Gamma(-1 + Math.ScaleB(1, -46)) / Math.ScaleB(-1, 46), Math.GammaLn(-0.5)], [1, 1, Math.Log(2 * Math.Sqrt(Math.PI))], 1e-12);
        Assert.That(Math.Gamma(-2), Is.NaN);
        SameDerivatives(
            v => Mix(Math.Erf(v) * Math.Gamma(v) + MathNet.Numerics.SpecialFunctions.Logistic(v) + Math.Hypot(v, v * v) + Math.Log1p(v) * Math.DiGamma(v)),
            v => Mix(v.Select(e => MathNet.Numerics.SpecialFunctions.Erf(e) * Math.Gamma(e) + Math.Logistic(e) + double.Hypot(e, e * e) + AdScalar.LogP1(e) * Math.DiGamma(e))), 5);
    }

    private static double[] AssertAgreement(string name, double x, double y)
    {
        var tape = ReducedFunctional.Record(v => F(name, v[0], v[1]), [x, y]);
        double[] gradient = tape.Derivative(), row = tape.HessianAction([1.0, 0.0]);
        double[] expected = [F(name, x, y), .. gradient, .. row];
        Assert.That(expected, Is.All.Matches<double>(double.IsFinite));

        Taylor[] s = Taylor.Variables([x, y], 2);
        Taylor series = F(name, s[0], s[1]);
        Close([series.Value, series.Derivative(1, 0), series.Derivative(0, 1), series.Derivative(2, 0), series.Derivative(1, 1)], expected, 1e-11, "series");

        Dual<Dual<double>> xx = F(name, Dual.Variable(Dual.Variable(x)), y), xy = F(name, Dual.Constant(Dual.Variable(x)), Dual.Variable<Dual<double>>(y));
        Close([xx.Value.Value, F(name, Dual.Variable(x), y).Tangent, xy.Tangent.Value, xx.Tangent.Tangent, xy.Tangent.Tangent], expected, 1e-11, "duals");

        Close(Ad.Gradient(v => F(name, Dual.Variable(v[0]), Dual.Constant(v[1])).Tangent, [x, y]), row, 1e-11, "duals on the tape");
        Close(F(name, Dual.Variable(s[0]), Dual.Constant(s[1])).Tangent.Truncate(1).Coefficients.ToArray() is var c && c.Length == 1 ? [c[0], 0, 0] : c, [gradient[0], .. row], 1e-11, "duals of series");
        Close(ForwardJacobian.Of(v => [F(name, v[0][0], v[0][1])], new[] { x, y }).Jacobians[0], [gradient], 1e-11);
        return gradient;
    }

    private static T F<T>(string name, T x, T y) where T : IFloatingPointIeee754<T>
    {
        static T C(double value) => T.CreateChecked(value);
        return name switch
        {
            "arithmetic" => (x + y) * (x - C(2)) / (y * y + C(3)) - C(2) / x + -y / C(4) + (x + y + y) % y,
            "roots" => T.Sqrt(x * y) + T.Cbrt(-x * y) + T.RootN(x + y, 5) + T.Hypot(x, y),
            "exponentials" => T.Exp(x * y) + T.Exp2(x) * T.Exp10(y) + Math.Expm1(x - y),
            "logarithms" => T.Log(x * y) + T.Log2(x) * T.Log10(y) + Math.Log1p(x * y) + T.Log(x, y + y + y),
            "trigonometry" => T.Sin(x * y) * T.Cos(x + y) + T.Tan(x - y),
            "inverse trigonometry" => T.Asin(x * y) * T.Acos(x - y) + T.Atan(x / y),
            "half turns" => T.SinPi(x * y) * T.CosPi(x) + T.TanPi(x * y / C(2)),
            "hyperbolic" => T.Sinh(x * y) * T.Cosh(x) + T.Tanh(x - y) + T.Asinh(x * y) + T.Acosh(C(2) + x * y) * T.Atanh(x * y),
            "powers" => T.Pow(x, y) + T.Pow(C(2), x * y) + T.Pow(x - y, C(3)) + T.Pow(x, C(-1.5)) + T.ScaleB(x * y, 2),
            "angles" => T.Atan2(x, -y) * T.Atan2(T.One, x),
            "kinks" => T.Abs(x - y) * T.Max(x, y * y + y) + T.Min(x, y) * T.CopySign(x, -y) + T.Clamp(x * y, T.Zero, y) + T.FusedMultiplyAdd(x, y, x),
            "steps" => x * T.Floor(y + C(2)) + T.Round(y) * y + (x < y ? x * x : y),
            "error functions" => Math.Erf(x * y) * Math.Erfc(x + y),
            "inverse error functions" => Math.ErfInv(x * y) * Math.ErfcInv(x + y),
            "gamma" => Math.Gamma(x + y) + Math.GammaLn(x * C(30) + y) * Math.DiGamma(x + y + y),
            "gamma below zero" => Math.Gamma(-x - T.One) + Math.DiGamma(y / C(2) - C(3)),
            "logistic" => Math.Logistic(x) * Math.Logistic(y) + Math.Logistic(x * y),
            "loop" => Enumerable.Range(1, 10).Aggregate(x, (z, k) => T.Sin(z) * y + x / C(k)),
            "select" => x > T.Zero ? T.Sqrt(x) : C(3) * x,
            "max of root" => T.Max(T.Sqrt(x * x + y * y), T.One),
            "squared norm" => T.Hypot(x, y) * T.Hypot(x, y),
            "power 2.5" => T.Pow(x, C(2.5)),
            "power 0" => T.Pow(x, T.Zero),
            "power 3" => T.Pow(x, C(3)),
            "power" => T.Pow(x, y),
            "rosenbrock" => C(100) * T.Pow(y - T.Pow(x, C(2)), C(2)) + T.Pow(T.One - x, C(2)),
            "tanh" => T.Tanh(x),
            "written logistic" => T.One / (T.One + T.Exp(-x)),
            "softplus" => T.Log(T.One + T.Exp(x)),
            "max of one" => T.Max(x, x),
            "tie" => T.Max(x, y) + C(2) * T.Min(x, y),
            "abs" => T.Abs(x),
            "product" => x * y * C(3),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
    }
}
