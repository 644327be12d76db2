using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>A C# value taken apart into expressions. If those are all variables or elements, it can be assigned to.</summary>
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
internal sealed record Aggregate(ITypeSymbol Type, IReadOnlyList<Value> Members) : Value(Type)
{
    public override IEnumerable<Expr> Leaves => Members.SelectMany(member => member.Leaves);

    public override Value Map(Func<Expr, Expr> map) => this with { Members = [.. Members.Select(member => member.Map(map))] };
}

/// <summary>An array or span of doubles, or of aggregates of them laid end to end. A matrix also has its two dimensions.</summary>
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
