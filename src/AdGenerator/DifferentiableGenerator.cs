using System.Collections.Immutable;
using AdAnalyzers;
using AdGenerator.Caching;
using AdGenerator.Emitting;
using AdGenerator.Model;
using AdGenerator.Reading;

namespace AdGenerator;

/// <summary>
/// Writes the overloads and the block class of each method tagged <c>[Differentiable]</c>. Mistakes are the analyzers'
/// to report.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class DifferentiableGenerator : IIncrementalGenerator
{
    private readonly MethodGenerator methods;

    /// <summary>Makes the generator.</summary>
    public DifferentiableGenerator()
        : this(FileEmitter.Emit)
    {
    }

    /// <summary>For tests, which have no other sure way to make a stage fail.</summary>
    internal DifferentiableGenerator(Func<TaggedMethod, string> print) => methods = new MethodGenerator(print);

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // One generator can serve several projects, but each initializes it for itself.
        var cache = new GenerationCache(methods.Generate);
        IncrementalValuesProvider<Generation> generations = context.CompilationProvider.SelectMany(cache.Update);
        context.RegisterSourceOutput(
            generations.SelectMany(static (generation, _) => generation.Files),
            static (output, file) => output.AddSource(file.Name, file.Text));
        context.RegisterSourceOutput(
            generations.Where(static generation => generation.Obstacle is not null)
                .Collect()
                .SelectMany(ObstaclesToReport),
            static (output, obstacle) => output.ReportDiagnostic(obstacle.ToDiagnostic()));
    }

    private static IEnumerable<Finding> ObstaclesToReport(
        ImmutableArray<Generation> failed, CancellationToken cancellation)
    {
        Finding[] obstacles = [.. failed.Select(generation => generation.Obstacle!)];
        // The language is the whole project's, so once is enough.
        return obstacles is [{ Mistake: Mistake.OldLanguage } first, ..] ? [first] : obstacles;
    }
}
