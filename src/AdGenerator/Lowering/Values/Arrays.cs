using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>What can be done with an array or span that has been evaluated, whether it is active or plain.</summary>
internal sealed class Arrays(BlockBuilder code, Shapes shapes, Loans loans)
{
    public Expr Count(Value array)
    {
        if (array is not Flat flat)
            return new Length(array.Leaves.Single());
        Expr cells = new Length(flat.Cells) { ChecksNull = flat.Type is IArrayTypeSymbol };
        return StrideOf(flat) == 1 ? cells : new Binary(Operator.Divide, cells, Literal.Of(StrideOf(flat)), IrType.Int);
    }

    /// <summary>The location of an element. For an active matrix, the index counts row by row.</summary>
    public Value ElementAt(Value array, Expr index)
    {
        ITypeSymbol type = array.Type.ElementType()!;
        if (array is Plain plain)
            return new Plain(type, new ArrayElement(plain.Expr, [index], IrType.Of(type)));
        if (array is Flat flat)
            return type.IsDouble() ? new Real(type, new Element(flat.Cells, index)) : FieldsAt(flat, index);
        var row = new ArrayElement(((Jagged)array).Rows, [index], Shapes.RowsOrCells(type));
        return type.IsJagged() ? new Jagged(type, row) : new Flat(type, row, []);
    }

    public Value Read(Value array, Expr index) => loans.Current(ElementAt(array, index));

    public Flat Slice(Flat array, Expr start, Expr? length, ITypeSymbol type)
    {
        if (length is null)
            start = code.Hold(start, "start");
        length ??= Count(array with { Type = type }).Subtract(start);
        return new Flat(
            type, Runtime.Slice.Of(array.Cells, start.Times(StrideOf(array)), length.Times(StrideOf(array))), []);
    }

    public Flat Duplicate(Flat array, ITypeSymbol type, IOperation at)
    {
        if (!type.IsFlatArray())
            throw Refusals.Unsupported(at);
        array = code.Hold(array);
        var length = new Length(array.Cells) { ChecksNull = array.Type is IArrayTypeSymbol };
        Flat copy = array with { Type = type, Cells = code.Hold(Runtime.Allocate.Of(Ambient.Work, length), "copy") };
        CopyCells(array.Cells, copy.Cells);
        return copy;
    }

    public void CopyCells(Expr from, Expr to)
    {
        from = loans.Current(code.Hold(from, "source"));
        to = code.Hold(to, "destination");
        code.Emit(new Paired(Runtime.CopyTo.Of(from, to), Runtime.AdjointOfCopyTo.Run(from, to), to));
    }

    /// <summary>A new active array. The caller must say if its elements may be seen before they are assigned.</summary>
    public Value New(ITypeSymbol type, IReadOnlyList<Expr> sizes, IOperation at)
    {
        if (type.IsJagged())
            return new Jagged(type, code.Hold(new NewArray([sizes[0]], [], Shapes.RowsOrCells(type)), "rows"));
        if (!type.IsFlatArray())
            throw new RefusalException(at, Refusals.CannotHold(type));
        Expr[] held = [.. sizes.Select(size => code.Hold(size, "length"))];
        Expr count = held.Length == 1 ? held[0] : Runtime.MatrixSize.Of(held);
        Expr cells =
            code.Hold(Runtime.Allocate.Of(Ambient.Work, count.Times(shapes.CellCount(type.ElementType()!))), "array");
        return new Flat(type, cells, held.Length == 1 ? [] : held);
    }

    private int StrideOf(Flat array) => shapes.CellCount(array.Type.ElementType()!);

    private Value FieldsAt(Flat array, Expr index)
    {
        Expr cells = array.Cells is Read ? array.Cells : code.Hold(array.Cells, "row");
        return shapes.FieldsAt(array.Type.ElementType()!, cells, code.Hold(index.Times(StrideOf(array)), "start"));
    }
}
