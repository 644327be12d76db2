using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>What cannot be differentiated, and where.</summary>
internal sealed class RefusalException(SyntaxNode at, string message) : Exception(message)
{
    public Location Location { get; } = at.GetLocation();
}

/// <summary>What is known to be active in a method when it is reached through one chain of calls. It grows from pass to pass.</summary>
internal sealed class CallPath
{
    private readonly Dictionary<(SyntaxNode, string), CallPath> calls = [];

    public HashSet<ISymbol> Active { get; } = new(SymbolEqualityComparer.Default);

    public bool IsResultActive { get; set; }

    public CallPath Through(SyntaxNode site, IMethodSymbol callee) =>
        calls.TryGetValue((site, callee.Name), out CallPath? path) ? path : calls[(site, callee.Name)] = new CallPath();
}

/// <summary>An operation together with the frame that gives its names a meaning.</summary>
internal sealed record Origin(IOperation Operation, Frame Frame);

/// <summary>One method while it is being inlined.</summary>
internal sealed class Frame(IMethodSymbol method, CallPath path, Frame? caller)
{
    public IMethodSymbol Method { get; } = method;

    public CallPath Path { get; } = path;

    public Frame? Caller { get; } = caller;

    public Value? This { get; set; }

    public Origin? ThisOrigin { get; set; }

    public Dictionary<ISymbol, Value> Values { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>For each reference, what it refers to.</summary>
    public Dictionary<ISymbol, Origin> Origins { get; } = new(SymbolEqualityComparer.Default);

    public Dictionary<ILabelSymbol, Variable> Labels { get; } = new(SymbolEqualityComparer.Default);

    public Variable? Returned { get; set; }

    public Value? Result { get; set; }

    public IEnumerable<Frame> Chain => Caller is null ? [this] : Caller.Chain.Prepend(this);

    /// <summary>The frame that declares a local or parameter. For what a local function captures, that is a caller.</summary>
    public Frame? OwnerOf(ISymbol symbol) =>
        Chain.FirstOrDefault(frame => frame.Values.ContainsKey(symbol) || SymbolEqualityComparer.Default.Equals(frame.Method, symbol.ContainingSymbol?.OriginalDefinition));
}

/// <summary>What outlasts a pass of lowering. When a pass learns something that an earlier part of it needed, it is run again.</summary>
internal sealed class Knowledge
{
    public CallPath Root { get; } = new();

    /// <summary>The recursive methods, which become procedures instead of being inlined.</summary>
    public Dictionary<IMethodSymbol, CallPath> Recursive { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Whether the body assigns to a field or property of an object, or a static one.</summary>
    public bool ChangesMembers { get; set; }

    /// <summary>Whether it may change anything without derivatives that an object holds, such as an element of a plain array.</summary>
    public bool WritesHeap { get; set; }

    public bool HasGrown { get; set; }
}
