using AdGen.Forward;
using BenchmarkDotNet.Attributes;

namespace AdGen.Benchmarks;

/// <summary>The product of two full series in 6 variables to order 6, with the allocation of the result. Per multiply-add.</summary>
public class SeriesProduct
{
    private const int MultiplyAdds = 18_564;
    private const int Points = 64;
    private readonly (Taylor A, Taylor B) single = FullSeries(1), batch = FullSeries(Points);

    [Benchmark(OperationsPerInvoke = MultiplyAdds)]
    public Taylor OnePoint() => single.A * single.B;

    [Benchmark(OperationsPerInvoke = MultiplyAdds * Points)]
    public Taylor Batch() => batch.A * batch.B;

    private static (Taylor, Taylor) FullSeries(int points)
    {
        Taylor sum = Taylor.Batch([.. Enumerable.Range(1, 6).Select(k => Enumerable.Range(1, points).Select(i => 0.01 * i / k).ToArray())], 6).Aggregate((a, b) => a + b);
        return (Math.Exp(sum), Math.Sin(sum));
    }
}
