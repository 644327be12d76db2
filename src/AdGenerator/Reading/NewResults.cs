using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Reading;

/// <summary>
/// Finds methods that return a new array to which nothing else refers. The tape can keep such a result without copying
/// it.
/// </summary>
internal static class NewResults
{
    public static bool AreCertain(IMethodSymbol method, IOperation? body) =>
        body is not null && !method.IsVirtual && !method.IsOverride
        && method.ReturnType is IArrayTypeSymbol { Rank: 1, ElementType.SpecialType: SpecialType.System_Double }
        && body.Descendants()
            .OfType<IReturnOperation>()
            .Where(exit => !IsInNestedFunction(exit))
            .All(exit => exit.ReturnedValue switch
        {
            ILocalReferenceOperation reference => IsUnshared(reference.Local, body),
            var value => value is IArrayCreationOperation,
        });

    private static bool IsUnshared(ILocalSymbol local, IOperation body) =>
        body.Descendants()
            .OfType<IVariableDeclaratorOperation>()
            .Any(declarator =>
                IsSame(declarator.Symbol, local) && declarator.Initializer?.Value is IArrayCreationOperation)
        && body.Descendants()
            .OfType<ILocalReferenceOperation>()
            .Where(use => IsSame(use.Local, local))
            .All(use => !IsInNestedFunction(use)
            && use.Parent is IReturnOperation or IArrayElementReferenceOperation
                or IPropertyReferenceOperation { Property.Name: "Length", Property.ContainingType.SpecialType: SpecialType.System_Array });

    private static bool IsSame(ISymbol first, ISymbol second) => SymbolEqualityComparer.Default.Equals(first, second);

    private static bool IsInNestedFunction(IOperation operation) =>
        operation.Parent is { } parent
            && (parent is IAnonymousFunctionOperation or ILocalFunctionOperation || IsInNestedFunction(parent));
}
