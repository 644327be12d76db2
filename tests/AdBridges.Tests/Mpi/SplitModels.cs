using AdGen.Checkpointing;
using AdGen.Mpi;

namespace AdGen.Tests;

/// <summary>Models on several ranks, each with the same mathematics on one tape.</summary>
internal static class SplitModels
{
    private const int Cells = 11, Steps = 7, Members = 5;

    public static readonly string[] Forms = ["plain", "exchange", "revolve", "disk", "budget", "loop", "loop from constants", "one way", "ensemble"];

    /// <summary>Compares with the serial model at the recorded point and at two others, and gives all that it computed.</summary>
    public static double[] Check(Communicator world, string form)
    {
        var random = new Random(1);
        double[] first = random.Draw(Cells + 1, 0.5, 1.5);
        // What comes before and after the sum is on every rank's own tape.
        ReducedFunctional split = ReducedFunctional.Record(x => Math.Log(2 + Math.Pow(Split(world, form, x * x), 2)) + x[0], first);
        ReducedFunctional serial = ReducedFunctional.Record(x => Math.Log(2 + Math.Pow(Serial(world.Size, form, x * x), 2)) + x[0], first);
        List<double> all = [];
        for (int trial = 0; trial < 3; trial++)
        {
            double[] point = trial == 0 ? first : random.Draw(Cells + 1, 0.5, 1.5), direction = trial == 2 ? [1, .. new double[Cells]] : random.Draw(Cells + 1);
            double[] Everything(ReducedFunctional f) => [trial == 0 ? f.Value : f.Evaluate(point), .. f.Derivative(), f.Tangent(direction), .. f.HessianAction(direction), .. f.HessianAction(point)];
            (double[] actual, double[] expected) = (Everything(split), Everything(serial));
            if (!actual.Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-12 * Math.Max(1, Math.Abs(pair.Second))))
                throw new InvalidOperationException($"{form}: {string.Join(' ', actual)} for {string.Join(' ', expected)}");
            all.AddRange(actual);
        }
        return [.. all];
    }

    private static AdScalar Member(int member, AdVector x) => x[member] > 1 ? Math.Sin(x * (member + 1)).Sum() : x[member] * x.Dot(x);

    private static AdVector Step(AdVector u, AdVector before, AdVector after, AdScalar energy, AdScalar last, AdScalar rate) =>
        u + 0.2 * rate * Math.Sin(AdVector.Concat(before, u[..^1]) - 2 * u + 0.5 * AdVector.Concat(u[1..], after)) - 0.01 * energy * u + (last > 0.9 ? 0.1 : -0.1) * last * last;

    private static AdScalar Serial(int ranks, string form, AdVector x)
    {
        if (form == "ensemble")
            return Enumerable.Range(0, Members).Aggregate((AdScalar)0, (sum, member) => sum + Member(member, x));
        if (form == "one way")
            return Enumerable.Range(0, ranks).Aggregate(x, (passed, _) => Math.Sin(passed)).Sum();
        AdVector u = form == "loop from constants" ? AdVector.Concat(x[..1], new double[Cells - 1]) : x[..Cells];
        for (int step = 0; step < Steps; step++)
            u = Step(u, u[^1..], u[..1], u.Dot(u), u[^1], form == "loop from constants" ? 1 : x[Cells]);
        return (u * u * u).Sum();
    }

    private static AdScalar Split(Communicator world, string form, AdVector controls) =>
        form == "ensemble" ? world.SumOverMembers(Members, controls, Member) : world.SumOverRanks(controls, x => form == "one way" ? Relay(world, x) : Ring(world, form, x));

    // Only the first rank reads the controls, and only the last has a term.
    private static AdScalar Relay(Communicator world, AdVector x)
    {
        AdVector passed = world.Rank == 0 ? Math.Sin(x) : [];
        for (int sender = 0; sender + 1 < world.Size; sender++)
        {
            AdVector received = world.Shift(passed, to: world.Rank == sender ? sender + 1 : null, from: world.Rank == sender + 1 ? sender : null);
            passed = world.Rank == sender + 1 ? Math.Sin(received) : passed;
        }
        return world.Rank == world.Size - 1 ? passed.Sum() : 0;
    }

    private static AdScalar Ring(Communicator world, string form, AdVector x)
    {
        (int start, int length) = world.PartOf(Cells);
        (int left, int right, Tape tape) = ((world.Rank + world.Size - 1) % world.Size, (world.Rank + 1) % world.Size, Tape.Working!);
        AdVector state = x.Slice(start, length);
        if (form == "loop")
        {
            state = tape.Loop(Steps, state, x[Cells..], (_, u, rate) => Next(u, rate[0]), Schedule.Revolve(Steps, 2));
        }
        else if (form == "loop from constants")
        {
            state = tape.Loop(Steps, world.Rank == 0 ? AdVector.Concat(x[..1], new double[length - 1]) : new(length), [], (_, u, _) => Next(u, 1), Schedule.Online(2));
        }
        else
        {
            // With Timesteps, each rank may have a schedule of its own.
            tape.EnableCheckpointing(form switch
            {
                "revolve" => Schedule.Revolve(Steps, 1 + world.Rank),
                "disk" => Schedule.TwoLevel(3, 1),
                "budget" => Schedule.FromBudget(200),
                _ => Schedule.StoreAll,
            });
            foreach (int _ in tape.Timesteps(Steps))
                state = Next(state, x[Cells]);
        }
        return (state * state * state).Sum();

        AdVector Next(AdVector u, AdScalar rate)
        {
            AdVector[] ghosts = form == "exchange" && left != right
                ? world.Exchange((left, u[..1]), (right, u[^1..]))
                : [world.Shift(u[^1..], to: right, from: left), world.Shift(u[..1], to: left, from: right)];
            return Step(u, ghosts[0], ghosts[1], world.AllReduce(u.Dot(u)), world.Broadcast(u[^1], root: world.Size - 1), rate);
        }
    }
}
