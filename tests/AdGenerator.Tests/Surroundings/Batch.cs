using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using AdAnalyzers;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AdGenerator.Tests.Surroundings;

/// <summary>
/// Compiles programs into one assembly, sets aside those that do not compile, and has the rest judged.
/// </summary>
internal sealed partial class Batch(bool simplifies)
{
    private static readonly CSharpParseOptions Simplified =
        Build.ParseOptions.WithDocumentationMode(DocumentationMode.None);
    private static readonly CSharpParseOptions Unsimplified =
        Simplified.WithPreprocessorSymbols("ADGEN_NO_SIMPLIFY", "ADGEN_VERIFY_IR");
    private static readonly SyntaxTree[] SimplifiedSupport = ParseSupport(Simplified);
    private static readonly SyntaxTree[] UnsimplifiedSupport = ParseSupport(Unsimplified);

    private CSharpParseOptions Options => simplifies ? Simplified : Unsimplified;

    private SyntaxTree[] Support => simplifies ? SimplifiedSupport : UnsimplifiedSupport;

    public List<Verdict> Judge(TestProgram[] programs)
    {
        GeneratorDriver driver =
            CSharpGeneratorDriver.Create([new DifferentiableGenerator().AsSourceGenerator()], parseOptions: Options);
        driver = driver.RunGeneratorsAndUpdateCompilation(
            Compile(programs.SelectMany(Parse)), out Compilation compilation, out _);
        if (driver.GetRunResult().Results[0].Exception is { } crash)
            return JudgeApart(programs, [$"The generator threw {crash}"]);

        // An error in a declaration hides those in bodies, so this can take more than two rounds.
        List<Verdict> verdicts = [];
        Dictionary<int, TestProgram> remaining = programs.ToDictionary(program => program.Seed);
        while (true)
        {
            using var image = new MemoryStream();
            ImmutableArray<Diagnostic> diagnostics = compilation.Emit(image).Diagnostics;
            ILookup<int?, Diagnostic> problems = BySeed(diagnostics, DiagnosticSeverity.Error);
            if (problems.Count == 0)
            {
                ILookup<int?, Diagnostic> warnings = BySeed(diagnostics, DiagnosticSeverity.Warning);
                verdicts.AddRange(Run(image, remaining.Values).Select(
                    verdict => WithWarnings(verdict, warnings[verdict.Program.Seed])));
                return verdicts;
            }
            if (problems.Contains(null))
                return JudgeApart(programs, [.. problems[null].Select(Describe)]);

            foreach (IGrouping<int?, Diagnostic> group in problems)
            {
                remaining.Remove(group.Key!.Value, out TestProgram? program);
                verdicts.Add(Explain(program!, [.. group]));
            }
            compilation =
                compilation.RemoveSyntaxTrees(compilation.SyntaxTrees.Where(tree => problems.Contains(SeedOf(tree))));
        }
    }

    private static SyntaxTree[] ParseSupport(CSharpParseOptions options) =>
    [
        CSharpSyntaxTree.ParseText(PlainSupport.Source, options, "PlainSupport.cs"),
        CSharpSyntaxTree.ParseText(ActiveSupport.Source, options, "ActiveSupport.cs"),
    ];

    private static List<Verdict> Run(MemoryStream image, IEnumerable<TestProgram> programs)
    {
        var context = new AssemblyLoadContext(null, isCollectible: true);
        try
        {
            image.Position = 0;
            Assembly assembly = context.LoadFromStream(image);
            return [.. programs.Select(program => new Oracle(program, new Runner(assembly, program)).Judge())];
        }
        finally
        {
            context.Unload();
        }
    }

    private static ILookup<int?, Diagnostic> BySeed(IEnumerable<Diagnostic> diagnostics, DiagnosticSeverity severity) =>
        diagnostics.Where(diagnostic => diagnostic.Severity == severity)
            .ToLookup(diagnostic => SeedOf(diagnostic.Location.SourceTree));

