using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lowers the indices and ranges of arrays and spans, and those that C# makes of a length and an indexer.
/// </summary>
internal sealed class IndexLowerer(BlockBuilder code, Shapes shapes, Arrays arrays, Lowerers lower)
{
    private static readonly Routine RangeStart = new(Host.Instance, "Start", IrType.Unnamed) { Form = Form.Property };
    private static readonly Routine RangeEnd = new(Host.Instance, "End", IrType.Unnamed) { Form = Form.Property };

    /// <summary>The location of an element, or the value of a range.</summary>
    public Value Lower(IOperation access, IOperation source, IReadOnlyList<IOperation> indices, bool wantActive)
    {
        if (indices is [{ Type.Name: "Range" } range])
        {
            // A range of an array is a copy, so its source can stay as it is.
            Value whole = code.Hold(
                lower.Value(source, wantActive && (source.Type is not IArrayTypeSymbol || source.Type.IsJagged())));
            return Range(whole, range, access);
        }
        var operands = new Operands(code).Add(() => lower.Value(source, wantActive));
        foreach (IOperation index in indices)
            operands.Add(() => index.Type?.Name == "Index" ? Index(index) : lower.Value(index));
        Value array = operands[0];
        Expr[] positions = [.. operands.Values.Skip(1).Select(position => Position(position, array, access))];
        if (positions.Length == 1)
            return arrays.ElementAt(array, positions[0]);
        return array is Flat matrix
            ? arrays.ElementAt(matrix, Runtime.MatrixIndex.Of([.. positions, .. matrix.Dimensions]))
            : new Plain(access.Type!, new ArrayElement(array.AsPlain(access), [.. positions], IrType.Of(access.Type!)));
    }

    public Value InInlineArray(IInlineArrayAccessOperation element)
    {
        if (element.Argument.Type?.Name == "Range")
            return lower.Quoter.CanQuote(element)
                ? lower.Quoter.Expression(element)
                : throw Refusals.Unsupported(element);
        Operands operands = new Operands(code)
            .AddAddress(() => lower.Places.Location(element.Instance))
            .Add(() => lower.Value(element.Argument));
        return new Plain(
            element.Type!,
            new ArrayElement(operands[0].AsPlain(element), [operands[1].AsPlain(element)], IrType.Of(element.Type!)));
    }

    public Value Implicit(IImplicitIndexerReferenceOperation indexer, bool wantActive)
    {
        if (indexer.Instance.Type?.ElementType() is not null)
            return Lower(indexer, indexer.Instance, [indexer.Argument], wantActive);
        return indexer.IndexerSymbol is IPropertySymbol property
            ? lower.Calls.Call(SiteOf(indexer, property.Accessor(isSetter: false)!), wantActive)
            : lower.Quoter.Expression(indexer);
    }

    /// <summary>The call of an indexer on ints that "a[^1]" stands for.</summary>
    public CallSite SiteOf(IImplicitIndexerReferenceOperation indexer, IMethodSymbol accessor)
    {
        Argument receiver = lower.CallSites.Receiver(indexer.Instance, accessor);
        receiver = receiver with { Value = receiver.IsLocation ? code.Pin(receiver.Value) : code.Hold(receiver.Value) };
        Value index = code.Hold(Index(indexer.Argument));
        Expr position =
            Offset(index, () => lower.Places.Member(receiver.Value, indexer.LengthSymbol, indexer).AsPlain(indexer));
        return new CallSite(indexer, accessor, receiver, [new Argument(indexer.Argument, shapes.Int(position))])
        {
            GivesLocation = accessor.RefKind != RefKind.None && Mutation.IsAddressTaken(indexer),
        };
    }

    /// <summary>A range of an array or span that has been set aside.</summary>
    public Value Range(Value array, IOperation range, IOperation at)
    {
        if (range is not IRangeOperation ends)
            return Range(array, code.Hold(lower.Plain(range), "range"), at);
        Expr start = ends.LeftOperand is null
            ? Literal.Of(0)
            : code.Hold(Position(Index(ends.LeftOperand), array, at), "start");
        return Range(
            array,
            start,
            ends.RightOperand is null ? arrays.Count(array) : Position(Index(ends.RightOperand), array, at),
            at);
    }

    /// <summary>The same for a <c>Range</c> that is held in a variable.</summary>
    public Value Range(Value array, Expr range, IOperation at) =>
        Range(
            array,
            Runtime.GetOffset.Of(RangeStart.Of(range), arrays.Count(array)),
            Runtime.GetOffset.Of(RangeEnd.Of(range), arrays.Count(array)),
            at);

    /// <summary>A range of an array is a copy, and of a span a view.</summary>
    public Value Range(Value array, Expr start, Expr end, IOperation at)
    {
        if (array is Plain plain)
            return plain with { Expr = code.Hold(new Subrange(plain.Expr, start, end)) };
        Flat slice =
            arrays.Slice(array as Flat ?? throw Refusals.Unsupported(at), start, end.Subtract(start), array.Type);
        return array.Type is IArrayTypeSymbol ? arrays.Duplicate(slice, array.Type, at) : slice;
    }

    /// <summary>An index or a size as an int, or for a plain array as it is.</summary>
    public Expr Position(Value index, Value? array, IOperation at) => index switch
    {
        FromEnd or { Type.Name: "Index" } => Offset(index, () => arrays.Count(array!)),
        _ when array is Plain => index.AsPlain(at),
        _ => lower.Conversions.Convert(index, shapes.IntType, at, isChecked: true).AsPlain(at),
    };

    private static Expr Offset(Value index, Func<Expr> length) => index switch
    {
        FromEnd fromEnd => length().Subtract(fromEnd.Distance),
        Plain { Type.Name: "Index" } plain => Runtime.GetOffset.Of(plain.Expr, length()),
        _ => index.Leaves.Single(),
    };

    /// <summary>Sees through the making of an <c>Index</c>, so that the position is plain arithmetic.</summary>
    private Value Index(IOperation index) => index switch
    {
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd =>
            new FromEnd(index.Type!, lower.Plain(fromEnd.Operand)),
        IConversionOperation { Operand: { Type.SpecialType: SpecialType.System_Int32 } position } =>
            lower.Value(position),
        _ => lower.Value(index),
    };

    private sealed record FromEnd(ITypeSymbol Type, Expr Distance) : Value(Type)
    {
        public override IEnumerable<Expr> Leaves => [Distance];

        public override Value Map(Func<Expr, Expr> map) => this with { Distance = map(Distance) };
    }
}
