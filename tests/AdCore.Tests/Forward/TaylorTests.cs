using AdGen.Forward;
using Morse;

namespace AdGen.Tests.Forward;

public class TaylorTests
{
    [Test]
    public void TheApiExample()
    {
        Taylor[] s = Taylor.Variables([1.0, 2.5], order: 3);
        Taylor f = 3 + 2 * s[0] * s[0] - 4 * (s[0] - s[1]);
        double[] c = f.Coefficients.ToArray();
        double fxx = f.Derivative(2, 0);
        Close([.. c, fxx], [11, 0, 4, 2, 0, 0, 0, 0, 0, 0, 4]);
    }

    [Test]
    public void CoefficientsAreInTheStatedOrder()
    {
        Taylor series = Taylor.FromCoefficients([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], order: 2, variableCount: 3);
        string[] order = ["000", "100", "010", "001", "200", "110", "101", "020", "011", "002"];
        Assert.That(order.Select(digits => series.Coefficient([.. digits.Select(digit => digit - '0')])), Is.EqualTo(Enumerable.Range(0, 10)));
    }

    [Test]
    public void ABatchHasARowForEachCoefficient()
    {
        Taylor x = Taylor.Variable([0, .25, .5, .75, 1], 0, 3, 2), y = Taylor.Variable([0, .5, 1, 1.5, 2], 1, 3, 2), g = x * x * y * y;
        Close(g.Coefficients[..15].ToArray(), [0, .015625, .25, 1.265625, 4, 0, .125, 1, 3.375, 8, 0, .0625, .5, 1.6875, 4]);
        Close(g.Row(1, 1).ToArray(), [0, .5, 2, 4.5, 8]);
        Close(g.Derivatives(2, 1), [0, 2, 4, 6, 8]);
        Close((g * Taylor.Constant([1, 1, 1, 1, 3], 3, 2)).EvaluateEach(0, 0)[3..], [1.265625, 12]);
        Fails<InvalidOperationException>(() => _ = g.Value, "5 points");
    }

    [Test]
    public void ALargeBatchEqualsItsPoints([Values(9, 16, 75, 300)] int points)
    {
        var random = new Random(points);
        double[][] values = [.. Enumerable.Range(0, 4).Select(_ => random.Draw(points, 0.5, 1.5))];
        Taylor batch = F(Taylor.Batch(values, 6));
        foreach (int point in (int[])[0, 8, points / 2, points - 1])
            Close(batch.AtPoint(point).Coefficients.ToArray(), F(Taylor.Variables([.. values.Select(row => row[point])], 6)).Coefficients.ToArray(), 1e-10);

        static Taylor F(Taylor[] x) => (Math.Sin(x[0] * x[1]) / x[2]).Truncate(5) * Math.Pow(x[3], x[0]).Differentiate(3) + (x[0] * x[0] > 0 ? 1 : 2);
    }

    [Test]
    public void EveryCoefficientOfAProductInSeveralVariables([Values(1, 2, 3, 5)] int variables, [Values(0, 1, 2, 5, 6)] int order)
    {
        // The derivatives of exp(a · x) exp(b · x) at 0 are the powers of a + b.
        Taylor[] x = Taylor.Variables(new double[variables], order);
        Taylor product = Math.Exp(x.Select((e, i) => (i + 1) * e).Aggregate((a, b) => a + b)) * Math.Exp(x.Aggregate((a, b) => a + b) / 2);
        foreach (int[] exponents in MultiIndices(variables, order))
            Close(product.Derivative(exponents), exponents.Select((k, i) => Math.Pow(i + 1.5, k)).Aggregate((a, b) => a * b));
    }

