using AdGenerator.Caching;

namespace AdGenerator;

/// <summary>
/// Writes the overloads and the block class of each method tagged <c>[Differentiable]</c>. Mistakes are the analyzers' to report.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class DifferentiableGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // One generator can serve several projects, but each initializes it for itself.
        var cache = new GenerationCache(MethodGenerator.Generate);
        IncrementalValuesProvider<Generation> generations = context.CompilationProvider.SelectMany(cache.Update);
        context.RegisterSourceOutput(
            generations.SelectMany(static (generation, _) => generation.Files),
            static (output, file) => output.AddSource(file.Name, file.Text));
    }
}
