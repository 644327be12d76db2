using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests;

public class GeneratorFailureTests
{
    [Test]
    public void AFailureIsReportedAtTheMethodAndSparesTheOthers()
    {
        const string Source = """
            partial class M
            {
                [Differentiable] static double Doomed(double x) => x;
                [Differentiable] static double Fine(double x) => x;
            }
            """;
        int calls = 0;
        Func<object, string> print = _ => calls++ == 0 ? throw new KeyNotFoundException("secret") : "// Fine.";
        const BindingFlags Internal = BindingFlags.Instance | BindingFlags.NonPublic;
        var generator =
            (IIncrementalGenerator)typeof(DifferentiableGenerator).GetConstructors(Internal).Single().Invoke([print]);

        GeneratorDriver driver =
            CSharpGeneratorDriver.Create(generator).RunGenerators(Build.Create([Build.Parse(Source)]));
        GeneratorDriverRunResult run = driver.GetRunResult();
        Diagnostic failure = run.Diagnostics.Single();
        Assert.That((failure.Id, failure.Severity), Is.EqualTo(("ADG023", DiagnosticSeverity.Error)));
        Assert.That(failure.Location.SourceTree!.GetText().ToString(failure.Location.SourceSpan), Is.EqualTo("Doomed"));
        Assert.That(
            failure.GetMessage(CultureInfo.InvariantCulture), Does.Contain("Doomed").And.Not.Match("secret|Exception"));
        Assert.That(run.GeneratedTrees.Select(tree => tree.ToString()), Is.EqualTo(["// Fine."]));
    }
}
