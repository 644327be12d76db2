using AdGen.Checkpointing;

namespace AdGen.Tests.Checkpointing;

public class ScheduleTests
{
    [TestCase(10, 3, 25)]
    [TestCase(100, 5, 416)]
    [TestCase(1_000, 10, 4_636)]
    [TestCase(10_000, 20, 47_976)]
    public void RevolveTakesThePublishedNumberOfSteps(int steps, int snapshots, int forward) =>
        Assert.That(Follow(Schedule.Revolve(steps, snapshots), steps), Is.EqualTo((forward, snapshots)));

    [Test]
    public void RevolveMatchesAnExhaustiveSearch()
    {
        int[,] least = new int[61, 7];
        for (int steps = 1; steps <= 60; steps++)
        {
            for (int snapshots = 1; snapshots <= 6; snapshots++)
            {
                least[steps, snapshots] = steps == 1 || snapshots == 1 ? steps * (steps + 1) / 2
                    : Enumerable.Range(1, steps - 1).Min(split => split + least[split, snapshots] + least[steps - split, snapshots - 1]);
                Assert.That(Follow(Schedule.Revolve(steps, snapshots), steps).Forward, Is.EqualTo(least[steps, snapshots]));
            }
        }
    }

    [Test]
    public void EveryScheduleReversesEveryLengthWithinItsMemory([Values(1, 2, 5)] int snapshots)
    {
        for (int steps = 0; steps <= 70; steps++)
        {
            foreach (Schedule schedule in (Schedule[])[Schedule.Revolve(30, snapshots), Schedule.Online(snapshots), Schedule.TwoLevel(7, snapshots), Schedule.FromBudget(100 * snapshots + 99), Schedule.FromBudget(100 * snapshots, steps)])
                Assert.That(Follow(schedule, steps).Most, Is.LessThanOrEqualTo(snapshots), $"{schedule} on {steps}");
            Assert.That(Follow(Schedule.StoreAll, steps), Is.EqualTo((steps, 0)));
        }
    }

    [Test]
    public void OnlineCostsLittleMoreThanKnowingTheLength([Values(100, 1_000, 10_000)] int steps) =>
        Assert.That(Follow(Schedule.Online(10), steps).Forward, Is.LessThan(1.25 * Follow(Schedule.Revolve(steps, 10), steps).Forward));

    [Test]
    public void ARecordingOfUnknownLengthNeverLooksAhead()
    {
        foreach (Schedule schedule in (Schedule[])[Schedule.Online(3), Schedule.TwoLevel(4, 1)])
        {
            ScheduleAction[] recording = [.. schedule.Actions(37).TakeWhile(action => action.Kind != ScheduleActionKind.Record)];
            Assert.That(schedule.Actions(1_000).Take(recording.Length), Is.EqualTo(recording));
        }
    }

    [Test]
    public void ABudgetBelowOneSnapshotIsRefused() => Fails<InvalidOperationException>(() => Schedule.FromBudget(10).Actions(5, 80), "80", "10");

    /// <summary>Checks that each action is possible when it comes. Gives the steps run, and the most snapshots in memory.</summary>
    private static (int Forward, int Most) Follow(Schedule schedule, int steps)
    {
        (HashSet<int> memory, HashSet<int> disk, HashSet<int> recorded, int at, int end, int forward, int most) = ([], [], [], 0, steps, 0, 0);
        foreach ((ScheduleActionKind kind, int step) in schedule.Actions(steps, snapshotBytes: 100))
        {
            bool isPossible = kind switch
            {
                ScheduleActionKind.Advance => step == at++,
                ScheduleActionKind.Record => step == at++ && recorded.Add(step),
                ScheduleActionKind.Reverse => step == --end && recorded.Remove(step),
                ScheduleActionKind.Store => step == at && memory.Add(step),
                ScheduleActionKind.StoreOnDisk => step == at && disk.Add(step),
                ScheduleActionKind.Load => memory.Contains(at = step) || disk.Contains(step),
                _ => memory.Remove(step),
            };
            if (!isPossible)
                Assert.Fail($"{schedule} on {steps} steps cannot {kind} {step}.");
            (forward, most) = (forward + (kind is ScheduleActionKind.Advance or ScheduleActionKind.Record ? 1 : 0), Math.Max(most, memory.Count));
        }
        Assert.That((end, memory.Count), Is.EqualTo((0, 0)));
        return (forward, most);
    }
}
