using System.Collections.Immutable;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AdAnalyzers;

/// <summary>Reports what is wrong with tagged methods, their rules, and the types around them.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class TaggedMethodAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = Descriptors.AllBut(Mistake.NotGenerated, Mistake.ValueFedBack, Mistake.WriteToCopy);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        // A tagged method that another tool wrote needs its errors as much as any.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSyntaxNodeAction(AnalyzeAttribute, SyntaxKind.Attribute);
        context.RegisterSymbolAction(AnalyzeType, SymbolKind.NamedType);
    }

    private static void AnalyzeAttribute(SyntaxNodeAnalysisContext context)
    {
        var attribute = (AttributeSyntax)context.Node;
        if (Language.IsTooOld(attribute.SyntaxTree))
            return;
        foreach (Finding finding in FindingsAt(attribute, context.SemanticModel, context.CancellationToken))
            context.ReportDiagnostic(finding.ToDiagnostic());
    }

    private static IEnumerable<Finding> FindingsAt(AttributeSyntax attribute, SemanticModel model, CancellationToken cancellation)
    {
        SyntaxNode? target = attribute.Parent?.Parent;
        if (target is CompilationUnitSyntax)
            return TypeReader.Of(model.Compilation).Findings.Where(finding => finding.Location == attribute.GetLocation());
        ISymbol? symbol = target is null ? null : target is LambdaExpressionSyntax ? model.GetSymbolInfo(target, cancellation).Symbol : model.GetDeclaredSymbol(target, cancellation);
        if (symbol is not IMethodSymbol method || method.Tag()?.ApplicationSyntaxReference?.GetSyntax(cancellation) != attribute)
            return [];
        var bodies = new Bodies(model, cancellation);
        MethodReading reading;
        try
        {
            reading = MethodReader.Read(method, attribute, bodies);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // The generator meets the same failure, and reports it.
            return [];
        }
        if (reading.Method is null)
            return reading.Findings;
        var mutableState = new MutableStateFinder(method, bodies, remembersCalls: reading.Body is not null);
        return [.. reading.Findings, .. mutableState.Find(reading.Rules)];
    }

    private static void AnalyzeType(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.Declaration() is not TypeDeclarationSyntax declaration || Language.IsTooOld(declaration.SyntaxTree))
            return;
        if (!declaration.IsPartial() && FirstTaggedIn(type) is { } tagged)
        {
            var finding = new Finding(Mistake.TypeNotPartial, declaration.Identifier.GetLocation(), $"'{type.Name}' must be partial, so that the overload of '{tagged.Name}' can be added to it");
            context.ReportDiagnostic(finding.ToDiagnostic());
        }
    }

    private static IMethodSymbol? FirstTaggedIn(INamedTypeSymbol type) =>
        type.GetMembers().OfType<IMethodSymbol>().FirstOrDefault(method => method.Tag() is not null && Placement.WhyUnsupported(method) is null)
        ?? type.GetTypeMembers().Select(FirstTaggedIn).FirstOrDefault(method => method is not null);
}
