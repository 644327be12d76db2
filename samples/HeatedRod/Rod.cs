using AdGen;
using AdGen.Checkpointing;
using AdGen.Mpi;

namespace HeatedRod;

/// <summary>Heat along a rod with cold ends, which loses a·u + b·u·tanh u to the air. Each rank has a stretch of its cells.</summary>
internal sealed partial class Rod(Communicator world, int cells, int steps)
{
    private const double Diffusion = 0.25;

    /// <summary>One explicit step of a stretch, which has a ghost cell at each end.</summary>
    [Differentiable]
    public static double[] Step(double[] u, double[] loss, [Constant] double dt)
    {
        double[] next = new double[u.Length - 2];
        for (int i = 0; i < next.Length; i++)
            next[i] = u[i + 1] + Diffusion * (u[i] - 2 * u[i + 1] + u[i + 2]) - dt * u[i + 1] * (loss[0] + loss[1] * Math.Tanh(u[i + 1]));
        return next;
    }

    /// <summary>This rank's stretch at the end.</summary>
    public AdVector Cooled(AdVector loss)
    {
        (int start, int length) = world.PartOf(cells);
        (int? left, int? right) = (world.Rank > 0 ? world.Rank - 1 : null, world.Rank + 1 < world.Size ? world.Rank + 1 : null);
        AdVector u = Enumerable.Range(start, length).Select(cell => 3 * Math.Sin(Math.PI * (cell + 1) / (cells + 1))).ToArray();
        Tape tape = Tape.Working!;
        tape.EnableCheckpointing(Schedule.Revolve(steps, snapshots: 20));
        foreach (int _ in tape.Timesteps(steps))
        {
            AdVector fromLeft = world.Shift(u[^1..], to: right, from: left), fromRight = world.Shift(u[..1], to: left, from: right);
            u = Step(AdVector.Concat(left is null ? [0] : fromLeft, u, right is null ? [0] : fromRight), loss, 1.0 / steps);
        }
        return u;
    }

    /// <summary>The mean squared distance from what a rod with the true losses does.</summary>
    public ReducedFunctional Misfit(double[] truth, double[] guess)
    {
        double[] measured;
        using (Tape.Begin())
        using (Tape.StopAnnotating())
            measured = Cooled(truth).ToArray();
        return ReducedFunctional.Record(
            controls => world.SumOverRanks(controls, loss =>
            {
                AdVector miss = Cooled(loss) - measured;
                return miss.Dot(miss) / cells;
            }),
            guess);
    }
}
