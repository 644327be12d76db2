using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests;

/// <summary>
/// The generator in an editor: what a run after an edit costs, and that it writes what a first run would.
/// </summary>
public class EditingTests
{
    private const string Tagged = """
        namespace App;
        static partial class Model
        {
            [Differentiable] static double F(double x, Pair p) => Helpers.Twice(x) * Helpers.Scale(3) * Sizes.Count + x.Bent();
        }
        """;

    private static readonly string[] Project =
    [
        Tagged,
        "static partial class Helpers { public static double Twice(double x) => Inner.Sum(x, x); }",
        "static class Inner { public static double Sum(double a, double b) => a + b; }",
        "static partial class Helpers { public static double Scale(long n) => n; }",
        "static class Sizes { public const int Count = Basis.Size + 1; }",
        "static class Basis { public const int Size = 4; }",
        "struct Pair(double a, double b) { public double Second() => 0; }",
        "static class Outer { public static double Bent(this double x) => x * x; }",
        "namespace App { class Spare; }",
        "global using System.Text;",
    ];

    [Test]
    public void AnUnrelatedEditCostsLittle(
        [Values(1, 60)] int methods,
        [Values] bool hasRules,
        [Values("class Other { /* New. */ int N() => 1; }", "class Other { int N() => 2 + 3; }")] string edit)
    {
        string members = string.Concat(Enumerable.Range(0, methods).Select(i => hasRules
            ? LegalCSharpTests.Linear($"F{i}x", i)
            : $"[Differentiable] static double F{i}x(double x) => {i} * x;"));
        AssertCheap($"partial class M {{ {members} }}", "class Other { int N() => 1; }", edit);
    }

    [Test]
    public void AnEditOfTopLevelStatementsCostsLittle() =>
        AssertCheap(
            "partial class M { [Differentiable] static double F(double x) => x * x; }",
            "int n = 1;",
            "int n = 2; n++;");

    [Test]
    public void AnEditOfALargeFileCostsLittle()
    {
        string large =
            $"class Other {{ {string.Concat(Enumerable.Range(0, 3000).Select(i => $"int N{i}() => {i};"))} }}";
        AssertCheap(
            "partial class M { [Differentiable] static double F(double x) => x * x; }", large, "// New.\n" + large);
    }

    [TestCase("a + b", "a * b", TestName = "AHelpersHelper")]
    [TestCase("Size = 4", "Size = 5", TestName = "AConstantBehindAConstant")]
    [TestCase("Second() => 0", "Second() => b", TestName = "ABodyThatGivesAStructAField")]
    [TestCase("=> n;", "=> n; public static double Scale(int n) => Random.Shared.Next();", TestName = "AnOverload")]
    [TestCase("class Spare;", "static class Near { public static double Bent(this double x) => -x; }", TestName = "AnExtensionMethod")]
    [TestCase("class Spare;", "static class Sizes { public const int Count = 9; }", TestName = "AType")]
    [TestCase("global using System.Text;", "global using Op = System.Text;", TestName = "AGlobalUsing")]
    public void AnEditThatMattersIsFollowed(string before, string after) => AssertFollowed(input =>
    {
        SyntaxTree tree = input.SyntaxTrees.Single(file => file.ToString().Contains(before));
        return input.ReplaceSyntaxTree(tree, Build.Parse(tree.ToString().Replace(before, after)));
    });

    [Test]
    public void ReferencesAreFollowed() => AssertFollowed(input =>
        input.RemoveReferences(
            input.References.Where(reference => reference.Display!.EndsWith("AdCore.dll", StringComparison.Ordinal))));

    [Test]
    public void ParseOptionsAreFollowed() => AssertFollowed(input => input.ReplaceSyntaxTree(
        input.SyntaxTrees[0],
        CSharpSyntaxTree.ParseText(
            Tagged, Build.ParseOptions.WithPreprocessorSymbols("ADGEN_NO_SIMPLIFY"), "User.cs")));

    [Test]
    public void CompilationOptionsMakeItRunAgain() =>
        Assert.That(RunsAgain(input => input.WithOptions(input.Options.WithOverflowChecks(true))), Is.True);

    [TestCase("class Inner", true)]
    [TestCase("Scale(long", true)]
    [TestCase("class Sizes", true)]
    [TestCase("namespace App;", true)]
    [TestCase("class Spare", false)]
    public void MovedLinesMakeItRunAgainIfTheBodyReachesThem(string inFile, bool expected) => Assert.That(
        RunsAgain(input =>
        {
            SyntaxTree tree = input.SyntaxTrees.Single(file => file.ToString().Contains(inFile));
            return input.ReplaceSyntaxTree(tree, Build.Parse("\n" + tree));
        }),
        Is.EqualTo(expected));

