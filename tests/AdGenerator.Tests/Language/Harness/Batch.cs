using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using AdAnalyzers;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AdGenerator.Tests.Language;

/// <summary>
/// Cases compiled into one assembly. Code that does not compile is left out, so that the other cases still run.
/// </summary>
internal sealed class Batch
{
    private readonly Case[] cases;
    private readonly Dictionary<Case, SyntaxTree> userFiles;
    private readonly CSharpCompilation input;
    private readonly Diagnostic[] findings;
    private readonly List<Diagnostic> problems = [];
    private readonly Assembly assembly;

    public Batch(Case[] cases, Project project)
    {
        this.cases = cases;
        userFiles = cases.ToDictionary(item => item, item => project.Parse(item.Source, $"{item.Name}.cs"));
        input = project.Compile(userFiles.Values);
        findings = Analyze(input);
        IEnumerable<SyntaxTree> calls = cases
            .Where(item => item.Refusal is null)
            .Select(item => project.Parse(item.Calls, $"{item.Name}.Calls.cs"));
        assembly = EmitWhatCompiles(Generate(input, project).AddSyntaxTrees(calls));
    }

    public CompiledCase this[Case item] => new(
        item,
        input.GetSemanticModel(userFiles[item]),
        [.. findings.Where(finding => Concerns(finding, item))],
        [.. problems.Where(problem => Concerns(problem, item))],
        assembly);

    private static Diagnostic[] Analyze(Compilation source)
    {
        ImmutableArray<Diagnostic> all =
            source.WithAnalyzers([new TaggedMethodAnalyzer()]).GetAnalyzerDiagnosticsAsync().Result;
        return [.. all.Where(finding => finding.Severity == DiagnosticSeverity.Error || finding.Id == "AD0001")];
    }

    private static Compilation Generate(Compilation source, Project project)
    {
        CSharpGeneratorDriver
            .Create([new DifferentiableGenerator().AsSourceGenerator()], parseOptions: project.ParseOptions)
            .RunGeneratorsAndUpdateCompilation(source, out Compilation output, out ImmutableArray<Diagnostic> failures);
        return failures.IsEmpty ? output : throw new InvalidOperationException($"The generator threw: {failures[0]}");
    }

    private static bool IsProblem(Diagnostic diagnostic) => diagnostic.Severity switch
    {
        DiagnosticSeverity.Error => true,
        DiagnosticSeverity.Warning =>
            diagnostic.Location.SourceTree?.FilePath.EndsWith(".g.cs", StringComparison.Ordinal) == true,
        _ => false,
    };

    // The compiler stops at errors in declarations before it looks at bodies, so this can take several rounds.
    private Assembly EmitWhatCompiles(Compilation output)
    {
        while (true)
        {
            using var image = new MemoryStream();
            Diagnostic[] found = [.. output.Emit(image).Diagnostics.Where(IsProblem)];
            problems.AddRange(found);
            Diagnostic[] errors = [.. found.Where(problem => problem.Severity == DiagnosticSeverity.Error)];
            if (errors.Length == 0)
                return new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(image.ToArray()));

            SyntaxTree[] sound = [.. output.SyntaxTrees.Where(tree => !errors.Any(error => Spoils(error, tree)))];
            if (sound.Length == output.SyntaxTrees.Count())
                throw new InvalidOperationException($"An error belongs to no case: {errors[0]}");
            output = output.RemoveAllSyntaxTrees().AddSyntaxTrees(sound);
        }
    }

    // A user's file stays unless it is at fault itself, so that F is shown to run even where it has no derivative.
    private bool Spoils(Diagnostic error, SyntaxTree tree) => error.Location.SourceTree is { } culprit
        && (tree == culprit
            || (!userFiles.ContainsValue(tree) && OwnerOf(tree) is { } owner && owner == OwnerOf(culprit)));

    // What cannot be traced to one case is shown in all.
    private bool Concerns(Diagnostic diagnostic, Case item) =>
        diagnostic.Location.SourceTree is not { } tree || OwnerOf(tree) is not { } owner || owner == item;

    private Case? OwnerOf(SyntaxTree tree)
    {
        string? name =
            tree.GetRoot().ChildNodes().OfType<BaseNamespaceDeclarationSyntax>().FirstOrDefault()?.Name.ToString();
        return Array.Find(cases, item => (name ?? tree.FilePath).Contains(item.Namespace, StringComparison.Ordinal));
    }
}
