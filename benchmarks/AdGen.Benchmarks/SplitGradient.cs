using System.Diagnostics;
using AdGen.Mpi;
using HeatedRod;

namespace AdGen.Benchmarks;

/// <summary>A value and a gradient on all the ranks of a run, against the same on rank 0 alone. The two take turns.</summary>
internal static class SplitGradient
{
    private const int WarmUpRounds = 3, Rounds = 9, Members = 64;

    public static void Run() => Ranks.Run(world =>
    {
        foreach ((string name, Func<Communicator, ReducedFunctional> make) in ((string, Func<Communicator, ReducedFunctional>)[])[("Ensemble", Ensemble), ("Split by domain", Domain)])
        {
            (double Alone, double Together)[] times = [.. Enumerable.Range(0, WarmUpRounds + Rounds).Select(_ => Round(world, make)).ToArray().Skip(WarmUpRounds)];
            (double alone, double together) = times.OrderBy(pair => pair.Alone / pair.Together).ElementAt(Rounds / 2);
            if (world.Rank == 0)
                Console.WriteLine(FormattableString.Invariant($"{name}: {alone:F0} ms alone, {together:F0} ms on {world.Size} ranks, {alone / together:F2} times as fast"));
        }
    });

    private static (double Alone, double Together) Round(Communicator world, Func<Communicator, ReducedFunctional> make)
    {
        double alone = world.Rank == 0 ? Ranks.RunOnThreads(one => Milliseconds(make(one)), 1) : 0;
        world.AllReduce(0);
        return (alone, Milliseconds(make(world)));
    }

    private static double Milliseconds(ReducedFunctional functional)
    {
        // The first sweeps of a recording allocate what the later ones reuse.
        functional.Evaluate([0.6, 0.5]);
        functional.Derivative();
        long start = Stopwatch.GetTimestamp();
        functional.Evaluate([0.5, 0.7]);
        functional.Derivative();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    private static ReducedFunctional Domain(Communicator world) => new Rod(world, cells: 100_000, steps: 200).Misfit([0.4, 0.9], [1, 0]);

    private static ReducedFunctional Ensemble(Communicator world) => ReducedFunctional.Record(
        controls => world.SumOverMembers(Members, controls, (member, loss) =>
        {
            AdVector u = Enumerable.Range(0, 2000).Select(cell => Math.Sin(0.01 * cell + member)).ToArray();
            for (int step = 0; step < 200; step++)
                u = Rod.Step(u, loss, 0.005);
            return u.Dot(u);
        }),
        [1, 0]);
}
