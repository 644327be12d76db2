using System.Collections.Immutable;
using System.Composition;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdCodeFixes;

/// <summary>Writes the skeleton of a missing rule below its tagged method. The skeleton throws, so it cannot pass for a derivative.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class WriteRuleFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = [Mistake.RuleMissing.Id()];

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        SyntaxNode? root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (root?.FindNode(context.Span).FirstAncestorOrSelf<AttributeSyntax>() is not { Parent.Parent: MethodDeclarationSyntax tagged } attribute)
            return;
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (ExpectedDeclaration.Of(diagnostic) is not { } rule)
                continue;
            context.RegisterCodeFix(
                CodeAction.Create(
                    $"Write the skeleton of '{rule.Identifier}'",
                    _ => Task.FromResult(context.Document.WithSyntaxRoot(root.ReplaceNode(tagged, [NameRule(tagged, attribute, diagnostic), Below(tagged, rule)]))),
                    nameof(WriteRuleFix)),
                diagnostic);
        }
    }

    private static MethodDeclarationSyntax NameRule(MethodDeclarationSyntax tagged, AttributeSyntax attribute, Diagnostic diagnostic)
    {
        // The skeleton goes into this type, so a name that pointed into another must follow it.
        return attribute.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true) is InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: MemberAccessExpressionSyntax name }] }
            ? tagged.ReplaceNode(name, name.Name)
            : tagged;
    }

    private static MethodDeclarationSyntax Below(MethodDeclarationSyntax tagged, MethodDeclarationSyntax rule)
    {
        SyntaxTrivia newLine = tagged.GetTrailingTrivia() is [.., var last] && last.IsKind(SyntaxKind.EndOfLineTrivia) ? last : SyntaxFactory.LineFeed;
        IEnumerable<SyntaxTrivia> indent = tagged.GetLeadingTrivia().Reverse().Take(1).Where(trivia => trivia.IsKind(SyntaxKind.WhitespaceTrivia));
        return rule.WithLeadingTrivia(indent.Prepend(newLine)).WithTrailingTrivia(newLine);
    }
}
