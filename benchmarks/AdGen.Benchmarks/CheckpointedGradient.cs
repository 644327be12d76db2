using System.Diagnostics;
using AdGen.Checkpointing;

namespace AdGen.Benchmarks;

/// <summary>Time and peak memory of long simulations. Each case has a process of its own, since a peak cannot be reset.</summary>
internal static partial class CheckpointedGradient
{
    private const int Snapshots = 20;
    private static readonly Stopwatch InsideCalls = new();
    private static int stepCalls;

    public static void RunAll()
    {
        Console.WriteLine("| Form | Steps | Elements | Step calls | In the calls, s | In all, s | Ratio | Peak, MB |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (string arguments in new[] { "timesteps 10000 100000", "loop 1000 100000", "loop 10000 100000", "scalars 10000 100", "scalars 100000 100" })
        {
            using Process child = Process.Start("dotnet", [typeof(CheckpointedGradient).Assembly.Location, "checkpointing", .. arguments.Split(' ')]);
            child.WaitForExit();
        }
    }

    public static void Run(string form, int steps, int size)
    {
        Gradient(form, 100, size);
        InsideCalls.Reset();
        (stepCalls, long start) = (0, Stopwatch.GetTimestamp());
        Gradient(form, steps, size);
        (double all, double calls) = (Stopwatch.GetElapsedTime(start).TotalSeconds, InsideCalls.Elapsed.TotalSeconds);
        string ratio = calls == 0 ? FormattableString.Invariant($" | {all:F1} |") : FormattableString.Invariant($"{calls:F1} | {all:F1} | {all / calls:F2}");
        Console.WriteLine(FormattableString.Invariant($"| {form} | {steps:N0} | {size:N0} | {stepCalls:N0} | {ratio} | {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} |"));
    }

    /// <summary>One explicit step of Fisher's equation, with fixed ends.</summary>
    [Differentiable(Adjoint = nameof(StepAdjoint))]
    public static double[] Step(double[] u, double rate)
    {
        InsideCalls.Start();
        stepCalls++;
        double[] next = new double[u.Length];
        for (int i = 1; i < u.Length - 1; i++)
            next[i] = u[i] + 0.25 * (u[i - 1] - 2 * u[i] + u[i + 1]) + rate * u[i] * (1 - u[i]);
        InsideCalls.Stop();
        return next;
    }

    private static void StepAdjoint(double[] u, double rate, ReadOnlySpan<double> nextAdjoint, Span<double> uAdjoint, ref double rateAdjoint)
    {
        InsideCalls.Start();
        double sum = 0;
        for (int i = 1; i < u.Length - 1; i++)
        {
            uAdjoint[i - 1] += 0.25 * nextAdjoint[i];
            uAdjoint[i] += (0.5 + rate * (1 - 2 * u[i])) * nextAdjoint[i];
            uAdjoint[i + 1] += 0.25 * nextAdjoint[i];
            sum += u[i] * (1 - u[i]) * nextAdjoint[i];
        }
        rateAdjoint += sum;
        InsideCalls.Stop();
    }

    private static AdVector ScalarStep(int step, AdVector u, AdVector parameters)
    {
        stepCalls++;
        var next = new AdScalar[u.Length];
        for (int i = 1; i < u.Length - 1; i++)
            next[i] = u[i] + 0.25 * (u[i - 1] - 2 * u[i] + u[i + 1]) + parameters[0] * u[i] * (1 - u[i]);
        return [.. next];
    }

    private static void Gradient(string form, int steps, int size)
    {
        using Tape tape = Tape.Begin();
        tape.EnableCheckpointing(Schedule.Revolve(steps, Snapshots));
        AdScalar rate = tape.Variable(1e-4);
        AdVector u = tape.Variable([.. Enumerable.Range(0, size).Select(i => 0.3 + 0.2 * Math.Sin(i * 0.01))]);
        u = form switch
        {
            "timesteps" => tape.Timesteps(steps).Aggregate(u, (state, _) => Step(state, rate)),
            "loop" => tape.Loop(steps, u, [rate], (_, state, parameters) => Step(state, parameters[0])),
            _ => tape.Loop(steps, u, [rate], ScalarStep),
        };
        tape.Gradient(u.Sum());
    }
}
