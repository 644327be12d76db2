using AdGen.Checkpointing;
using AdGen.Mpi;
using AdGen.Solvers;

namespace AdGen.Tests;

[Parallelizable(ParallelScope.All)]
public class ThreadRankTests
{
    private static IEnumerable<TestCaseData> Mistakes => new (string Name, Action<Communicator> Program, string Message)[]
    {
        ("ends early", world => _ = world.Rank == 0 ? 0 : world.AllReduce(1), "has ended"),
        ("other lengths", world => world.AllReduce(new double[1 + world.Rank]), "AllReduce of 2 numbers"),
        ("other calls", world => _ = world.Rank == 0 ? world.Broadcast(1.0, 0) + world.AllReduce(1) : world.AllReduce(1), "out of step"),
        ("all wait", world => Scenarios.Named("deadlock")(world), "out of step"),
        ("none sends", world => world.Shift([1], to: null, from: (world.Rank + 1) % 3), "out of step"),
        ("none receives", world => world.Shift([1], to: (world.Rank + 1) % 3, from: null), "never took"),
        ("a neighbour twice", world => world.Exchange((0, [1]), (0, [2])), "named twice"),
        ("no such rank", world => world.Broadcast(1.0, 3), "0 to 2"),
        ("other controls", world => world.SumOverMembers(3, [world.Rank], (_, x) => x[0]), "same controls"),
        ("a variable outside the sum", world => Ad.Gradient(x => world.AllReduce(x[0]), [1.0]), "only from the function"),
        ("a variable from a member", world => world.SumOverMembers(3, [1], (_, x) => world.AllReduce(x[0])), "only from the function"),
        ("a captured variable", world => Ad.Gradient(outer => world.SumOverRanks(outer, x => x[0] + world.AllReduce(outer).Sum()), [1.0]), "another tape"),
        ("nested sums", world => world.SumOverRanks([1], x => world.SumOverRanks(x, y => y[0])), "Use AllReduce"),
        ("another thread", world => Task.Factory.StartNew(() => world.AllReduce(1), TaskCreationOptions.LongRunning).GetAwaiter().GetResult(), "thread of its rank"),
        ("a swallowed failure", world => Assert.Catch(() => world.SumOverRanks([1], x => world.Rank == 2 ? throw new SolveFailedException("Singular.") : world.AllReduce(x[0]))), "Singular."),
        ("a split equation", world => world.SumOverRanks([1], x =>
        {
            AdVector u = Tape.Working!.Variable([1.0]);
            return new NewtonSolver().Solve(new ReducedEquation(u * u + world.AllReduce(u) - x, u))[0];
        }), "must not send its unknown"),
        ("loops with other schedules", world => Ad.Gradient(controls => world.SumOverRanks(
            controls, x => Tape.Working!.Loop(9, x, [], (_, u, _) => world.AllReduce(u) / 3, Schedule.Revolve(9, 1 + world.Rank))[0]), [1.0]), "out of step"),
    }.Select(mistake => new TestCaseData(mistake.Program, mistake.Message).SetArgDisplayNames(mistake.Name));

    [Test]
    public void TheManualDoesWhatItSays() => AdGenerator.Tests.ManualPage.AssertExamplesHold("docs/mpi.md", "using AdGen.Mpi;");

    [Test]
    public void DerivativesAreThoseOfTheSerialModel([ValueSource(typeof(SplitModels), nameof(SplitModels.Forms))] string form, [Values(1, 2, 3, 4, 7)] int ranks) =>
        Assert.That(Ranks.Run(world => SplitModels.Check(world, form), ranks), Has.Some.Not.Zero);

    [Test]
    public void AnOptimiserBacksOffFromASolveThatFailsOnOneRank([Values] OptimizationMethod method) =>
        Close(Ranks.Run(world => Scenarios.FitALine(world, method), 4).Point, [2, 1], 1e-6);

    [Test]
    public void AFailedMemberLeavesEveryMemberAtThePoint([Values(1, 2)] int ranks) => Close(
        Ranks.Run(
            world =>
            {
                var j = ReducedFunctional.Record(
                    controls => world.SumOverMembers(2, controls, (member, x) =>
                    {
                        AdVector u = Tape.Working!.Variable([1.0]);
                        return new NewtonSolver().Solve(new ReducedEquation(u * u - x[0] - 5 * (1 - member), u))[0];
                    }),
                    [4.0]);
                Assert.Throws<SolveFailedException>(() => j.Evaluate([-1.0]));
                return (double[])[j.Value, .. j.Derivative(), .. j.HessianAction([1.0])];
            },
            ranks),
        [3 + 2, 1 / 6.0 + 1 / 4.0, -1 / 108.0 - 1 / 32.0]);

    [Test]
    public void ATermThatEveryRankReturnsCountsOnceForEach()
    {
        (double value, double[] slope) = Ranks.Run(
            world => ReducedFunctional.Record(controls => world.SumOverRanks(controls, x => world.AllReduce(x[0] * x[0])), [5.0]) is var sum ? (sum.Value, sum.Derivative()) : default, 3);
        Close([value, .. slope], [9 * 25, 9 * 10]);
    }

    [Test]
    public void EachRankCanSolveItsOwnEquationBetweenMessages() => Close(
        Ranks.Run(
            world => Ad.Gradient(
                controls => world.SumOverRanks(controls, x =>
                {
                    AdVector u = Tape.Working!.Variable([1.0]);
                    return world.AllReduce(new NewtonSolver().Solve(new ReducedEquation(u * u - world.AllReduce(x), u)))[0] / world.Size;
                }),
                [2.0]),
            2),
        [1]);

    [TestCaseSource(nameof(Mistakes))]
    public void AMistakeEndsEveryRank(Action<Communicator> program, string message) => Fails<RankFailedException>(() => Ranks.Run(program, 3), message);

    [Test]
    public void AnExceptionComesBackWithItsRank([Values("throws in a sweep", "throws beside a stuck rank")] string scenario)
    {
        RankFailedException failure = Fails<RankFailedException>(() => Ranks.Run(Scenarios.Named(scenario), 3), "Rank 1", "The mesh is torn.");
        Assert.That((failure.Rank, failure.GetBaseException().GetType()), Is.EqualTo((1, typeof(InvalidDataException))));
    }

    [Test]
    public void ASlowRankIsNoDeadlock() => Close(
        Ranks.Run(
            world =>
            {
                Thread.Sleep(world.Rank == 3 ? 1600 : 0);
                return world.AllReduce(world.Shift([world.Rank], to: (world.Rank + 1) % 4, from: (world.Rank + 3) % 4)).ToArray();
            },
            4),
        [6]);

    [Test]
    public void AFunctionalEndsWithItsRun()
    {
        ReducedFunctional escaped = Ranks.Run(world => ReducedFunctional.Record(controls => world.SumOverMembers(2, controls, (_, x) => x[0]), [1.0]), 2);
        Fails<InvalidOperationException>(() => escaped.Derivative(), "inside its Ranks.Run");
    }
}
