using System.Text;

namespace AdGenerator.Ir;

internal enum Kind
{
    /// <summary>An active number.</summary>
    Real,

    /// <summary>An array or span of active numbers.</summary>
    Cells,

    /// <summary>A jagged array of those.</summary>
    Rows,

    /// <summary>Anything without derivatives.</summary>
    Plain,
}

/// <summary>What it would mean to evaluate something again, from harmless to not.</summary>
internal enum Purity
{
    Pure,

    /// <summary>It reads plain arrays or fields, and repeats if nothing has written to any since.</summary>
    ReadsHeap,

    /// <summary>It is costly, or makes something new.</summary>
    Once,
    Effects,
}

internal sealed class Variable(string name, Kind kind, string type)
{
    private static int made;
    private readonly int number = Interlocked.Increment(ref made);

    public string Name { get; } = name;

    /// <summary>Tells it from its namesake in the other sweep.</summary>
    public string Key => FormattableString.Invariant($"{Name}#{number}");

    public Kind Kind { get; } = kind;

    public string Type { get; } = type;

    /// <summary>Declared outside the procedure's body.</summary>
    public bool IsParameter { get; init; }

    /// <summary>Set for a procedure's parameter that its reverse half takes as well.</summary>
    public bool IsPassedToReverse { get; set; }

    /// <summary>A span, which cannot outlive its sweep.</summary>
    public bool IsStackOnly { get; init; }

    /// <summary>Whether it holds an adjoint, or a term of one.</summary>
    public bool IsAdjoint { get; init; }

    /// <summary>Set if a lambda reads it, which may happen at any time.</summary>
    public bool IsCaptured { get; set; }

    /// <summary>Set if a lambda writes to it, which may happen at any time.</summary>
    public bool IsVolatile { get; set; }

    /// <summary>For an array, something that it has in common with all that may share its cells. Null if that is not known.</summary>
    public object? Region { get; set; }

    /// <summary>The end of the names of the workspace's methods that push and pop it, or null if there are none.</summary>
    public string? StackSuffix { get; init; } = (kind, type) switch
    {
        (Kind.Real, _) => "",
        (Kind.Cells, _) => "Cells",
        (_, "int") => "Int",
        (_, "bool") => "Bool",
        (_, "double") => "Double",
        _ => null,
    };

    public Variable Named(string other) => new(other, Kind, Type) { IsStackOnly = IsStackOnly, StackSuffix = StackSuffix, Region = Region };

    public override string ToString() => Name;
}

/// <param name="Kind">What it evaluates to.</param>
/// <param name="Type">That type, as source text.</param>
internal abstract record Expr(Kind Kind, string Type)
{
    public virtual IEnumerable<Expr> Children => [];

    public IEnumerable<Expr> All => Children.SelectMany(child => child.All).Prepend(this);

    public IEnumerable<Variable> Variables => All.OfType<Read>().Select(read => read.Variable);

    public Purity Impurity => All.OfType<Code>().Select(code => code.Purity).DefaultIfEmpty().Max();

    /// <summary>Whether a derivative flows through it.</summary>
    public bool IsVaried => Kind == Kind.Real && this is not Code && (this is Read or Element { IsConstant: false } || Children.Any(child => child.IsVaried));

    /// <summary>Text that is equal for expressions that are written alike. It is never printed.</summary>
    public string Key => this switch
    {
        Read read => read.Variable.Key,
        _ => $"{this switch { Code code => code.Text, Arithmetic node => node.Operator.ToString(), Element { IsAdjoint: true } => "adjoint", _ => GetType().Name }}\0({string.Join(",", Children.Select(child => child.Key))})",
    };

    public static implicit operator Expr(Variable variable) => new Read(variable);

    /// <summary>Whether both give the same value when nothing comes between them.</summary>
    public bool IsSameAs(Expr other) => GetType() == other.GetType() && Key == other.Key && Impurity <= Purity.ReadsHeap;

    public virtual Expr MapChildren(Func<Expr, Expr> map) => this;

    public Expr Substitute(Func<Variable, Expr?> replace) => this is Read read ? replace(read.Variable) ?? this : MapChildren(child => child.Substitute(replace));
}

internal sealed record Read(Variable Variable) : Expr(Variable.Kind, Variable.Type);

internal sealed record Element(Expr Cells, Expr Index, string Number) : Expr(Kind.Real, Number)
{
    /// <summary>Set in a reverse sweep, for the adjoint beside the value.</summary>
    public bool IsAdjoint { get; init; }

