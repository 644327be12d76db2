using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests;

/// <summary>What a differentiated body needs from the compiler's side: other assemblies, edits, and limits.</summary>
public class BodyTests
{
    [Test]
    public void CallsTaggedMethodsOfAnotherAssembly()
    {
        var library = new Build(
            """
            public static partial class Library
            {
                [Differentiable] public static double Square(double x) => x * x;
                [Differentiable] public static void Scale(double[] u, double k) { for (int i = 0; i < u.Length; i++) u[i] *= k; }
                [Differentiable(nameof(D))] public static double Guarded(double x) => x == 2 ? 14 : 7 * x;
                static double D(double x) => 7;
            }
            """,
            name: "Library");
        const string Source = """
            public static partial class Check
            {
                [Differentiable] static double F(double x) { double[] u = [x, 1]; Library.Scale(u, Library.Square(x)); return u[0] + u[1] + Library.Guarded(x); }
                public static double[] Run() => [GradientOfF(2, out double slope), slope, ReducedFunctional.Record(v => F(v[0]), [2.0]).HessianAction([1.0])[0]];
            }
            """;
        Assert.That(new Build(Source, libraries: library).Run<double[]>(), Is.EqualTo(new[] { 8.0 + 4 + 14, 12 + 4 + 7, 12 + 2 }).Within(1e-12));
    }

    [Test]
    public void ADrawInAnotherAssemblyIsMadeOnce()
    {
        var library = new Build(
            "public static partial class Library { static readonly Random Draws = new(1); [Differentiable] public static double Noisy(double x) => x * Draws.NextDouble(); }", name: "Library");
        const string Source = """
            public static partial class Check
            {
                [Differentiable] static double F(double x) => Library.Noisy(x);
                public static double[] Run() => [GradientOfF(2, out double slope), slope];
            }
            """;
        double draw = new Random(1).NextDouble();
        Assert.That(new Build(Source, libraries: library).Run<double[]>(), Is.EqualTo(new[] { 2 * draw, draw }).Within(1e-15));
    }

    [TestCase("[Differentiable]")]
    [TestCase("[Differentiable(KeepIntermediates = true)]")]
    public void AnArgumentThatComesBackFromAnotherAssemblyIsRefused(string tag)
    {
        var library = new Build($"public static partial class Library {{ {tag} public static double[] Same(double[] u) => u; }}", name: "Library");
        const string Source = """
            public static partial class Check
            {
                [Differentiable] static double F(double x) { double[] u = [x]; Library.Same(u)[0] *= x; return u[0]; }
                public static double Run() => GradientOfF(2, out _);
            }
            """;
        Assert.That(() => new Build(Source, libraries: library).Run<double>(), Throws.InvalidOperationException.With.Message.Contains("Return a copy"));
    }

    [Test]
    public void EditingAHelperRegeneratesOnlyWhatReachesIt()
    {
        SyntaxTree helper = Build.Parse("static class H { public static double G(double x) => 2 * x; }");
        CSharpCompilation input = Build.Create([Build.Parse("partial class M { [Differentiable] static double A(double x) => H.G(x); [Differentiable] static double B(double x) => x * x; }"), helper]);
        GeneratorDriver again = new Build(input).Driver.RunGenerators(input.ReplaceSyntaxTree(helper, Build.Parse("static class H { public static double G(double x) => 3 * x; }")));
        Assert.That(
            again.GetRunResult().Results[0].TrackedOutputSteps.SelectMany(step => step.Value).SelectMany(step => step.Outputs).Select(output => output.Reason),
            Is.EqualTo(new[] { IncrementalStepRunReason.Modified, IncrementalStepRunReason.Cached }));
    }

    [Test]
    public void HalfTypedBodiesThrowNowhere()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            string source = $"{RandomProgram.Pair} partial class M {{ {new RandomProgram(trial).Text()} }}".Replace("NUM", "double").Replace("TAG", "[Differentiable]");
            string broken = source.Remove(random.Next(source.Length - 8), random.Next(1, 8));
            Assert.That(new Build(broken).Findings.Where(finding => finding.Id == "AD0001"), Is.Empty, broken);
        }
    }

    [Test]
    public void ALongFormulaIsDifferentiated()
    {
        string terms = string.Join(" + ", Enumerable.Range(1, 300).Select(i => $"{i} * x * x"));
        var build = new Build($"partial class Check {{ [Differentiable] static double F(double x) => {terms}; public static double Run() {{ GradientOfF(1, out double slope); return slope; }} }}");
        Assert.That(build.Run<double>(), Is.EqualTo(300 * 301));
    }

    [TestCase("if (x > N) return x * N;", 1000, "200 branches")]
    [TestCase("x = Math.Sin(x);", 20_001, "20000 statements")]
    public void ABodyPastALimitIsRefused(string statement, int count, string message)
    {
        string body = string.Concat(Enumerable.Range(0, count).Select(i => statement.Replace("N", i.ToString(CultureInfo.InvariantCulture))));
        Diagnostic[] findings = new Build($"partial class M {{ [Differentiable] static double F(double x) {{ {body} return x; }} }}").Findings;
        Assert.That(findings.Select(finding => finding.GetMessage(CultureInfo.InvariantCulture)), Has.Exactly(1).Contains(message));
    }
}
