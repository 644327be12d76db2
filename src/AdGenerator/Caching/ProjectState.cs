using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Caching;

/// <summary>
/// Enough of a compilation to tell later whether another declares the same things. It keeps no compilation alive.
/// </summary>
internal sealed class ProjectState(Compilation compilation)
{
    private readonly string? assemblyName = compilation.AssemblyName;

    // In an editor these can lead to other compilations.
    private readonly WeakReference options = new(compilation.Options);
    private readonly WeakReference[] references =
        [.. compilation.ExternalReferences.Select(reference => new WeakReference(reference))];

    public ImmutableArray<SyntaxTree> Trees { get; } = [.. compilation.SyntaxTrees];

    /// <summary>
    /// Whether every name binds as it did: the files may differ only in comments, layout, bodies and initializers.
    /// </summary>
    public bool DeclaresTheSameAs(ProjectState earlier, CancellationToken cancellation)
    {
        if (!HasSettingsOf(earlier) || Trees.Length != earlier.Trees.Length)
            return false;
        for (int i = 0; i < Trees.Length; i++)
        {
            if (Trees[i] != earlier.Trees[i] && !DeclareTheSame(earlier.Trees[i], Trees[i], cancellation))
                return false;
        }
        return true;
    }

    private static bool DeclareTheSame(SyntaxTree before, SyntaxTree after, CancellationToken cancellation)
    {
        if (before.FilePath != after.FilePath || !before.Options.Equals(after.Options))
            return false;
        var first = (CompilationUnitSyntax)before.GetRoot(cancellation);
        var second = (CompilationUnitSyntax)after.GetRoot(cancellation);
        if (first.IsEquivalentTo(second, topLevel: true))
            return true;
        return HasStatements(first) && HasStatements(second) && DifferOnlyInStatements(first, second);
    }

    private static bool HasStatements(CompilationUnitSyntax file) =>
        file.Members.FirstOrDefault() is GlobalStatementSyntax;

    /// <summary>
    /// Top-level statements are a body too, except that the names which they declare are in scope everywhere.
    /// </summary>
    private static bool DifferOnlyInStatements(CompilationUnitSyntax first, CompilationUnitSyntax second)
    {
        // A #nullable among the statements reaches the declarations after them.
        if (first.ContainsDirectives || second.ContainsDirectives)
            return false;
        SyntaxNode[] before = [.. first.ChildNodes().Where(node => node is not GlobalStatementSyntax)];
        SyntaxNode[] after = [.. second.ChildNodes().Where(node => node is not GlobalStatementSyntax)];
        return before.Length == after.Length
            && before.Zip(after, (one, other) => one.IsEquivalentTo(other, topLevel: true)).All(isSame => isSame)
            && TopLevelNames(first).SequenceEqual(TopLevelNames(second));
    }

    private static IEnumerable<string> TopLevelNames(CompilationUnitSyntax file) =>
        file.Members.OfType<GlobalStatementSyntax>()
            .SelectMany(statement => statement.DescendantNodes(node => node is not BlockSyntax))
            .Select(DeclaredName)
            .OfType<string>();

    private static string? DeclaredName(SyntaxNode node) => node switch
    {
        VariableDeclaratorSyntax variable => variable.Identifier.ValueText,
        SingleVariableDesignationSyntax variable => variable.Identifier.ValueText,
        LocalFunctionStatementSyntax function => function.Identifier.ValueText,
        _ => null,
    };

    private bool HasSettingsOf(ProjectState earlier) =>
        assemblyName == earlier.assemblyName
        && AreAliveAndEqual(options, earlier.options)
        && references.Length == earlier.references.Length
        && references.Zip(earlier.references, AreAliveAndEqual).All(isSame => isSame);

    private static bool AreAliveAndEqual(WeakReference first, WeakReference second) =>
        first.Target?.Equals(second.Target) == true;
}
