using AdGenerator.Emitting;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator;

/// <summary>Writes the overloads and the block class of each method tagged <c>[Differentiable]</c>. Mistakes are the analyzers' to report.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class DifferentiableGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<TaggedMethod?> methods = context.SyntaxProvider
            .ForAttributeWithMetadataName("AdGen.DifferentiableAttribute", static (node, _) => node is MethodDeclarationSyntax, Read)
            .Where(static method => method is not null);
        context.RegisterSourceOutput(methods, static (output, method) => output.AddSource(FileEmitter.FileName(method!), FileEmitter.Emit(method!)));
    }

    private static TaggedMethod? Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        // Both halves of a partial method may be tagged by mistake, and two files of one name would stop the whole generator.
        if (context.TargetSymbol is not IMethodSymbol method
            || method.Tag()?.ApplicationSyntaxReference?.GetSyntax(cancellation) is not AttributeSyntax attribute
            || attribute.Parent?.Parent != context.TargetNode)
        {
            return null;
        }
        MethodReading reading = MethodReader.Read(method, attribute, context.SemanticModel, cancellation);
        // Tests compare the results with and without simplification.
        bool simplifies = !attribute.SyntaxTree.Options.PreprocessorSymbolNames.Contains("ADGEN_NO_SIMPLIFY");
        var tuning = new Tuning(simplifies) { MayReorder = !Placement.HasOption(method, "PreserveOrder"), UsesThreads = Placement.HasOption(method, "Parallel") };
        if (reading.Method is not { } read)
            return null;
        try
        {
            return reading.Body is { } body ? BodyEmitter.Complete(read, body, reading.Records, Placement.HasOption(method, "KeepIntermediates"), tuning)
                : reading.DifferentiateRule() is var (rule, program) ? GenericRuleEmitter.Complete(read, rule, program, tuning)
                : reading.Records.Count == 0 ? read
                : null;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // Left to escape, it would be a mere warning, and take the code of every other method with it.
            return read with { Failure = exception.GetType().Name };
        }
    }
}
