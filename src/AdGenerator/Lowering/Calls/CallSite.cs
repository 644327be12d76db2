namespace AdGenerator.Lowering;

/// <summary>An argument or a receiver that has been evaluated.</summary>
/// <param name="Source">Where it comes from, or what to blame for it.</param>
/// <param name="Value">Its value, or with a <paramref name="RefKind"/> its location.</param>
/// <param name="RefKind">How it is passed. <c>None</c> for a copy, whatever the parameter says.</param>
internal sealed record Argument(IOperation Source, Value Value, RefKind RefKind = RefKind.None)
{
    /// <summary>That of its parameter.</summary>
    public int Ordinal { get; init; }

    /// <summary>Set if the location is the very one that the source names, and not a temporary.</summary>
    public bool IsNamedBySource { get; init; }

    public bool IsLocation => RefKind != RefKind.None;

    public bool IsWritable => RefKind is RefKind.Ref or RefKind.Out;
}

/// <summary>A call of a method, accessor, operator or constructor, whose operands have been evaluated.</summary>
/// <param name="At">The expression.</param>
/// <param name="Method">What Roslyn chose.</param>
/// <param name="Receiver">Null for a static method.</param>
/// <param name="Arguments">In the order in which C# evaluates them.</param>
internal sealed record CallSite(
    IOperation At, IMethodSymbol Method, Argument? Receiver, IReadOnlyList<Argument> Arguments)
{
    /// <summary>Set if the reference that it returns is to be kept, and not just read.</summary>
    public bool GivesLocation { get; init; }

    /// <summary>Set if more is known of its effects than the method shows.</summary>
    public Effects? KnownEffects { get; init; }

    public IEnumerable<Argument> Operands => Receiver is null ? Arguments : Arguments.Prepend(Receiver);

    /// <summary>The arguments in the order of the parameters.</summary>
    public List<Argument> InOrder => [.. Arguments.OrderBy(argument => argument.Ordinal)];

    /// <summary>Whether an active value goes in. A number that is only written does not.</summary>
    public bool HasActive =>
        Operands.Any(
            operand => operand.Value is not Plain && (operand.RefKind != RefKind.Out || operand.Value is not Real));

    /// <summary>A call that the source does not spell out.</summary>
    public static CallSite Of(IOperation at, IMethodSymbol method, Argument? receiver, params Value[] arguments) =>
        new(at, method, receiver, [.. arguments.Select((value, i) => new Argument(at, value) { Ordinal = i })]);
}
