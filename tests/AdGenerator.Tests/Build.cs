using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using System.Text;
using AdAnalyzers;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Emit;

namespace AdGenerator.Tests;

/// <summary>Some source compiled with the generator and the analyzers, as a user's project would be.</summary>
internal sealed class Build
{
    public const string Usings = "global using System; global using System.Linq; global using System.Collections.Generic; global using AdGen; global using MathNet.Numerics.LinearAlgebra;";

    public static readonly CSharpParseOptions ParseOptions =
        new(LanguageVersion.CSharp14, DocumentationMode.Diagnose, preprocessorSymbols: ["ADGEN_VERIFY_IR"]);

    public static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is var name && (name.StartsWith("System.", StringComparison.Ordinal) || name is "AdCore.dll" or "AdMpi.dll" or "AdPetsc.dll" or "AdTorch.dll" or "MathNet.Numerics.dll" or "TorchSharp.dll" or "netstandard.dll"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static readonly ImmutableArray<DiagnosticAnalyzer> Analyzers = [new TaggedMethodAnalyzer(), new ValueFeedbackAnalyzer(), new CallSiteAnalyzer(), new MissingMethodAnalyzer()];

    private readonly Build[] libraries;
    private byte[]? image;

    public Build(string source, bool nullable = true, string name = "User", params Build[] libraries)
        : this(Create([Parse(source)], nullable, name).AddReferences(libraries.Select(library => MetadataReference.CreateFromImage(library.Image))), libraries)
    {
    }

    public Build(CSharpCompilation input, params Build[] libraries)
    {
        this.libraries = libraries;
        CSharpParseOptions options = ParseOptions.WithLanguageVersion(input.LanguageVersion);
        var tracking = new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true);
        Driver = CSharpGeneratorDriver
            .Create([new DifferentiableGenerator().AsSourceGenerator()], parseOptions: options, driverOptions: tracking)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out ImmutableArray<Diagnostic> failures);
        Assert.That(failures, Is.Empty, "The generator threw.");
        Output = output;
    }

    public GeneratorDriver Driver { get; }

    public Compilation Output { get; }

    public string GeneratedText => string.Concat(Driver.GetRunResult().Results[0].GeneratedSources.Select(file => $"// {file.HintName}\n{file.SourceText}"));

    /// <summary>What our analyzers say, and any exception from them.</summary>
    public Diagnostic[] Findings =>
        [.. Output.WithAnalyzers(Analyzers).GetAnalyzerDiagnosticsAsync().Result.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];

    /// <summary>The compiler's errors, and its warnings about generated code.</summary>
    public Diagnostic[] CompilerProblems => [.. Output.GetDiagnostics().Where(IsProblem)];

    /// <summary>Whether running the build also runs the analyzers, which takes as long again.</summary>
    public bool IsAnalyzed { get; init; } = true;

    public bool HasLineNumbers { get; init; }

    private byte[] Image
    {
        get
        {
            if (image is not null)
                return image;
            using var stream = new MemoryStream();
            EmitResult emitted = Output.Emit(stream, options: HasLineNumbers ? new(debugInformationFormat: DebugInformationFormat.Embedded) : null);
            Assert.That((IsAnalyzed ? Findings : []).Concat(emitted.Diagnostics.Where(IsProblem)).Select(diagnostic => diagnostic.ToString()), Is.Empty);
            return image = stream.ToArray();
        }
    }

    public static string InRepository(string path, [CallerFilePath] string here = "") => Path.Combine(Path.GetDirectoryName(here)!, "..", "..", path);

    public static SyntaxTree Parse(string source) => CSharpSyntaxTree.ParseText(source, ParseOptions, "User.cs", Encoding.UTF8);

    public static CSharpCompilation Create(SyntaxTree[] trees, bool nullable = true, string name = "User") => CSharpCompilation.Create(
        name, [.. trees, Parse(Usings)], References,
        new CSharpCompilationOptions(
            trees.Any(tree => tree.GetRoot().ChildNodes().Any(node => node.IsKind(SyntaxKind.GlobalStatement))) ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
            allowUnsafe: true, warningLevel: 9999, nullableContextOptions: nullable ? NullableContextOptions.Enable : NullableContextOptions.Disable));

    public static CSharpCompilation Create(string source, LanguageVersion version)
    {
        CSharpCompilation latest = Create([Parse(source)]);
        CSharpParseOptions options = ParseOptions.WithLanguageVersion(version);
        return latest.RemoveAllSyntaxTrees()
            .AddSyntaxTrees(latest.SyntaxTrees.Select(tree => CSharpSyntaxTree.ParseText(tree.GetText(), options, tree.FilePath)));
    }

    public void AssertClean() => Assert.That(Findings.Concat(CompilerProblems).Select(diagnostic => diagnostic.ToString()), Is.Empty);

    /// <summary>Calls the static method <c>Check.Run</c>.</summary>
    public T Run<T>()
    {
        var context = new AssemblyLoadContext(null, isCollectible: true);
        foreach (Build library in libraries)
            context.LoadFromStream(new MemoryStream(library.Image));
        MethodInfo run = context.LoadFromStream(new MemoryStream(Image)).GetType("Check")!.GetMethod("Run")!;
        return (T)run.Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null)!;
    }

    private static bool IsProblem(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error
        || (diagnostic.Severity == DiagnosticSeverity.Warning && diagnostic.Location.SourceTree?.FilePath.EndsWith(".g.cs", StringComparison.Ordinal) == true);
}
