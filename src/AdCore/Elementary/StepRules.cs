namespace AdGen.Elementary;

internal readonly struct Floor : IStepRule
{
    public static double Value(double a, double b) => Math.Floor(a);
}

internal readonly struct Ceiling : IStepRule
{
    public static double Value(double a, double b) => Math.Ceiling(a);
}

internal readonly struct Truncate : IStepRule
{
    public static double Value(double a, double b) => Math.Truncate(a);
}

/// <summary>Rounds a. The digits and the midpoint mode travel together in b.</summary>
internal readonly struct Round : IStepRule
{
    private const int Modes = 8;

    public static double Pack(int digits, MidpointRounding mode)
    {
        _ = Math.Round(0.0, digits, mode); // Refuses what System.Math refuses, in its words.
        return digits * Modes + (int)mode;
    }

    public static double Value(double a, double b) => Math.Round(a, (int)b / Modes, (MidpointRounding)((int)b % Modes));
}

internal readonly struct Signum : IStepRule
{
    public static double Value(double a, double b) => a > 0 ? 1 : a < 0 ? -1 : a;
}

internal readonly struct Exponent : IStepRule
{
    public static double Value(double a, double b) => Math.ILogB(a);
}

/// <summary>The identity, taken as a constant.</summary>
internal readonly struct Detach : IStepRule
{
    public static double Value(double a, double b) => a;
}

/// <summary>What rounding takes from a * b.</summary>
internal readonly struct ProductError : IStepRule
{
    public static double Value(double a, double b)
    {
        double product = a * b;
        return double.IsFinite(product) ? Math.FusedMultiplyAdd(a, b, -product) : 0;
    }
}

/// <summary>What rounding takes from a + b.</summary>
internal readonly struct SumError : IStepRule
{
    public static double Value(double a, double b)
    {
        double sum = a + b;
        double fromB = sum - a;
        return double.IsFinite(sum) ? (a - (sum - fromB)) + (b - fromB) : 0;
    }
}
