using AdGen;

namespace AdGenerator.Tests.Language;

/// <summary>Compares each generated form of F with F itself.</summary>
internal sealed class DerivativeCheck
{
    private const double Step = 1e-3;
    private const double ValueTolerance = 1e-12;
    private const double SlopeTolerance = 1e-7;

    // Positive, unsorted, and further than the differences reach from each other, from integers and from halves.
    private static readonly double[] Start = [0.7, 1.3, 2.1, 0.4, 1.9, 3.2];

    private readonly CompiledCase compiled;
    private readonly Func<double[], double> original;

    private DerivativeCheck(CompiledCase compiled, Func<double[], double> original)
    {
        this.compiled = compiled;
        this.original = original;
    }

    private Case Case => compiled.Case;

    public static void Run(CompiledCase compiled)
    {
        compiled.AssertLegal();
        Func<double[], double> original = OriginalOf(compiled);
        var check = new DerivativeCheck(compiled, original);
        if (compiled.Case.Throws is null)
            AssertNear(
                check.Differences(Step / 2),
                check.Differences(),
                SlopeTolerance,
                "The case is faulty: F is not smooth near x.");
        CompiledCase.AssertNone(compiled.Findings, "The body was refused.");
        CompiledCase.AssertNone(compiled.Problems, "The generated code does not compile cleanly.");

        check.Mode("GradientOfF", check.CompareGradient);
        if (compiled.Case.Gradient is not null)
            return;
        check.Mode("TangentOfF", check.CompareTangent);
        if (compiled.Case.Taped)
            check.Mode("The taped F", check.CompareTape);
    }

    /// <summary>F, once it is shown to be fit as an oracle.</summary>
    public static Func<double[], double> OriginalOf(CompiledCase compiled)
    {
        Case item = compiled.Case;
        Func<double[], double> original = compiled.Method<Func<double[], double>>("Model", "F");
        if (item.Throws is not null)
        {
            Assert.That(
                () => original(PointOf(item)),
                Throws.TypeOf(item.Throws),
                "The case is faulty: F does not throw as stated.");
            return original;
        }
        double value = double.NaN;
        Assert.That(() => value = original(PointOf(item)), Throws.Nothing, "The case is faulty: F throws.");
        Assert.That(double.IsFinite(value), "The case is faulty: F is not finite.");
        Assert.That(original(PointOf(item)), Is.EqualTo(value), "The case is faulty: F does not repeat.");
        return original;
    }

    private static double[] PointOf(Case item) =>
        [.. Enumerable.Range(0, item.Length).Select(i => Start[i % Start.Length] + 0.011 * (i / Start.Length))];

    private static void AssertNear(double[] actual, double[] expected, double tolerance, string what)
    {
        double scale = 1 + expected.Max(Math.Abs);
        Assert.That(actual, Is.EqualTo(expected).Within(tolerance * scale), what);
    }

    // Each comparison calls the generated method before F, so that an exception is the generated method's own.
    private void Mode(string name, Action compare)
    {
        try
        {
            compare();
        }
        catch (Exception exception) when (exception.GetType() == Case.Throws || exception.GetType() == Case.MayThrow)
        {
            return;
        }
        Assert.That(Case.Throws, Is.Null, $"{name} returns where F throws.");
    }

    private void CompareGradient()
    {
        double[] x = PointOf(Case);
        // Stale contents must be overwritten.
        double[] gradient = [.. x.Select(_ => 99.0)];
        double value = compiled.Method<Func<double[], double[], double>>("Calls", "Gradient")(x, gradient);
        if (Case.Throws is not null)
            return;

        double[] left = PointOf(Case);
        AssertNear([value], [original(left)], ValueTolerance, "The value of GradientOfF");
        AssertNear(x, left, ValueTolerance, "What GradientOfF leaves in x");
        AssertNear(gradient, Differences(), SlopeTolerance, "The gradient");
    }

    private void CompareTangent()
    {
        double[] direction = [.. Enumerable.Range(1, Case.Length).Select(i => Math.Cos(i))];
        double tangent =
            compiled.Method<Func<double[], double[], double>>("Calls", "Tangent")(PointOf(Case), [.. direction]);
        if (Case.Throws is not null)
            return;

        AssertNear(
            [tangent],
            [Differences().Zip(direction, (slope, step) => slope * step).Sum()],
            SlopeTolerance,
            "The tangent");
    }

    private void CompareTape()
    {
        Func<AdVector, AdScalar> taped = compiled.Method<Func<AdVector, AdScalar>>("Calls", "Taped");
        // F gets a copy, since it may write to its argument.
        var recorded = ReducedFunctional.Record(x => taped(x[..Case.Length]), PointOf(Case));
        if (Case.Throws is not null)
            return;

        AssertNear([recorded.Value], [original(PointOf(Case))], ValueTolerance, "The value on the tape");
        AssertNear(recorded.Derivative(), Differences(), SlopeTolerance, "The gradient on the tape");
    }

    /// <summary>Central differences of the fourth order.</summary>
    private double[] Differences(double step = Step) => [.. Enumerable.Range(0, Case.Length).Select(index =>
    {
        double near = At(index, step) - At(index, -step);
        double far = At(index, 2 * step) - At(index, -2 * step);
        return (8 * near - far) / (12 * step);
    })];

    private double At(int index, double shift)
    {
        double[] x = PointOf(Case);
        x[index] += shift;
        return original(x);
    }
}
