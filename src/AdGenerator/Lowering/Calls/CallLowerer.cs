using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Decides what becomes of a call: a rule, the callee's body, a function with known slopes, or a plain call.
/// </summary>
internal sealed class CallLowerer(
    Frames frames, Shapes shapes, Bodies bodies, Visibility visibility, OmittedCalls omitted, Lowerers lower)
{
    public Value Invocation(IInvocationOperation call, bool wantActive)
    {
        IMethodSymbol method = call.TargetMethod;
        bool isObjectConstructor =
            method is { MethodKind: MethodKind.Constructor, ContainingType.SpecialType: SpecialType.System_Object };
        if (omitted.IsOmitted(call) || isObjectConstructor)
            return shapes.Nothing;
        if (lower.Queries.Lower(call) is { } query)
            return query;
        return lower.Messages.IsReport(call) ? lower.Messages.Report(call, Lower) : Lower();

        Value Lower() =>
            Call(
                lower.CallSites.Of(
                    call, method, call.Instance, call.Arguments, wantActive && ArrayMethodLowerer.GivesView(method)),
                wantActive);
    }

    /// <summary>
    /// Whether an array that goes to a parameter must be active from its start, as the callee may store active values
    /// in it.
    /// </summary>
    public bool WantsActive(IOperation site, IMethodSymbol method, int ordinal)
    {
        if (ordinal >= method.Parameters.Length || !method.Parameters[ordinal].Type.HoldsArrays())
            return false;
        return UsesRules(method)
            ? lower.Rules.MayWrite(method.Parameters[ordinal]) && lower.Expressions.MentionsActive(site)
            : frames.Current.Path
                .Through(site.Syntax, method)
                .Has(method.Definition().Parameters[ordinal], Traits.Active);
    }

    public Value Call(CallSite site, bool wantActive = false)
    {
        IMethodSymbol method = site.Method;
        if (UsesRules(method))
            return site.HasActive ? lower.Rules.Call(site) : lower.PlainCalls.Call(site);
        if (method.MethodKind == MethodKind.Constructor || bodies.Of(method) is not null)
            return NeedsBody(site, wantActive) ? lower.Inliner.Inline(site, wantActive) : lower.PlainCalls.Call(site);
        return lower.ArrayMethods.Call(site, wantActive) ?? lower.Math.Call(site) ?? lower.PlainCalls.Call(site);
    }

    private bool UsesRules(IMethodSymbol method) =>
        method.Tag() is { } tag && (bodies.Of(method) is null || Placement.NamesFirstOrderRule(tag));

    private bool NeedsBody(CallSite site, bool wantActive)
    {
        if (site.HasActive || site.Method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction)
            return true;
        bool prefersBody = wantActive || !visibility.CanReach(site.Method.Implementation(), site.Receiver?.Value.Type);
        return prefersBody && lower.Inliner.Obstacle(site) is null;
    }
}
