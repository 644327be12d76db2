using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace AdGenerator.Tests;

public class RobustnessTests
{
    [Test]
    public void TheCultureDoesNotChangeTheText([Values("de-DE", "tr-TR", "sv-SE")] string culture)
    {
        string expected = new Build(LegalCSharpTests.Defaults).GeneratedText;
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.That(new Build(LegalCSharpTests.Defaults).GeneratedText, Is.EqualTo(expected).And.Contain("-0.25"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Test]
    public void TheEncodingDoesNotChangeTheText([Values("utf-8", "utf-16", "utf-16BE")] string encodingName, [Values("\n", "\r\n")] string newLine)
    {
        string source = $"partial class Größe\n{{\n{LegalCSharpTests.Linear("Ω", 2)}\n}}\n";
        Encoding encoding = Encoding.GetEncoding(encodingName);
        using var file = new MemoryStream([.. encoding.GetPreamble(), .. encoding.GetBytes(source.ReplaceLineEndings(newLine))]);
        var saved = new Build(Build.Create([CSharpSyntaxTree.ParseText(SourceText.From(file), Build.ParseOptions)]));
        Assert.That(saved.GeneratedText, Is.EqualTo(new Build(source).GeneratedText).And.Contain("ΩBlock"));
    }

    [Test]
    public void HalfTypedCodeThrowsNowhere()
    {
        const string Source = """
            [assembly: RegisterOverloadedType(typeof(M<int>))]
            namespace N;
            partial class M<T>
            {
                static double scale = 2;
                [Differentiable(nameof(D), Elementwise = true)] static double F(double x, int n = 2) => x * scale;
                static double D(double x, int n, double result) => ((AdScalar)x).Value;
                [Differentiable(Adjoint = nameof(A), Tangent = "A")] (double a, double[] b) G(double[] u, ref double k, out int i) { var w = u; w[i = 0] = k; return (u?.Sum() ?? 0, w); }
                void A(double[] u, double k, double aAdjoint, ReadOnlySpan<double> bAdjoint, Span<double> uAdjoint, ref double kAdjoint) { }
            }
            """;
        var random = new Random(1);
        for (int trial = 0; trial < 250; trial++)
        {
            int start = random.Next(Source.Length), length = trial % 5 == 0 ? Source.Length : random.Next(1, 12);
            string broken = Source.Remove(start, Math.Min(length, Source.Length - start));
            Assert.That(new Build(broken).Findings.Where(finding => finding.Id == "AD0001").Select(finding => finding.Descriptor.Description.ToString(null)), Is.Empty, broken);
        }
    }

    [Test]
    public void AMethodDeclaredTwiceDoesNotStopTheOthers() => Assert.That(
        new Build($"partial class M {{ {LegalCSharpTests.Linear("F", 1)} {LegalCSharpTests.Linear("F", 1)} {LegalCSharpTests.Linear("G", 1)} }}").GeneratedText, Does.Contain("GBlock"));

    [Test]
    public void AnUnrelatedEditRegeneratesNothing()
    {
        SyntaxTree unrelated = Build.Parse("class Other { }");
        CSharpCompilation input = Build.Create([Build.Parse($"partial class M {{ {string.Concat(Enumerable.Range(0, 500).Select(i => LegalCSharpTests.Linear($"F{i}x", i)))} }}"), unrelated]);
        GeneratorDriver again = new Build(input).Driver.RunGenerators(input.ReplaceSyntaxTree(unrelated, Build.Parse("class Other { int field; }")));
        IncrementalStepRunReason[] reasons =
            [.. again.GetRunResult().Results[0].TrackedOutputSteps.SelectMany(step => step.Value).SelectMany(step => step.Outputs).Select(output => output.Reason)];
        Assert.That(reasons, Has.Length.EqualTo(500).And.All.EqualTo(IncrementalStepRunReason.Cached));
    }
}
