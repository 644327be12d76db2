using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests;

/// <summary>Generated derivatives against the same source run on the tape. ADGEN_RANDOM_PROGRAMS sets how many are tried.</summary>
[Parallelizable(ParallelScope.Children)]
public class RandomProgramTests
{
    private const int BatchSize = 25;

    private const string Comparison = """
        public delegate double Gradient(Span<double> a, double s, Span<double> aGradient, out double sGradient);
        public static class Compare
        {
            public static IEnumerable<string> Modes(int seed, Func<AdScalar[], AdScalar, AdScalar> reference, Func<AdVector, AdScalar, AdScalar> block, Gradient gradient, Func<double[], double, double[], double, double> tangent)
            {
                var random = new Random(seed);
                double[] Draw() => [.. Enumerable.Range(0, 6).Select(_ => 2 * random.NextDouble() - 0.7)];
                double[] x = Draw(), direction = Draw(), slopes = new double[6];
                var expected = ReducedFunctional.Record(v => reference([v[0], v[1], v[2], v[3], v[4]], v[5]), x);
                // These two also use what the program leaves in its argument.
                var whole = ReducedFunctional.Record(v => { AdScalar[] a = [v[0], v[1], v[2], v[3], v[4]]; return reference(a, v[5]) * a[0] + a[1] * a[2] + a[3] - a[4]; }, x);
                var taped = ReducedFunctional.Record(v => { AdVector a = v[..5]; return block(a, v[5]) * a[0] + a[1] * a[2] + a[3] - a[4]; }, Draw());
                (string Name, double[] Actual, double[] Expected)[] modes =
                [
                    ("value", [gradient(x[..5], x[5], slopes.AsSpan(0, 5), out slopes[5]), taped.Evaluate(x)], [expected.Value, whole.Value]),
                    ("gradient", slopes, expected.Derivative()),
                    ("adjoint", taped.Derivative(), whole.Derivative()),
                    ("tangent", [tangent(x[..5], x[5], direction[..5], direction[5])], [expected.Tangent(direction)]),
                    ("Hessian", taped.HessianAction(direction), whole.HessianAction(direction)),
                ];
                return modes.Where(mode => !mode.Actual.Zip(mode.Expected).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-10 * (1 + mode.Expected.Max(Math.Abs))))
                    .Select(mode => $"Program {seed}, {mode.Name}: {string.Join(" ", mode.Actual)} for {string.Join(" ", mode.Expected)}");
            }
        }
        """;

    private static int BatchCount => int.Parse(Environment.GetEnvironmentVariable("ADGEN_RANDOM_PROGRAMS") ?? "300", CultureInfo.InvariantCulture) / BatchSize;

    // The two extra ones have deconstructions whose right side changes an index on the left.
    private static IEnumerable<int> Batches => Enumerable.Range(0, BatchCount).Union([101, 171]);

    private static IEnumerable<int> LoopBatches => Enumerable.Range(0, BatchCount / 2);

    private static IEnumerable<int> LaneBatches => Enumerable.Range(0, BatchCount / 3);

    [TestCaseSource(nameof(Batches))]
    public void EveryModeAgreesWithTheTape(int batch) => Compare(batch, seed => new RandomProgram(seed).Text());

    [TestCaseSource(nameof(LoopBatches))]
    public void OptimisedLoopsAgreeWithTheTape(int batch) => Compare(batch, seed => new RandomLoops(seed).Text());

    [TestCaseSource(nameof(LaneBatches))]
    public void LoopsInLanesAgreeWithTheTape(int batch)
    {
        string generated = Compare(batch, seed => new RandomLanes(seed).Text()).GeneratedText;
        foreach (string sign in (string[])["LaneGroup", ".Avoids(", "PushLanes", "RoundsOf_", "IndexOfExtreme"])
            Assert.That(generated.Contains(sign, StringComparison.Ordinal), Is.EqualTo(IsOptimised(batch)), sign);
    }

    private static bool IsOptimised(int batch) => batch % 4 != 3;

    private static Build Compare(int batch, Func<int, string> write)
    {
        int[] seeds = [.. Enumerable.Range(batch * BatchSize, BatchSize)];
        string source = $$"""
            {{Comparison}}
            namespace Plain { {{Programs(seeds, write, "double")}} }
            namespace Taped { {{Programs(seeds, write, "AdScalar")}} }
            public static class Check
            {
                public static string[] Run() => [{{string.Join(",\n", seeds.Select(seed =>
                    $".. Compare.Modes({seed}, Taped.P{seed}.F, (a, s) => Plain.P{seed}.F(a, s), (a, s, da, out ds) => Plain.P{seed}.GradientOfF(a, s, da, out ds), (a, s, da, ds) => Plain.P{seed}.TangentOfF(a, s, da, ds))"))}}];
            }
            """;
        CSharpParseOptions options = IsOptimised(batch) ? Build.ParseOptions : Build.ParseOptions.WithPreprocessorSymbols("ADGEN_NO_SIMPLIFY", "ADGEN_VERIFY_IR");
        var build = new Build(Build.Create([CSharpSyntaxTree.ParseText(source, options)], nullable: false)) { IsAnalyzed = false };
        Assert.That(build.Run<string[]>(), Is.Empty);
        return build;
    }

    private static string Programs(int[] seeds, Func<int, string> write, string number) => (RandomProgram.Pair + string.Concat(seeds.Select(seed => $$"""

        public static partial class P{{seed}}
        {
            {{write(seed)}}
        }
        """))).Replace("NUM", number, StringComparison.Ordinal).Replace("CAST", number == "double" ? "" : "(bool)", StringComparison.Ordinal)
        .Replace("TAG", Tag(number, ""), StringComparison.Ordinal).Replace("THREADED", Tag(number, "(Parallel = true)"), StringComparison.Ordinal).Replace("ORDERED", Tag(number, "(PreserveOrder = true)"), StringComparison.Ordinal);

    private static string Tag(string number, string options) => number == "double" ? $"[Differentiable{options}]" : "";
}
