namespace AdGenerator.Ir;

/// <summary>What a slope is computed from: the first or second operand, or the result.</summary>
internal enum SlopeInput
{
    A,
    B,
    Y,
}

/// <summary>The slope of a function in one operand. Without a routine it is one.</summary>
internal sealed record Slope(Routine? Routine, params SlopeInput[] Inputs);

/// <summary>How generated code computes an elementary function, and which of the runtime's slopes go with it.</summary>
/// <param name="Value">The function.</param>
/// <param name="Slopes">One for each operand. Null means a slope of zero.</param>
/// <param name="CanBeSingular">
/// Whether it or a slope can be infinite or NaN for finite operands, or finite for infinite ones.
/// </param>
internal sealed record Function(Routine Value, Slope?[] Slopes, bool CanBeSingular = true);

/// <summary>The elementary functions, by their names in <c>Math</c>, <c>double</c> and MathNet.</summary>
internal static class Functions
{
    private const SlopeInput A = SlopeInput.A, B = SlopeInput.B, Y = SlopeInput.Y;

    private static readonly Slope One = new(null);
    private static readonly IrType SpecialMath = new RuntimeType("AdSpecialMath", Namespace: "AdGen");

    public static readonly Function Remainder =
        new(
            new Routine(Host.Op, "Modulo", IrType.Number, Purity.Once) { WorksInLanes = true },
            [One, SlopeOf("RemainderSlopeB", A, B, Y)]);

    /// <summary>The first of two bounds, once they are known to be in order.</summary>
    public static readonly Function LowerBound =
        new(
            new Routine(Host.Op, "LowerBound", IrType.Number, Purity.Once) { Hazards = Hazards.Anything },
            [One, null],
            CanBeSingular: false);

    private static readonly Dictionary<(string Name, int Operands), Function> Table = Build();

    public static Function Sin => Named("Sin", 1);

    public static Function Cos => Named("Cos", 1);

    public static Function? Find(string name, int operands) => Table.Find((name, operands));

    public static Function Named(string name, int operands) => Table[(name, operands)];

    /// <summary>
    /// Whether the routine gives the largest or the smallest of its operands. Null if it does neither.
    /// </summary>
    public static bool? ChoosesLargest(Routine routine) =>
        routine == Named("Max", 2).Value || routine == Named("MaxNumber", 2).Value ? true
        : routine == Named("Min", 2).Value || routine == Named("MinNumber", 2).Value ? false
        : null;

    /// <summary>A static member of the number type.</summary>
    public static Routine OfNumber(string name, Purity purity = Purity.Once, bool worksInLanes = true) =>
        new(Host.Number, name, IrType.Number, purity) { WorksInLanes = worksInLanes };

    private static Routine Special(string name) =>
        new(
            Host.Owner,
            name,
            IrType.Number,
            Purity.Once)
        {
            Owner = SpecialMath,
            Form = Form.OnNumber,
            WorksInLanes = true
        };

    private static Slope SlopeOf(string name, params SlopeInput[] inputs) =>
        new(new Routine(Host.Op, name, IrType.Number) { WorksInLanes = true }, inputs);

    private static Dictionary<(string, int), Function> Build()
    {
        Dictionary<(string, int), Function> table = [];
        AddEach(
            "Abs Sin Cos SinPi CosPi Asinh",
            name => new(OfNumber(name), [SlopeOf(name + "Slope", A)], CanBeSingular: false));
        AddEach(
            "Asin Acos Atan Tanh Sinh Cosh Acosh Atanh Log Log2 Log10",
            name => new(OfNumber(name), [SlopeOf(name + "Slope", A)]));
        AddEach("Sqrt Cbrt Exp Exp2 Exp10 Tan TanPi", name => new(OfNumber(name), [SlopeOf(name + "Slope", Y)]));
        AddEach(
            "Erf Erfc GammaLn DiGamma Logistic Log1p Expm1", name => new(Special(name), [SlopeOf(name + "Slope", A)]));
        AddEach("ErfInv ErfcInv", name => new(Special(name), [SlopeOf(name + "Slope", Y)]));
        AddEach("Gamma", name => new(Special(name), [SlopeOf("GammaSlope", A, Y)]));
        AddEach("ExponentialMinusOne", _ => table[("Expm1", 1)]);
        AddEach("LogP1", name => new(OfNumber(name), [SlopeOf("Log1pSlope", A)]));
        AddEach("ExpM1", name => new(OfNumber(name), [SlopeOf("Expm1Slope", A)]));
        AddEach("BitIncrement BitDecrement", name => new(OfNumber(name), [One], CanBeSingular: false));
        AddEach(
            "Max Min MaxMagnitude MinMagnitude MaxNumber MinNumber",
            name => new(OfNumber(name), [SlopeOf("ChoiceSlopeA", A, Y), SlopeOf("ChoiceSlopeB", A, Y)]));
        AddEach("Pow", name => new(OfNumber(name), [SlopeOf("PowSlopeA", A, B), SlopeOf("PowSlopeB", A, Y)]));
        AddEach("Log", name => new(OfNumber(name), [SlopeOf("LogBaseSlopeA", A, B), SlopeOf("LogBaseSlopeB", B, Y)]));
        AddEach("Atan2", name => new(OfNumber(name), [SlopeOf("Atan2SlopeA", A, B), SlopeOf("Atan2SlopeB", A, B)]));
        AddEach(
            "Hypot Hypotenuse",
            _ => new(OfNumber("Hypot"), [SlopeOf("HypotSlopeA", A, Y), SlopeOf("HypotSlopeB", B, Y)]));
        AddEach("CopySign", name => new(OfNumber(name), [SlopeOf("CopySignSlopeA", A, Y), null], CanBeSingular: false));
        AddEach("IEEERemainder Ieee754Remainder", _ => Remainder with { Value = OfNumber("Ieee754Remainder") });
        AddEach("RootN", name => new(OfNumber(name, worksInLanes: false), [SlopeOf("RootNSlopeA", B, Y), null]));
        return table;

        void AddEach(string names, Func<string, Function> describe)
        {
            foreach (string name in names.Split(' '))
            {
                Function function = describe(name);
                table[(name, function.Slopes.Length)] = function;
            }
        }
    }
}
