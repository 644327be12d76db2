namespace GradBench;

/// <summary>Seeded inputs of the sizes at which the workloads are timed.</summary>
internal static class TimedInputs
{
    public static string[] Names { get; } = ["llsq", "lse", "ode", "det", "gmm", "lstm", "ba", "kmeans"];

    /// <summary>A problem, and its input as the C++ program takes it: the whole numbers, and then each array.</summary>
    public static (Problem Problem, double[][] Arrays) Of(string name, bool usesThreads = false)
    {
        var random = new Random(1);
        double[][] a = name switch
        {
            "llsq" => [[4096], Draw(128, 0, 1)],
            "lse" => [[], Draw(640_000, -100, 100)],
            "ode" => [[10], Draw(10_000, 0.5, 1.5)],
            "det" => [[9], Draw(9 * 9, 0, 1)],
            "gmm" => [[20, 0], Draw(25, -1, 1), Draw(25 * 20, 0, 1), Draw(25 * 20, -1, 1), Draw(25 * 190, -1, 1), Draw(1000 * 20, -1, 1), [1]],
            "lstm" => [[7], Draw(4 * 8 * 7, 0, 1), Draw(3 * 7, 0, 1), Draw(4 * 2 * 7, 0, 1), [.. Draw(1024 * 7, 0, 1).Select(value => Math.Round(value))]],
            "ba" => [[49, 7776, 31843], [.. Draw(3, -1, 1), .. Draw(3, 30, 60), 400, .. Draw(2, -4, 4), .. Draw(2, 0, 0.05)], Draw(3, 1, 4), Draw(1, 0, 1), Draw(2, 0, 1000)],
            _ => [[16], Draw(1000 * 16, 0, 1), Draw(100 * 16, 0, 1)],
        };
        int[] sizes = Array.ConvertAll(a[0], size => (int)size);
        return (name switch
        {
            "llsq" => new LlsqProblem(a[1], sizes[0]),
            "lse" => new LseProblem(a[1]),
            "ode" => new OdeProblem(a[1], sizes[0]),
            "det" => new DetProblem(a[1], sizes[0]),
            "gmm" => new GmmProblem(a[1], a[2], a[3], a[4], [.. a[5].Chunk(sizes[0])], sizes[1], a[6][0]) { UsesThreads = usesThreads },
            "lstm" => new LstmProblem(a[1], a[2], a[3], [.. a[4].Chunk(sizes[0])]),
            "ba" => new BaProblem(sizes[0], sizes[1], sizes[2], a[1], a[2], a[3][0], a[4]),
            _ => new KMeansProblem([.. a[1].Chunk(sizes[0])], a[2]),
        }, a);

        double[] Draw(int count, double from, double to) => [.. Enumerable.Range(0, count).Select(_ => from + (to - from) * random.NextDouble())];
    }
}
