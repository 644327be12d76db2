using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace AdGen.Tests.Bodies;

/// <summary>A block throws if its sweep does not compute the outputs that the method gave, and only then.</summary>
[NonParallelizable]
public partial class OutputCheckTests
{
    private static readonly double[] Factor = [2];

    private static readonly Dictionary<string, Func<AdVector, AdScalar>> Readers = new()
    {
        [nameof(Scalar)] = v => Scalar(v[0]),
        [nameof(Tiny)] = v => Tiny(v[0]),
        [nameof(Each)] = v => Each(v).Sum(),
        [nameof(LastOfMany)] = v => LastOfMany(v[0]).Sum(),
        [nameof(Second)] = v => Second(v[0]).B,
        [nameof(Matrix)] = v => Matrix(v[0])[0, 1],
        [nameof(OfStruct)] = v => OfStruct(v),
        [nameof(Substituted)] = v => Substituted(v[0]),
        [nameof(Out)] = v =>
        {
            Out(v[0], out AdScalar y);
            return y;
        },
        [nameof(InPlace)] = v =>
        {
            AdVector copy = 1.0 * v;
            InPlace(copy);
            return copy[0];
        },
    };

    public enum Sweep
    {
        Adjoint,
        Tangent,
        Hessian,
    }

    private static IEnumerable<string> ReaderNames => Readers.Keys;

    [SetUp]
    public void Reset() => Factor[0] = 2;

