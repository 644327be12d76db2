using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Model;

/// <summary>Hands out names that clash with none in use.</summary>
internal sealed class Identifiers(IEnumerable<string> taken)
{
    /// <summary>
    /// The types that generated code names without qualification where it can, with their namespaces.
    /// </summary>
    public static readonly (string Namespace, string Name)[] ShortTypeNames =
    [
        ("AdGen", "AdScalar"), ("AdGen", "AdVector"), ("AdGen", "AdMatrix"), ("AdGen", "ScalarOrVector"),
        ("AdGen", "InPlace"), ("AdGen.Forward", "Dual"),
        ("AdGen.CompilerServices", "TaggedCall"), ("AdGen.CompilerServices", "RuleBlock"),
        ("AdGen.CompilerServices", "RuleCall"),
        ("AdGen.CompilerServices", "RuleSet"), ("AdGen.CompilerServices", "Port"),
        ("AdGen.CompilerServices", "ForwardCall"), ("AdGen.CompilerServices", "FirstOrder"),
        ("AdGen.CompilerServices", "Op"), ("AdGen.CompilerServices", "Cells"), ("AdGen.CompilerServices", "Workspace"),
        ("AdGen.CompilerServices", "RuleSite"), ("AdGen.CompilerServices", "NumberPorts"),
        ("AdGen.CompilerServices", "SavedRun"), ("AdGen.CompilerServices", "AdjointView"),
        ("AdGen.CompilerServices", "IChainRule"), ("AdGen.CompilerServices", "QuickChain"),
        ("AdGen.CompilerServices", "GuardedChain"),
        ("AdGen.CompilerServices", "SavedValues"), ("AdGen.CompilerServices", "Wide"),
        ("AdGen.CompilerServices", "WideDual"), ("AdGen.CompilerServices", "LaneGroup"),
        ("AdGen.CompilerServices", "Strip"),
        ("AdGen.CompilerServices", "PlainStrip"), ("AdGen.CompilerServices", "LoopSum"),
        ("AdGen.CompilerServices", "SumPart"), ("AdGen.CompilerServices", "SumRound"),
        ("System", "Span"), ("System", "ReadOnlySpan"), ("System.Numerics", "IFloatingPointIeee754"),
        ("System.CodeDom.Compiler", "GeneratedCode"), ("System.Runtime.CompilerServices", "OverloadResolutionPriority"),
        ("System.Runtime.CompilerServices", "MethodImpl"), ("System.Runtime.CompilerServices", "MethodImplOptions"),
    ];

    private readonly HashSet<string> used = [.. taken];
    private readonly Dictionary<string, int> lastNumbers = [];

    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    public bool IsTaken(string name) => used.Contains(name);

    /// <summary>The wanted name, or else that with the first free number after it.</summary>
    public string New(string wanted)
    {
        string name = wanted;
        while (!used.Add(name))
            name = wanted + (lastNumbers[wanted] = lastNumbers.TryGetValue(wanted, out int last) ? last + 1 : 2);
        return Escape(name);
    }
}
