using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Caching;

/// <summary>Finds the methods that may be tagged, by syntax alone.</summary>
internal sealed class TagFinder
{
    private const string Suffix = "Attribute";
    private static readonly ConditionalWeakTable<SyntaxTree, Outline> Outlines = new();
    private readonly HashSet<string> names = ["Differentiable" + Suffix];

    public TagFinder(IEnumerable<SyntaxTree> trees, CancellationToken cancellation)
    {
        UsingDirectiveSyntax[] aliases = [.. trees.SelectMany(tree => OutlineOf(tree, cancellation).Aliases)];
        // An alias can stand for another.
        int known;
        do
        {
            known = names.Count;
            names.UnionWith([
                .. aliases.Where(alias => MayBeTag(alias.Name)).Select(alias => alias.Alias!.Name.Identifier.ValueText)
            ]);
        }
        while (names.Count > known);
    }

    public IEnumerable<MethodDeclarationSyntax> CandidatesIn(SyntaxTree tree, CancellationToken cancellation) =>
        OutlineOf(tree, cancellation).MethodsWithAttributes.Where(HasTag);

    private static Outline OutlineOf(SyntaxTree tree, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (Outlines.TryGetValue(tree, out Outline? known))
            return known;
        SyntaxNode[] declarations = [.. tree.GetRoot(cancellation).DescendantNodes(HoldsDeclarations)];
        var outline = new Outline(
            [.. declarations.OfType<UsingDirectiveSyntax>().Where(directive => directive.Alias is not null)],
            [.. declarations.OfType<MethodDeclarationSyntax>().Where(method => method.AttributeLists.Count > 0)]);
        return Outlines.GetValue(tree, _ => outline);
    }

    private static bool HoldsDeclarations(SyntaxNode node) =>
        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax;

    private bool HasTag(MethodDeclarationSyntax method) =>
        method.AttributeLists.SelectMany(list => list.Attributes).Any(attribute => MayBeTag(attribute.Name));

    private bool MayBeTag(NameSyntax? name) =>
        name?.GetLastToken().ValueText is { } last && (names.Contains(last) || names.Contains(last + Suffix));

    private sealed record Outline(UsingDirectiveSyntax[] Aliases, MethodDeclarationSyntax[] MethodsWithAttributes);
}
