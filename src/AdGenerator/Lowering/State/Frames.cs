using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>An operation together with the frame that gives its names a meaning.</summary>
internal sealed record Origin(IOperation Operation, Frame Frame);

/// <summary>One method while it is being lowered.</summary>
internal sealed class Frame(IMethodSymbol method, CallPath path, Frame? caller)
{
    public IMethodSymbol Method { get; } = method;

    public CallPath Path { get; } = path;

    public Frame? Caller { get; } = caller;

    public Value? This { get; set; }

    public Origin? ThisOrigin { get; set; }

    public Dictionary<ISymbol, Value> Values { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>For each reference that always refers to one location, that location.</summary>
    public Dictionary<ISymbol, Origin> Origins { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The flags of the regions that break and continue leave.</summary>
    public Dictionary<ILabelSymbol, Variable> Labels { get; } = new(SymbolEqualityComparer.Default);

    public Variable Returned { get; } = new("returned", IrType.Bool);

    public Value? Result { get; set; }

    /// <summary>It and its callers.</summary>
    public IEnumerable<Frame> Chain
    {
        get
        {
            for (Frame? frame = this; frame is not null; frame = frame.Caller)
                yield return frame;
        }
    }

    /// <summary>
    /// The frame that declares a local or parameter. For what a local function captures, that is a caller.
    /// </summary>
    public Frame? OwnerOf(ISymbol symbol) => Chain.FirstOrDefault(frame => frame.Declares(symbol));

    private bool Declares(ISymbol symbol) => Values.ContainsKey(symbol) || symbol.ContainingSymbol switch
    {
        IMethodSymbol owner => Method.SameAs(owner.Definition()),
        IFieldSymbol initialized =>
            Method.MethodKind == MethodKind.Constructor && Method.ContainingType.SameAs(initialized.ContainingType),
        _ => symbol.SameAs(Method.ExtensionParameter()),
    };
}

/// <summary>The method that is being lowered at the moment, and the values that its operations leave unnamed.</summary>
internal sealed class Frames(Frame root)
{
    public Frame Root { get; } = root;

    public Frame Current { get; private set; } = root;

    /// <summary>The objects that initializers are filling.</summary>
    public Stack<Value> Initialized { get; } = [];

    /// <summary>The receivers of the conditional accesses, which are known not to be null.</summary>
    public Stack<Value> Accessed { get; } = [];

    public static T With<T>(Stack<Value> stack, Value value, Func<T> lower)
    {
        stack.Push(value);
        try
        {
            return lower();
        }
        finally
        {
            stack.Pop();
        }
    }

    public T In<T>(Frame other, Func<T> lower)
    {
        Frame outer = Current;
        Current = other;
        try
        {
            return lower();
        }
        finally
        {
            Current = outer;
        }
    }
}
