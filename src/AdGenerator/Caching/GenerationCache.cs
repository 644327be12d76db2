using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Caching;

/// <summary>
/// Keeps the last run's results, and makes again only those that an edit can have changed. The compiler's own caching
/// cannot do this: it repeats every step that binds anything whenever any file changes. The cache holds syntax and
/// text, but no symbols.
/// </summary>
internal sealed class GenerationCache(
    Func<MethodDeclarationSyntax, SemanticModel, CancellationToken, Generation> generate)
{
    // Runs can overlap, so a finished one is only ever replaced whole.
    private volatile Run? last;

    public ImmutableArray<Generation> Update(Compilation compilation, CancellationToken cancellation)
    {
        var project = new ProjectState(compilation);
        Run? earlier = last;
        if (earlier is not null && !project.DeclaresTheSameAs(earlier.Project, cancellation))
            earlier = null;

        TagFinder tags = earlier?.Tags ?? new TagFinder(project.Trees, cancellation);
        HashSet<SyntaxTree> edited = [.. earlier?.Project.Trees.Where((tree, i) => tree != project.Trees[i]) ?? []];
        var byFile = new Generation[project.Trees.Length][];
        for (int i = 0; i < byFile.Length; i++)
        {
            Generation[]? kept = earlier?.ByFile[i];
            bool isCurrent = kept is not null && AreCurrent(kept, edited);
            byFile[i] = isCurrent ? kept! : UpdateFile(compilation, project.Trees[i], tags, kept, edited, cancellation);
        }
        last = new Run(project, tags, byFile);
        return [.. byFile.SelectMany(generations => generations)];
    }

    private static bool AreCurrent(Generation[] generations, HashSet<SyntaxTree> edited)
    {
        foreach (Generation generation in generations)
        {
            if (!IsCurrent(generation, edited))
                return false;
        }
        return true;
    }

    private static bool IsCurrent(Generation generation, HashSet<SyntaxTree> edited) =>
        !edited.Overlaps(generation.ReachedFiles);

    /// <summary>What is kept belongs to the same declarations, and so to the same methods in the same order.</summary>
    [SuppressMessage("MicrosoftCodeAnalysisCorrectness", "RS1030", Justification = "A model is made only for a file that needs work.")]
    private Generation[] UpdateFile(
        Compilation compilation, SyntaxTree tree, TagFinder tags, Generation[]? kept, HashSet<SyntaxTree> edited,
        CancellationToken token)
    {
        SemanticModel? model = null;
        List<Generation> generations = [];
        foreach (MethodDeclarationSyntax method in tags.CandidatesIn(tree, token))
        {
            token.ThrowIfCancellationRequested();
            Generation? earlier = kept?[generations.Count];
            if (earlier is not null && IsCurrent(earlier, edited))
                generations.Add(earlier);
            else
                generations.Add(generate(method, model ??= compilation.GetSemanticModel(tree), token));
        }
        return [.. generations];
    }

    private sealed record Run(ProjectState Project, TagFinder Tags, Generation[][] ByFile);
}
