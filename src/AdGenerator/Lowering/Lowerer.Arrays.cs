using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private static int StrideOf(Value array) => array.Type.ElementType()!.Stride();

    /// <summary>A number of elements as a number of cells.</summary>
    private static Expr InCells(Expr count, int stride) => stride == 1 ? count : Code.Int($"{stride} * #", count);

    private static Expr Count(Value array, IOperation at) => array switch
    {
        Flat flat => Code.Int(StrideOf(flat) == 1 ? "#.Length" : $"#.Length / {StrideOf(flat)}", flat.Cells),
        Plain or Jagged => Code.Int("#.Length", array.Leaves.Single()),
        _ => throw Unsupported(at),
    };

    /// <summary>For a matrix, the index counts row by row.</summary>
    private Value ElementAt(Value array, Expr index, IOperation at)
    {
        ITypeSymbol type = array.Type.ElementType()!;
        if (array is Flat flat)
            return StrideOf(flat) == 1 && type.IsDouble() ? new Real(type, words.At(flat.Cells, index)) : FieldsAt(type, flat.Cells, Hold(InCells(index, StrideOf(flat)), "start"));
        Code element = array is Plain
            ? Code.Of(Kind.Plain, TypeText(type, at.Syntax), "#[$]", array.Leaves.Single(), index)
            : Code.Of(type.IsJagged() ? Kind.Rows : Kind.Cells, RowsType(type), "#[$]", array.Leaves.Single(), index);
        element = element with { Purity = Purity.ReadsHeap };
        return array is Plain ? new Plain(type, element) : type.IsJagged() ? new Jagged(type, element) : new Flat(type, element, []);
    }

    /// <summary>The value whose doubles lie in some cells from an index on.</summary>
    private Value FieldsAt(ITypeSymbol type, Expr cells, Expr start)
    {
        int next = 0;
        return Build(type);

        Value Build(ITypeSymbol part) => part.IsDouble()
            ? new Real(part, words.At(cells, next++ == 0 ? start : start is Code { Text: "0" } ? Code.Int(next - 1) : Code.Int($"# + {next - 1}", start)))
            : new Aggregate(part, [.. part.Fields().Select(field => Build(field.Type))]);
    }

    private Value Index(IOperation access, IOperation source, IReadOnlyList<IOperation> indices, bool wantActive)
    {
        if (source.Type?.ElementType() is null || (!wantActive && IsPassive(source)))
            return Copy(access);
        List<Value> values = [Lower(source, wantActive)];
        if (indices is [IRangeOperation range])
            return Range(access, values[0] = Hold(values[0]), range);
        foreach (IOperation index in indices)
            values.Add(After(values, () => new Plain(intType, Position(index, values[0]))));
        Expr[] positions = [.. values.Skip(1).Select(value => ((Plain)value).Expr)];
        if (positions.Length == 1)
            return ElementAt(values[0], positions[0], access);
        return values[0] is Flat matrix
            ? ElementAt(matrix, Code.Int($"{words.Op}.Index($, $, $, $)", [.. positions, .. matrix.Dimensions]), access)
            : new Plain(access.Type!, Code.Of(Kind.Plain, access.Type!.Source(), $"#[{string.Join(", ", positions.Select(_ => "$"))}]", [values[0].Leaves.Single(), .. positions]) with { Purity = Purity.ReadsHeap });
    }

    private Expr Position(IOperation index, Value array) => index switch
    {
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => Code.Int("# - #", Count(array, index), PlainExpr(Lower(fromEnd.Operand), index)),
        IConversionOperation { Type.Name: "Index" } conversion => Position(conversion.Operand, array),
        { Type.Name: "Index" } => Code.Int("#.GetOffset($)", PlainExpr(Lower(index), index), Count(array, index)),
        { Type.Name: "Range" } => throw Refuse(index, "The generator needs to see the ends of a range. Write it in place, as a[start..end]"),
        _ => ((Plain)Convert(Lower(index), intType, index)).Expr,
    };

    private Value Range(IOperation access, Value array, IRangeOperation range)
    {
        Expr start = Hold(range.LeftOperand is null ? Code.Int(0) : Position(range.LeftOperand, array), "start");
        Expr end = range.RightOperand is null ? Count(array, range) : Position(range.RightOperand, array);
        if (array is Plain plain)
            return Hold(new Plain(access.Type!, Code.Of(Kind.Plain, access.Type!.Source(), "#[#..#]", plain.Expr, start, end) with { Purity = Purity.Once }));
        Flat slice = Slice(array as Flat ?? throw Unsupported(access), start, Code.Int("# - #", end, start), access.Type!);
        // A range of an array is a copy, and of a span a view.
        return array.Type is IArrayTypeSymbol ? Duplicate(slice, access.Type!, access) : slice;
    }

    private Flat Slice(Flat array, Expr start, Expr? length, ITypeSymbol type)
    {
        if (length is null)
            start = Hold(start, "start");
        return new Flat(type, words.Cells("#.Slice($, $)", array.Cells, InCells(start, StrideOf(array)), InCells(length ?? Code.Int("# - #", Count(array, null!), start), StrideOf(array))), []);
    }

    private Flat Duplicate(Flat array, ITypeSymbol type, IOperation at)
    {
        array = Hold(array);
        Flat copy = array with { Type = type.IsFlatArray() ? type : throw Unsupported(at), Cells = Hold(words.Allocate(Code.Int("#.Length", array.Cells)), "copy") };
        CopyCells(array.Cells, copy.Cells);
        return copy;
    }

    private void CopyCells(Expr from, Expr to)
    {
        (from, to) = (Hold(from, "source"), Hold(to, "destination"));
        Emit(new Paired(Code.Void("#.CopyTo($)", from, to), Code.Void("#.AdjointOfCopyTo($)", from, to), to));
    }

    private Value NewArray(ITypeSymbol type, IReadOnlyList<Expr> sizes, IOperation at)
    {
        if (type.IsJagged())
        {
            string rows = RowsType(type), element = rows[..rows.IndexOf('[')];
            return new Jagged(type, Hold(Code.Of(Kind.Rows, rows, $"new {element}[$]{rows[(element.Length + 2)..]}", sizes[0]) with { Purity = Purity.Once }, "rows"));
        }
        if (!type.IsFlatArray())
            throw Refuse(at, $"An array of '{type.ElementType()?.Brief()}' cannot hold active values. Its elements must be doubles, arrays of them, or structs of nothing else");
        Expr[] held = [.. sizes.Select(size => Hold(size, "length"))];
        Expr count = held.Length == 1 ? held[0] : Code.Int("checked(# * #)", held);
        string name = at.Syntax.Parent is EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax declared } ? declared.Identifier.ValueText + "Cells" : "array";
        return new Flat(type, Hold(words.Allocate(InCells(count, type.ElementType()!.Stride())), name), held.Length == 1 ? [] : held);
    }

    private Value ArrayCreation(IArrayCreationOperation creation, bool wantActive)
    {
        List<IOperation> elements = creation.Initializer is null ? [] : [.. Elements(creation.Initializer)];
        if (!wantActive && !(creation.Type.CanBeActive() && elements.Exists(WantsActive)))
            return Copy(creation);
        return Filled(NewArray(creation.Type!, [.. creation.DimensionSizes.Select(size => Position(size, null!))], creation), elements);

        static IEnumerable<IOperation> Elements(IOperation part) => part is IArrayInitializerOperation list ? list.ElementValues.SelectMany(Elements) : [part];
    }

    private Value StackAlloc(IOperation allocation, bool wantActive)
    {
        bool hasElements = allocation.Syntax is not StackAllocArrayCreationExpressionSyntax { Initializer: null };
        List<IOperation> children = [.. allocation.ChildOperations];
        if (!wantActive && !(allocation.Type.CanBeActive() && children.Skip(1).Any(WantsActive)))
            return Copy(allocation);
        return Filled(NewArray(allocation.Type!, [hasElements ? Code.Int(children.Count - 1) : Position(children[0], null!)], allocation), children.Skip(1));
    }

    private Value Filled(Value array, IEnumerable<IOperation> elements)
    {
        int index = 0;
        foreach (IOperation element in elements)
        {
            Value value = Lower(element, wantActive: true);
            Assign(ElementAt(array, Code.Int(index++), element), value, element);
        }
        return array;
    }

    private Value Collection(IOperation collection, IReadOnlyList<IOperation> elements, bool wantActive)
    {
        if (!wantActive && !(collection.Type.CanBeActive() && elements.Any(WantsActive)))
            return Copy(collection);
        if (!elements.Any(element => element is ISpreadOperation))
            return Filled(NewArray(collection.Type!, [Code.Int(elements.Count)], collection), elements);

        List<(IOperation Element, Value Value)> parts = [.. elements.Select(element => (element, Hold(element is ISpreadOperation spread ? Sequence(spread.Operand) : Lower(element, wantActive: true))))];
        Value array = NewArray(collection.Type!, [parts.Select(LengthOf).Aggregate((a, b) => Code.Int("# + #", a, b))], collection);
        Expr offset = Code.Int(0);
        foreach ((IOperation element, Value value) in parts)
        {
            Expr start = offset;
            if (element is ISpreadOperation)
                Repeat(Count(value, element), i => Assign(ElementAt(array, Code.Int("# + #", start, i), element), ElementAt(value, i, element), element));
            else
                Assign(ElementAt(array, start, element), value, element);
            offset = Hold(Code.Int("# + #", start, LengthOf((element, value))), "offset");
        }
        return array;

        static Expr LengthOf((IOperation Element, Value Value) part) => part.Element is ISpreadOperation ? Count(part.Value, part.Element) : Code.Int(1);
    }

    /// <summary>The array or span behind an argument that has been converted to an interface or a span.</summary>
    private Value Sequence(IOperation source, bool wantActive = false)
    {
        IOperation inner = source is IConversionOperation { IsImplicit: true, Operand: { Type: { } type } operand } && type.ElementType() is not null ? operand : source;
        if (inner is IInvocationOperation { TargetMethod: { Name: "Select" or "Zip", ContainingType.Name: "Enumerable" } } projection && !IsPassive(inner))
            return Projection(projection);
        Value value = Lower(inner, wantActive);
        if (value is not Plain plain || value.Type.ElementType() is not null)
            return value;
        ITypeSymbol element = value.Type.AllInterfaces.Prepend(value.Type as INamedTypeSymbol).FirstOrDefault(candidate => candidate?.Name == "IEnumerable" && candidate.Arity == 1)?.TypeArguments[0] ?? throw Unsupported(source);
        ITypeSymbol array = bodies.Compilation.CreateArrayTypeSymbol(element);
        return Hold(new Plain(array, Code.Of(Kind.Plain, TypeText(array, source.Syntax), "global::System.Linq.Enumerable.ToArray($)", plain.Expr) with { Purity = Purity.Once }));
    }
}
