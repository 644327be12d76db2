using AdGenerator.Ir;

namespace AdGenerator.Printing;

/// <summary>How tightly C# binds an expression, from loosest to tightest.</summary>
internal enum Precedence
{
    Assignment,
    Conditional,
    OrElse,
    AndAlso,
    Or,
    Xor,
    And,
    Equality,
    Relational,
    Shift,
    Additive,
    Multiplicative,
    Unary,
    Primary,
}

/// <summary>The text of an expression.</summary>
internal readonly record struct Printed(string Text, Precedence Precedence = Precedence.Primary)
{
    /// <summary>The text, in parentheses unless it binds at least so tightly.</summary>
    public string AtLeast(Precedence lowest) => Precedence >= lowest ? Text : $"({Text})";

    public string AsOperand => AtLeast(Precedence.Primary);

    public static Printed Infix(Printed left, Operator kind, Printed right)
    {
        (string symbol, Precedence precedence) = Spelling(kind);
        return new Printed($"{left.AtLeast(precedence)} {symbol} {right.AtLeast(precedence + 1)}", precedence);
    }

    public static Printed Prefix(string symbol, Printed operand) => new(symbol + operand.AsOperand, Precedence.Unary);

    public static string SymbolOf(Operator kind) => Spelling(kind).Symbol;

    public override string ToString() => Text;

    private static (string Symbol, Precedence Precedence) Spelling(Operator kind) => kind switch
    {
        Operator.Add => ("+", Precedence.Additive),
        Operator.Subtract => ("-", Precedence.Additive),
        Operator.Multiply => ("*", Precedence.Multiplicative),
        Operator.Divide => ("/", Precedence.Multiplicative),
        Operator.Remainder => ("%", Precedence.Multiplicative),
        Operator.ShiftLeft => ("<<", Precedence.Shift),
        Operator.ShiftRight => (">>", Precedence.Shift),
        Operator.UnsignedShiftRight => (">>>", Precedence.Shift),
        Operator.And => ("&", Precedence.And),
        Operator.Or => ("|", Precedence.Or),
        Operator.Xor => ("^", Precedence.Xor),
        Operator.AndAlso => ("&&", Precedence.AndAlso),
        Operator.OrElse => ("||", Precedence.OrElse),
        Operator.Equal => ("==", Precedence.Equality),
        Operator.NotEqual => ("!=", Precedence.Equality),
        Operator.Less => ("<", Precedence.Relational),
        Operator.LessOrEqual => ("<=", Precedence.Relational),
        Operator.Greater => (">", Precedence.Relational),
        Operator.GreaterOrEqual => (">=", Precedence.Relational),
        Operator.Negate => ("-", Precedence.Unary),
        Operator.Not => ("!", Precedence.Unary),
        Operator.Complement => ("~", Precedence.Unary),
        Operator.FromEnd => ("^", Precedence.Unary),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
