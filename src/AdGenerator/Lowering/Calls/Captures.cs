using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>A variable that a local function takes from the method around it.</summary>
/// <param name="Symbol">The variable.</param>
/// <param name="Use">One mention of it.</param>
/// <param name="IsAssigned">Whether the function may assign to it.</param>
internal sealed record Capture(ISymbol Symbol, IOperation Use, bool IsAssigned);

internal static class Captures
{
    public static List<Capture> Of(IMethodSymbol function, Bodies bodies) =>
    [
        .. Uses(function, bodies, [])
            .Where(use => !IsDeclaredIn(use.Variable()!, function))
            .GroupBy(use => use.Variable()!, SymbolEqualityComparer.Default)
            .Select(uses => new Capture(uses.Key!, uses.First(), uses.Any(use => Mutation.UseOf(use) != Use.Read))),
    ];

    private static bool IsDeclaredIn(ISymbol variable, IMethodSymbol function) =>
        function.Declaration()!.Span.Contains(variable.Where().SourceSpan);

    private static List<IOperation> Uses(IMethodSymbol function, Bodies bodies, HashSet<IOperation> seen)
    {
        if (function.MethodKind != MethodKind.LocalFunction || bodies.Of(function) is not { } body || !seen.Add(body))
            return [];
        return [.. body.Evaluated().SelectMany(UsesOf).Where(use => !IsDeclaredIn(use.Variable()!, function))];

        IEnumerable<IOperation> UsesOf(IOperation part) => part switch
        {
            ILocalReferenceOperation { Local.IsConst: false } => [part],
            IParameterReferenceOperation { Parameter: var parameter } when !parameter.IsOfPrimaryConstructor() =>
                [part],
            IInvocationOperation call => Uses(call.TargetMethod, bodies, seen),
            IMethodReferenceOperation reference => Uses(reference.Method, bodies, seen),
            _ => [],
        };
    }
}
