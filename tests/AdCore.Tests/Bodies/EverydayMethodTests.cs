using AdGen.Methods;

namespace AdGen.Tests.Bodies;

[TestFixtureSource(typeof(EverydayMethod), nameof(EverydayMethod.All))]
public class EverydayMethodTests(EverydayMethod method)
{
    [Test]
    public void GradientAgreesWithForwardModeAndWithDifferencesOfThePlainMethod([Values(1, 2)] int seed)
    {
        double[] x = method.Point(seed), gradient = method.Point(0), direction = new Random(seed).Draw(x.Length);
        Close(method.Gradient(x, gradient), method.Plain(x), 1e-14, "value");
        Close(Dot(gradient, direction), Slope(t => method.Plain([.. x.Zip(direction, (e, d) => e + t * d)]), 0, 1e-6), 1e-6, "differences");
        double scale = gradient.Max(Math.Abs);
        for (int i = 0; i < x.Length; i++)
            Close(gradient[i] / scale, method.Tangent(x, [.. x.Select((_, j) => i == j ? 1.0 : 0)]) / scale, 1e-12, $"input {i}");
    }

    [Test]
    public void AWarmGradientAllocatesNoMoreThanTheMethod()
    {
        double[] x = method.Point(1), gradient = new double[x.Length];
        Assert.That(Allocated(() => method.Gradient(x, gradient)), Is.LessThanOrEqualTo(Allocated(() => method.Plain(x))));

        static long Allocated(Func<double> call)
        {
            call();
            call();
            long before = GC.GetAllocatedBytesForCurrentThread();
            call();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }
}
