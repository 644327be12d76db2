using AdGenerator.Model;

namespace AdGenerator.Ir;

internal enum Operator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    UnsignedShiftRight,
    And,
    Or,
    Xor,
    AndAlso,
    OrElse,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Negate,
    Not,
    Complement,
    FromEnd,
}

/// <summary>A constant. Null stands for the type's default.</summary>
internal sealed record Literal(object? Value, IrType Type) : Computation(Type)
{
    public static readonly Literal True = new(true, IrType.Bool);
    public static readonly Literal False = new(false, IrType.Bool);

    public override bool IsConstant => true;

    public static Literal Of(int value) => new(value, IrType.Int);

    public static Literal Of(double value) => new(value, IrType.Double);

    public static Literal Of(bool value) => value ? True : False;

    public static Literal Text(string value) => new(value, new KeywordType("string"));

    public static Literal Default(IrType type) => new(null, type);

    public bool Equals(Literal? other) =>
        other is not null && Type == other.Type && Equals(Bits(Value), Bits(other.Value));

    public override int GetHashCode() => Value?.GetHashCode() ?? 0;

    // The two zeros are equal as doubles.
    private static object? Bits(object? value) =>
        value is double number ? BitConverter.DoubleToInt64Bits(number) : value;
}

/// <summary>One of C#'s own operators on plain values, or a comparison of active numbers.</summary>
internal sealed record Binary(Operator Operator, Expr Left, Expr Right, IrType Type) : Computation(Type)
{
    public bool IsChecked { get; init; }

    public override IReadOnlyList<Expr> Children => [Left, Right];

    public override bool IsConstant => Left.IsConstant && Right.IsConstant && !CanThrow;

    public override Hazards OwnHazards => CanFail ? Hazards.Arithmetic : Hazards.None;

    public bool IsComparison => Operator is >= Operator.Equal and <= Operator.GreaterOrEqual;

    public bool IsSum => Operator is Operator.Add or Operator.Subtract;

    /// <summary>Whether it is a sum, difference, product or quotient of ints or of doubles.</summary>
    public bool IsArithmetic =>
        Operator <= Operator.Divide && Type.IsIntOrDouble && Left.Type == Type && Right.Type == Type;

    /// <summary>Whether a checked context changes what it does.</summary>
    public bool CanOverflow =>
        Operator <= Operator.Multiply ? Type != IrType.Double : Type is UserType && Operator <= Operator.Xor;

    private bool CanFail => Operator switch
    {
        _ when Type == IrType.Double => false,
        _ when Type is UserType { Symbol.SpecialType: SpecialType.System_Decimal } => true,
        Operator.Divide or Operator.Remainder => Right is not Literal { Value: int and > 0 or long and > 0 },
        _ => IsChecked && CanOverflow,
    };

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Left = map(Left), Right = map(Right) };
}

internal sealed record Unary(Operator Operator, Expr Operand, IrType Type) : Computation(Type)
{
    public bool IsChecked { get; init; }

    public override IReadOnlyList<Expr> Children => [Operand];

    public bool CanOverflow => Operator == Operator.Negate && Type != IrType.Double;

    public override Hazards OwnHazards => Operator == Operator.FromEnd ? Hazards.Access
        : IsChecked && CanOverflow ? Hazards.Arithmetic
        : Hazards.None;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Operand = map(Operand) };
}

/// <summary>One of C#'s own conversions.</summary>
internal sealed record Cast(Expr Operand, IrType Type) : Computation(Type)
{
    public bool IsChecked { get; init; }

    /// <summary>Set if C# would make it without being asked, so that it cannot fail.</summary>
    public bool IsWidening { get; init; }

    /// <summary>Set if it makes an object, or looks into one.</summary>
    public bool UsesBox { get; init; }

    public override IReadOnlyList<Expr> Children => [Operand];

    public override Purity OwnPurity => UsesBox ? Purity.Once : Purity.Pure;

    public override Hazards OwnHazards => IsWidening ? Hazards.None
        : !IsPrimitive(Type) || !IsPrimitive(Operand.Type) ? Hazards.Anything
        : IsChecked ? Hazards.Arithmetic
        : Hazards.None;

