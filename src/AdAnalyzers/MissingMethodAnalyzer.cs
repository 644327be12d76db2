using System.Collections.Immutable;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AdAnalyzers;

/// <summary>Where a call does not compile because nothing was generated for it, says why. The compiler's own message does not.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class MissingMethodAnalyzer : DiagnosticAnalyzer
{
    private static readonly BodyNames Prefixes = new("");

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Descriptors.Of(Mistake.NotGenerated)];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterSyntaxNodeAction(Analyze, SyntaxKind.InvocationExpression);
    }

    private static void Analyze(SyntaxNodeAnalysisContext context)
    {
        (var call, SemanticModel model) = ((InvocationExpressionSyntax)context.Node, context.SemanticModel);
        if (Language.IsTooOld(call.SyntaxTree))
            return;
        if (model.GetSymbolInfo(call.Expression, context.CancellationToken) is not { Symbol: null } binding)
            return;
        IMethodSymbol[] candidates = [.. binding.CandidateSymbols.OfType<IMethodSymbol>()];
        if ((candidates.Length == 0 ? WhyNoDerivative(call, model) : WhyNoOverload(call, candidates, model)) is { } message)
            context.ReportDiagnostic(new Finding(Mistake.NotGenerated, call.Expression.GetLocation(), message).ToDiagnostic());
    }

    private static string? WhyNoDerivative(InvocationExpressionSyntax call, SemanticModel model)
    {
        var access = call.Expression as MemberAccessExpressionSyntax;
        string wanted = (access?.Name ?? call.Expression as SimpleNameSyntax)?.Identifier.ValueText ?? "";
        if (Array.Find([Prefixes.Gradient, Prefixes.Adjoint, Prefixes.Tangent], prefix => wanted.Length > prefix.Length && wanted.StartsWith(prefix, StringComparison.Ordinal)) is not { } kind)
            return null;
        string name = wanted[kind.Length..];
        IMethodSymbol[] methods = [.. model.LookupSymbols(call.SpanStart, access is null ? null : model.GetTypeInfo(access.Expression).Type, name).OfType<IMethodSymbol>()];
        return Array.Find(methods, method => method.Tag() is not null) switch
        {
            null => methods.Length == 0 ? null : $"'{wanted}' is generated only if '{name}' is tagged. Mark it [Differentiable], and its type partial",
            var method when Placement.NamesFirstOrderRule(method.Tag()!) => $"'{name}' has a written rule, so it gets no '{wanted}'. Differentiate it on a tape, as Ad.Gradient does, or remove the rule",
            var method when kind == Prefixes.Gradient && !method.ReturnType.IsDouble() => $"'{name}' does not return a double, so it has no gradient. Use '{Prefixes.Adjoint}{name}', or Ad.Jacobian",
            _ => $"'{wanted}' was not generated. Fix the errors in '{name}' first",
        };
    }

    private static string? WhyNoOverload(InvocationExpressionSyntax call, IMethodSymbol[] candidates, SemanticModel model)
    {
        int[] taped = [.. Enumerable.Range(0, call.ArgumentList.Arguments.Count).Where(i => model.GetTypeInfo(call.ArgumentList.Arguments[i].Expression).Type.IsTaped())];
        bool TakesPlain(IMethodSymbol method, int i) => i < method.Parameters.Length && (method.Parameters[i].Type.IsDouble() || method.Parameters[i].Type.ElementType().IsDouble());
        if (Array.Exists(candidates, method => method.Tag() is not null || method.IsGenerated() || method.ContainingAssembly.Name == "AdCore")
            || Array.Find(candidates, method => Array.Exists(taped, i => TakesPlain(method, i))) is not { } plain)
        {
            return null;
        }
        string remedy = plain.DeclaringSyntaxReferences.IsEmpty ? "Call it from a method of your own that is marked [Differentiable]" : "Mark it [Differentiable], and its type partial";
        return $"'{plain.Name}' takes plain numbers, and is given a value of the tape. {remedy}. Pass .Value only if no derivative should go through it";
    }
}
