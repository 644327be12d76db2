using System.Diagnostics;
using System.Runtime;

namespace GradBench;

/// <summary>Median times of one workload, in milliseconds.</summary>
internal sealed record Timings(string Name, double Cpp, double Plain, double Generated, double Taped, double AdolC)
{
    /// <summary>A slow plain method would flatter its derivative, so C++ then takes its place.</summary>
    public bool IsAgainstCpp => Plain > 1.3 * Cpp;

    public double Ratio => Generated / (IsAgainstCpp ? Cpp : Plain);
}

/// <summary>Times C# and C++ side by side, after checking that they compute the same.</summary>
internal static class Comparison
{
    private const int Rounds = 15;
    private const double RoundMilliseconds = 25;

    public static int Print(string[] names)
    {
        using CppProgram? cpp = CppProgram.Compile();
        if (cpp is null)
        {
            Console.Error.WriteLine("The table needs g++ and ADOL-C. On Debian: apt-get install g++ libadolc-dev");
            return 1;
        }
        Console.WriteLine("| Workload | Plain C++ | Plain C# | Generated derivative | ÷ plain | Tape | ADOL-C |\n|---|--:|--:|--:|--:|--:|--:|");
        List<Timings> all = [];
        foreach (string name in names)
        {
            all.Add(Measure(name, cpp));
            Timings row = all[^1];
            Console.WriteLine($"| {name} | {row.Cpp:F2} | {row.Plain:F2} | {row.Generated:F2} | {row.Ratio:F2}{(row.IsAgainstCpp ? " (C++)" : "")} | {row.Taped:F1} | {row.AdolC:F1} |");
        }
        Console.WriteLine("\nMilliseconds. (C++) marks where plain C# takes more than 1.3 times plain C++, and the derivative is divided by C++.");
        if (names.Contains("gmm"))
        {
            double[] times = Medians(Timer(TimedInputs.Of("gmm").Problem.Generated), Timer(TimedInputs.Of("gmm", usesThreads: true).Problem.Generated));
            Console.WriteLine($"gmm on {Environment.ProcessorCount} threads: {times[1]:F2} for {times[0]:F2}, {times[0] / times[1]:F2} times as fast.");
        }
        Chart.Save(all, "gradbench.png");
        Console.WriteLine($"Saved the chart to {Path.GetFullPath("gradbench.png")}");
        return 0;
    }

    private static Timings Measure(string name, CppProgram cpp)
    {
        (Problem problem, double[][] arrays) = TimedInputs.Of(name);
        cpp.Load(name, arrays);
        RequireSame(problem.Plain(), cpp.Result("plain"), $"Plain {name}");
        double[] derivative = cpp.Result("adolc");
        RequireSame(problem.Generated(), derivative, $"The generated derivative of {name}");
        RequireSame(problem.Taped(), derivative, $"The taped derivative of {name}");
        // The tapes go apart from the rest, since they empty the caches.
        double[] quick = Medians(() => cpp.Milliseconds("plain", RoundMilliseconds), Timer(problem.Plain), Timer(problem.Generated));
        double[] taped = Medians(Timer(problem.Taped), () => cpp.Milliseconds("adolc", RoundMilliseconds));
        return new(name, quick[0], quick[1], quick[2], taped[0], taped[1]);
    }

    private static void RequireSame(double[] ours, double[] theirs, string what)
    {
        if (ours.Length != theirs.Length || !ours.Zip(theirs, (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-9 * Math.Max(1, Math.Abs(a) + Math.Abs(b))).All(agrees => agrees))
            throw new InvalidOperationException($"{what} differs from C++.");
    }

    /// <summary>The timers take turns, until a whole series passes in which the JIT has nothing left to optimise.</summary>
    private static double[] Medians(params Func<double>[] timers)
    {
        double[][] series = [.. timers.Select(_ => new double[Rounds])];
        for (long compiled = -1; compiled != (compiled = JitInfo.GetCompiledMethodCount());)
        {
            for (int turn = 0; turn < Rounds * timers.Length; turn++)
                series[turn % timers.Length][turn / timers.Length] = timers[turn % timers.Length]();
        }
        return Array.ConvertAll(series, times => times.Order().ElementAt(Rounds / 2));
    }

    private static Func<double> Timer(Func<double[]> run) => () =>
    {
        (long start, int calls) = (Stopwatch.GetTimestamp(), 0);
        for (; Stopwatch.GetElapsedTime(start).TotalMilliseconds < RoundMilliseconds; calls++)
            run();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds / calls;
    };
}
