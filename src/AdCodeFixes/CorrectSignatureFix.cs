using System.Collections.Immutable;
using System.Composition;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdCodeFixes;

/// <summary>Gives a rule the signature that it should have. It changes only the part at fault, and keeps the body and the names that it uses.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class CorrectSignatureFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
    [
        Mistake.ParameterCount.Id(), Mistake.ParameterType.Id(), Mistake.ParameterOrder.Id(),
        Mistake.ParameterRefKind.Id(), Mistake.ReturnType.Id(), Mistake.RuleNotStatic.Id(),
    ];

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        SyntaxNode? root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        if (root?.FindNode(context.Span) is not { } faulty || faulty.FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } rule)
            return;
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (ExpectedDeclaration.Of(diagnostic) is { } expected && Correct(rule, expected, faulty.FirstAncestorOrSelf<ParameterSyntax>(), diagnostic.Id) is { } corrected)
            {
                context.RegisterCodeFix(
                    CodeAction.Create(
                        $"Correct the signature of '{rule.Identifier}'",
                        _ => Task.FromResult(context.Document.WithSyntaxRoot(root.ReplaceNode(rule, corrected))),
                        nameof(CorrectSignatureFix)),
                    diagnostic);
            }
        }
    }

    private static MethodDeclarationSyntax? Correct(MethodDeclarationSyntax rule, MethodDeclarationSyntax expected, ParameterSyntax? parameter, string id)
    {
        if (id == Mistake.RuleNotStatic.Id())
            return MakeStatic(rule);
        if (id == Mistake.ReturnType.Id())
            return rule.WithReturnType(expected.ReturnType.WithTriviaFrom(rule.ReturnType));
        if (id == Mistake.ParameterCount.Id())
            return rule.WithParameterList(expected.ParameterList.WithTriviaFrom(rule.ParameterList));
        // Renaming the elements of a returned tuple would hide that its values are swapped.
        if (parameter is null)
            return null;
        if (id == Mistake.ParameterOrder.Id())
            return rule.WithParameterList(Reorder(rule.ParameterList, expected.ParameterList));
        ParameterSyntax right = expected.ParameterList.Parameters[rule.ParameterList.Parameters.IndexOf(parameter)];
        return rule.ReplaceNode(parameter, right.WithIdentifier(parameter.Identifier).WithTriviaFrom(parameter));
    }

    private static MethodDeclarationSyntax MakeStatic(MethodDeclarationSyntax rule)
    {
        SyntaxToken modifier = SyntaxFactory.Token(rule.ReturnType.GetLeadingTrivia(), SyntaxKind.StaticKeyword, [SyntaxFactory.Space]);
        return rule.WithReturnType(rule.ReturnType.WithoutLeadingTrivia()).AddModifiers(modifier);
    }

    /// <summary>Moves each parameter to where its name belongs. If the names do not settle that, the expected list replaces them all.</summary>
    private static ParameterListSyntax Reorder(ParameterListSyntax actual, ParameterListSyntax expected)
    {
        ParameterSyntax?[] byName = [.. expected.Parameters.Select(wanted => actual.Parameters.FirstOrDefault(parameter => parameter.Identifier.ValueText == wanted.Identifier.ValueText))];
        ParameterSyntax[] moved = [.. byName.Select((parameter, i) => parameter ?? actual.Parameters[i])];
        return moved.Distinct().Count() == moved.Length && !moved.SequenceEqual(actual.Parameters)
            ? actual.ReplaceNodes(actual.Parameters, (original, _) => moved[actual.Parameters.IndexOf(original)].WithTriviaFrom(original))
            : expected.WithTriviaFrom(actual);
    }
}
