using AdCodeFixes;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests;

/// <summary>Each fix gives exactly the expected text, which then builds without a diagnostic.</summary>
public class CodeFixTests
{
    private const string Product = "[Differentiable(nameof(D))]\n    static double F(double x, double y) => x * y;\n    ";
    private const string Scale = "[Differentiable(Adjoint = nameof(A))]\n    static double[] S(double[] u, double k) => [k * u[0]];\n";
    private const string Skeleton = " => throw new NotImplementedException();";

    [TestCase("/// <summary>Text.</summary>\nclass M", "/// <summary>Text.</summary>\npartial class M")]
    [TestCase("public static class M", "public static partial class M")]
    [TestCase("readonly record struct M", "readonly partial record struct M")]
    public Task AddsPartial(string before, string after)
    {
        const string Body = "\n{\n    " + Product + "static (double, double) D(double x, double y) => (y, x);\n}";
        return AssertFix(before + Body, after + Body);
    }

    [Test]
    public Task WritesTheSkeletonOfANamedRule() => AssertFix(
        InType(Scale.TrimEnd()),
        InType(Scale + "\n    private static void A(double[] u, double k, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint, ref double kAdjoint)" + Skeleton));

    [TestCase("static (double, double) D(double x) => (1, x);", "static (double, double) D(double x, double y) => (1, x);")]
    [TestCase("static (double, double) D(double y, double x) => (y, x);", "static (double, double) D(double x, double y) => (y, x);")]
    [TestCase("static (double, double) D(double a, float b) => (b, a);", "static (double, double) D(double a, double b) => (b, a);")]
    [TestCase("static (double, double) D(ref double x, double y) => (y, x);", "static (double, double) D(double x, double y) => (y, x);")]
    [TestCase("static (float, float) D(double x, double y) => (1, 2);", "static (double, double) D(double x, double y) => (1, 2);")]
    [TestCase("(double, double) D(double x, double y) => (y, x);", "static (double, double) D(double x, double y) => (y, x);")]
    [TestCase("private (double, double) D(double x, double y) => (y, x);", "private static (double, double) D(double x, double y) => (y, x);")]
    public Task CorrectsASignature(string before, string after) => AssertFix(InType(Product + before), InType(Product + after));

    private static string InType(string members) => $"partial class M\n{{\n    {members}\n}}";

    private static async Task AssertFix(string before, string after)
    {
        using var workspace = new AdhocWorkspace();
        Document document = workspace.AddProject("User", LanguageNames.CSharp)
            .WithCompilationOptions(new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)).WithParseOptions(Build.ParseOptions).AddMetadataReferences(Build.References)
            .AddDocument("Usings.cs", Build.Usings).Project.AddDocument("User.cs", before);
        Diagnostic diagnostic = new Build((CSharpCompilation)(await document.Project.GetCompilationAsync())!).Findings.Single();

        List<CodeAction> actions = [];
        CodeFixProvider[] providers = [new AddPartialFix(), new WriteRuleFix(), new CorrectSignatureFix()];
        await providers.Single(provider => provider.FixableDiagnosticIds.Contains(diagnostic.Id))
            .RegisterCodeFixesAsync(new CodeFixContext(document, diagnostic, (action, _) => actions.Add(action), default));
        Solution changed = (await actions.Single().GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution;

        Assert.That((await changed.GetDocument(document.Id)!.GetTextAsync()).ToString().ReplaceLineEndings("\n"), Is.EqualTo(after));
        new Build(after).AssertClean();
    }
}
