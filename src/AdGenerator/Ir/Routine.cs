namespace AdGenerator.Ir;

/// <summary>What a routine is a member of.</summary>
internal enum Host
{
    /// <summary>The runtime's class of small operations.</summary>
    Op,

    /// <summary>Its first argument.</summary>
    Instance,

    /// <summary>The type of its first argument, which is a number.</summary>
    Number,

    /// <summary>The type of its result.</summary>
    Result,

    /// <summary>The routine's <see cref="Routine.Owner"/>.</summary>
    Owner,
}

internal enum Form
{
    Method,

    /// <summary>A method whose type argument is the number type.</summary>
    OnNumber,
    Property,
    Indexer,
    Constructor,
}

/// <summary>A member of the runtime that generated code calls. Routines differ by identity.</summary>
internal sealed class Routine(Host host, string name, IrType result, Purity purity = Purity.Pure)
{
    public Host Host { get; } = host;

    public string Name { get; } = name;

    public Purity Purity { get; } = purity;

    public Form Form { get; init; }

    public IrType? Owner { get; init; }

    public Hazards Hazards { get; init; }

    /// <summary>Whether it is a function of numbers that can take several rounds of a loop at once.</summary>
    public bool WorksInLanes { get; init; }

    /// <summary>The names to write before the last arguments, where their meaning would be unclear.</summary>
    public string[] Labels { get; init; } = [];

    public Intrinsic Of(params Expr[] arguments) => new(this, [.. arguments], result);

    public Do Run(params Expr[] arguments) => new(Of(arguments));

    /// <summary>The arguments, if the expression is a call of this routine.</summary>
    public IReadOnlyList<Expr>? In(Expr? expression) =>
        expression is Intrinsic call && call.Routine == this ? call.Arguments : null;

    public bool IsCalledBy(Expr? expression) => In(expression) is not null;

    public override string ToString() => Name;
}
