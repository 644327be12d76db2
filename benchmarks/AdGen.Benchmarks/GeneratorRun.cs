using AdGenerator;
using BenchmarkDotNet.Attributes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGen.Benchmarks;

/// <summary>The generator on 500 tagged methods, half of them on arrays: in a new compilation, and after an unrelated edit.</summary>
public class GeneratorRun
{
    private readonly MetadataReference[] references =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    private readonly SyntaxTree rules = CSharpSyntaxTree.ParseText(
        $"using System; using AdGen; public static partial class Many {{ {string.Concat(Enumerable.Range(0, 250).Select(Methods))} }}");

    private readonly SyntaxTree bodies = CSharpSyntaxTree.ParseText(
        $"using System; using AdGen; public static partial class Many {{ {string.Concat(Enumerable.Range(0, 500).Select(Body))} }}");

    private readonly SyntaxTree unrelated = CSharpSyntaxTree.ParseText("class Other { int Count() => 1; }");
    private readonly SyntaxTree edited = CSharpSyntaxTree.ParseText("class Other { /* A comment. */ int Count() => 2; }");
    private (GeneratorDriver Driver, Compilation Input) afterRules, afterBodies;
    private bool isEdited;

    [GlobalSetup(Target = nameof(EditBesideFiveHundredMethods))]
    public void GenerateMethods() => afterRules = FirstRun(rules);

    [GlobalSetup(Target = nameof(EditBesideFiveHundredBodies))]
    public void GenerateBodies() => afterBodies = FirstRun(bodies);

    [Benchmark]
    public GeneratorDriver EditBesideFiveHundredMethods() => RunAfterEdit(afterRules.Driver, afterRules.Input);

    [Benchmark]
    public GeneratorDriver EditBesideFiveHundredBodies() => RunAfterEdit(afterBodies.Driver, afterBodies.Input);

    [Benchmark]
    public int FiveHundredMethods() => Generate(rules);

    [Benchmark]
    public int FiveHundredBodies() => Generate(bodies);

    private static string Body(int n) =>
        $"[Differentiable] public static double F{n}(double[] u, double k) {{ double sum = 0; for (int i = 0; i < u.Length; i++) {{ double r = Math.Sin(k * u[i]); sum += r > 0 ? r * r : -r; }} return sum; }}";

    private (GeneratorDriver Driver, Compilation Input) FirstRun(SyntaxTree source)
    {
        Compilation input = CSharpCompilation.Create("Many", [source, unrelated], references);
        return (CSharpGeneratorDriver.Create(new DifferentiableGenerator()).RunGenerators(input), input);
    }

    /// <summary>Makes the edit and takes it back in turn, so that each run meets a changed file and a new compilation.</summary>
    private GeneratorDriver RunAfterEdit(GeneratorDriver driver, Compilation input)
    {
        isEdited = !isEdited;
        Compilation changed = input.ReplaceSyntaxTree(unrelated, edited);
        return driver.RunGenerators(isEdited ? changed : changed.ReplaceSyntaxTree(edited, unrelated));
    }

    private int Generate(SyntaxTree source)
    {
        int files = FirstRun(source).Driver.GetRunResult().Results[0].GeneratedSources.Length;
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
