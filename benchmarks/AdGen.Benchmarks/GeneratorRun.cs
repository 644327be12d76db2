using AdGenerator;
using BenchmarkDotNet.Attributes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGen.Benchmarks;

/// <summary>The generator on a new compilation with 500 tagged methods, half of them on arrays.</summary>
public class GeneratorRun
{
    private readonly MetadataReference[] references =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    private readonly SyntaxTree rules = CSharpSyntaxTree.ParseText(
        $"using System; using AdGen; public static partial class Many {{ {string.Concat(Enumerable.Range(0, 250).Select(Methods))} }}");

    private readonly SyntaxTree bodies = CSharpSyntaxTree.ParseText(
        $"using System; using AdGen; public static partial class Many {{ {string.Concat(Enumerable.Range(0, 500).Select(Body))} }}");

    [Benchmark]
    public int FiveHundredMethods() => Generate(rules);

    [Benchmark]
    public int FiveHundredBodies() => Generate(bodies);

    private static string Body(int n) =>
        $"[Differentiable] public static double F{n}(double[] u, double k) {{ double sum = 0; for (int i = 0; i < u.Length; i++) {{ double r = Math.Sin(k * u[i]); sum += r > 0 ? r * r : -r; }} return sum; }}";

    private int Generate(SyntaxTree source)
    {
        GeneratorDriver driver = CSharpGeneratorDriver.Create(new DifferentiableGenerator()).RunGenerators(CSharpCompilation.Create("Many", [source], references));
        int files = driver.GetRunResult().Results[0].GeneratedSources.Length;
        return files == 500 ? files : throw new InvalidOperationException($"Only {files} files were generated.");
    }

    private static string Methods(int n) => $$"""
        [Differentiable(nameof(DF{{n}}))] public static double F{{n}}(double x, int k) => Math.Sin(k * x);
        static double DF{{n}}(double x, int k) => k * Math.Cos(k * x);
        [Differentiable(Adjoint = nameof(DG{{n}}))] public static double[] G{{n}}(double[] u, double k) => Array.ConvertAll(u, e => k * e);
        static void DG{{n}}(double[] u, double k, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint, ref double kAdjoint)
        {
            for (int i = 0; i < u.Length; i++) { uAdjoint[i] += k * resultAdjoint[i]; kAdjoint += u[i] * resultAdjoint[i]; }
        }
        """;
}
