using AdGenerator.Model;

namespace AdGenerator.Ir;

/// <summary>A call of the method, accessor, operator or constructor that Roslyn chose, on plain values.</summary>
/// <param name="Method">The target.</param>
/// <param name="Receiver">Null for a static method or a constructor.</param>
/// <param name="Arguments">In the order of the parameters, and of their types.</param>
/// <param name="Type">The type of the result.</param>
/// <param name="Purity">
/// What a listed rule shows of it, apart from its writes through <see cref="Reference"/> arguments.
/// </param>
internal sealed record Invoke(
    IMethodSymbol Method, Expr? Receiver, EquatableArray<Expr> Arguments, IrType Type, Purity Purity) : Expr(Type)
{
    /// <summary>The type parameter on which a static member of an interface is called.</summary>
    public ITypeSymbol? ConstrainedTo { get; init; }

    /// <summary>
    /// Set if the arguments are in the order of evaluation instead: the ordinal of each one's parameter.
    /// </summary>
    public EquatableArray<int>? Ordinals { get; init; }

    public Hazards MayThrow { get; init; } = Hazards.Anything;

    public override IReadOnlyList<Expr> Children => Receiver is null ? Arguments : [Receiver, .. Arguments];

    public override Purity OwnPurity => Purity;

    public override Hazards OwnHazards => MayThrow;

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        this with { Receiver = Receiver is null ? null : map(Receiver), Arguments = Arguments.Map(map) };
}

/// <summary>A call of the runtime.</summary>
internal sealed record Intrinsic(Routine Routine, EquatableArray<Expr> Arguments, IrType Type) : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => Arguments;

    public override Purity OwnPurity => Routine.Purity;

    public override Hazards OwnHazards => Routine.Hazards;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Arguments = Arguments.Map(map) };
}

/// <summary>A function that is generated beside the sweeps. Functions differ by identity.</summary>
/// <param name="name">The name that it would like.</param>
internal sealed class LocalFunction(string name)
{
    public string Name { get; } = name;

    /// <summary>Set for a generated method that has its name, and type arguments, already.</summary>
    public bool HasExactName { get; init; }
}

internal sealed record LocalCall(LocalFunction Function, EquatableArray<Expr> Arguments, IrType Type, Purity Purity)
    : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => Arguments;

    public override Purity OwnPurity => Purity;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Arguments = Arguments.Map(map) };
}

/// <summary>A call of an overload that is generated for another tagged method.</summary>
/// <param name="Method">The tagged method.</param>
/// <param name="Receiver">Null for a static one.</param>
/// <param name="Arguments">In the order of the parameters.</param>
/// <param name="Type">The type of the result. The generic overload takes it as its number type.</param>
/// <param name="Annotate">The name of the taped overload's flag, or null for the generic overload.</param>
internal sealed record OverloadCall(
    IMethodSymbol Method, Expr? Receiver, EquatableArray<Expr> Arguments, IrType Type, string? Annotate)
    : Expr(Type)
{
    public override IReadOnlyList<Expr> Children => Receiver is null ? Arguments : [Receiver, .. Arguments];

    public override Purity OwnPurity => Annotate is null ? Purity.Once : Purity.Effects;

    public override Expr MapChildren(Func<Expr, Expr> map) =>
        this with { Receiver = Receiver is null ? null : map(Receiver), Arguments = Arguments.Map(map) };
}

/// <summary>Steps that run inside a <c>using</c>.</summary>
internal sealed record Guarded(Expr Resource, EquatableArray<Expr> Steps) : Expr(IrType.Void)
{
    public override IReadOnlyList<Expr> Children => [Resource, .. Steps];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Guarded(map(Resource), Steps.Map(map));
}

/// <summary>
/// A call with side effects whose result a block notes, so that its sweeps need not make the call again.
/// </summary>
internal sealed record Remembered(Expr Work, Expr Call) : Expr(Call.Type)
{
    public override IReadOnlyList<Expr> Children => [Work, Call];

    public override Expr MapChildren(Func<Expr, Expr> map) => new Remembered(map(Work), map(Call));
}

/// <summary>A value that is to be kept, and not worked out again.</summary>
internal sealed record Snapshot(Expr Value) : Computation(Value.Type)
{
    public override IReadOnlyList<Expr> Children => [Value];

    public override Purity OwnPurity => Purity.Once;

    public override Expr MapChildren(Func<Expr, Expr> map) => new Snapshot(map(Value));
}

internal sealed record Push(Expr Stack, Expr Value) : Computation(IrType.Void)
{
    public override IReadOnlyList<Expr> Children => [Stack, Value];

    public override Purity OwnPurity => Purity.Once;

    public override Expr MapChildren(Func<Expr, Expr> map) => new Push(map(Stack), map(Value));
}

internal sealed record Pop(Expr Stack, IrType Type) : Computation(Type)
{
    public override IReadOnlyList<Expr> Children => [Stack];

    public override Purity OwnPurity => Purity.Effects;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Stack = map(Stack) };
}

/// <summary>Declares an ambient name, and gives it its value.</summary>
internal sealed record Declaration(Ambient Name, Expr Value) : Computation(IrType.Void)
{
    public override IReadOnlyList<Expr> Children => [Value];

    public override Purity OwnPurity => Purity.Once;

    public override Expr MapChildren(Func<Expr, Expr> map) => this with { Value = map(Value) };
}
