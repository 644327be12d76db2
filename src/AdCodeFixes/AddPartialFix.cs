using System.Collections.Immutable;
using System.Composition;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdCodeFixes;

/// <summary>Makes a type that holds a tagged method partial.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class AddPartialFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = [Mistake.TypeNotPartial.Id()];

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        SyntaxNode? root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (root?.FindNode(context.Span) is not TypeDeclarationSyntax type)
            return;
        SyntaxToken partial = SyntaxFactory.Token(type.Keyword.LeadingTrivia, SyntaxKind.PartialKeyword, [SyntaxFactory.Space]);
        TypeDeclarationSyntax changed = type.WithKeyword(type.Keyword.WithLeadingTrivia()).AddModifiers(partial);
        context.RegisterCodeFix(
            CodeAction.Create($"Make '{type.Identifier}' partial", _ => Task.FromResult(context.Document.WithSyntaxRoot(root.ReplaceNode(type, changed))), nameof(AddPartialFix)),
            context.Diagnostics);
    }
}
