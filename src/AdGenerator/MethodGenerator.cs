using AdGenerator.Caching;
using AdGenerator.Emitting;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator;

/// <summary>Takes one tagged method through all the stages.</summary>
/// <param name="print">Gives the text of a method's file.</param>
internal sealed class MethodGenerator(Func<TaggedMethod, string> print)
{
    public Generation Generate(MethodDeclarationSyntax declaration, SemanticModel model, CancellationToken cancellation)
    {
        // Both halves of a partial method may be tagged by mistake, and two files of one name would stop the whole
        // generator.
        if (model.GetDeclaredSymbol(declaration, cancellation) is not IMethodSymbol method
            || method.Tag()?.ApplicationSyntaxReference?.GetSyntax(cancellation) is not AttributeSyntax attribute
            || attribute.Parent?.Parent != declaration)
        {
            return new Generation([], [declaration.SyntaxTree]);
        }
        if (Language.IsTooOld(declaration.SyntaxTree))
            return new Generation([], [declaration.SyntaxTree])
            {
                Obstacle = Language.TooOldFor(method, declaration.SyntaxTree)
            };

        var bodies = new Bodies(model, cancellation);
        try
        {
            GeneratedFile[] files =
                Files(MethodReader.Read(method, attribute, bodies), TuningOf(method, attribute, cancellation));
            return new Generation(files, ReachedFiles.Of(method, bodies));
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // Left to escape, it would be a mere warning, and take the code of every other method with it.
            return new Generation([], [.. model.Compilation.SyntaxTrees])
            {
                Obstacle = FailureAt(declaration, exception)
            };
        }
    }

    private static Finding FailureAt(MethodDeclarationSyntax declaration, Exception exception)
    {
        string cause = exception is InsufficientExecutionStackException
            ? "it is nested too deeply"
            : "the generator failed on it";
        string message =
            $"'{declaration.Identifier.ValueText}' cannot be differentiated: {cause}. Simplify it, or write a rule";
        return new Finding(Mistake.NotDifferentiable, declaration.Identifier.GetLocation(), message);
    }

    private GeneratedFile[] Files(MethodReading reading, Tuning tuning)
    {
        TaggedMethod?[] completed =
            [Complete(reading, tuning), reading.Sibling is { } sibling ? Complete(sibling, tuning) : null];
        return
        [
            .. completed.OfType<TaggedMethod>()
                .Select(method => new GeneratedFile(FileEmitter.FileName(method), print(method)))
        ];
    }

    private static Tuning TuningOf(IMethodSymbol method, AttributeSyntax attribute, CancellationToken cancellation)
    {
        string[] symbols = [.. attribute.SyntaxTree.Options.PreprocessorSymbolNames];
        // Tests compare the results with and without simplification.
        return new Tuning(Simplifies: !symbols.Contains("ADGEN_NO_SIMPLIFY"))
        {
            Verifies = symbols.Contains("ADGEN_VERIFY_IR"),
            Dumps = symbols.Contains("ADGEN_DUMP_IR"),
            Cancellation = cancellation,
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
        if (reading.DifferentiateRule() is var (rule, lowered))
            return GenericRuleEmitter.Complete(read, rule, lowered, tuning);
        return reading.Records.Count == 0 ? read : null;
    }
}
