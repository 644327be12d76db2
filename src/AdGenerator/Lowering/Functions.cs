namespace AdGenerator.Lowering;

/// <summary>How generated code computes an elementary function, and which of the runtime's slopes go with it.</summary>
/// <param name="Value">A template in which T stands for the number type.</param>
/// <param name="Slopes">For each operand, the runtime's method and what it takes: a or x, b, and the result y. Null means a slope of zero, and "1" of one.</param>
/// <param name="CanBeSingular">Whether it or a slope can be infinite or NaN for finite operands.</param>
internal sealed record Function(string Value, string?[] Slopes, bool CanBeSingular = true);

internal static class Functions
{
    private const string Special = "global::AdGen.AdSpecialMath";

    public static readonly Function Remainder = new("# % #", ["1", "RemainderSlopeB aby"]);

    private static readonly string[] Branching = ["MultiplyAdd", "Lerp"];

    private static readonly Dictionary<(string Name, int Operands), Function> Table = Build();

    public static Function? Find(string name, int operands) => Table.TryGetValue((name, operands), out Function? function) ? function : null;

    /// <summary>Whether a function of numbers, or its slope, can take several rounds of a loop at once. The others branch, or need plain arguments.</summary>
    public static bool WorksInLanes(Ir.Code code) => code.Parts.All(part => part.Kind == Ir.Kind.Real) && !Array.Exists(Branching, code.Text.Contains);

    private static Dictionary<(string, int), Function> Build()
    {
        Dictionary<(string, int), Function> table = [];
        foreach (string name in "Abs Sin Cos SinPi CosPi Atan Tanh Asinh".Split(' '))
            table[(name, 1)] = new($"T.{name}($)", [$"{name}Slope x"], CanBeSingular: false);
        foreach (string name in "Asin Acos Sinh Cosh Acosh Atanh Log Log2 Log10".Split(' '))
            table[(name, 1)] = new($"T.{name}($)", [$"{name}Slope x"]);
        foreach (string name in "Sqrt Cbrt Exp Exp2 Exp10 Tan TanPi".Split(' '))
            table[(name, 1)] = new($"T.{name}($)", [$"{name}Slope y"]);
        foreach (string name in "Erf Erfc GammaLn DiGamma Logistic Log1p Expm1 Gamma".Split(' '))
            table[(name, 1)] = new($"{Special}.{name}<T>($)", [$"{name}Slope {(name == "Gamma" ? "xy" : "x")}"]);
        foreach (string name in "ErfInv ErfcInv".Split(' '))
            table[(name, 1)] = new($"{Special}.{name}<T>($)", [$"{name}Slope y"]);
        foreach (string name in "Max Min MaxMagnitude MinMagnitude MaxNumber MinNumber".Split(' '))
            table[(name, 2)] = new($"T.{name}($, $)", ["ChoiceSlopeA ay", "ChoiceSlopeB ay"], CanBeSingular: false);
        (table[("LogP1", 1)], table[("ExpM1", 1)]) = (new("T.LogP1($)", ["Log1pSlope x"]), new("T.ExpM1($)", ["Expm1Slope x"]));
        table[("ExponentialMinusOne", 1)] = table[("Expm1", 1)];
        table[("Pow", 2)] = new("T.Pow($, $)", ["PowSlopeA ab", "PowSlopeB ay"]);
        table[("Log", 2)] = new("T.Log($, $)", ["LogBaseSlopeA ab", "LogBaseSlopeB by"]);
        table[("Atan2", 2)] = new("T.Atan2($, $)", ["Atan2SlopeA ab", "Atan2SlopeB ab"]);
        table[("Hypot", 2)] = table[("Hypotenuse", 2)] = new("T.Hypot($, $)", ["HypotSlopeA ay", "HypotSlopeB by"]);
        table[("CopySign", 2)] = new("T.CopySign($, $)", ["CopySignSlopeA ay", null], CanBeSingular: false);
        table[("IEEERemainder", 2)] = table[("Ieee754Remainder", 2)] = Remainder with { Value = "T.Ieee754Remainder($, $)" };
        table[("RootN", 2)] = new("T.RootN($, $)", ["RootNSlopeA by", null]);
        table[("BitIncrement", 1)] = new("T.BitIncrement($)", ["1"], CanBeSingular: false);
        table[("BitDecrement", 1)] = new("T.BitDecrement($)", ["1"], CanBeSingular: false);
        return table;
    }
}
