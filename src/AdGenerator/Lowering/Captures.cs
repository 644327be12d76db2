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
        [.. Uses(function, bodies, []).GroupBy(use => Effects.VariableIn(use)!, SymbolEqualityComparer.Default).Select(uses => new Capture(uses.Key!, uses.First(), uses.Any(IsAssigned)))];

    private static bool IsAssigned(IOperation use) => Effects.IsChanged(use) || (use.Parent is IMemberReferenceOperation member && Effects.VariableIn(member) is not null && IsAssigned(member));

    private static List<IOperation> Uses(IMethodSymbol function, Bodies bodies, HashSet<IOperation> seen) =>
        function.MethodKind != MethodKind.LocalFunction || bodies.Of(function) is not { } body || !seen.Add(body) ? [] :
        [
            .. body.Descendants().SelectMany(part => part switch
            {
                ILocalReferenceOperation { Local.IsConst: false } or IParameterReferenceOperation { Parameter.ContainingSymbol: not IMethodSymbol { MethodKind: MethodKind.Constructor } } => [part],
                IInvocationOperation call => Uses(call.TargetMethod, bodies, seen),
                IMethodReferenceOperation reference => Uses(reference.Method, bodies, seen),
                _ => [],
            }).Where(use => !body.Syntax.Span.Contains(Effects.VariableIn(use)!.Locations[0].SourceSpan)),
        ];
}
