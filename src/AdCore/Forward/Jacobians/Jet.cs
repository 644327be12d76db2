using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>The number on which <see cref="ForwardJacobian"/> runs a function: a value and its derivatives in eight directions, in vector lanes.</summary>
public readonly partial struct Jet : IAdNumber<Jet>, IAppliesRules<Jet>, IFlatFunctionCaller<Jet>
{
    internal const int Directions = 8;

    private readonly Vector256<double> low;
    private readonly Vector256<double> high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Jet(double value, Vector256<double> low, Vector256<double> high, long passes) => (Value, this.low, this.high, Passes) = (value, low, high, passes);

    /// <summary>The value.</summary>
    public double Value { get; }

    /// <summary>The bitwise or of the marks of the passes whose inputs went into this number. Zero for a constant.</summary>
    internal long Passes { get; }

    /// <summary>Makes a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Jet(double value) => new(value, default, default, 0);

    /// <summary>Orders the values alone.</summary>
    public int CompareTo(Jet other) => Value.CompareTo(other.Value);

    /// <summary>Compares the values alone.</summary>
    public bool Equals(Jet other) => Value.Equals(other.Value);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Jet other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Value.GetHashCode();

    /// <summary>Prints the value as a double does.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>Prints the value as a double does.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) => Value.ToString(format, formatProvider);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Jet IElementwise<Jet>.Apply<TRule>(Jet a, Jet b) => Apply<TRule>(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Jet IElementwise<Jet>.Apply<TRule>(Jet a, double b) => ApplyRight<TRule>(a, b);

    static double IAdNumber<Jet>.Decide<TRule>(Jet a, Jet b) => Decide<TRule>(a, b);

    double IAppliesRules<Jet>.PrimalOf(Jet x) => x.Value;

    bool IAppliesRules<Jet>.CarriesDerivatives(Jet x) => x.Passes != 0;

    Func<Jet, Jet, Jet> IAppliesRules<Jet>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<Jet, Jet, double> IAppliesRules<Jet>.BindDecision<TRule>() => (a, b) => Decide<TRule>(a, b);

    Jet[] IFlatFunctionCaller<Jet>.Call(FlatFunction function, Jet[] arguments)
    {
        double[] point = Array.ConvertAll(arguments, argument => argument.Value);
        double[][] tangents = [.. Enumerable.Range(0, Directions).Select(lane => function.Derivative.Value([.. point, .. arguments.Select(argument => argument.Tangent(lane))]))];
        long passes = arguments.Aggregate(0L, (all, argument) => all | argument.Passes);
        return [.. function.Value(point).Select((value, i) => From(value, Array.ConvertAll(tangents, lane => lane[i]), passes))];
    }

    internal static Jet From(double value, ReadOnlySpan<double> tangents, long passes) => new(value, Vector256.Create(tangents), Vector256.Create(tangents[4..]), passes);

    internal double Tangent(int lane) => lane < 4 ? low[lane] : high[lane - 4];

    /// <summary>A number with the given value, and this one's derivatives times a slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Jet Scaled(double value, double slope) => new(value, Chain(slope, low), Chain(slope, high), Passes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Chain(double slope, Vector256<double> tangents)
    {
        Vector256<double> slopes = Vector256.Create(slope);
        return Vector256.AndNot(slopes * tangents, Vector256.Equals(slopes, default) | Vector256.Equals(tangents, default));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Decide<TRule>(Jet a, Jet b) where TRule : IStepRule => TRule.Value(a.Value, b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Jet Apply<TRule>(Jet a, Jet b) where TRule : IRule
    {
        if (!Rules.IsArithmetic<TRule>() && b.Passes == 0)
            return ApplyRight<TRule>(a, b.Value);
        double y = TRule.Value(a.Value, b.Value), slopeA = TRule.SlopeA(a.Value, b.Value, y), slopeB = TRule.SlopeB(a.Value, b.Value, y);
        if (Rules.IsSum<TRule>())
            return typeof(TRule) == typeof(Add) ? new(y, a.low + b.low, a.high + b.high, a.Passes | b.Passes) : new(y, a.low - b.low, a.high - b.high, a.Passes | b.Passes);
        // As in the other modes, a quotient's slope in b goes in two factors.
        if (typeof(TRule) == typeof(Divide))
            (b, slopeB) = (b.Scaled(y, slopeA), -y);
        Vector256<double> low = Vector256.MultiplyAddEstimate(Vector256.Create(slopeA), a.low, slopeB * b.low);
        Vector256<double> high = Vector256.MultiplyAddEstimate(Vector256.Create(slopeA), a.high, slopeB * b.high);
        if (Vector256.IsNaN(low + high).ExtractMostSignificantBits() != 0)
            (low, high) = (Chain(slopeA, a.low) + Chain(slopeB, b.low), Chain(slopeA, a.high) + Chain(slopeB, b.high));
        return new(y, low, high, a.Passes | b.Passes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Jet ApplyRight<TRule>(Jet a, double b) where TRule : IRule
    {
        double y = TRule.Value(a.Value, b);
        return Rules.IsSum<TRule>() ? new(y, a.low, a.high, a.Passes) : a.Scaled(y, TRule.SlopeA(a.Value, b, y));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Jet ApplyLeft<TRule>(double a, Jet b) where TRule : IRule
    {
        double y = TRule.Value(a, b.Value);
        return typeof(TRule) == typeof(Add) ? new(y, b.low, b.high, b.Passes)
            : typeof(TRule) == typeof(Divide) ? b.Scaled(y, TRule.SlopeA(a, b.Value, y)).Scaled(y, -y)
            : b.Scaled(y, TRule.SlopeB(a, b.Value, y));
    }
}
