using static AdGenerator.Ir.IrType;
using static AdGenerator.Ir.Purity;

namespace AdGenerator.Ir;

/// <summary>The members of the runtime that generated code calls, apart from the elementary functions.</summary>
internal static class Runtime
{
    // Arrays
    public static readonly Routine Allocate = Member("Allocate", Cells, Once, Hazards.Arithmetic);
    public static readonly Routine Load = Member("Load", Cells, Once);
    public static readonly Routine LoadNotNull = Member("LoadNotNull", Cells, Once);
    public static readonly Routine Constants = Member("Constants", Cells, Once);
    public static readonly Routine Borrow = Member("Borrow", Cells, Once);
    public static readonly Routine Refresh = Member("Refresh", IrType.Void, Once);
    public static readonly Routine Slice = Member("Slice", Cells, Pure, Hazards.Anything);
    public static readonly Routine IsSameAs = Member("IsSameAs", Bool);
    public static readonly Routine CopyTo = Member("CopyTo", IrType.Void, Once, Hazards.Anything);
    public static readonly Routine AdjointOfCopyTo = Member("AdjointOfCopyTo", IrType.Void, Once);
    public static readonly Routine SpanLength = Property("Length", Int);
    public static readonly Routine Span = Property("Span", NumberSpan);
    public static readonly Routine Adjoints = Property("Adjoints", NumberSpan);
    public static readonly Routine ViewOfAdjoints = Property("AdjointView", AdjointView);
    public static readonly Routine RowIfAny = Op("RowIfAny", Cells, ReadsHeap);
    public static readonly Routine MatrixIndex = Op("Index", Int, Pure, Hazards.Access);
    public static readonly Routine Axis = Op("Axis", Int, Pure, Hazards.Access);
    public static readonly Routine RangeLength = Op("RangeLength", Int, Pure, Hazards.Anything);
    public static readonly Routine MatrixSize = Op("MatrixSize", Int, Pure, Hazards.Arithmetic);
    public static readonly Routine GetOffset = Member("GetOffset", Int);
    public static readonly Routine Flat = Op("Flat", Unnamed);
    public static readonly Routine Doubles = Op("Doubles", Unnamed);
    public static readonly Routine Values = Op("Values", Unnamed, Once);
    public static readonly Routine IndexOfExtreme =
        new(Host.Op, "IndexOfExtreme", Int, Once) { Labels = ["isLargest"] };
    public static readonly Routine Least = new(Host.Result, "Min", Int);
    public static readonly Routine Greatest = new(Host.Result, "Max", Int);

    // Checks
    public static readonly Routine RequireApart = Check("RequireApart");
    public static readonly Routine RequireApartFrom =
        new(Host.Op, "RequireApartFrom", IrType.Void, Once) { Form = Form.OnNumber };
    public static readonly Routine RequireUnchanged =
        new(Host.Op, "RequireUnchanged", IrType.Void, Once) { Form = Form.OnNumber };
    public static readonly Routine RequireCurrent = Check("RequireCurrent");
    public static readonly Routine RequireLength = Check("RequireLength");
    public static readonly Routine RequireElements = Check("RequireElements");
    public static readonly Routine LowerBound = Op("LowerBound", IrType.Double, Pure, Hazards.Anything);
    public static readonly Routine NotNull = Op("NotNull", Unnamed, Pure, Hazards.Access);
    public static readonly Routine NullReference = Op("NullReference", Unnamed, Once);
    public static readonly Routine NoMatch = Op("NoMatch", Unnamed, Once);
    public static readonly Routine OutsideDomain = Op("OutsideDomain", Unnamed, Once);

    // Numbers
    public static readonly Routine Value = Op("Value", IrType.Double);
    public static readonly Routine Truncate = Op("Truncate", IrType.Double);
    public static readonly Routine Chain = Op("Chain", Number);
    public static readonly Routine Vanishes = Op("Vanishes", Bool);
    public static readonly Routine NewDual = new(Host.Result, "", Dual) { Form = Form.Constructor };
    public static readonly Routine Tangent = Property("Tangent", Number);

