using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>The receiver of the tagged method.</summary>
internal sealed record This(IrType Type, string Name = "this") : Computation(Type)
{
    public override Purity OwnPurity => Type.IsStruct ? Purity.ReadsHeap : Purity.Pure;

    public override bool IsConstant => !Type.IsStruct;

    /// <summary>False in a rule, whose block holds the receiver in a field.</summary>
    public bool IsKeyword => Name == "this";
}

/// <summary>The number of elements of any array or span, or of cells in an active one.</summary>
internal sealed record Length(Expr Array) : Computation(IrType.Int)
{
    /// <summary>Set for active cells that stand for an array which may be null.</summary>
    public bool ChecksNull { get; init; }

    public override IReadOnlyList<Expr> Children => [Array];

    public override Hazards OwnHazards =>
        ChecksNull || (Array.Kind != Kind.Cells && !Array.Type.IsStruct) ? Hazards.Access : Hazards.None;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Array = map(Array) };
}

/// <summary>An element of a plain array, span or inline array, or a row of an active jagged array.</summary>
internal sealed record ArrayElement(Expr Array, EquatableArray<Expr> Indices, IrType Type) : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => [Array, .. Indices];

    public override Purity OwnPurity => Purity.ReadsHeap;

    public override Hazards OwnHazards => Hazards.Access;

    public bool IsInInlineArray => Array.Type is { IsStruct: true, IsStackOnly: false };

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        this with { Array = map(Array), Indices = Indices.Map(map) };
}

/// <summary>A range of a plain array, which is a copy, or of a plain span.</summary>
internal sealed record Subrange(Expr Array, Expr Start, Expr End) : Expr(Array.Type)
{
    public override IReadOnlyList<Expr> Children => [Array, Start, End];

    public override Purity OwnPurity => Type.IsStackOnly ? Purity.Pure : Purity.Once;

    public override Expr MapChildren(Func<Expr, Expr> map) => new Subrange(map(Array), map(Start), map(End));
}

/// <summary>A field of a plain object or struct, or a static one.</summary>
internal sealed record FieldAccess(Expr? Instance, IFieldSymbol Field) : Expr(IrType.Of(Field.Type))
{
    public override IReadOnlyList<Expr> Children => Instance is null ? [] : [Instance];

    /// <summary>Whether it is part of its instance, and not something that the instance refers to.</summary>
    public bool IsInStruct => Instance is not null && Field.ContainingType.IsValueType && Field.RefKind == RefKind.None;

    public override Purity OwnPurity =>
        IsInStruct || Field is { IsReadOnly: true, RefKind: RefKind.None } ? Purity.Pure : Purity.ReadsHeap;

    public override Hazards OwnHazards => IsInStruct || Instance is null or This ? Hazards.None : Hazards.Access;

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        Instance is null ? this : this with { Instance = map(Instance) };
}

/// <summary>A new plain array or table of rows. With a span for its type, it is on the stack.</summary>
/// <param name="Sizes">One for each dimension.</param>
/// <param name="Elements">Row by row, or none.</param>
/// <param name="Type">Its type.</param>
internal sealed record NewArray(EquatableArray<Expr> Sizes, EquatableArray<Expr> Elements, IrType Type) : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => [.. Sizes, .. Elements];

    public override Purity OwnPurity => Purity.Once;

    public override Hazards OwnHazards => Sizes.All(size => size is Literal) ? Hazards.None : Hazards.Arithmetic;

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        this with { Sizes = Sizes.Map(map), Elements = Elements.Map(map) };
}

/// <summary>A plain collection expression without spreads.</summary>
internal sealed record ListOf(EquatableArray<Expr> Elements, IrType Type, Purity Purity) : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => Elements;

    public override Purity OwnPurity => Purity;

    public override Hazards OwnHazards => Purity == Purity.Effects ? Hazards.Anything : Hazards.None;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Elements = Elements.Map(map) };
}

/// <summary>
/// A location and not its value: an argument or receiver that goes by reference, or what a <c>ref</c> is bound to.
/// </summary>
internal sealed record Reference(Expr Location, RefKind RefKind) : Computation(Location.Type)
{
    /// <summary>Set if the reference may outlast the call that takes it.</summary>
    public bool IsRetained { get; init; }

    public override IReadOnlyList<Expr> Children => [Location];

    public bool IsWritable => RefKind is RefKind.Ref or RefKind.Out;

    public override Purity OwnPurity => IsWritable && Locations.IsMemory(Location) ? Purity.Effects : Purity.Once;

    public override IEnumerable<Variable> OwnWrites =>
        IsWritable && Locations.VariableOf(Location) is { } variable ? [variable] : [];

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Location = map(Location) };
}

/// <summary>An assignment without a derivative, to anything but a whole variable.</summary>
internal sealed record Store(Expr Location, Expr Value) : Computation(IrType.Void)
{
    public override IReadOnlyList<Expr> Children => [Location, Value];

    public override Purity OwnPurity => Locations.IsMemory(Location) ? Purity.Effects : Purity.Once;

    public override IEnumerable<Variable> OwnWrites => Location is TupleOf targets ? targets.Variables
        : Locations.VariableOf(Location) is { } variable ? [variable]
        : [];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Store(map(Location), map(Value));
}

/// <summary>Questions about the expressions that stand for locations.</summary>
internal static class Locations
{
    /// <summary>The variable that the location is, or lies in.</summary>
    public static Variable? VariableOf(Expr location) => (RootOf(location) as Read)?.Variable;

    /// <summary>Whether other code may see a write to it.</summary>
    public static bool IsMemory(Expr location) => RootOf(location) switch
    {
        Read read => read.Variable.IsVolatile,
        Ambient or TupleOf or AdjointOf or Intrinsic => false,
        _ => true,
    };

    /// <summary>Maps the values that say where a location is: its array and indices, or its object.</summary>
    public static Expr MapOperands(Expr location, Func<Expr, Expr> map) => location switch
    {
        FieldAccess { IsInStruct: true } field => field with { Instance = MapOperands(field.Instance!, map) },
        ArrayElement { IsInInlineArray: true } element =>
            element with { Array = MapOperands(element.Array, map), Indices = element.Indices.Map(map) },
        _ => location.MapChildren(map),
    };

    private static Expr RootOf(Expr location) => location switch
    {
        FieldAccess { IsInStruct: true } field => RootOf(field.Instance!),
        ArrayElement { IsInInlineArray: true } element => RootOf(element.Array),
        _ => location,
    };
}
