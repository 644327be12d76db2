using System.Collections.Immutable;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AdAnalyzers;

/// <summary>Generated derivatives may copy a body and never call it, so a private tagged method can look unused.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnusedMethodSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor Tagged = new("ADGS001", "IDE0051", "Derivatives are generated from this method.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions { get; } = [Tagged];

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (Diagnostic diagnostic in context.ReportedDiagnostics)
        {
            if (diagnostic.Location.SourceTree is { } tree
                && context.GetSemanticModel(tree).GetDeclaredSymbol(tree.GetRoot(context.CancellationToken).FindNode(diagnostic.Location.SourceSpan), context.CancellationToken) is IMethodSymbol method
                && method.Tag() is not null)
            {
                context.ReportSuppression(Suppression.Create(Tagged, diagnostic));
            }
        }
    }
}