    [Test]
    public void AChangedArrayIsNoticed(
        [ValueSource(nameof(ReaderNames))] string name, [Values] Sweep sweep,
        [Values(2.000001, double.NaN)] double changed)
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(AdVector.Create(0.25, 0.5));
        var functional = new ReducedFunctional(Readers[name](x), x);
        Run(functional, sweep);
        Factor[0] = changed;
        Fails<InvalidOperationException>(() => Run(functional, sweep), $"OutputCheckTests.{name}", "static array");
    }

    [Test]
    public void ARefusedSweepLeavesNothingBehind()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(3.0), y = Scalar(x);
        Factor[0] = 5;
        Fails<InvalidOperationException>(() => tape.Gradient(y), "another result");
        Factor[0] = 2;
        Close(tape.Gradient(y)[x], 12);
    }

    [Test]
    public void ARecordedNaNIsComparedToo([Values(2, double.NaN)] double later)
    {
        using Tape tape = Tape.Begin();
        Factor[0] = double.NaN;
        AdScalar y = Scalar(tape.Variable(3.0));
        Factor[0] = later;
        Assert.That(
            () => tape.Gradient(y),
            double.IsNaN(later) ? Throws.Nothing : Throws.InstanceOf<InvalidOperationException>());
    }

    [Test]
    public void ABodyWithSideEffectsIsNoticedAtAnyScale([Values(1, 1e-19)] double scale, [Values] Sweep sweep)
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(AdVector.Create(scale, scale));
        var functional = new ReducedFunctional(Noisy(x, new Random(1)), x);
        Fails<InvalidOperationException>(() => Run(functional, sweep), "OutputCheckTests.Noisy");
    }

    [Test]
    public void KeptIntermediatesAreNoExcuseForATangent()
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(AdVector.Create(0.25, 0.5));
        var functional = new ReducedFunctional(Keeps(x[0]), x);
        Factor[0] = 3;
        Fails<InvalidOperationException>(() => Run(functional, Sweep.Tangent), "OutputCheckTests.Keeps");
    }

    [Test]
    public void ChaosRaisesNoAlarm([Values] Sweep sweep, [Values] bool keeps)
    {
        double[] start = [.. Enumerable.Range(0, 64).Select(i => 0.1 + i / 80.0)];
        Assume.That(
            Math.Abs(GradientOfChaos(start, new double[64]) - Chaos(start)),
            Is.GreaterThan(1e-6),
            "The sweeps should drift.");
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(AdVector.Create([.. start]));
        Run(new ReducedFunctional(keeps ? KeptChaos(x) : Chaos(x), x), sweep, start.Length);
    }

    [Test]
    public void ASumThatCancelsRaisesNoAlarm()
    {
        double[] x = [.. Enumerable.Range(0, 200).Select(i => Math.Sin(i))];
        Close(Ad.Gradient(v => Excess(v, x.Sum(Math.Exp)), x), [.. x.Select(Math.Exp)]);
    }

    [Test]
    public void ASubstituteFormulaRaisesNoAlarm()
    {
        // B(a, 2) = 1 / (a² + a).
        foreach (double a in Enumerable.Range(1, 20).Select(i => 0.37 * i))
        {
            double slope = -(2 * a + 1) / Math.Pow(a * a + a, 2) + 1 / (Math.PI * Math.Sqrt(100 - a * a));
            Close(Ad.Derivative(v => BetaExcess(v, BetaExcess(a, 0)), a), slope);
        }
    }

    [Test]
    public void DualNumbersMayRoundOtherwiseInABodyWithSideEffects([Values] Sweep sweep)
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(AdVector.Create(1e-17, 0));
        Run(new ReducedFunctional(DrawnLog(x[0], new Random(1)), x), sweep);
    }

    [Test]
    public void AnOutputMayBeAControl()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(3.0);
        (AdScalar a, AdScalar b) = Second(x);
        var functional = new ReducedFunctional(a * b, x, a);
        Close(functional.Evaluate([2.0, 7.0]), 56);
        Close(functional.Derivative()[1], 8);
    }

    [Test]
    public void ABlockWithStructsHasTheValueOfTheMethodItself()
    {
        // The generated formula is exact, and the library's is an estimate on some processors.
        foreach (double a in Enumerable.Range(1, 20).Select(i => 0.37 * i))
        {
            double expected = SpecialFunctions.Logit(a / 8) + double.ReciprocalEstimate(a);
            Assert.That(Rounded(AdVector.Create(a / 8, a), annotate: false).Value, Is.EqualTo(expected));
        }
    }

    private static void Run(ReducedFunctional functional, Sweep sweep, int size = 2)
    {
        double[] direction = [.. Enumerable.Repeat(1.0, size)];
        _ = sweep switch
        {
            Sweep.Adjoint => functional.Derivative(),
            Sweep.Tangent => [functional.Tangent(direction)],
            _ => functional.HessianAction(direction),
        };
    }

    [Differentiable]
    private static double Scalar(double x) => Factor[0] * x * x;

    [Differentiable]
    private static double Tiny(double x) => 1e-200 * Factor[0] * x * x;

    [Differentiable(Elementwise = true)]
    private static double Each(double x) => x > 0.3 ? Factor[0] * x * x : x;

    [Differentiable]
    private static double[] LastOfMany(double x) => [1e9 * x, x, x, x, x, x, x, 1e-30 * Factor[0] * x * x];

    [Differentiable]
    private static (double A, double B) Second(double x) => (x, Factor[0] * x * x);

    [Differentiable]
    private static double[,] Matrix(double x) => new double[,] { { x, Factor[0] * x * x } };

    [Differentiable]
    private static double Out(double x, out double y)
    {
        y = Factor[0] * x * x;
        return x;
    }

    [Differentiable]
    private static void InPlace(double[] u) => u[0] *= Factor[0] * u[1];

    [Differentiable]
    private static double OfStruct(Point p) => Factor[0] * p.X * p.Y;

    [Differentiable]
    private static double Substituted(double x) => Factor[0] * SpecialFunctions.Logit(x);

    [Differentiable(KeepIntermediates = true)]
    private static double Keeps(double x) => Factor[0] * x * x;

    [Differentiable]
    private static double Rounded(Point p) => SpecialFunctions.Logit(p.X) + double.ReciprocalEstimate(p.Y);

    [Differentiable]
    private static double BetaExcess(double a, [Constant] double level) =>
        SpecialFunctions.Beta(a, 2) + double.AsinPi(a / 10) - level;

    [Differentiable]
    private static double DrawnLog(double x, Random random) => random.NextDouble() * double.LogP1(x);

    [Differentiable]
    private static double Noisy(double[] x, Random random)
    {
        double[] z = new double[2];
        Normal.Samples(random, z, 0, 1);
        return x[0] * x[1] * z[0] + x[1] * z[1];
    }

    [Differentiable]
    private static double Excess(double[] x, [Constant] double level)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += Math.Exp(x[i]);
        return sum - level;
    }

    [Differentiable(KeepIntermediates = true)]
    private static double KeptChaos(double[] start) => Chaos(start);

    /// <summary>Logistic maps that are coupled through their mean.</summary>
    [Differentiable]
    private static double Chaos(double[] start)
    {
        double[] u = [.. start];
        for (int step = 0; step < 150; step++)
        {
            double sum = 0;
            for (int i = 0; i < u.Length; i++)
                sum += Math.Exp(-u[i]);
            for (int i = 0; i < u.Length; i++)
                u[i] = 3.9 * u[i] * (1 - u[i]) + 1e-4 * sum;
        }
        return u[0];
    }

    private record struct Point(double X, double Y);
}
