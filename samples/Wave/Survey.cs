using AdGen;
using AdGen.Checkpointing;

namespace Wave;

/// <summary>Pulses cross a square with reflecting walls, and receivers round its edge listen. The misfit compares their traces with those of the true speed.</summary>
internal sealed partial class Survey : IDisposable
{
    /// <summary>The timestep over the grid's spacing. The scheme is stable for speeds up to 1.4.</summary>
    private const double Courant = 0.5;

    private const double PulseSteps = 9;
    private readonly int size, steps;
    private readonly int[] sources;
    private readonly AdSparseMatrix receivers;

    public Survey(int size, int steps, Schedule schedule)
    {
        (this.size, this.steps) = (size, steps);
        int[] ring = [.. Enumerable.Range(0, size * size).Where(node => Math.Min(Math.Min(node % size, node / size), size - 1 - Math.Max(node % size, node / size)) == 3 && node % 2 == 0)];
        sources = [4 * size + size / 2, size / 3 * size + 4, (size - 5) * size + size / 3, 2 * size / 3 * size + size - 5];
        receivers = new AdSparseMatrix(ring.Length, size * size, ring.Select((node, receiver) => (receiver, node)), new AdVector(ring.Length) + 1);
        Truth = [.. Enumerable.Range(0, size * size).Select(node => 1 + 0.1 * Bump(node, 0.38, 0.4) - 0.1 * Bump(node, 0.65, 0.62))];
        AdVector[] observed = [.. Traces(Truth, Enumerable.Range(0, steps))];

        Tape = Tape.Begin();
        Tape.EnableCheckpointing(schedule);
        AdVector speed = Tape.Variable([.. Truth.Select(_ => 1.0)]);
        AdScalar misfit = 0;
        foreach ((int step, AdVector trace) in Traces(speed, Tape.Timesteps(steps)).Index())
        {
            AdVector miss = trace - observed[step];
            misfit += miss.Dot(miss) / 2;
        }
        Misfit = new ReducedFunctional(misfit, speed);
    }

    public Tape Tape { get; }

    public double[] Truth { get; }

    public ReducedFunctional Misfit { get; }

    /// <summary>One step of the leapfrog scheme.</summary>
    [Differentiable]
    public static double[] Step(double[] before, double[] now, double[] speed, int size)
    {
        double[] next = new double[now.Length];
        for (int row = 1; row < size - 1; row++)
        {
            for (int i = row * size + 1; i < (row + 1) * size - 1; i++)
                next[i] = 2 * now[i] - before[i] + Courant * Courant * speed[i] * speed[i] * (now[i - 1] + now[i + 1] + now[i - size] + now[i + size] - 4 * now[i]);
        }
        return next;
    }

    public void Dispose() => Tape.Dispose();

    private IEnumerable<AdVector> Traces(AdVector speed, IEnumerable<int> timesteps)
    {
        (AdVector before, AdVector now) = (new(size * size), new(size * size));
        foreach (int step in timesteps)
        {
            (before, now) = (now, Step(before, now, speed, size));
            foreach ((int turn, int source) in sources.Index())
                now[source] += Pulse((step - turn * steps / 12.0) / PulseSteps - 3);
            yield return receivers.Dot(now);
        }
    }

    private static double Pulse(double time) => (1 - 2 * time * time) * Math.Exp(-time * time);

    private double Bump(int node, double x, double y) => Math.Exp(-(Math.Pow((double)(node % size) / size - x, 2) + Math.Pow((double)(node / size) / size - y, 2)) / 0.012);
}
