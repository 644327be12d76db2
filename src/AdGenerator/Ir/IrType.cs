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

/// <summary>What the stack between the sweeps can hold.</summary>
internal enum StackItem
{
    Number,
    Cells,
    Int,
    Bool,
    Double,
    Site,
}

internal abstract record IrType
{
    public static readonly IrType Void = new KeywordType("void");
    public static readonly IrType Bool = new KeywordType("bool") { Item = StackItem.Bool };
    public static readonly IrType Int = new KeywordType("int") { Item = StackItem.Int };
    public static readonly IrType Long = new KeywordType("long");
    public static readonly IrType Double = new KeywordType("double") { Item = StackItem.Double };

    /// <summary>The type parameter of the sweeps.</summary>
    public static readonly IrType Number = new NumberType { Kind = Kind.Real, Item = StackItem.Number };

    /// <summary>Eight doubles that pose as a number.</summary>
    public static readonly IrType Wide = new RuntimeType("Wide") { Kind = Kind.Real };
    public static readonly IrType Cells =
        new RuntimeType("Cells", IsGeneric: true) { Kind = Kind.Cells, Item = StackItem.Cells };
    public static readonly IrType Site = new RuntimeType("RuleSite", IsGeneric: true) { Item = StackItem.Site };
    public static readonly IrType Workspace = new RuntimeType("Workspace", IsGeneric: true);
    public static readonly IrType SavedValues = new RuntimeType("SavedValues", IsGeneric: true);
    public static readonly IrType SavedRun = new RuntimeType("SavedRun", IsGeneric: true);
    public static readonly IrType LoopSum = new RuntimeType("LoopSum", IsGeneric: true);
    public static readonly IrType SumRound = new RuntimeType("SumRound", IsGeneric: true);
    public static readonly IrType AdjointView = new RuntimeType("AdjointView", IsGeneric: true);
    public static readonly IrType NumberSpan = new RuntimeType("Span", IsGeneric: true, "System");
    public static readonly IrType Dual = new RuntimeType("Dual", IsGeneric: true, "AdGen.Forward");
    public static readonly IrType LaneGroup = new RuntimeType("LaneGroup");
    public static readonly IrType Strip = new RuntimeType("Strip");
    public static readonly IrType PlainStrip = new RuntimeType("PlainStrip");

    /// <summary>For a value that is only passed on, and never declared.</summary>
    public static readonly IrType Unnamed = new KeywordType("object");

    public Kind Kind { get; init; } = Kind.Plain;

    /// <summary>How it is pushed, or null if it cannot be.</summary>
    public StackItem? Item { get; init; }

    public bool IsArray => Kind is Kind.Cells or Kind.Rows;

    public bool IsIntOrDouble => this == Int || this == Double;

    /// <summary>Whether it is a span or the like, which cannot outlive its sweep.</summary>
    public bool IsStackOnly => this is UserType { Symbol.IsRefLikeType: true };

    /// <summary>Whether its fields lie in whatever holds it.</summary>
    public bool IsStruct => this is UserType { Symbol.IsReferenceType: false };

    public static IrType Of(ITypeSymbol type) => type.SpecialType switch
    {
        SpecialType.System_Void => Void,
        SpecialType.System_Boolean => Bool,
        SpecialType.System_Int32 => Int,
        SpecialType.System_Int64 => Long,
        SpecialType.System_Double => Double,
        _ => new UserType(type),
    };
}

internal sealed record KeywordType(string Keyword) : IrType;

internal sealed record NumberType : IrType;

/// <summary>A type of the runtime. A generic one takes the number type.</summary>
internal sealed record RuntimeType(string Name, bool IsGeneric = false, string Namespace = "AdGen.CompilerServices")
    : IrType;

/// <summary>Any other type that the user's code mentions.</summary>
internal sealed record UserType(ITypeSymbol Symbol) : IrType;

/// <summary>A type in the signature of a generated method, which has no symbol.</summary>
internal sealed record GeneratedType(string Source) : IrType;

internal sealed record TupleType(Model.EquatableArray<IrType> Elements) : IrType;

internal sealed record RowsType : IrType
{
    public RowsType(IrType row)
    {
        Row = row;
        Kind = Kind.Rows;
    }

    public IrType Row { get; }
}
