using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>An element of an active array.</summary>
internal sealed record Element(Expr Cells, Expr Index) : Computation(IrType.Number)
{
    /// <summary>Set in a reverse sweep, for the adjoint beside the value.</summary>
    public bool IsAdjoint { get; init; }

    /// <summary>Set in a table of constants.</summary>
    public bool IsInTable { get; init; }

    public override IReadOnlyList<Expr> Children => [Cells, Index];

    public override Hazards OwnHazards => Hazards.Access;

    public override bool IsVaried => !IsInTable;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Cells = map(Cells), Index = map(Index) };
}

/// <summary>A sum, difference, product or quotient of active numbers.</summary>
internal sealed record Arithmetic(Operator Operator, Expr Left, Expr Right) : Computation(Left.Type)
{
    public override IReadOnlyList<Expr> Children => [Left, Right];

    public override bool IsVaried => Left.IsVaried || Right.IsVaried;

    public override bool IsConstant => Left.IsConstant && Right.IsConstant;

    public bool IsSum => Operator is Operator.Add or Operator.Subtract;

    /// <summary>Of a sum, the right side with its sign.</summary>
    public Expr Term => Operator == Operator.Subtract ? new Negate(Right) : Right;

    public override Expr MapChildren(Func<Expr, Expr> map) => new Arithmetic(Operator, map(Left), map(Right));
}

internal sealed record Negate(Expr Operand) : Computation(Operand.Type)
{
    public override IReadOnlyList<Expr> Children => [Operand];

    public override bool IsVaried => Operand.IsVaried;

    public override Expr MapChildren(Func<Expr, Expr> map) => new Negate(map(Operand));
}

/// <summary>A plain int or double as a constant of a number type.</summary>
internal sealed record Lift(Expr Operand, IrType Type) : Computation(Type)
{
    public static readonly Expr Zero = Of(Literal.Of(0.0));
    public static readonly Expr One = Of(Literal.Of(1.0));

    public override IReadOnlyList<Expr> Children => [Operand];

    public override bool IsConstant => Operand.IsConstant;

    public static Lift Of(Expr plain) => new(plain, IrType.Number);

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Operand = map(Operand) };
}

/// <summary>A number whose derivative is dealt with elsewhere.</summary>
internal sealed record Detached(Expr Operand) : Computation(Operand.Type)
{
    public override IReadOnlyList<Expr> Children => [Operand];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Detached(map(Operand));
}

internal sealed record Partial(Expr Operand, Expr Slope);

/// <summary>
/// A function with the slope for each of its varied operands. It stands only as the whole of an assignment.
/// </summary>
/// <param name="Value">How the function is computed.</param>
/// <param name="Partials">The slopes, which may mention the variable that is assigned.</param>
/// <param name="CanBeSingular">
/// Whether it or a slope can be infinite or NaN for finite operands, or finite for infinite ones.
/// </param>
internal sealed record Call(Expr Value, EquatableArray<Partial> Partials, bool CanBeSingular) : Computation(Value.Type)
{
    public override IReadOnlyList<Expr> Children =>
        [Value, .. Partials.SelectMany(partial => (Expr[])[partial.Operand, partial.Slope])];

    public override bool IsVaried => Partials.Count > 0;

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        new Call(
            map(Value),
            [.. Partials.Select(partial => new Partial(map(partial.Operand), map(partial.Slope)))],
            CanBeSingular);
}

/// <summary>
/// In the reverse half of a <see cref="Paired"/> statement, the adjoint of a variable or the adjoints of an array.
/// </summary>
internal sealed record AdjointOf(Expr Operand) : Computation(Operand.Type)
{
    public override IReadOnlyList<Expr> Children => [Operand];

    public override Expr MapChildren(Func<Expr, Expr> map) => new AdjointOf(map(Operand));
}

/// <summary>An adjoint times a slope, where zero wins over an infinity.</summary>
/// <param name="Rule">The method that multiplies.</param>
/// <param name="Weight">The adjoint.</param>
/// <param name="Slope">The slope.</param>
internal sealed record ChainProduct(Routine Rule, Expr Weight, Expr Slope) : Computation(Weight.Type)
{
    public override IReadOnlyList<Expr> Children => [Weight, Slope];

    public override Expr MapChildren(Func<Expr, Expr> map) => new ChainProduct(Rule, map(Weight), map(Slope));
}

internal static class Numbers
{
    public static bool IsZero(this Expr expression) =>
        expression is Lift { Operand: var plain } && plain == Literal.Of(0.0);

    public static Arithmetic Plus(this Expr left, Expr right) => new(Operator.Add, left, right);

    public static Arithmetic Reciprocal(this Expr number) => new(Operator.Divide, Lift.One, number);

    /// <summary>
    /// The variables and elements through which a derivative flows into a value, once for each mention.
    /// </summary>
    public static IEnumerable<Expr> Sources(this Expr value) => value switch
    {
        Read or Element { IsInTable: false } => [value],
        Call call => call.Partials.SelectMany(partial => partial.Operand.Sources()),
        Arithmetic or Negate => value.Children.SelectMany(Sources),
        _ => [],
    };
}
