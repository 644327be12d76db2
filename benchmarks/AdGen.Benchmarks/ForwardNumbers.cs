using System.Numerics;
using AdGen.Forward;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace AdGen.Benchmarks;

/// <summary>One kernel in generic math, on doubles, on dual numbers, and in a Jacobian of its 16 inputs.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class ForwardNumbers
{
    private const int Inputs = 16;
    private readonly double[] x = [.. Enumerable.Range(1, Inputs).Select(i => Math.Sin(i))];
    private readonly double[] plainOutputs = new double[Inputs];
    private readonly Dual<double>[] duals, dualOutputs = new Dual<double>[Inputs];

    public ForwardNumbers() => duals = [.. x.Select(value => new Dual<double>(value, 1 - value))];

    [Benchmark(Baseline = true), BenchmarkCategory("Evaluation")]
    public double[] Plain() => Forces(x, plainOutputs);

    [Benchmark, BenchmarkCategory("Evaluation")]
    public Dual<double>[] OneDual() => Forces(duals, dualOutputs);

    [Benchmark(Baseline = true), BenchmarkCategory("Jacobian")]
    public double[,] SixteenDualPasses()
    {
        double[,] jacobian = new double[Inputs, Inputs];
        var seeded = new Dual<double>[Inputs];
        for (int column = 0; column < Inputs; column++)
        {
            for (int i = 0; i < Inputs; i++)
                seeded[i] = new(x[i], i == column ? 1 : 0);
            Forces(seeded, dualOutputs);
            for (int row = 0; row < Inputs; row++)
                jacobian[row, column] = dualOutputs[row].Tangent;
        }
        return jacobian;
    }

    [Benchmark, BenchmarkCategory("Jacobian")]
    public ForwardJacobian InLanes() => ForwardJacobian.Of(inputs => Forces(inputs[0], new Jet[Inputs]), x);

    // Softened forces between particles on a line.
    private static T[] Forces<T>(T[] positions, T[] forces) where T : IFloatingPointIeee754<T>
    {
        for (int i = 0; i < positions.Length; i++)
        {
            T sum = T.Zero;
            foreach (T other in positions)
            {
                T gap = other - positions[i], square = gap * gap + T.One;
                sum += gap * other / (square * square);
            }
            forces[i] = sum;
        }
        return forces;
    }
}
