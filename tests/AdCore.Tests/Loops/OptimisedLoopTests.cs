using AdGen.Forward;
using MathNet.Numerics;

namespace AdGen.Tests.Loops;

/// <summary>What loops in lanes, summing loops and threads must keep. The generic overloads, which have none of these, are the reference.</summary>
public partial class OptimisedLoopTests
{
    [Test]
    public void EveryLengthHasItsRemainder([Range(2, 34)] int length)
    {
        double[] x = new Random(length).Draw(length), data = new Random(0).Draw(length), gradient = new double[length];
        Close(GradientOfSmooth(x, data, length, gradient), Smooth(x, data, length));
        Close(gradient, OnTape(x, v => Smooth<AdScalar>(v, data, length)).Derivative());
    }

    [Test]
    public void AnIndexOutOfRangeStillThrows()
    {
        Assert.Throws<IndexOutOfRangeException>(() => GradientOfSmooth(new double[20], new double[21], 21, new double[20]));
        Assert.Throws<IndexOutOfRangeException>(() => GradientOfSmooth(new double[21], new double[20], 21, new double[21]));
        Assert.Throws<IndexOutOfRangeException>(() => GradientOfFirstRow(new double[2, 15], 16, new double[2, 15]));
    }

    [Test]
    public void OverlappingArgumentsAreFollowed([Values(-9, -1, 0, 1, 7, 8, 20)] int shift)
    {
        double[] x = new Random(1).Draw(60), memory = [.. x], toGradient = new double[20], fromGradient = new double[20], gradient = new double[60];
        GradientOfScale(memory.AsSpan(10, 20), memory.AsSpan(10 + shift, 20), fromGradient, toGradient);
        for (int i = 0; i < 20; i++)
        {
            gradient[10 + i] += fromGradient[i];
            gradient[10 + shift + i] += toGradient[i];
        }
        Close(gradient, OnTape(x, v => Scale<AdScalar>(v.AsSpan(10, 20), v.AsSpan(10 + shift, 20))).Derivative());
    }

    [Test]
    public void EveryFunctionWorksInLanes()
    {
        double[] x = [.. new Random(2).Draw(19).Select(value => 0.5 + 0.3 * Math.Sin(9 * value))];
        ReducedFunctional inner = OnTape(x, v => Functions<AdScalar>(v)), outer = OnTape(x, v => FunctionsOfRounds<AdScalar>(v));
        (double[] first, double[] second) = (new double[19], new double[19]);
        Close([GradientOfFunctions(x, first), GradientOfFunctionsOfRounds(x, second)], [inner.Value, outer.Value], 1e-13);
        Close([.. first, .. second], [.. inner.Derivative(), .. outer.Derivative()], 1e-12);
        Close(ReducedFunctional.Record(v => FunctionsOfRounds(v), x).HessianAction(x), outer.HessianAction(x), 1e-11);
    }

    [Test]
    public void ASearchKeepsTheConventions([Values(3, -3, 0, double.NaN)] double largest)
    {
        double[] x = [.. Enumerable.Range(0, 40).Select(i => i is 11 or 29 ? largest : -5.0 - i)], gradient = new double[40];
        Assert.That(GradientOfLargest(x, gradient), Is.EqualTo(largest));
        Assert.That(gradient, Is.EqualTo(Enumerable.Range(0, 40).Select(i => i == 11 ? 1.0 : 0)));
    }

    [Test]
    public void TheOriginalOrderGivesTheVeryValue()
    {
        double[] x = [.. new Random(3).Draw(1001).Select(value => 9 * value)];
        Assert.That(GradientOfInOrder(x, new double[1001]), Is.EqualTo(InOrder(x)));
    }

    [Test]
    public void ThreadsGiveTheSameEachTime([Values(3, 17, 400)] int rows)
    {
        (double[] w, double[][] data) = (new Random(4).Draw(6), [.. Enumerable.Range(0, rows).Select(row => new Random(row).Draw(6))]);
        double[] first = new double[6], again = new double[6];
        double value = GradientOfOnThreads(w, data, first);
        Close(first, OnTape(w, v => OnThreads<AdScalar>(v, data)).Derivative());
        for (int run = 0; run < 20; run++)
            Assert.That((double[])[GradientOfOnThreads(w, data, again), .. again], Is.EqualTo((double[])[value, .. first]));
        data[^1] = [1];
        Fails<ArgumentException>(() => GradientOfOnThreads(w, data, again), "short");
    }

    [Test]
    public void ASummingLoopStoresOneRound()
    {
        double[][] data = [.. Enumerable.Repeat(new Random(5).Draw(50), 20_000)];
        (double[] w, double[] gradient) = (new Random(6).Draw(50), new double[50]);
        long allocated = 0;
        var fresh = new Thread(() =>
        {
            GradientOfFit(w, data, gradient);
            allocated = GC.GetAllocatedBytesForCurrentThread();
        });
        fresh.Start();
        fresh.Join();
        Assert.That(allocated, Is.LessThan(200_000), "A value for each of the million terms would take 8 MB.");
        Close(gradient, [.. OnTape(w, v => Fit<AdScalar>(v, data[..1])).Derivative().Select(slope => 20_000 * slope)], 1e-10);
    }