    /// <summary>Set in a table of constants.</summary>
    public bool IsConstant { get; init; }

    public override IEnumerable<Expr> Children => [Cells, Index];

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Cells = map(Cells), Index = map(Index) };
}

/// <summary>One of + - * / on active numbers.</summary>
internal sealed record Arithmetic(char Operator, Expr Left, Expr Right) : Expr(Kind.Real, Left.Type)
{
    public override IEnumerable<Expr> Children => [Left, Right];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Arithmetic(Operator, map(Left), map(Right));
}

internal sealed record Negate(Expr Operand) : Expr(Kind.Real, Operand.Type)
{
    public override IEnumerable<Expr> Children => [Operand];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Negate(map(Operand));
}

/// <summary>A function with the slope for each of its varied operands. It stands only as the whole of an assignment.</summary>
internal sealed record Call(Expr Value, IReadOnlyList<(Expr Operand, Expr Slope)> Slopes, bool CanBeSingular) : Expr(Kind.Real, Value.Type)
{
    public override IEnumerable<Expr> Children => [Value, .. Slopes.SelectMany(pair => (Expr[])[pair.Operand, pair.Slope])];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Call(map(Value), [.. Slopes.Select(pair => (map(pair.Operand), map(pair.Slope)))], CanBeSingular);
}

/// <summary>In the reverse half of a <see cref="Paired"/> statement, the adjoint of a variable.</summary>
internal sealed record AdjointOf(Expr Operand) : Expr(Kind.Real, Operand.Type)
{
    public override IEnumerable<Expr> Children => [Operand];

    public override Expr MapChildren(Func<Expr, Expr> map) => new AdjointOf(map(Operand));
}

/// <summary>C# through which no derivative flows, with a hole for each of its parts.</summary>
internal sealed record Code(Kind Kind, string Type, string Text, IReadOnlyList<Expr> Parts) : Expr(Kind, Type)
{
    public const char Hole = '\u0001';

    /// <summary>A hole whose part may need parentheses.</summary>
    public const char OperandHole = '\u0002';

    public Purity Purity { get; init; }

    /// <summary>Whether it needs no parentheses as an operand.</summary>
    public bool IsPrimary { get; init; }

    public bool IsZero { get; init; }

    /// <summary>Whether it multiplies an adjoint by a slope.</summary>
    public bool IsChainProduct { get; init; }

    /// <summary>For a push or a pop, the <see cref="Variable.StackSuffix"/> of what it moves.</summary>
    public string? StackSuffix { get; init; }

    /// <summary>The variables among the parts that it may assign.</summary>
    public IReadOnlyList<Variable> Writes { get; init; } = [];

    public override IEnumerable<Expr> Children => Parts;

    /// <summary>Its text as a template of ours.</summary>
    public string Shape => Text.Replace(Hole, '$').Replace(OperandHole, '#');

    /// <summary>The plain number that it makes a constant of, if that is what it does.</summary>
    public Expr? Lifted => Kind == Kind.Real && Parts is [{ Kind: Kind.Plain } plain] && Text.Contains(".Lift<") ? plain : null;

    /// <summary>From a template of ours, in which $ is a hole and # an operand.</summary>
    public static Code Of(Kind kind, string type, string template, params Expr[] parts)
    {
        var text = new StringBuilder(template).Replace('$', Hole).Replace('#', OperandHole);
        (int depth, bool isPrimary) = (0, template[0] is not ('(' or '!' or '-' or '$'));
        foreach (char c in template)
        {
            depth += c is '(' or '[' ? 1 : c is ')' or ']' ? -1 : 0;
            isPrimary &= depth > 0 || c != ' ';
        }
        return new Code(kind, type, text.ToString(), parts) { IsPrimary = isPrimary };
    }

    public static Code Int(string template, params Expr[] parts) => Of(Kind.Plain, "int", template, parts);

    public static Code Int(int value) => Int(value.ToString(System.Globalization.CultureInfo.InvariantCulture));

    public static Code Bool(string template, params Expr[] parts) => Of(Kind.Plain, "bool", template, parts);

    public static Code Void(string template, params Expr[] parts) => Of(Kind.Plain, "void", template, parts) with { Purity = Purity.Once };

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        this with { Parts = [.. Parts.Select(map)], Writes = [.. Writes.Select(written => ((Read)map(written)).Variable)] };
}