    public bool CanOverflow =>
        !IsWidening && Type != IrType.Double && Type is not UserType { Symbol.IsReferenceType: true };

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Operand = map(Operand) };

    private static bool IsPrimitive(IrType type) => type is KeywordType or UserType { Symbol.TypeKind: TypeKind.Enum }
        or UserType
    {
        Symbol.SpecialType: (>= SpecialType.System_Char and <= SpecialType.System_UInt64) or SpecialType.System_Single
    };
}

internal sealed record Conditional(Expr Condition, Expr WhenTrue, Expr WhenFalse) : Computation(WhenTrue.Type)
{
    public override IReadOnlyList<Expr> Children => [Condition, WhenTrue, WhenFalse];

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        new Conditional(map(Condition), map(WhenTrue), map(WhenFalse));
}

/// <summary>Whether a plain value or an active array is null.</summary>
internal sealed record NullTest(Expr Operand) : Computation(IrType.Bool)
{
    public override IReadOnlyList<Expr> Children => [Operand];

    public override Expr MapChildren(Func<Expr, Expr> map) => new NullTest(map(Operand));
}

internal sealed record TypeTest(Expr Operand, IrType Tested) : Computation(IrType.Bool)
{
    public override IReadOnlyList<Expr> Children => [Operand];

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Operand = map(Operand) };
}

internal sealed record TupleOf(EquatableArray<Expr> Elements, IrType Type) : Computation(Type)
{
    public override IReadOnlyList<Expr> Children => Elements;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Elements = Elements.Map(map) };
}

/// <summary>Builds plain expressions, and works out at once what is known.</summary>
internal static class Plains
{
    public static Expr Add(this Expr left, Expr right) => (left, right) switch
    {
        (Literal { Value: int a }, Literal { Value: int b }) => Literal.Of(unchecked(a + b)),
        (_, Literal { Value: 0 }) => left,
        (Literal { Value: 0 }, _) => right,
        (_, Literal { Value: int b and < 0 and > int.MinValue }) =>
            new Binary(Operator.Subtract, left, Literal.Of(-b), left.Type),
        _ => new Binary(Operator.Add, left, right, left.Type),
    };

    public static Expr Add(this Expr left, int right) => left.Add(Literal.Of(right));

    public static Expr Subtract(this Expr left, Expr right) => right is Literal { Value: int amount and > int.MinValue }
        ? left.Add(-amount)
        : new Binary(Operator.Subtract, left, right, left.Type);

    public static Expr Times(this Expr count, int factor) => (count, factor) switch
    {
        (_, 1) => count,
        (Literal { Value: int known }, _) => Literal.Of(unchecked(known * factor)),
        _ => new Binary(Operator.Multiply, Literal.Of(factor), count, IrType.Int),
    };

    public static Binary Compare(this Expr left, Operator comparison, Expr right) =>
        new(comparison, left, right, IrType.Bool);

    public static Expr Not(this Expr condition) => condition switch
    {
        Literal { Value: bool known } => Literal.Of(!known),
        Unary { Operator: Operator.Not } negation => negation.Operand,
        _ => new Unary(Operator.Not, condition, IrType.Bool),
    };

    public static Expr AndAlso(this Expr left, Expr right) => left == Literal.True ? right
        : right == Literal.True ? left
        : new Binary(Operator.AndAlso, left, right, IrType.Bool);

    public static Expr OrElse(this Expr left, Expr right) =>
        left == Literal.False ? right : new Binary(Operator.OrElse, left, right, IrType.Bool);

    public static Expr AllHold(this IEnumerable<Expr> conditions) => conditions.Aggregate((Expr)Literal.True, AndAlso);

    public static Expr AnyHolds(this IEnumerable<Expr> conditions) => conditions.Aggregate((Expr)Literal.False, OrElse);

    public static Expr Widened(this Expr value, IrType type) => (value, type) switch
    {
        _ when value.Type == type => value,
        (Literal { Value: int known }, _) when type == IrType.Double => Literal.Of((double)known),
        _ => new Cast(value, type) { IsWidening = true },
    };
}