    // A warning that the program earns itself may be repeated in the generated file.
    private static Verdict WithWarnings(Verdict verdict, IEnumerable<Diagnostic> warnings)
    {
        Diagnostic[] added =
        [
            .. warnings.GroupBy(warning => warning.Id).Where(alike => alike.All(IsGenerated)).Select(Enumerable.First)
        ];
        if (verdict.IsFailure || added.Length == 0)
            return verdict;
        return verdict with { Finding = Finding.CompileWarning, Details = [.. added.Select(Describe)] };
    }

    private static bool IsGenerated(Diagnostic diagnostic) =>
        FileOf(diagnostic).EndsWith(".g.cs", StringComparison.Ordinal);

    private static bool IsInCaller(Diagnostic diagnostic) =>
        FileOf(diagnostic).EndsWith(".Caller.cs", StringComparison.Ordinal);

    private static string FileOf(Diagnostic diagnostic) =>
        Path.GetFileName(diagnostic.Location.SourceTree?.FilePath ?? "");

    private static int? SeedOf(SyntaxTree? tree) => SeedInPath().Match(tree?.FilePath ?? "") is { Success: true } match
        ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
        : null;

    private static string Describe(Diagnostic diagnostic)
    {
        string message = $"{diagnostic.Id}: {diagnostic.GetMessage(CultureInfo.InvariantCulture)}";
        if (diagnostic.Location.SourceTree is not { } tree)
            return message;
        string line = tree.GetText().Lines.GetLineFromPosition(diagnostic.Location.SourceSpan.Start).ToString();
        return $"{message}\n    in {FileOf(diagnostic)}: {line.Trim()}";
    }

    // Generated files are named after the class, as the program's own are.
    [GeneratedRegex(@"Program(\d+)\.")]
    private static partial Regex SeedInPath();

    /// <summary>Finds the program behind a failure that names none, by halving the batch.</summary>
    private List<Verdict> JudgeApart(TestProgram[] programs, string[] details)
    {
        if (programs is [TestProgram only])
            return [new Verdict(only, Finding.CompileError, details)];
        int half = programs.Length / 2;
        return [.. Judge(programs[..half]), .. Judge(programs[half..])];
    }

    private Verdict Explain(TestProgram program, Diagnostic[] problems)
    {
        Diagnostic[] own = [.. problems.Where(problem => !IsGenerated(problem) && !IsInCaller(problem))];
        if (own.Length > 0)
            return new Verdict(program, Finding.BadProgram, [.. own.Select(Describe)]);

        // The generator writes nothing for a method that it refuses. Only the analyzer says why, and it is slow.
        Diagnostic[] refusals = problems.Any(IsInCaller) ? RefusalsOf(program) : [];
        return refusals.Length > 0
            ? new Verdict(program, Finding.Refused, [.. refusals.Select(Describe)])
            : new Verdict(program, Finding.CompileError, [.. problems.Select(Describe).Distinct()]);
    }

    private Diagnostic[] RefusalsOf(TestProgram program)
    {
        CompilationWithAnalyzers analysis = Compile(Parse(program).Take(1)).WithAnalyzers([new TaggedMethodAnalyzer()]);
        return
        [
            .. analysis.GetAnalyzerDiagnosticsAsync().Result.Where(
                finding => finding.Severity == DiagnosticSeverity.Error)
        ];
    }

    private CSharpCompilation Compile(IEnumerable<SyntaxTree> trees) =>
        Build.Create([.. Support, .. trees], nullable: false);

    private IEnumerable<SyntaxTree> Parse(TestProgram program)
    {
        yield return CSharpSyntaxTree.ParseText(program.Source, Options, $"{program.ClassName}.cs");
        yield return CSharpSyntaxTree.ParseText(program.TracedSource, Options, $"{program.ClassName}.Traced.cs");
        yield return CSharpSyntaxTree.ParseText(program.CallerSource, Options, $"{program.ClassName}.Caller.cs");
    }
}