    // The arguments and outputs of a generated method
    public static readonly Routine NoteOverlap = Member("NoteOverlap", IrType.Void, Once);
    public static readonly Routine NoteIfShared = Member("NoteIfShared", IrType.Void, Once);
    public static readonly Routine Witness = Member("Witness", IrType.Void, Once);
    public static readonly Routine Compare = new(Host.Instance, "Compare", IrType.Void, Once) { Form = Form.OnNumber };
    public static readonly Routine CompareAll =
        new(Host.Instance, "CompareAll", IrType.Void, Once) { Form = Form.OnNumber };
    public static readonly Routine Seed = Member("Seed", IrType.Void, Once);
    public static readonly Routine PassAdjointTo = Member("PassAdjointTo", IrType.Void, Once);
    public static readonly Routine MoveAdjointTo = Member("MoveAdjointTo", IrType.Void, Once);
    public static readonly Routine Clear = Member("Clear", IrType.Void, Once);
    public static readonly Routine Item = new(Host.Instance, "", Number, Once) { Form = Form.Indexer };
    public static readonly Routine ToArray = Op("ToArray", Unnamed, Once);
    public static readonly Routine ToMatrix = new(Host.Op, "ToMatrix", Unnamed, Once) { Form = Form.OnNumber };
    public static readonly Routine SizeOf = Op("SizeOf", Int, Once);
    public static readonly Routine ReturnWorkspace = Member("Return", IrType.Void, Once);
    public static readonly Routine Dispose = Op("Dispose", IrType.Void, Effects, Hazards.Anything);

    // Rules
    public static readonly Routine NewSite = new(Host.Result, "", Site, Once) { Form = Form.Constructor };
    public static readonly Routine ScalarInput = Member("Scalar", Unnamed, Once);
    public static readonly Routine VectorInput = Member("Vector", Unnamed, Once);
    public static readonly Routine MatrixInput = Member("Matrix", Unnamed, Once);
    public static readonly Routine VectorOf =
        new(Host.Owner, "Create", Unnamed, Once) { Owner = new RuntimeType("AdVector", Namespace: "AdGen") };
    public static readonly Routine RowCount = Property("RowCount", Int);
    public static readonly Routine ColumnCount = Property("ColumnCount", Int);
    public static readonly Routine Differentiate = Member("Differentiate", IrType.Void, Effects, Hazards.Anything);
    public static readonly Routine SiteOutput = Member("Output", Cells, Once);
    public static readonly Routine Linearized = Member("Linearized", Site, Once, Hazards.Anything);
    public static readonly Routine PullBack = Member("PullBack", IrType.Void, Once);
    public static readonly Routine PortValue = Member("Value", Cells, Once);
    public static readonly Routine PortDerivative = Member("Derivative", Cells, Once);
    public static readonly Routine PortRows = Member("Rows", Int);
    public static readonly Routine PortColumns = Member("Columns", Int);
    public static readonly Routine Fresh =
        new(Host.Owner, "Fresh", Unnamed, Once) { Owner = new RuntimeType("RuleCall") };

    // Counted loops
    public static readonly Routine Last = Op("Last", Int, Pure, Hazards.Arithmetic);
    public static readonly Routine Rounds =
        new(Host.Op, "Rounds", Long) { Hazards = Hazards.Arithmetic, Labels = ["includesEnd"] };
    public static readonly Routine Reserve =
        new(Host.Instance, "Reserve", IrType.Void, Once) { Labels = ["numbers", "words"] };
    public static readonly Routine Top = Property("Top", SavedRun);
    public static readonly Routine MoveTo = Member("MoveTo", IrType.Void, Once);
    public static readonly Routine MoveNumbersTo = Member("MoveNumbersTo", IrType.Void, Once);
    public static readonly Routine NoteOutcome = Member("Note", Bool, Effects);

