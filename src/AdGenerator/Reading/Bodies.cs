using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>The bodies of the methods whose source is in this compilation.</summary>
internal sealed class Bodies(SemanticModel start, CancellationToken cancellation)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> models = new() { [start.SyntaxTree] = start };
    private readonly HashSet<IOperation> read = [];

    public Compilation Compilation => start.Compilation;

    /// <summary>For every stage to poll, wherever its work grows with the source.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>The files that have been bound so far. An edit to one of them can change what is generated.</summary>
    public IEnumerable<SyntaxTree> FilesRead => models.Keys;

    /// <summary>The bodies that have been handed out so far.</summary>
    public IEnumerable<IOperation> BodiesRead => read;

    /// <summary>Null if the method has no source here, or no body.</summary>
    public IOperation? Of(IMethodSymbol method)
    {
        cancellation.ThrowIfCancellationRequested();
        IMethodSymbol definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        SyntaxNode? node = definition.Declaration();
        if (node is null or TypeDeclarationSyntax or ParameterSyntax
            || !Compilation.ContainsSyntaxTree(node.SyntaxTree))
            return null;
        bool hasNoBody = node is AccessorDeclarationSyntax { Body: null, ExpressionBody: null }
            or MethodDeclarationSyntax { Body: null, ExpressionBody: null };
        if (hasNoBody || definition.IsImplicitlyDeclared)
            return null;
        IOperation? body = ModelFor(node.SyntaxTree).GetOperation(node, cancellation);
        if (body is not null)
            read.Add(body);
        return body;
    }

    [SuppressMessage("MicrosoftCodeAnalysisCorrectness", "RS1030", Justification = "A helper may be in any file, and each model is made once.")]
    public SemanticModel ModelFor(SyntaxTree tree) =>
        models.TryGetValue(tree, out SemanticModel? model) ? model : models[tree] = Compilation.GetSemanticModel(tree);
}