    [Test]
    public void ASummingLoopTakesOtherNumberTypes()
    {
        (double[] w, double[][] data) = (new Random(4).Draw(3), [.. Enumerable.Range(0, 20).Select(row => new Random(row).Draw(3))]);
        var slopes = new AdScalar[3];
        double[] nested = OnTape(w, v => GradientOfFit<AdScalar>(v, data, slopes) * 0 + slopes[0]).Derivative();
        var duals = new Dual<double>[3];
        GradientOfFit<Dual<double>>([new(w[0], 1), w[1], w[2]], data, duals);
        double[] expected = OnTape(w, v => Fit<AdScalar>(v, data)).HessianAction([1, 0, 0]);
        Close([.. nested, .. duals.Select(dual => dual.Tangent)], [.. expected, .. expected]);
    }

    [Differentiable]
    public static double Smooth(double[] x, [Constant] double[] data, int n)
    {
        double[] inner = new double[n];
        for (int i = 1; i < n - 1; i++)
            inner[i] = x[i - 1] - 2 * x[i] + x[i + 1];
        double sum = 0;
        for (int i = 0; i < n; i++)
            sum += Math.Exp(inner[i] * data[i]) / (2 + x[i] + i);
        return sum;
    }

    [Differentiable]
    public static double FirstRow(double[,] a, int n)
    {
        double sum = 0;
        for (int j = 0; j < n; j++)
            sum += a[0, j];
        return sum;
    }

    [Differentiable]
    public static double Scale(ReadOnlySpan<double> from, Span<double> to)
    {
        double sum = 0;
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Math.Sin(from[i] * to[i]);
            sum += to[i] * i;
        }
        return sum;
    }

    [Differentiable]
    public static double Functions(double[] x) => x.Sum(Mixture);

    [Differentiable]
    public static double FunctionsOfRounds(double[] x)
    {
        double sum = 0;
        for (int i = 0; i < 21; i++)
        {
            double scale = 1 - 0.01 * i;
            foreach (double element in x)
                sum += Mixture(element * scale);
        }
        return sum;
    }

    [Differentiable]
    public static double Largest(double[] x)
    {
        double largest = double.NegativeInfinity;
        foreach (double element in x)
            largest = Math.Max(largest, element);
        return largest;
    }

    [Differentiable(PreserveOrder = true)]
    public static double InOrder(double[] x) => x.Sum(element => Math.Exp(element) * Math.Tanh(element - 5));

    [Differentiable]
    public static double Fit(double[] w, double[][] data)
    {
        double loss = 0;
        foreach (double[] row in data)
        {
            if (row.Length < w.Length)
                throw new ArgumentException("A row is too short.");
            double sum = 0;
            for (int k = 1; k <= 2; k++)
            {
                for (int j = 0; j < w.Length; j++)
                    sum += Math.Tanh(k * w[j] * row[j]);
            }
            loss += sum * sum;
        }
        return loss;
    }

    [Differentiable(Parallel = true)]
    public static double OnThreads(double[] w, double[][] data) => Fit(w, data);

    private static double Mixture(double x) =>
        Math.Abs(x - 0.5) + Math.Sin(x) * Math.Cos(x) + double.SinPi(x) * double.CosPi(x) + Math.Atan(x) * Math.Tanh(x) + Math.Asinh(x) * Math.Asin(x) + Math.Acos(x) * Math.Sinh(x) + Math.Cosh(x) * Math.Acosh(1 + x)
        + Math.Atanh(x) * Math.Log(x) + Math.Log2(x) * Math.Log10(x) + Math.Sqrt(x) * Math.Cbrt(x) + Math.Exp(x) * double.Exp2(x) + double.Exp10(x) * Math.Tan(x) + double.TanPi(x / 4) * Math.Floor(5 * x)
        + SpecialFunctions.Erf(x) * SpecialFunctions.Erfc(x) + SpecialFunctions.GammaLn(x) * SpecialFunctions.DiGamma(x) + SpecialFunctions.Logistic(x) * SpecialFunctions.Log1p(x)
        + SpecialFunctions.Expm1(x) * SpecialFunctions.Gamma(x) + SpecialFunctions.ErfInv(x) * SpecialFunctions.ErfcInv(x) + Math.Max(x, 0.5) * Math.Min(x, 0.4) + Math.MaxMagnitude(x, -0.6) * double.MinNumber(x, 0.6)
        + Math.Pow(x, x) * Math.Pow(x, 2) + Math.Log(2 + x, 3 + x) * Math.Atan2(x, 1 - x) + double.Hypot(x, 2 * x) * Math.CopySign(x, 0.5 - x) + 7 * x % (1 + x) * Math.IEEERemainder(5 * x, 1 + x) + Math.Round(3 * x) * x;

    private static ReducedFunctional OnTape(double[] point, Func<AdScalar[], AdScalar> function) => ReducedFunctional.Record(v => function([.. v]), point);
}
