using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>How a value of each type is spread over variables or cells.</summary>
internal sealed class Shapes(Compilation compilation, Visibility visibility, Facts facts)
{
    public ITypeSymbol DoubleType { get; } = compilation.GetSpecialType(SpecialType.System_Double);

    public ITypeSymbol IntType { get; } = compilation.GetSpecialType(SpecialType.System_Int32);

    public ITypeSymbol BoolType { get; } = compilation.GetSpecialType(SpecialType.System_Boolean);

    public ITypeSymbol ObjectType { get; } = compilation.GetSpecialType(SpecialType.System_Object);

    /// <summary>What a void call gives.</summary>
    public Plain Nothing { get; } =
        new(compilation.GetSpecialType(SpecialType.System_Void), Literal.Default(IrType.Void));

    /// <summary>The type of a table of rows, or of one row.</summary>
    public static IrType RowsOrCells(ITypeSymbol array) =>
        array.IsJagged() ? new RowsType(RowsOrCells(array.ElementType()!)) : IrType.Cells;

    public Plain Int(Expr value) => new(IntType, value);

    public Plain Bool(Expr value) => new(BoolType, value);

    public Plain Double(double value) => new(DoubleType, Literal.Of(value));

    public IArrayTypeSymbol ArrayOf(ITypeSymbol element) => compilation.CreateArrayTypeSymbol(element);

    public Plain Constant(object? value, ITypeSymbol type, SyntaxNode at)
    {
        visibility.RequireName(type, at);
        return new Plain(type, new Literal(value, IrType.Of(type)));
    }

    public bool HasPresence(ITypeSymbol type) => facts.NullableRecords.Contains(type);

    /// <summary>Notes that a value of the type may be its default, in which each class is null.</summary>
    public void MayBeDefault(ITypeSymbol type)
    {
        if (type.ElementType() is not null || !type.CanBeActive())
            return;
        if (type.IsReferenceType)
            facts.Learnt(facts.NullableRecords.Add(type));
        foreach (IFieldSymbol field in type.IsReferenceType ? [] : type.Fields())
            MayBeDefault(field.Type);
    }

    /// <summary>New variables for a value of the type.</summary>
    public Value Declare(string name, ITypeSymbol type, bool isActive, SyntaxNode at)
    {
        if (!isActive || !type.CanBeActive())
        {
            visibility.RequireName(type, at);
            return new Plain(type, New(name, IrType.Of(type)));
        }
        if (type.IsDouble())
            return new Real(type, New(name, IrType.Number));
        if (type.IsJagged())
            return new Jagged(type, New(name, RowsOrCells(type)));
        if (type.IsFlatArray())
        {
            string[] axes = type is IArrayTypeSymbol { Rank: 2 } ? ["Rows", "Columns"] : [];
            return new Flat(type, New(name, IrType.Cells), [.. axes.Select(axis => New(name + axis, IrType.Int))]);
        }
        return new Aggregate(
            type,
            [.. type.Fields().Select(DeclareField)],
            HasPresence(type) ? New(name + "Exists", IrType.Number) : null);

        Value DeclareField(IFieldSymbol field)
        {
            string fieldName = name + Naming.Capitalized(field.MemberName());
            return field.RefKind == RefKind.None
                ? Declare(fieldName, field.Type, isActive: true, at)
                : new Pointer(field.Type, New(fieldName, IrType.Cells));
        }
    }

    /// <summary>A variable that can refer to values of the type.</summary>
    public Value DeclareReference(string name, ITypeSymbol type, bool isActive, SyntaxNode at)
    {
        if (!isActive)
        {
            visibility.RequireName(type, at);
            return new Plain(type, new Variable(name, IrType.Of(type)) { IsReference = true });
        }
        return type.FitsInCells()
            ? new Pointer(type, New(name, IrType.Cells))
            : throw new RefusalException(
                at,
                $"A reference that is chosen while the method runs cannot refer to an active '{type.Brief()}'. " +
                    "It can refer to a double, or to a struct of nothing but doubles");
    }

    /// <summary>An active value of zeros and nulls. The caller must say if that may be seen.</summary>
    public Value Zeros(ITypeSymbol type, SyntaxNode at) =>
        Declare("unset", type, isActive: true, at).Map(
            leaf => leaf.Kind == Kind.Real ? Lift.Zero : Literal.Default(leaf.Type));

    /// <summary>The number of cells that a value takes in an array.</summary>
    public int CellCount(ITypeSymbol type) =>
        type.IsDouble() ? 1 : type.Fields().Sum(field => CellCount(field.Type)) + (HasPresence(type) ? 1 : 0);

    /// <summary>The value whose doubles lie in some cells from an index on.</summary>
    /// <param name="type">Its type.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="start">The index.</param>
    /// <param name="isArgument">
    /// Whether the cells are the caller's flat form of a record, which has no room to say that one is null.
    /// </param>
    public Value FieldsAt(ITypeSymbol type, Expr cells, Expr start, bool isArgument = false)
    {
        int next = 0;
        return Build(type);

        Value Build(ITypeSymbol part) => part.IsDouble()
            ? new Real(part, Next())
            : new Aggregate(
                part,
                [.. part.Fields().Select(field => Build(field.Type))],
                !HasPresence(part) ? null : isArgument ? Lift.One : Next());

        Element Next() => new(cells, start.Add(next++));
    }

    /// <summary>What a pointer refers to, or any other value as it is.</summary>
    public Value Dereferenced(Value value) =>
        value is Pointer pointer ? FieldsAt(pointer.Type, pointer.Cells, Literal.Of(0)) : value;

    private static Expr New(string name, IrType type) => new Variable(name, type) { IsTemporary = true };
}
