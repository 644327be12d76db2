using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Sums up the effects of code and of all the source that it can call.</summary>
internal sealed class EffectAnalysis(Bodies bodies)
{
    private readonly Dictionary<IMethodSymbol, EffectScan> scans = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<IMethodSymbol, Effects> totals = new(SymbolEqualityComparer.Default);

    /// <summary>Those of an operation, with its operands.</summary>
    public Effects Of(IOperation operation) => Total(new EffectScan(bodies).Add(operation));

    /// <summary>Those of one node, without its operands.</summary>
    public Effects OfNode(IOperation operation) => Total(new EffectScan(bodies).AddNode(operation));

    /// <summary>Those of a call, without its operands.</summary>
    public Effects OfCall(
        IMethodSymbol method, ITypeSymbol? receiver, IEnumerable<IArgumentOperation>? arguments = null)
    {
        EffectScan scan = new EffectScan(bodies).AddCall(method, receiver, arguments);
        // A listed method runs the delegates and queries that it is given.
        foreach (IArgumentOperation argument in arguments ?? [])
        {
            if (argument.Value.Type?.TypeKind is TypeKind.Delegate or TypeKind.Interface)
                scan.Add(argument.Value);
        }
        return Total(scan);
    }

    /// <summary>The scan of a method and of each that it can reach.</summary>
    public IEnumerable<EffectScan> Reachable(IEnumerable<IMethodSymbol> starts, Func<IMethodSymbol, bool>? skips = null)
    {
        var pending = new Stack<IMethodSymbol>(starts);
        var seen = new HashSet<IMethodSymbol>(SymbolEqualityComparer.Default);
        while (pending.Count > 0)
        {
            IMethodSymbol method = pending.Pop().Definition();
            if (!seen.Add(method) || skips?.Invoke(method) == true)
                continue;
            EffectScan scan = scans.GetOrAdd(method, () => new EffectScan(bodies).AddMethod(method));
            scan.Callees.ForEach(pending.Push);
            yield return scan;
        }
    }

    private Effects Total(EffectScan scan) =>
        scan.Callees.Aggregate(scan.Effects, (sum, callee) => sum | Total(callee.Definition()));

    // Only a whole answer is kept, so a cycle of calls cannot leave half of one behind.
    private Effects Total(IMethodSymbol method) => totals.GetOrAdd(method, () =>
    {
        Effects known = Effects.None;
        Effects own = Reachable([method], skips: IsKnown).Aggregate(Effects.None, (sum, scan) => sum | scan.Effects);
        return own | known;

        bool IsKnown(IMethodSymbol callee)
        {
            bool isKnown = totals.TryGetValue(callee, out Effects total);
            known |= total;
            return isKnown;
        }
    });
}
