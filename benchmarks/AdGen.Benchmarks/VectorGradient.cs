using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace AdGen.Benchmarks;

/// <summary>The gradient of an expression over a million elements, from array to array with the recording, against a loop that computes only its value.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class VectorGradient
{
    private readonly double[] x = [.. Enumerable.Range(0, 1_000_000).Select(i => Math.Sin(i))];

    [Benchmark(Baseline = true), BenchmarkCategory("Functions")]
    public double FunctionsLoop()
    {
        double sum = 0;
        foreach (double e in x)
            sum += Math.Sin(e) * Math.Exp(e) + e * e;
        return sum;
    }

    [Benchmark, BenchmarkCategory("Functions")]
    public double[] FunctionsGradient() => Ad.Gradient(v => (Math.Sin(v) * Math.Exp(v) + v * v).Sum(), x);

    [Benchmark(Baseline = true), BenchmarkCategory("Arithmetic")]
    public double ArithmeticLoop()
    {
        double sum = 0;
        foreach (double e in x)
            sum += (e * e + 3 * e) / (e + 2);
        return sum;
    }

    [Benchmark, BenchmarkCategory("Arithmetic")]
    public double[] ArithmeticGradient() => Ad.Gradient(v => ((v * v + 3 * v) / (v + 2)).Sum(), x);
}
