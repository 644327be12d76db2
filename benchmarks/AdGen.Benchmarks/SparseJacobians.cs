using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Benchmarks;

/// <summary>A tridiagonal residual of 100,000 unknowns, written on scalars.</summary>
public class SparseJacobians
{
    private const int Size = 100_000;
    private readonly ReducedFunction recorded = Record();

    [Benchmark]
    public Matrix<double> RecordFindColourAndEvaluate() => Record().SparseJacobian();

    [Benchmark]
    public Matrix<double> EvaluateAgain() => recorded.SparseJacobian();

    private static ReducedFunction Record() => ReducedFunction.Record(
        u => [.. Enumerable.Range(0, Size).Select(i => 2 * u[i] + Math.Exp(u[i]) - (i > 0 ? u[i - 1] : 0) - (i + 1 < Size ? u[i + 1] : 0))], new double[Size]);
}