    [Test]
    public void HighOrdersMatchClosedForms()
    {
        const int Order = 40;
        Taylor t = Taylor.Variable(0, 0, Order, 1);
        Check(1 / (1 - t), _ => 1);
        Check(Math.Log(2 + t), k => k == 0 ? Math.Log(2) : Sign(k + 1) / (k * Math.Pow(2, k)));
        Check(Math.Sin(t + 1), k => Math.Sin(1 + k * Math.PI / 2) / Factorial(k));
        Check(Math.Atan(t), k => k % 2 * Sign(k / 2) / Math.Max(k, 1));
        Check(Math.Sqrt(1 + t), k => Binomial(0.5, k));
        Check(Math.Pow(2 + t, -1.5), k => Binomial(-1.5, k) * Math.Pow(2, -1.5 - k));
        Check(Math.Erf(t), k => k % 2 * 2 / Math.Sqrt(Math.PI) * Sign(k / 2) / (Factorial(k / 2) * Math.Max(k, 1)));
        Check(Math.Gamma(2 + t) / Math.Gamma(1 + t), k => k < 2 ? 1 : 0, absolute: 1e-12);
        Close([.. Enumerable.Range(2, 3).Select(k => Math.GammaLn(1 + t).Coefficient(k))], [Math.PI * Math.PI / 12, -1.2020569031595942 / 3, Math.Pow(Math.PI, 4) / 360], 1e-14);
        Close([.. Enumerable.Range(0, 10).Select(k => Math.Tan(t).Derivative(k))], [0, 1, 0, 2, 0, 16, 0, 272, 0, 7936]);

        static void Check(Taylor series, Func<int, double> coefficient, double absolute = 0)
        {
            for (int k = 0; k <= Order; k++)
                Assert.That(series.Coefficient(k), Is.EqualTo(coefficient(k)).Within(1e-12 * Math.Abs(coefficient(k)) + absolute), $"Coefficient {k}");
        }

        static double Sign(int k) => k % 2 == 0 ? 1 : -1;
        static double Factorial(int k) => k == 0 ? 1 : k * Factorial(k - 1);
        static double Binomial(double n, int k) => k == 0 ? 1 : Binomial(n, k - 1) * (n - k + 1) / k;
    }

    [Test]
    public void PowersOfNonlinearSeriesKeepTheirDigits()
    {
        Taylor t = Taylor.Variable(0, 0, 100, 1), square = (1 + t) * (1 + t), far = Taylor.Variable(1.5e11, 0, 14, 1);
        Close(Math.Pow(1 - 1.6 * t + t * t, -0.5).Coefficient(100), Legendre(100, 0.8), 1e-11);
        Close([Math.Pow(square, -1).Coefficient(50), Math.Pow(far * far, -0.5).Coefficient(14) * Math.Pow(1.5e11, 15), Math.Pow(Math.Exp(t), 0.5).Derivative(10) * 1024], [51, 1, 1], 1e-9);
        Close([(Math.GammaLn(square + 1) - Math.GammaLn(square)).Coefficient(60), (Math.DiGamma(square + 1) - Math.DiGamma(square)).Coefficient(60)], [-1.0 / 30, 61], 1e-9);

        static double Legendre(int n, double x) => Enumerable.Range(1, n - 1).Aggregate((Low: 1.0, High: x), (p, k) => (p.High, ((2 * k + 1) * x * p.High - k * p.Low) / (k + 1))).High;
    }

    [Test]
    public void PowersAtZero()
    {
        Taylor t = Taylor.Variable(0, 0, 4, 1);
        Assert.That((3 * Math.Pow(t, 2.0) + Math.Pow(t, 3)).Coefficients.ToArray(), Is.EqualTo((double[])[0, 0, 3, 1, 0]));
    }

    [Test]
    public void VeryHighOrdersStayFinite()
    {
        Taylor exp = Math.Exp(Taylor.Variable(0, 0, 200, 1));
        Close([exp.Coefficient(170) / 1.3779009678e-307, exp.Derivative(170)], [1, 1], 1e-10);
        Assert.That(exp.Coefficients.ToArray(), Is.All.Matches<double>(double.IsFinite));
        Close(Math.Sin(Taylor.Variable(0, 0, Taylor.MaxOrder, 1)).Derivative(151), -1);
    }

    [Test]
    public void DifferentiatesAndTruncates()
    {
        Taylor[] s = Taylor.Batch([[0.3, 0.4], [0.7, 0.8], [1.1, 1.2]], 5), lower = [.. s.Select(e => e.Truncate(4))];
        Taylor byY = (s[0] * Math.Sin(s[1] * s[2])).Differentiate(1);
        Close(byY.Coefficients.ToArray(), (lower[0] * lower[2] * Math.Cos(lower[1] * lower[2])).Coefficients.ToArray());
        Assert.That((byY - Taylor.Constant([0, 0], 4, 3)).Order, Is.EqualTo(4));
    }

