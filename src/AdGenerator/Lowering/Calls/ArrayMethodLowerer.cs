using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>Lowers the library's methods of arrays and spans where something active is among their operands.</summary>
internal sealed class ArrayMethodLowerer(
    BlockBuilder code, Shapes shapes, Bindings bindings, Assigner assigner, Arrays arrays, Lowerers lower)
{
    public static bool Handles(IMethodSymbol method) =>
        method.ContainingType.Name is "Array" or "Span" or "ReadOnlySpan" or "MemoryExtensions"
            && method.IsInLibrary("System");

    public static bool GivesView(IMethodSymbol method) => method.Name is "AsSpan" or "Slice" && Handles(method);

    /// <summary>Null if the method is none of these, or has nothing active to work on.</summary>
    public Value? Call(CallSite site, bool wantActive)
    {
        IMethodSymbol method = site.Method;
        if (!Handles(method) || !(site.HasActive || wantActive))
            return null;
        List<Argument> operands = site.Receiver is null ? site.InOrder : [site.Receiver, .. site.InOrder];
        if (operands.Count == 0)
            return method.Name == "Empty" ? arrays.New(method.ReturnType, [Literal.Of(0)], site.At) : null;
        Value subject = operands[0].Value;
        return (method.Name, operands.Count) switch
        {
            ("ToArray", 1) when subject is Flat array => arrays.Duplicate(array, method.ReturnType, site.At),
            ("AsSpan" or "Slice", _) when subject.Type.IsFlatArray() => View(method.ReturnType, operands),
            ("GetLength", 2) when subject is not Plain => shapes.Int(Length(subject, Int(operands[1]))),
            ("Fill", 2 or 4) or ("Clear", 1 or 3) when subject.Type.IsFlatArray() => Fill(site, operands),
            ("Copy", 3 or 5) or ("CopyTo", 2 or 3) when subject.Type.IsFlatArray() => Copy(site, operands),
            _ => null,
        };
    }

    /// <summary>
    /// The constructors of a span: on an array, on part of one, or on one variable. Null if it is plain, or no span.
    /// </summary>
    public Value? NewSpan(CallSite site, bool wantActive)
    {
        ITypeSymbol type = site.Method.ContainingType;
        if (!type.IsFlatArray() || !(site.HasActive || wantActive) || site.InOrder is not [var first, ..] operands)
            return null;
        if (first.IsLocation)
            return new Flat(type, code.Hold(lower.References.AddressOf(first.Value, first.Source).Cells), []);
        return first.Value.Type is IArrayTypeSymbol ? View(type, operands) : null;
    }

    private Expr Int(Argument argument, Value? array = null) =>
        code.Hold(lower.Indexing.Position(argument.Value, array, argument.Source));

    private Flat Readable(Argument array) =>
        code.Hold(array.Value is Plain plain ? assigner.Promote(plain, array.Source) : array.Value) as Flat
            ?? throw Refusals.Unsupported(array.Source);

    /// <summary>An array that is about to receive active values.</summary>
    private Flat Writable(Argument array)
    {
        if (array.Value is Plain)
            bindings.Activate(array.Source);
        return Readable(array);
    }

    private Expr Length(Value array, Expr axis) => (array, axis) switch
    {
        (Flat { Dimensions: [var rows, var columns] }, Literal { Value: int known and (0 or 1) }) =>
            known == 0 ? rows : columns,
        (Flat { Dimensions: [var rows, var columns] }, _) => Runtime.Axis.Of(axis, rows, columns),
        (_, Literal { Value: 0 }) => arrays.Count(array),
        _ => Runtime.Axis.Of(axis, arrays.Count(array)),
    };

    private Value View(ITypeSymbol type, List<Argument> operands)
    {
        Flat array = Readable(operands[0]) with { Type = type };
        if (operands.Count == 1)
            return array;
        if (operands[1].Value is Plain { Type.Name: "Range" } range)
            return lower.Indexing.Range(array, code.Hold(range.Expr, "range"), operands[1].Source);
        return arrays.Slice(array, Int(operands[1], array), operands.Count == 3 ? Int(operands[2]) : null, type);
    }

    private Plain Fill(CallSite site, List<Argument> operands)
    {
        Flat array = Writable(operands[0]);
        Value value = site.Method.Name == "Clear"
            ? assigner.Default(array.Type.ElementType()!, site.At)
            : code.Hold(operands[1].Value);
        if (operands.Count > 2)
            array = code.Hold(arrays.Slice(array, Int(operands[^2]), Int(operands[^1]), array.Type));
        code.Repeat(arrays.Count(array), index => assigner.Assign(arrays.ElementAt(array, index), value, site.At));
        return shapes.Nothing;
    }

    private Plain Copy(CallSite site, List<Argument> operands)
    {
        Flat source = Readable(operands[0]), destination = Writable(operands[operands.Count == 5 ? 2 : 1]);
        Expr[] numbers =
            [.. operands.Where(operand => operand.Value.Type.ElementType() is null).Select(operand => Int(operand))];
        Expr zero = Literal.Of(0);
        (Expr from, Expr to, Expr? length) = (site.Method.Name, numbers) switch
        {
            ("Copy", [var count]) => (zero, zero, count),
            ("Copy", _) => (numbers[0], numbers[1], numbers[2]),
            _ => (zero, numbers.FirstOrDefault() ?? zero, (Expr?)null),
        };
        arrays.CopyCells(
            length is null ? source.Cells : arrays.Slice(source, from, length, source.Type).Cells,
            to == zero ? destination.Cells : arrays.Slice(destination, to, null, destination.Type).Cells);
        return shapes.Nothing;
    }
}