    // Inner loops in lanes
    public static readonly Routine Suits = new(Host.Owner, "Suits", Bool) { Owner = LaneGroup, Form = Form.OnNumber };
    public static readonly Routine SuitsLongBody =
        new(Host.Owner, "SuitsLongBody", Bool) { Owner = LaneGroup, Form = Form.OnNumber };
    public static readonly Routine FirstLanes = new(Host.Result, "First", LaneGroup);
    public static readonly Routine LastLanes = new(Host.Result, "Last", LaneGroup);
    public static readonly Routine HasRounds = Property("HasRounds", Bool);
    public static readonly Routine RoundsInLanes = Property("Rounds", Wide);
    public static readonly Routine Advance = Member("Advance", IrType.Void, Once);
    public static readonly Routine Retreat = Member("Retreat", IrType.Void, Once);
    public static readonly Routine Within = Member("Within", Wide);
    public static readonly Routine Broadcast = new(Host.Result, "Of", Wide);
    public static readonly Routine Total = new(Host.Instance, "Total", Number) { Form = Form.OnNumber };
    public static readonly Routine NewStrip = new(Host.Result, "Of", Strip) { Hazards = Hazards.Access };
    public static readonly Routine NewPlainStrip =
        new(Host.Result, "", PlainStrip) { Form = Form.Constructor, Hazards = Hazards.Access };
    public static readonly Routine StripAt = new(Host.Instance, "", Wide) { Form = Form.Indexer };
    public static readonly Routine AddToStrip = Member("Add", IrType.Void, Once);
    public static readonly Routine Avoids = Member("Avoids", Bool);

    // Summing loops
    public static readonly Routine BeginSum =
        new(Host.Instance, "BeginSum", LoopSum, Once) { Labels = ["allowsLanes"] };
    public static readonly Routine Share = Member("Share", IrType.Void, Once);
    public static readonly Routine PassOn = Member("PassOn", IrType.Void, Once);
    public static readonly Routine Shared = Member("Shared", Cells, Once);
    public static readonly Routine SharedRows = Member("SharedRows", new RowsType(Cells), Once);
    public static readonly Routine AddToSum = Member("Add", IrType.Void, Once);
    public static readonly Routine RoundSeed = Property("Seed", Number);
    public static readonly Routine FirstRound = Property("First", Int);
    public static readonly Routine LaneCount = Property("Lanes", Int);
    public static readonly Routine CounterInLane = Member("Counter", Int);
    public static readonly Routine ValueInLane = Member("Lane", IrType.Double);
    public static readonly Routine LaneToGather = new(Host.Instance, "", IrType.Double) { Form = Form.Indexer };
    public static readonly Routine Gathered = new(Host.Instance, "Gathered", Number, Once) { Form = Form.Property };
    public static readonly Routine IsMixed = Member("IsMixed", Bool);
    public static readonly Routine IsLess = Op("IsLess", Number);
    public static readonly Routine IsAtMost = Op("IsAtMost", Number);
    public static readonly Routine IsEqual = Op("IsEqual", Number);
    public static readonly Routine Select = Op("Select", Number);

    public static Expr RoundsOf(For loop) =>
        Rounds.Of(loop.First, loop.End, Literal.Of(loop.Step), Literal.Of(loop.IncludesEnd));

    private static Routine Op(string name, IrType result, Purity purity = Pure, Hazards hazards = Hazards.None) =>
        new(Host.Op, name, result, purity) { Hazards = hazards };

    private static Routine Check(string name) => Op(name, IrType.Void, Once, Hazards.Anything);

    private static Routine Member(string name, IrType result, Purity purity = Pure, Hazards hazards = Hazards.None) =>
        new(Host.Instance, name, result, purity) { Hazards = hazards };

    private static Routine Property(string name, IrType result) =>
        new(Host.Instance, name, result) { Form = Form.Property };
}
