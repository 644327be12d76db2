using BenchmarkDotNet.Attributes;

namespace AdGen.Benchmarks;

/// <summary>A chain of tagged scalar calls, recorded and reversed, against the method and its rule alone. Per call.</summary>
public partial class TaggedCalls
{
    private const int Calls = 100_000;
    private readonly double[] inputs = new double[Calls];

    [Benchmark(Baseline = true, OperationsPerInvoke = Calls)]
    public double ArithmeticAlone()
    {
        double x = 0.3, adjoint = 1, total = 0;
        for (int i = 0; i < Calls; i++)
            x = Drift(inputs[i] = x, 1e-6);
        for (int i = Calls - 1; i >= 0; i--)
        {
            (double byX, double byRate) = DriftDerivative(inputs[i], 1e-6);
            (adjoint, total) = (adjoint * byX, total + adjoint * byRate);
        }
        return total;
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public double RecordedAndReversed()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(0.3), rate = tape.Variable(1e-6);
        for (int i = 0; i < Calls; i++)
            x = Drift(x, rate);
        return tape.Gradient(x)[rate];
    }

    [Differentiable(nameof(DriftDerivative))]
    private static double Drift(double x, double rate) => x + rate * x * x;

    private static (double X, double Rate) DriftDerivative(double x, double rate) => (1 + 2 * rate * x, x * x);
}
