using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>What has been learnt of a local or parameter.</summary>
[Flags]
internal enum Traits
{
    None = 0,
    Active = 1,

    /// <summary>It is active and something keeps a reference to it, so it lives in cells.</summary>
    InCells = 2,

    /// <summary>A lambda reads it.</summary>
    Captured = 4,

    /// <summary>It can be written without being named.</summary>
    Volatile = 8,

    /// <summary>It is a <c>ref</c> that is later made to refer to something else.</summary>
    Repointed = 16,
}

/// <summary>What is known of a method when it is reached through one chain of calls.</summary>
internal sealed class CallPath
{
    private readonly Dictionary<(SyntaxNode, IMethodSymbol), CallPath> calls = [];
    private readonly Dictionary<ISymbol, Traits> traits = new(SymbolEqualityComparer.Default);

    public bool IsResultActive { get; set; }

    /// <summary>For a procedure, the places among its inputs of the arrays that it assigns to.</summary>
    public HashSet<int> AssignedInputs { get; } = [];

    /// <summary>The same for those that it brings up to date.</summary>
    public HashSet<int> RefreshedInputs { get; } = [];

    public bool Has(ISymbol symbol, Traits trait) =>
        traits.TryGetValue(symbol, out Traits known) && (known & trait) == trait;

    /// <summary>False if that was known.</summary>
    public bool Add(ISymbol symbol, Traits trait)
    {
        traits.TryGetValue(symbol, out Traits known);
        traits[symbol] = known | trait;
        return (known & trait) != trait;
    }

    public CallPath Through(SyntaxNode site, IMethodSymbol callee) =>
        calls.GetOrAdd((site, callee.Definition()), () => new CallPath());
}

/// <summary>
/// What outlasts a pass of lowering. It only grows; when a pass learns something that an earlier part of it needed, it
/// is run again.
/// </summary>
internal sealed class Facts
{
    public CallPath Root { get; } = new();

    public HashSet<IMethodSymbol> Recursive { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The helpers that would take too much room if they were inlined at each call.</summary>
    public HashSet<IMethodSymbol> Large { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>For each method that becomes a procedure, one path for each choice of active arguments.</summary>
    public Dictionary<(IMethodSymbol Method, string ActiveArguments), CallPath> Procedures { get; } = [];

    /// <summary>The classes that are taken apart, and of which some value may be null.</summary>
    public HashSet<ITypeSymbol> NullableRecords { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>
    /// Whether it may change anything without derivatives that an object holds, such as an element of a plain array.
    /// </summary>
    public bool WritesMemory { get; set; }

    /// <summary>Whether a plain array that stands among active ones may change meanwhile.</summary>
    public bool RefreshesLoans { get; set; }

    public bool HasGrown { get; set; }

    public void Learnt(bool isNew) => HasGrown |= isNew;
}
