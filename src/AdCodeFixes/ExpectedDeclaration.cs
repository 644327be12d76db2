using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Simplification;

namespace AdCodeFixes;

/// <summary>The rule that an analyzer expected, as syntax whose type names the editor will shorten.</summary>
internal static class ExpectedDeclaration
{
    public static MethodDeclarationSyntax? Of(Diagnostic diagnostic)
    {
        if (!diagnostic.Properties.TryGetValue(Mistakes.ExpectedRule, out string? head) || head is null
            || SyntaxFactory.ParseMemberDeclaration($"private {head} => throw new global::System.NotImplementedException();") is not MethodDeclarationSyntax rule)
        {
            return null;
        }
        return rule.ReplaceNodes(rule.DescendantNodes().OfType<QualifiedNameSyntax>(), (_, name) => name.WithAdditionalAnnotations(Simplifier.Annotation));
    }
}
