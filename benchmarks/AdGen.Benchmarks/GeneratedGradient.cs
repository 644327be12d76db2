using System.Diagnostics;
using System.Runtime;
using AdGen.Methods;

namespace AdGen.Benchmarks;

/// <summary>Each everyday method's generated gradient against the method. Short rounds take turns, so that both meet the same noise.</summary>
internal static class GeneratedGradient
{
    private const int Rounds = 101;

    /// <summary>Times the methods that are named, or all if none is.</summary>
    public static void Run(string[] names)
    {
        Console.WriteLine("| Method | Plain, ns | Gradient, ns | Ratio |\n|---|--:|--:|--:|");
        foreach (EverydayMethod method in EverydayMethod.All.Where(method => names.Length == 0 || names.Contains(method.ToString())))
        {
            double[] x = method.Point(1), destination = new double[x.Length];
            (double Plain, double Gradient)[] rounds;
            long compiled;
            // Until a whole series passes in which the JIT has nothing left to optimise.
            do
            {
                compiled = JitInfo.GetCompiledMethodCount();
                rounds = [.. Enumerable.Range(0, Rounds).Select(_ => (Nanoseconds(() => method.Plain(x)), Nanoseconds(() => method.Gradient(x, destination))))];
            }
            while (JitInfo.GetCompiledMethodCount() != compiled);
            (double plain, double gradient) = rounds.OrderBy(round => round.Gradient / round.Plain).ElementAt(Rounds / 2);
            Console.WriteLine(FormattableString.Invariant($"| {method} | {plain:N0} | {gradient:N0} | {gradient / plain:F1} |"));
        }
    }

    private static double Nanoseconds(Func<double> call)
    {
        (long start, int calls) = (Stopwatch.GetTimestamp(), 0);
        for (int batch = 1; Stopwatch.GetElapsedTime(start).TotalMilliseconds < 1.5; calls += batch, batch *= 2)
        {
            for (int i = 0; i < batch; i++)
                call();
        }
        return Stopwatch.GetElapsedTime(start).TotalNanoseconds / calls;
    }
}
