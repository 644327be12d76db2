namespace AdGen.Elementary;

internal readonly struct Less : IStepRule
{
    public static double Value(double a, double b) => a < b ? 1 : 0;
}

internal readonly struct LessOrEqual : IStepRule
{
    public static double Value(double a, double b) => a <= b ? 1 : 0;
}

internal readonly struct Equal : IStepRule
{
    public static double Value(double a, double b) => a == b ? 1 : 0;
}

internal readonly struct Differs : IStepRule
{
    public static double Value(double a, double b) => a != b ? 1 : 0;
}

/// <summary>Equality in which NaN is NaN.</summary>
internal readonly struct Same : IStepRule
{
    public static double Value(double a, double b) => a == b || (double.IsNaN(a) && double.IsNaN(b)) ? 1 : 0;
}

internal readonly struct Order : IStepRule
{
    public static double Value(double a, double b) => a.CompareTo(b);
}

internal enum NumberTest
{
    IsNaN,
    IsFinite,
    IsInfinity,
    IsPositiveInfinity,
    IsNegativeInfinity,
    IsNegative,
    IsNormal,
    IsSubnormal,
    IsInteger,
    IsEvenInteger,
    IsOddInteger,
}

/// <summary>Whether a passes the <see cref="NumberTest"/> b.</summary>
internal readonly struct Passes : IStepRule
{
    public static double Value(double a, double b) => Holds(a, (NumberTest)b) ? 1 : 0;

    private static bool Holds(double x, NumberTest test) => test switch
    {
        NumberTest.IsNaN => double.IsNaN(x),
        NumberTest.IsFinite => double.IsFinite(x),
        NumberTest.IsInfinity => double.IsInfinity(x),
        NumberTest.IsPositiveInfinity => double.IsPositiveInfinity(x),
        NumberTest.IsNegativeInfinity => double.IsNegativeInfinity(x),
        NumberTest.IsNegative => double.IsNegative(x),
        NumberTest.IsNormal => double.IsNormal(x),
        NumberTest.IsSubnormal => double.IsSubnormal(x),
        NumberTest.IsInteger => double.IsInteger(x),
        NumberTest.IsEvenInteger => double.IsEvenInteger(x),
        NumberTest.IsOddInteger => double.IsOddInteger(x),
        _ => throw new ArgumentOutOfRangeException(nameof(test)),
    };
}
