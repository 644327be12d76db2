using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AdGenerator.Tests;

public class LanguageVersionTests
{
    /// <summary>Each is a method with its rules, and a use of it that comes to v[0] * v[1].</summary>
    private static readonly string[][] Rules =
    [
        [
            """
            [Differentiable(nameof(D), Elementwise = true)] static double F(double a, double b, Span<int> k) => a * b;
            static (double, double) D(double a, double b, Span<int> k) => (b, a);
            """,
            "F(v, v[1], new int[1])[0]",
        ],
        [
            """
            [Differentiable(nameof(D))] static double F(Span<double> u, ReadOnlySpan<int[]> k) => u[0] * u[1];
            static double[] D(Span<double> u, ReadOnlySpan<int[]> k) => [u[1], u[0]];
            """,
            "F(v, default)",
        ],
        [
            """
            [Differentiable(Tangent = nameof(T))] static void F(Span<double> u, Span<double> w) { u[0] *= u[1]; w[0] = 0; }
            static void T(Span<double> u, Span<double> w, Span<double> du, Span<double> dw)
            { du[0] = du[0] * u[1] + u[0] * du[1]; dw[0] = 0; }
            """,
            "new Func<AdScalar>(() => { var u = 1.0 * v; F(u, 1.0 * v); return u[0]; })()",
        ],
        [
            """
            [Differentiable(Tangent = nameof(T))] static Span<double> F(ReadOnlySpan<double> u) => new[] { u[0] * u[1] };
            static Span<double> T(ReadOnlySpan<double> u, ReadOnlySpan<double> du) => new[] { du[0] * u[1] + u[0] * du[1] };
            """,
            "F(v)[0]",
        ],
        [
            """
            [Differentiable(Adjoint = nameof(A))]
            static (double[,] m, int n) F(Vector<double> u) => (new double[,] { { u[0] * u[1] } }, 1);
            static void A(Vector<double> u, double[,] mAdjoint, Span<double> du)
            { du[0] += mAdjoint[0, 0] * u[1]; du[1] += mAdjoint[0, 0] * u[0]; }
            """,
            "F(v).m[0, 0]",
        ],
    ];

    private static IEnumerable<string[]> Bodies => SignatureTests.Products;

    [TestCaseSource(nameof(Bodies))]
    public void ABodyNeedsOnlyCSharp13(string method, string use) => Assert.That(
        new Build(Build.Create(SignatureTests.ProductProgram(method, use), LanguageVersion.CSharp13)).Run<double[]>(),
        Is.EqualTo((double[])[15, 5, 3, 10, 1, 7]));

    [TestCaseSource(nameof(Rules))]
    public void ARuleNeedsOnlyCSharp13(string members, string use)
    {
        string source = $$"""
            public static partial class Check
            {
                {{members}}
                public static double[] Run()
                {
                    var f = ReducedFunctional.Record(v => {{use}}, [1.0, 2.0]);
                    return [f.Evaluate([3.0, 5.0]), .. f.Derivative()];
                }
            }
            """;
        Assert.That(
            new Build(Build.Create(source, LanguageVersion.CSharp13)).Run<double[]>(),
            Is.EqualTo((double[])[15, 5, 3]));
    }

    [Test]
    public async Task AnOlderLanguageGetsOneDiagnostic(
        [Values(LanguageVersion.CSharp10, LanguageVersion.CSharp12)] LanguageVersion version)
    {
        const string Source = """
            partial class M { [Differentiable] static double F(double x) => x; double Use() => GradientOfF(1, out _); }
            class NotPartial { [Differentiable] static double G(double x) => Convert.ToDouble(x); }
            """;
        CSharpCompilation input = Build.Create(Source, version);
        GeneratorDriverRunResult run =
            CSharpGeneratorDriver.Create(new DifferentiableGenerator()).RunGenerators(input).GetRunResult();
        ImmutableArray<Diagnostic> analyzed = await input.WithAnalyzers(Build.Analyzers).GetAnalyzerDiagnosticsAsync();
        Assert.That(run.GeneratedTrees, Is.Empty);
        Assert.That(run.Diagnostics.Concat(analyzed).Select(diagnostic => diagnostic.Id), Is.EqualTo(["ADG025"]));
        Assert.That(
            run.Diagnostics[0].ToString(),
            Does.StartWith("User.cs(1,50): error").And.Contain($"C# {version.ToDisplayString()}"));
    }

    [Test]
    public void AnOlderLanguageWithoutTagsIsLeftAlone() =>
        new Build(Build.Create("class M { }", LanguageVersion.CSharp12)).AssertClean();
}
