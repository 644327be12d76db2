using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>The bodies of the methods whose source is in this compilation.</summary>
internal sealed class Bodies(SemanticModel start, CancellationToken cancellation)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> models = new() { [start.SyntaxTree] = start };

    public Compilation Compilation => start.Compilation;

    /// <summary>Null if the method has no source here, or no body.</summary>
    public IOperation? Of(IMethodSymbol method)
    {
        cancellation.ThrowIfCancellationRequested();
        IMethodSymbol definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        SyntaxNode? node = definition.Declaration();
        if (node is null or TypeDeclarationSyntax or ParameterSyntax || !Compilation.ContainsSyntaxTree(node.SyntaxTree))
            return null;
        return node is AccessorDeclarationSyntax { Body: null, ExpressionBody: null } or MethodDeclarationSyntax { Body: null, ExpressionBody: null } || definition.IsImplicitlyDeclared
            ? null
            : ModelFor(node.SyntaxTree).GetOperation(node, cancellation);
    }

    [SuppressMessage("MicrosoftCodeAnalysisCorrectness", "RS1030", Justification = "A helper may be in any file, and each model is made once.")]
    public SemanticModel ModelFor(SyntaxTree tree) =>
        models.TryGetValue(tree, out SemanticModel? model) ? model : models[tree] = Compilation.GetSemanticModel(tree);
}
