using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>A C# value taken apart into expressions. If those are all locations, it can be assigned to.</summary>
internal abstract record Value(ITypeSymbol Type)
{
    public abstract IEnumerable<Expr> Leaves { get; }

    public abstract Value Map(Func<Expr, Expr> map);
}

/// <summary>A value without derivatives, of any type.</summary>
internal sealed record Plain(ITypeSymbol Type, Expr Expr) : Value(Type)
{
    public override IEnumerable<Expr> Leaves => [Expr];

    public override Value Map(Func<Expr, Expr> map) => this with { Expr = map(Expr) };
}

internal sealed record Real(ITypeSymbol Type, Expr Expr) : Value(Type)
{
    public override IEnumerable<Expr> Leaves => [Expr];

    public override Value Map(Func<Expr, Expr> map) => this with { Expr = map(Expr) };
}

/// <summary>A tuple, struct or immutable class, by field.</summary>
/// <param name="Type">Its type.</param>
/// <param name="Members">One for each field.</param>
/// <param name="Presence">
/// For a class of which some value is null, a number that is zero for null. As a number it fits in cells.
/// </param>
internal sealed record Aggregate(ITypeSymbol Type, IReadOnlyList<Value> Members, Expr? Presence = null) : Value(Type)
{
    public override IEnumerable<Expr> Leaves =>
        Members.SelectMany(member => member.Leaves).Concat(Presence is null ? [] : [Presence]);

    public override Value Map(Func<Expr, Expr> map) =>
        new Aggregate(Type, [.. Members.Select(member => member.Map(map))], Presence is null ? null : map(Presence));
}

/// <summary>
/// An array or span of doubles, or of aggregates of them laid end to end. A matrix also has its two dimensions.
/// </summary>
internal sealed record Flat(ITypeSymbol Type, Expr Cells, IReadOnlyList<Expr> Dimensions) : Value(Type)
{
    public override IEnumerable<Expr> Leaves => [Cells, .. Dimensions];

    public override Value Map(Func<Expr, Expr> map) => new Flat(Type, map(Cells), [.. Dimensions.Select(map)]);
}

internal sealed record Jagged(ITypeSymbol Type, Expr Rows) : Value(Type)
{
    public override IEnumerable<Expr> Leaves => [Rows];

    public override Value Map(Func<Expr, Expr> map) => this with { Rows = map(Rows) };
}

/// <summary>A reference to an active value of the type, as the cells that the value lies in.</summary>
internal sealed record Pointer(ITypeSymbol Type, Expr Cells) : Value(Type)
{
    public override IEnumerable<Expr> Leaves => [Cells];

    public override Value Map(Func<Expr, Expr> map) => this with { Cells = map(Cells) };
}

internal static class Values
{
    /// <summary>A value as an active number.</summary>
    public static Expr AsNumber(this Value value, IOperation at) => value switch
    {
        Real real => real.Expr,
        Plain plain => Lift.Of(plain.Expr.Widened(IrType.Double)),
        _ => throw Refusals.Unsupported(at),
    };

    public static Expr AsPlain(this Value value, IOperation at) =>
        value is Plain plain ? plain.Expr : throw Refusals.Unsupported(at);

    public static Expr IsNull(this Value value) => value switch
    {
        Aggregate { Presence: { } presence } => presence.Compare(Operator.Equal, Lift.Zero),
        Aggregate or Real => Literal.False,
        _ when !value.Type.CanBeNull() => Literal.False,
        _ => new NullTest(value.Leaves.First()),
    };

    private static bool CanBeNull(this ITypeSymbol type) =>
        !type.IsValueType || type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;
}
