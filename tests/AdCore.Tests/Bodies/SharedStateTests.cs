namespace AdGen.Tests.Bodies;

/// <summary>Bodies in which two names reach one thing.</summary>
public partial class SharedStateTests
{
    private static readonly double[] Scales = new double[1];
    private static double factor = 2;

    [Test]
    public void ARuleSeesAStaticArrayAsItWasAtTheCall()
    {
        double[] slopes = new double[3];
        Close([GradientOfRescales([1.0, 1.0, 2.0], slopes), .. slopes], [9, 1, 2, 3]);
    }

    [Test]
    public void ARuleSeesObjectsAsTheyWereAtTheCall() => SameDerivatives(v => Weighted(v), v => v[0] * v[0] + 2 * v[1] * v[1] + 3 * v[2] * v[2], 3);

    [Test]
    public void ARuleSeesTheArraysOfObjectsAsTheyWereAtTheCall() => SameDerivatives(v => Tabulated(v), v => v[0] * v[0] + 2 * v[1] * v[1] + 3 * v[2] * v[2], 3);

    [Test]
    public void AnInParameterFollowsItsVariable() => SameDerivatives(v => ThroughIn(v), v => Math.Pow(v[0], 4) + v[1] * v[2] * v[1] * v[2], 3);

    [Test]
    public void APropertyGivesACopyOfItsStruct() => SameDerivatives(v => ThroughProperty(v[0]), v => v[0] * v[0], 1);

    [Test]
    public void ADeconstructionSettlesItsTargetsFirst() => SameDerivatives(v => Deconstructs(v), v => v[1] * v[1] + 3 * v[1], 2);

    [Test]
    public void ANullArrayCanBeReplaced() => SameDerivatives(v => Fallback(v), v => v[0] * v[1], 2);

    [Test]
    public void ARuleRefusesArgumentsThatItWouldSeparate()
    {
        Fails<ArgumentException>(() => GradientOfPassesTwice([1.0, 2.0], new double[2]), "share memory");
        Fails<InvalidOperationException>(() => GradientOfWritesWhatCameBack([1.0, 2.0], new double[2]), "Return a copy");
    }

    [Test]
    public void ASweepThatCannotRepeatThrows() => Fails<Exception>(() => Ad.Gradient(v => Counts(v[0]), [2.0]), "another result");

    [Differentiable]
    internal static double Weighted(double[] x)
    {
        (var box, double sum) = (new Box(), 0);
        for (int i = 0; i < x.Length; i++)
        {
            box.Weight = i + 1;
            sum += Scaled(x[i], box);
        }
        return sum;
    }

    [Differentiable]
    internal static double Tabulated(double[] x)
    {
        (var box, double sum) = (new Box(), 0);
        for (int i = 0; i < x.Length; i++)
        {
            box.Table[0] = i + 1;
            sum += LookedUp(x[i], box);
        }
        return sum;
    }

    [Differentiable(nameof(LookedUpSlope))]
    private static double LookedUp(double x, Box box) => x * x * box.Table[0];

    private static double LookedUpSlope(double x, Box box) => 2 * x * box.Table[0];

    [Differentiable]
    private static double ThroughIn(double[] x)
    {
        double[] copy = [.. x];
        double a = x[0];
        return Squared(in a, ref a) + Changed(copy, copy[1]);

        static double Squared(in double p, ref double q) => (q *= q) * p;

        static double Changed(double[] all, in double one) => (all[1] *= all[2]) * one;
    }

    [Differentiable]
    private static double ThroughProperty(double x)
    {
        var holder = new Holder(new Amount { Value = x });
        holder.Inner.Double();
        return holder.Inner.Value * x;
    }

    [Differentiable]
    private static double Rescales(double[] x)
    {
        double sum = 0;
        for (int i = 0; i < 3; i++)
        {
            Scales[0] = i + 1;
            sum += Scaled([x[i]]);
        }
        return sum;
    }

    [Differentiable(nameof(ScaledSlope))]
    private static double Scaled(double[] v) => v[0] * Scale();

    private static double[] ScaledSlope(double[] v) => [Scale()];

    private static double Scale() => Scales[0];

    [Differentiable]
    private static double Deconstructs(double[] x)
    {
        (double[] a, int k) = ([.. x], 0);
        (a[k], (_, k)) = (x[++k] * x[k], (0, 0));
        return a[0] + 3 * a[1];
    }

    [Differentiable]
    private static double Fallback(double[] x)
    {
        double[]? a = null;
        a ??= x;
        return a[0] * a[1];
    }

    [Differentiable]
    private static double PassesTwice(double[] x)
    {
        double[] a = [.. x];
        AddTo(a, a);
        return a[0];
    }

    [Differentiable]
    private static double WritesWhatCameBack(double[] x)
    {
        double[] a = [.. x];
        Same(a)[0] *= x[1];
        return a[0];
    }

#pragma warning disable ADG019 // Changing state is what these are for.
    [Differentiable]
    internal static double Counts(double x) => x * factor++;

    [Differentiable(nameof(ScaledSlope))]
    private static double Scaled(double x, Box box) => x * x * box.Weight;

    private static double ScaledSlope(double x, Box box) => 2 * x * box.Weight;
#pragma warning restore ADG019

    [Differentiable(Tangent = nameof(AddToTangent))]
    private static void AddTo(double[] sum, double[] term) => sum[0] += term[0];

    private static void AddToTangent(double[] sum, double[] term, Span<double> sumTangent, ReadOnlySpan<double> termTangent) => sumTangent[0] += termTangent[0];

    [Differentiable(Tangent = nameof(SameTangent))]
    private static double[] Same(double[] u) => u;

    private static double[] SameTangent(double[] u, ReadOnlySpan<double> uTangent) => uTangent.ToArray();

    private record struct Holder(Amount Inner);

    private struct Amount
    {
        public double Value;

        public void Double() => Value *= 2;
    }

    private sealed class Box
    {
        public double Weight { get; set; }

        public double[] Table { get; } = new double[1];
    }
}
