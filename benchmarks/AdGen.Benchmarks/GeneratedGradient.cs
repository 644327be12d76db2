using System.Diagnostics;
using AdGen.Methods;

namespace AdGen.Benchmarks;

/// <summary>Each everyday method's generated gradient against the method. Short rounds take turns, so that both meet the same noise.</summary>
internal static class GeneratedGradient
{
    private const int WarmUpRounds = 150, Rounds = 101;

    public static void Run()
    {
        Console.WriteLine("| Method | Plain, ns | Gradient, ns | Ratio |\n|---|--:|--:|--:|");
        foreach (EverydayMethod method in EverydayMethod.All)
        {
            double[] x = method.Point(1), destination = new double[x.Length];
            (double Plain, double Gradient)[] rounds =
                [.. Enumerable.Range(0, WarmUpRounds + Rounds).Select(_ => (Nanoseconds(() => method.Plain(x)), Nanoseconds(() => method.Gradient(x, destination))))];
            (double plain, double gradient) = rounds.Skip(WarmUpRounds).OrderBy(round => round.Gradient / round.Plain).ElementAt(Rounds / 2);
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
