using AdGen.Checkpointing;
using AdGen.Solvers;

namespace AdGen.Tests.Checkpointing;

public class CheckpointingTests
{
    private const int Length = 1000, Bytes = 8 * Length;

    [Test]
    public void TheExampleOfTheApi()
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(steps: 100, snapshots: 5));
        AdScalar k = tape.Variable(1.0);
        AdVector u = new double[] { 1.0, 2.0 };
        foreach (int step in tape.Timesteps(100))
            u = Steps.Scale(u, k, () => { });
        Close(tape.Gradient(u.Sum())[k], 300);
    }

    [Test]
    public void ASumOverTimeReplays([ValueSource(typeof(Steps), nameof(Steps.ScheduleNames))] string name)
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Steps.Named(name, 3));
        (AdVector m, AdVector s) = (tape.Variable([1.0]), new AdVector(1));
        foreach (int step in tape.Timesteps(3))
            s += m * m * m;
        var j = new ReducedFunctional(s[0], m);
        Close([j.Evaluate([3.0]), .. j.Derivative(), j.Evaluate([3.0]), .. j.Derivative()], [81, 81, 81, 81]);
        Close(Optimizer.Minimize(j, new() { Lower = [0.5], Method = OptimizationMethod.NewtonCg }).Value, 0.375);
    }

    [Test]
    public void ASchemeWithTwoLevels([ValueSource(typeof(Steps), nameof(Steps.ScheduleNames))] string name)
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Steps.Named(name, 6));
        AdVector m = tape.Variable([1.0]), a = m, b = m;
        for (int step = 0; step < 6; step++, tape.EndTimestep())
            (a, b) = (b, 2 * b - a - 0.1 * m * b);
        var j = new ReducedFunctional(b[0], m);
        Close([j.Evaluate([2.0]), .. j.Derivative(), .. j.HessianAction([1.0])], [-2.006912, -1.348672, 0.836544]);
    }

    [Test]
    public void RevolveCallsTheStepNoMoreThanItMust([Values(0, 1, 2, 3)] int size, [Values("one block", "several blocks", "step function")] string form)
    {
        (int steps, int snapshots, int most) = (((int, int, int)[])[(10, 3, 25), (100, 5, 416), (1_000, 10, 4_636), (10_000, 20, 47_976)])[size];
        (int calls, int atRecordedPoint) = (0, 0);
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(steps, snapshots));
        (AdVector k, AdVector u) = (tape.Variable([1.0]), new AdVector([1.0, 2.0]));
        foreach (int step in tape.Timesteps(form == "step function" ? 0 : steps))
            u = form == "one block" ? Steps.Scale(u, k[0], () => calls++) : Steps.Scale(u, k[0], () => calls++) + 0;
        if (form == "step function")
            u = tape.Loop(steps, u, k, (step, state, p) => Steps.Scale(state, p[0], p.Value[0] == 1 ? new Action(() => _ = (calls++, atRecordedPoint++)) : () => calls++));
        var j = new ReducedFunctional(u.Sum(), k);
        Close(j.Derivative(), [3 * steps]);
        Assert.That((calls <= most, tape.Usage.RecomputedSteps), Is.EqualTo((true, (long)calls - steps)), $"{calls} calls");
        calls = 0;
        j.Derivative();
        Assert.That(calls, Is.LessThanOrEqualTo(most));
        (calls, atRecordedPoint) = (0, 0);
        Close([j.Evaluate([-1.0]), .. j.Derivative()], [3, -3 * steps]);
        // A loop's replay first checks its function with one step at the recorded point.
        Assert.That(atRecordedPoint, Is.EqualTo(form == "step function" ? 1 : 0));
        Assert.That(calls - atRecordedPoint, Is.LessThanOrEqualTo(most));
    }

    [Test]
    public void MemoryStaysWithinTheSnapshots([Values("Revolve", "Online", "Budget", "TwoLevel", "Solves")] string name)
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(name switch { "Online" => Schedule.Online(4), "Budget" => Schedule.FromBudget(4 * Bytes), "TwoLevel" => Schedule.TwoLevel(10, 4), _ => Schedule.Revolve(40, 4) });
        var peak = new Listener(_ => tape.Usage.Bytes);
        (AdVector x, tape.Progress) = (tape.Variable(new Random(1).Draw(Length)), peak);
        (AdVector u, double[] weights) = (x, new Random(2).Draw(Length));
        foreach (int step in tape.Timesteps(40))
        {
            AdVector unknown = tape.Variable(new double[Length]);
            u = name == "Solves" ? new NewtonSolver().Solve(new ReducedEquation(2 * unknown - u, unknown)) : Math.Sin(u * weights);
        }
        var j = new ReducedFunctional(u.Sum(), x);
        Assert.That(tape.Usage.Snapshots, Is.EqualTo(4));
        j.Evaluate(weights);
        j.HessianAction(weights);
        Assert.That(peak.Seen.Max(), Is.InRange(4 * Bytes, 22 * Bytes));
    }

    [Test]
    public void AStepFunctionLeavesNoRecords()
    {
        long[] sizes = [.. ((int[])[50, 500]).Select(steps =>
        {
            using var tape = Tape.Begin();
            tape.Loop(steps, tape.Variable(new double[100]), [], (_, u, _) => [.. u.Select(e => Math.Cos(e))], Schedule.Online(5));
            return tape.Usage.Bytes;
        })];
        Assert.That(sizes[1], Is.EqualTo(sizes[0]));
    }

    [Test]
    public void AStepFunctionCannotCaptureVariables()
    {
        using var tape = Tape.Begin();
        AdVector k = tape.Variable([1.0]);
        Fails<InvalidOperationException>(() => tape.Loop(3, k, [], (_, u, _) => u * k), "parameters");
        Fails<InvalidOperationException>(() => tape.Loop(3, [1.0], [], (_, _, _) => k), "parameters");
    }

    [Test]
    public void AStepThatDoesNotRepeatIsRefused([Values] bool isFunction)
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(9, 2));
        (AdVector x, double[] gain) = (tape.Variable([1.0]), [2]);
        AdVector u = isFunction ? tape.Loop(9, x, [], (_, state, _) => state * gain[0]) : tape.Timesteps(9).Aggregate(x, (state, _) => new GainBlock(state, gain).Output);
        gain[0] = 3;
        Fails<InvalidOperationException>(() => tape.Gradient(u.Sum()), "another result");
    }

    [Test]
    public void RandomDrawsAreTheSameWhenAStepRunsAgain()
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(9, 2));
        (AdVector x, var random) = (tape.Variable([1.0]), new Random(1));
        var j = new ReducedFunctional(tape.Timesteps(9).Aggregate(x, (u, _) => Steps.Jitter(u, random)).Sum(), x);
        Close(j.Derivative(), [j.Value]);
        double value = j.Evaluate([2.0]);
        Close(j.Derivative(), [value / 2]);
    }

    [Test]
    public void AfterACancellationTheNextGradientIsRight([Values("none", "Revolve", "TwoLevel", "function")] string name, [Values] SweepKind kind)
    {
        using var tape = Tape.Begin();
        if (name is "Revolve" or "TwoLevel")
            tape.EnableCheckpointing(Steps.Named(name, 20));
        AdVector x = tape.Variable([1.0]), u = name == "function" ? tape.Loop(20, x, x, (_, state, p) => state * p) : tape.Timesteps(20).Aggregate(x, (state, _) => state * x);
        var j = new ReducedFunctional(u.Sum(), x);
        using var source = new CancellationTokenSource();
        var listener = new Listener(progress =>
        {
            if (progress.Kind == kind && progress.Fraction > 0.4)
                source.Cancel();
            return progress.Kind == SweepKind.Adjoint ? progress.Fraction : -1;
        });
        (tape.Progress, tape.CancellationToken) = (listener, source.Token);
        Fails<OperationCanceledException>(() => _ = (j.Evaluate([2.0]), j.Tangent([1.0]), j.Derivative(), j.HessianAction([1.0])));
        tape.CancellationToken = default;
        Close([tape.Gradient(u.Sum())[x][0], j.Evaluate([-1.0]), .. j.HessianAction([1.0])], [21, -1, -420]);
        listener.Seen.Clear();
        Close(j.Derivative(), [21]);
        Assert.That(listener.Seen.Where(fraction => fraction >= 0).ToList(), Is.Ordered.And.Count.GreaterThan(10).And.Contain(1.0));
    }

    [Test]
    public void AFaultyFileIsNamed([Values("missing", "truncated", "changed")] string fault, [Values] bool isFunction)
    {
        DirectoryInfo parent = Directory.CreateTempSubdirectory();
        using (var tape = Tape.Begin())
        {
            tape.EnableCheckpointing(Schedule.TwoLevel(5, 1, parent.FullName));
            AdVector x = tape.Variable([1.0]), u = isFunction ? tape.Loop(20, x, x, (_, state, p) => state * p) : tape.Timesteps(20).Aggregate(x, (state, _) => state * x);
            FileInfo file = parent.GetFiles("1.snapshot", SearchOption.AllDirectories).Single();
            Assert.That(tape.Usage.DiskBytes, Is.EqualTo(parent.GetFiles("*", SearchOption.AllDirectories).Sum(other => other.Length)));
            if (fault == "missing")
                file.Delete();
            else
                File.WriteAllBytes(file.FullName, new byte[fault == "changed" ? 8 : 7]);
            Fails<IOException>(() => tape.Gradient(u.Sum()), file.FullName);
            Close(tape.Gradient(u.Sum())[x], [21]);
        }
        Assert.That(parent.GetFileSystemInfos(), Is.Empty);
        parent.Delete();
    }

    [Test]
    public void AReplayRefusesAStepFunctionThatHasChanged()
    {
        using var tape = Tape.Begin();
        (AdScalar k, double gain) = (tape.Variable(1.0), 1);
        var j = new ReducedFunctional(tape.Loop(10, [0.0], [k], (_, state, p) => state + p[0] * gain)[0], k);
        Close(j.Evaluate([2]), 20);
        gain = 2;
        Fails<BlockException>(() => j.Evaluate([3]), "another result");
    }

    [Test]
    public void RecordingGoesOnAfterAFunctionalHasMovedTheTape()
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(10, 2));
        AdScalar k = tape.Variable(1.0);
        List<AdVector> powers = [[1.0]];
        foreach (int step in tape.Timesteps(10))
            powers.Add(powers[step] * k);
        new ReducedFunctional(k * k, k).Evaluate([2]);
        Close(tape.Gradient(Steps.Keeping(powers[4], k))[k], 5);
    }

    [Test]
    public void AWriteToARangeIsDroppedLikeAnyArray()
    {
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(50, 3));
        AdScalar k = tape.Variable(1.0);
        AdVector u = new AdVector(1000) + 1;
        foreach (int _ in tape.Timesteps(50))
            u[1..] = u[..^1] * k;
        Assert.That(tape.Usage.Bytes, Is.LessThan(25 * 8000));
        Close(new ReducedFunctional(u[999] + u[3] + u[0], k).Derivative(), [53]);
    }

    [Test]
    public void OneFailureIsEnoughWhenAllFilesAreLost()
    {
        DirectoryInfo parent = Directory.CreateTempSubdirectory();
        using (var tape = Tape.Begin())
        {
            tape.EnableCheckpointing(Schedule.TwoLevel(4, 2, parent.FullName));
            AdVector x = tape.Variable([1.0]), u = tape.Timesteps(20).Aggregate(x, (state, _) => state * x);
            parent.GetDirectories().Single().Delete(recursive: true);
            Fails<IOException>(() => tape.Gradient(u.Sum()), parent.FullName);
            Close(tape.Gradient(u.Sum())[x], [21]);
        }
        parent.Delete();
    }

    [Test]
    public void AnOptimisedTapeNeedsNoBlockOfConstants()
    {
        using var tape = Tape.Begin();
        AdScalar k = tape.Variable(1.0), j = k * Steps.Keeping(new AdVector(1) + 3, 2.0);
        tape.OptimizeForFunctionals(j);
        Close(tape.Gradient(j)[k], 6);
    }

    [Test]
    public void ADirectoryThatTakesNoFilesIsNamed()
    {
        string notADirectory = Path.GetTempFileName();
        using var tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.TwoLevel(2, 1, notADirectory));
        AdVector x = tape.Variable([1.0]);
        Fails<IOException>(() => _ = tape.Timesteps(9).Aggregate(x, (state, _) => state * x), notADirectory, "written");
        File.Delete(notADirectory);
    }

    [Test]
    public void TapesShareAParentDirectoryAndUsersTypesGoOnDisk()
    {
        DirectoryInfo parent = Directory.CreateTempSubdirectory();
        using var bothHaveFiles = new Barrier(2);
        Task.WaitAll(((int[])[1, 2]).Select(start => Task.Factory.StartNew(
            () =>
            {
                using var tape = Tape.Begin();
                tape.EnableCheckpointing(Schedule.TwoLevel(2, 0, parent.FullName));
                AdField first = tape.Variable<AdField>(new Field([1], [start]));
                AdScalar last = tape.Timesteps(10).Aggregate(first, (field, _) => Steps.Grow(field)).Flatten()[0];
                bothHaveFiles.SignalAndWait(TimeSpan.FromSeconds(30));
                Close([tape.Usage.DiskBytes, .. tape.Gradient(last * last)[first]], [32, 2 * start * Math.Pow(0.9, 20)]);
            },
            TaskCreationOptions.LongRunning)));
        parent.Delete();
    }

    [Test]
    public void TheMemoryLimitPointsToCheckpointing([Values] bool isScalar)
    {
        using var tape = Tape.Begin();
        tape.MemoryLimit = 1 << 20;
        AdVector x = tape.Variable(new double[Length]);
        AdScalar sum = x.Sum();
        Fails<InvalidOperationException>(() => Enumerable.Range(0, 100_000).ToList().ForEach(i => _ = isScalar ? sum * i : (object)(x * i)), "MemoryLimit", "checkpointing");
        Close(tape.Gradient(sum)[x][0], 1);
    }

    [Test]
    public void TheWaveSampleHasRightDerivatives()
    {
        using var survey = new Wave.Survey(size: 16, steps: 60, Schedule.Revolve(60, 4));
        TaylorTestResult taylor = TaylorTest.Run(survey.Misfit, survey.Misfit.Point, [.. survey.Truth.Select(speed => speed - 0.9)]);
        Close([taylor.FirstOrderRate, taylor.SecondOrderRate], [2, 3], 0.03);
        Close(survey.Misfit.Evaluate(survey.Truth), 0);
    }

    private sealed class Listener(Func<SweepProgress, double> read) : IProgress<SweepProgress>
    {
        public List<double> Seen { get; } = [];

        public void Report(SweepProgress value) => Seen.Add(read(value));
    }

    private sealed class GainBlock : Block
    {
        private readonly BlockVariable<double[]> input;
        private readonly double[] gain;

        public GainBlock(AdVector u, double[] gain)
        {
            (input, this.gain) = (AddDependency(u), gain);
            Output = AddOutput(new AdVector([gain[0] * u.ToArray()[0]]));
        }

        public AdVector Output { get; }

        protected override object RecomputeComponent(int index, object? prepared) => new[] { gain[0] * input.Values[0] };

        protected override void EvaluateAdjointComponent(int index, Span<double> adjoint, object? prepared) => adjoint[0] = gain[0] * Outputs[0].Adjoint[0];
    }
}
