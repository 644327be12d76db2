using BenchmarkDotNet.Attributes;

namespace AdGen.Benchmarks;

/// <summary>Recording and one reverse sweep, per operation.</summary>
public class ScalarTape
{
    private const int Million = 1_000_000;
    private const int OperationsPerRound = 8;

    [Benchmark(Baseline = true, OperationsPerInvoke = Million)]
    public double MillionOperations() => RecordAndReverse(Million);

    [Benchmark(OperationsPerInvoke = 10 * Million)]
    public double TenMillionOperations() => RecordAndReverse(10 * Million);

    /// <summary>Tapes that are never disposed give nothing back to the pool, so the Allocated column is the size of the tape.</summary>
    [Benchmark(OperationsPerInvoke = Million)]
    public AdScalar TapeBytes()
    {
        // A task keeps the abandoned tape from staying the working tape.
        return Task.Run(() =>
        {
            Tape tape = Tape.Begin();
            return Oscillate(tape.Variable(0.3), tape.Variable(1.1), Million);
        }).Result;
    }

    private static double RecordAndReverse(int operations)
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(0.3), stiffness = tape.Variable(1.1);
        return tape.Gradient(Oscillate(x, stiffness, operations))[stiffness];
    }

    // An undamped oscillator, so that no adjoint fades to zero and gets skipped.
    private static AdScalar Oscillate(AdScalar x, AdScalar stiffness, int operations)
    {
        AdScalar velocity = 0.1;
        for (int round = 0; round < operations / OperationsPerRound; round++)
        {
            velocity -= 0.01 * stiffness * x / (1 + x * x);
            x += 0.01 * velocity;
        }
        return x;
    }
}
