using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Caching;

/// <summary>
/// Lists the files whose very text can matter to a tagged method: those whose code was read for it, and those that
/// declare what that code uses, since a stage may look at a symbol's syntax or its line. Of any other file only the
/// declarations matter.
/// </summary>
internal sealed class ReachedFiles
{
    private readonly HashSet<SyntaxTree> files = [];
    private readonly HashSet<ISymbol> seen = new(SymbolEqualityComparer.Default);
    private readonly Stack<ISymbol> waiting = [];

    public static SyntaxTree[] Of(IMethodSymbol method, Bodies bodies)
    {
        var reached = new ReachedFiles();
        reached.files.UnionWith(bodies.FilesRead);
        reached.Add(method);
        foreach (IOperation operation in bodies.BodiesRead.SelectMany(body => body.Descendants()))
        {
            bodies.Cancellation.ThrowIfCancellationRequested();
            reached.Add(operation.Type);
            reached.Add(MemberUsedBy(operation));
        }
        while (reached.waiting.Count > 0)
            reached.Visit(reached.waiting.Pop());
        return [.. reached.files];
    }

    private static ISymbol? MemberUsedBy(IOperation operation) => operation switch
    {
        IMemberReferenceOperation reference => reference.Member,
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        ICompoundAssignmentOperation compound => compound.OperatorMethod,
        IIncrementOrDecrementOperation step => step.OperatorMethod,
        IConversionOperation conversion => conversion.OperatorMethod,
        _ => null,
    };

    /// <summary>
    /// Bodies decide some of a type's fields: captured constructor parameters, and those behind <c>field</c>.
    /// </summary>
    private static IEnumerable<ISymbol?> PartsOf(ISymbol symbol) => symbol switch
    {
        IMethodSymbol method =>
            [method.PartialImplementationPart, method.ReturnType, .. method.Parameters.Select(one => one.Type)],
        IPropertySymbol property => [property.PartialImplementationPart],
        INamedTypeSymbol { DeclaringSyntaxReferences.IsEmpty: false } type => [type.BaseType, .. FieldTypes(type)],
        _ => [],
    };

    private static IEnumerable<ITypeSymbol> FieldTypes(INamedTypeSymbol type) =>
        type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).Select(field => field.Type);

    private void Add(ISymbol? symbol)
    {
        if (symbol is ITypeSymbol type and (IArrayTypeSymbol or INamedTypeSymbol { IsGenericType: true }))
        {
            foreach (ITypeSymbol part in type.Parts())
                AddDefinition(part);
        }
        else if (symbol is not null)
        {
            AddDefinition(symbol);
        }
    }

    private void AddDefinition(ISymbol symbol)
    {
        if (seen.Add(symbol.OriginalDefinition))
            waiting.Push(symbol.OriginalDefinition);
    }

    private void Visit(ISymbol symbol)
    {
        foreach (SyntaxReference declaration in symbol.DeclaringSyntaxReferences)
            files.Add(declaration.SyntaxTree);
        foreach (ISymbol? part in PartsOf(symbol))
            Add(part);
    }
}
