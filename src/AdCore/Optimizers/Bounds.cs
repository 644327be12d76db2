namespace AdGen.Solvers;

/// <summary>The box that the controls must stay in.</summary>
internal sealed class Bounds
{
    private readonly double[] lower, upper;

    public Bounds(OptimizationOptions options, int size)
    {
        (lower, upper) = ([.. options.Lower ?? Enumerable.Repeat(double.NegativeInfinity, size)], [.. options.Upper ?? Enumerable.Repeat(double.PositiveInfinity, size)]);
        Errors.RequireLength(size, lower.Length, "the controls have", "lower bound");
        Errors.RequireLength(size, upper.Length, "the controls have", "upper bound");
        for (int i = 0; i < size; i++)
        {
            if (!(lower[i] <= upper[i] && lower[i] < double.PositiveInfinity && upper[i] > double.NegativeInfinity))
                throw new ArgumentException(FormattableString.Invariant($"No number lies between the bounds of control {i}, {lower[i]} and {upper[i]}."), nameof(options));
        }
    }

    /// <summary>A copy with zeros for the held elements.</summary>
    public static double[] Free(double[] vector, bool[] held)
    {
        double[] free = [.. vector];
        for (int i = 0; i < free.Length; i++)
            free[i] = held[i] ? 0 : free[i];
        return free;
    }

    /// <summary>Moves a point into the box, in place.</summary>
    public double[] Clamp(double[] point)
    {
        for (int i = 0; i < point.Length; i++)
            point[i] = Math.Clamp(point[i], lower[i], upper[i]);
        return point;
    }

    /// <summary>The bound that an element meets if it moves in the sense of a number.</summary>
    public double Towards(int index, double sense) => sense > 0 ? upper[index] : lower[index];

    /// <summary>The elements that are at the bound which the derivative pushes them to, or within a margin of it.</summary>
    public bool[] Held(Sample sample, double[]? margins = null)
    {
        bool[] held = new bool[lower.Length];
        for (int i = 0; i < held.Length; i++)
            held[i] = lower[i] == upper[i] || (sample.Derivative[i] != 0 && Math.Abs(Towards(i, -sample.Derivative[i]) - sample.Point[i]) <= (margins?[i] ?? 0));
        return held;
    }

    /// <summary>The slope along a direction whose elements stop at their bounds.</summary>
    public double Slope(Sample sample, double[] direction)
    {
        double slope = 0;
        for (int i = 0; i < direction.Length; i++)
            slope += sample.Point[i] == Towards(i, direction[i]) ? 0 : sample.Derivative[i] * direction[i];
        return slope;
    }
}