    [Test]
    public void Composes()
    {
        Taylor[] t = Taylor.Variables([0.3, 0.7, 0.2], 5), inner = [t[0] * t[1] + t[2], Math.Exp(t[1] - t[2])];
        Taylor[] u = Taylor.Variables([inner[0].Value, inner[1].Value], 6);
        Close((Math.Sin(u[0]) / u[1]).Compose(inner).Coefficients.ToArray(), (Math.Sin(inner[0]) / inner[1]).Coefficients.ToArray());
        Assert.That((u[0] * u[1]).Truncate(2).Compose(inner).Order, Is.EqualTo(2));
    }

    [Test]
    public void KinksWorkPointByPointAndBranchesMustAgree()
    {
        Taylor x = Taylor.Variable([-1, 2], 0, 2, 1);
        Close((Math.Abs(x) * Math.Max(x, 0.5)).Coefficients.ToArray(), [0.5, 4, -0.5, 4, 0, 1]);
        Assert.That(x < 3);
        Fails<BranchChangedException>(() => _ = x > 0, "points 0 and 1");
    }

    [Test]
    public void WrongShapesAndSizesAreRefusedWithTheirNumbers()
    {
        Taylor x = Taylor.Variable(1, 0, 3, 2);
        Fails<ArgumentException>(() => _ = x + Taylor.Variable(1, 0, 4, 2), "order 3", "order 4");
        Fails<ArgumentException>(() => _ = x * Taylor.Variable(1, 0, 3, 5), "2 variables", "5 variables");
        Fails<ArgumentException>(() => Math.Pow(x, Taylor.Variable([1, 2, 3], 0, 3, 2)), "1 points", "3 points");
        Fails<ArgumentException>(() => x.Derivative(2, 2), "(2, 2)", "order 3");
        Fails<ArgumentException>(() => x.Derivative(1), "1 exponents", "2 variables");
        Fails<ArgumentException>(() => x.Truncate(4), "order 3");
        Fails<ArgumentException>(() => Taylor.Variable(1, 2, 3, 2), "index");
        Fails<ArgumentException>(() => Taylor.Variables(new double[50], 50), "50 variables", "1000000");
        Fails<ArgumentException>(() => Taylor.Variable(1, 0, 300, int.MaxValue), "limits");
        Fails<ArgumentException>(() => Taylor.Variable(1, 0, int.MaxValue, 1), "400");
        Fails<ArgumentException>(() => Taylor.Variable(new double[1_000_000], 0, 6, 6), "1000000 points", "924");
    }

    [Test]
    public void TheSampleHasTheForceConstantsOfAMorseSpring()
    {
        (double depth, double a, double length) = Triatomic.Bond;
        Taylor bond = Triatomic.Bond.Energy(Taylor.Variable(length, 0, 6, 1));
        Close([.. Enumerable.Range(1, 6).Select(n => bond.Derivative(n))], [.. Enumerable.Range(1, 6).Select(n => depth * Math.Pow(-a, n) * (Math.Pow(2, n) - 2))]);

        Taylor[] q = Taylor.Variables([length, length, Triatomic.Angle], 6);
        Taylor energy = Triatomic.Energy(q[0], q[1], q[2]);
        double across = 2 * Triatomic.Across.Depth * Math.Pow(Triatomic.Across.Steepness, 2);
        Close([energy.Derivative(0, 0, 2), energy.Derivative(1, 1, 0)], [across * Math.Pow(length * Math.Cos(Triatomic.Angle / 2), 2), across * Math.Pow(Math.Sin(Triatomic.Angle / 2), 2)]);
        Close(energy.Evaluate(0.01, -0.01, 0.02), Triatomic.Energy(length + 0.01, length - 0.01, Triatomic.Angle + 0.02), 1e-11);
    }

    private static IEnumerable<int[]> MultiIndices(int variables, int order) => variables == 0
        ? [[]]
        : Enumerable.Range(0, order + 1).SelectMany(first => MultiIndices(variables - 1, order - first).Select(rest => (int[])[first, .. rest]));
}
