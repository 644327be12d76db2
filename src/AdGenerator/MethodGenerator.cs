using AdGenerator.Caching;
using AdGenerator.Emitting;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator;

/// <summary>Takes one tagged method through all the stages.</summary>
internal static class MethodGenerator
{
    public static Generation Generate(MethodDeclarationSyntax declaration, SemanticModel model, CancellationToken cancellation)
    {
        // Both halves of a partial method may be tagged by mistake, and two files of one name would stop the whole generator.
        if (model.GetDeclaredSymbol(declaration, cancellation) is not IMethodSymbol method
            || method.Tag()?.ApplicationSyntaxReference?.GetSyntax(cancellation) is not AttributeSyntax attribute
            || attribute.Parent?.Parent != declaration)
        {
            return new Generation([], [declaration.SyntaxTree]);
        }
        var bodies = new Bodies(model, cancellation);
        MethodReading reading = MethodReader.Read(method, attribute, bodies);
        Tuning tuning = TuningOf(method, attribute);
        TaggedMethod?[] completed;
        try
        {
            completed = [Complete(reading, tuning), reading.Sibling is { } sibling ? Complete(sibling, tuning) : null];
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // Left to escape, it would be a mere warning, and take the code of every other method with it.
            completed = [reading.Method! with { Failure = exception.GetType().Name }];
        }
        GeneratedFile[] files = [.. completed.OfType<TaggedMethod>().Select(Print)];
        return new Generation(files, ReachedFiles.Of(method, bodies));
    }

    private static GeneratedFile Print(TaggedMethod method) => new(FileEmitter.FileName(method), FileEmitter.Emit(method));

    private static Tuning TuningOf(IMethodSymbol method, AttributeSyntax attribute)
    {
        // Tests compare the results with and without simplification.
        bool simplifies = !attribute.SyntaxTree.Options.PreprocessorSymbolNames.Contains("ADGEN_NO_SIMPLIFY");
        return new Tuning(simplifies)
        {
            MayReorder = !Placement.HasOption(method, "PreserveOrder"),
            UsesThreads = Placement.HasOption(method, "Parallel"),
        };
    }

    private static TaggedMethod? Complete(MethodReading reading, Tuning tuning)
    {
        if (reading.Method is not { } read)
            return null;
        if (reading.Body is { } body)
            return BodyEmitter.Complete(read, body, reading.Records, read.KeepsIntermediates, tuning);
        if (reading.DifferentiateRule() is var (rule, program))
            return GenericRuleEmitter.Complete(read, rule, program, tuning);
        return reading.Records.Count == 0 ? read : null;
    }
}
