using System.Collections.Immutable;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace AdAnalyzers;

/// <summary>Reports code that would be right on plain arrays and doubles, and goes wrong on the tape.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CallSiteAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Descriptors.Of(Mistake.WriteToCopy), Descriptors.Of(Mistake.MutableState)];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(AnalyzeArgument, OperationKind.Argument);
        context.RegisterOperationAction(AnalyzeAssignment, OperationKind.SimpleAssignment, OperationKind.CompoundAssignment, OperationKind.Increment, OperationKind.Decrement);
    }

    private static void AnalyzeArgument(OperationAnalysisContext context)
    {
        if (context.Operation is not IArgumentOperation { Parent: IInvocationOperation { TargetMethod: { IsGenericMethod: false } method }, Parameter: { } parameter } argument || !method.IsGenerated())
            return;
        bool isConverted = argument.Value is IConversionOperation { IsImplicit: true, OperatorMethod: not null };
        if ((isConverted || IsPart(argument.Value)) && parameter.GetAttributes().AdGenAttribute("InPlace") is not null)
        {
            Report(context, Mistake.WriteToCopy, argument.Value,
                $"'{method.Name}' writes to '{parameter.Name}', and this argument is a temporary copy, so the write would be lost. " +
                $"Pass a variable of type {parameter.Type.Name}, or mark the parameter [InPlace(false)] if it is only read");
        }
        if (argument.Value is IDelegateCreationOperation { Target: IAnonymousFunctionOperation lambda } && ChangingCapture(lambda) is { } capture)
        {
            Report(context, Mistake.MutableState, capture,
                $"This lambda is called again in each sweep, by when '{capture.Local.Name}' may have changed, and the derivative would then be wrong. Copy it to a local that does not change");
        }
    }

    private static void AnalyzeAssignment(OperationAnalysisContext context)
    {
        IOperation target = context.Operation is IAssignmentOperation assignment ? assignment.Target : ((IIncrementOrDecrementOperation)context.Operation).Target;
        for (IOperation? owner = OwnerOf(target); owner is not null; owner = OwnerOf(owner))
        {
            if (IsPart(owner))
            {
                Report(context, Mistake.WriteToCopy, owner, "This is a copy, so the write would be lost. Write to an element or a range of the array itself");
                return;
            }
        }
    }

    private static IOperation? OwnerOf(IOperation location) => location switch
    {
        IMemberReferenceOperation member => member.Instance,
        IImplicitIndexerReferenceOperation indexer => indexer.Instance,
        _ => null,
    };

    /// <summary>Whether it is a part of a taped array, which unlike a part of a span is a copy.</summary>
    private static bool IsPart(IOperation value) => value.Type is { IsReferenceType: true } && value.Type.IsTaped() && value switch
    {
        IPropertyReferenceOperation { Property.IsIndexer: true } indexer => indexer.Instance?.Type.IsTaped() == true,
        IInvocationOperation { TargetMethod.Name: "Slice" or "Row" or "Column" or "Diagonal" or "Flatten" or "Reshape" or "Transpose" } call => call.Instance?.Type.IsTaped() == true,
        _ => false,
    };

    private static ILocalReferenceOperation? ChangingCapture(IAnonymousFunctionOperation lambda)
    {
        IOperation body = lambda;
        while (body.Parent is not null)
            body = body.Parent;
        List<ILocalSymbol> assigned = [.. body.Descendants().OfType<ILocalReferenceOperation>()
            .Where(use => !use.IsDeclaration && AliasTracker.IsAssigned(use) && !lambda.Syntax.Span.Contains(use.Syntax.Span)).Select(use => use.Local)];
        return lambda.Descendants().OfType<ILocalReferenceOperation>().FirstOrDefault(use => assigned.Exists(use.Local.SameAs) && !MutableStateFinder.IsOnlyWritten(use));
    }

    private static void Report(OperationAnalysisContext context, Mistake mistake, IOperation at, string message) =>
        context.ReportDiagnostic(new Finding(mistake, at.Syntax.GetLocation(), message).ToDiagnostic());
}