    [TestCase("global using Tag = AdGen.DifferentiableAttribute;", "Tag")]
    [TestCase("global using TagAttribute = AdGen.DifferentiableAttribute;", "Tag")]
    [TestCase("", "global::AdGen.DifferentiableAttribute")]
    public void TheTagIsFoundUnderAnyName(string alias, string name)
    {
        SyntaxTree tagged = Build.Parse($"partial class M {{ [{name}] static double F(double x) => x; }}");
        Assert.That(new Build(Build.Create([tagged, Build.Parse(alias)])).GeneratedText, Does.Contain("GradientOfF"));
    }

    [Test]
    public void ACancelledRunStopsAndSpoilsNothing()
    {
        CSharpCompilation input = Create(Project);
        GeneratorDriver driver = NewDriver().RunGenerators(Create("class Empty;"));
        var cancelled = new CancellationToken(canceled: true);
        Assert.That(() => driver.RunGenerators(input, cancelled), Throws.InstanceOf<OperationCanceledException>());
        Assert.That(TextOf(driver.RunGenerators(input)), Is.EqualTo(TextOf(NewDriver().RunGenerators(input))));
    }

    [Test]
    public void NoEarlierCompilationStaysAlive()
    {
        (GeneratorDriver driver, WeakReference first) = RunAndEdit();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        Assert.That(first.IsAlive, Is.False);
        GC.KeepAlive(driver);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (GeneratorDriver Driver, WeakReference First) RunAndEdit()
    {
        CSharpCompilation input = Create([.. Project, "class Other;"]);
        GeneratorDriver driver = NewDriver().RunGenerators(input);
        CSharpCompilation edited =
            input.ReplaceSyntaxTree(input.SyntaxTrees[Project.Length], Build.Parse("class Other; // New."));
        return (driver.RunGenerators(edited), new WeakReference(input));
    }

    private static CSharpCompilation Create(params string[] files) => Build.Create([.. files.Select(Build.Parse)]);

    private static CSharpGeneratorDriver NewDriver() =>
        CSharpGeneratorDriver.Create(
            [new DifferentiableGenerator().AsSourceGenerator()], parseOptions: Build.ParseOptions);

    private static string TextOf(GeneratorDriver driver) => string.Concat(driver.GetRunResult().GeneratedTrees);

    private static void AssertCheap(string tagged, string before, string after)
    {
        // What the process and the references need only once is no part of a first run.
        CSharpCompilation warm = Create(tagged, before);
        NewDriver().RunGenerators(warm);

        CSharpCompilation input = Create(tagged, before);
        CSharpCompilation edited = input.ReplaceSyntaxTree(input.SyntaxTrees[1], Build.Parse(after));
        long start = GC.GetAllocatedBytesForCurrentThread();
        GeneratorDriver first = NewDriver().RunGenerators(input);
        long middle = GC.GetAllocatedBytesForCurrentThread();
        GeneratorDriver second = first.RunGenerators(edited);
        long end = GC.GetAllocatedBytesForCurrentThread();
        GC.KeepAlive(warm);

        TestContext.Out.WriteLine($"First run {middle - start} bytes, after the edit {end - middle}.");
        Assert.That(end - middle, Is.LessThan(0.25 * (middle - start)));
        Assert.That(TextOf(second), Is.EqualTo(TextOf(first)).And.Not.Empty);
    }

    private static void AssertFollowed(Func<CSharpCompilation, CSharpCompilation> edit)
    {
        CSharpCompilation input = Create(Project);
        CSharpCompilation edited = edit(input);
        GeneratorDriver first = NewDriver().RunGenerators(input);
        string expected = TextOf(NewDriver().RunGenerators(edited));
        Assert.That(expected, Is.Not.EqualTo(TextOf(first)), "The edit should matter.");
        Assert.That(TextOf(first.RunGenerators(edited)), Is.EqualTo(expected));
    }

    /// <summary>The text may come out the same, so the work shows only in what it allocates.</summary>
    private static bool RunsAgain(Func<CSharpCompilation, CSharpCompilation> edit)
    {
        const int LeastForOneMethod = 100_000;
        CSharpCompilation input = Create(Project);
        CSharpCompilation edited = edit(input);
        GeneratorDriver first = NewDriver().RunGenerators(input);
        long start = GC.GetAllocatedBytesForCurrentThread();
        first.RunGenerators(edited);
        return GC.GetAllocatedBytesForCurrentThread() - start > LeastForOneMethod;
    }
}
