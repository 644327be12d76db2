namespace AdGen.Tests.Loops;

/// <summary>Recursions that are reversed as they run, and near misses that must not be.</summary>
public partial class SummedRecursionTests
{
    private static readonly double[] Weights = [.. Enumerable.Range(0, 40).Select(i => 1 + 0.1 * i)];

    [Test]
    public void ATreeOfScaledSums() => SameDerivatives(v => Tree(v[1..], v[0]), v => Tree<AdScalar>([.. v[1..]], v[0]), 40);

    [Test]
    public void AResultThatIsUsedTwice() => SameDerivatives(v => Twice(v), v => Twice<AdScalar>([.. v]), 6);

    [Test]
    public void ASumThatIsScaledLater() => SameDerivatives(v => Horner(v), v => Horner<AdScalar>([.. v]), 4);

    [Test]
    public void AFactorThatComesAfterTheCall() => SameDerivatives(v => Late(v), v => Late<AdScalar>([.. v]), 6);

    [Test]
    public void AnArrayThatChangesAfterTheCall() => SameDerivatives(v => Changing(v.Copy()), v => Changing<AdScalar>((AdScalar[])[.. v]), 20);

    [Test]
    public void NothingIsStored()
    {
        double[] a = new Random(1).Draw(81);
        long allocated = 0;
        var fresh = new Thread(() =>
        {
            GradBench.Det.GradientOfDeterminant(a, 9, new double[81]);
            allocated = GC.GetAllocatedBytesForCurrentThread();
        });
        fresh.Start();
        fresh.Join();
        Assert.That(allocated, Is.LessThan(50_000), "A value for each call would take 5 MB.");
    }

    [Differentiable]
    public static double Tree(double[] x, double scale) => 1 - Branch(x, 0, x.Length) * scale / 3;

    [Differentiable]
    public static double Twice(double[] x) => Square(x, 0);

    [Differentiable]
    public static double Horner(double[] x) => Nested(x, 0);

    [Differentiable]
    public static double Late(double[] x) => Alternating(x, 0);

    [Differentiable]
    public static double Changing(double[] x)
    {
        double sum = Branch(x, 0, x.Length);
        x[3] = 0;
        return sum;
    }

    private static double Branch(double[] x, int from, int to)
    {
        if (to - from > 15)
            return Weights[from] * Branch(x, from, (from + to) / 2) - Branch(x, (from + to) / 2, to) / (2 + x[from] * x[from]);
        double sum = Math.Sin(x[from]);
        for (int i = from; i < to; i++)
            sum -= Math.Exp(x[i] * x[from]);
        return sum;
    }

    private static double Square(double[] x, int i)
    {
        if (i == x.Length - 1)
            return x[i];
        double rest = Square(x, i + 1);
        return x[i] + 0.3 * rest * rest;
    }

    private static double Nested(double[] x, int depth)
    {
        double sum = x[depth];
        for (int i = depth + 1; i < x.Length; i++)
        {
            sum += Nested(x, i);
            sum *= x[i];
        }
        return sum;
    }

    private static double Alternating(double[] x, int i)
    {
        if (i == x.Length - 1)
            return x[i];
        double rest = Alternating(x, i + 1), sign = rest > 0.6 ? -1 : 2;
        return sign * x[i] * rest + x[0];
    }
}
