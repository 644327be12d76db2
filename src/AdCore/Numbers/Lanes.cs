using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen;

/// <summary>A hardware vector posing as a number, so that a rule's slope runs on several elements at once.</summary>
internal readonly record struct Lanes(Vector<double> Values) : IAdNumber<Lanes>, IAppliesRules<Lanes>
{
    public static int Count => Vector<double>.Count;

    double IAppliesRules<Lanes>.PrimalOf(Lanes x) => x.Values[0];

    bool IAppliesRules<Lanes>.CarriesDerivatives(Lanes x) => false;

    public static implicit operator Lanes(double value) => new(new Vector<double>(value));

    public static Lanes operator +(Lanes value) => value;
    public static Lanes operator -(Lanes value) => new(-value.Values);
    public static Lanes operator +(Lanes left, Lanes right) => new(left.Values + right.Values);
    public static Lanes operator -(Lanes left, Lanes right) => new(left.Values - right.Values);
    public static Lanes operator *(Lanes left, Lanes right) => new(left.Values * right.Values);
    public static Lanes operator /(Lanes left, Lanes right) => new(left.Values / right.Values);
    public static Lanes operator %(Lanes left, Lanes right) => Apply<Remainder>(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Apply<TRule>(Lanes a, Lanes b) where TRule : IRule =>
        new(TRule.TryValue(a.Values, b.Values, out Vector<double> y) ? y : LaneByLane<TRule>(a.Values, b.Values));

    static Lanes IElementwise<Lanes>.Apply<TRule>(Lanes a, double b) => Apply<TRule>(a, b);

    static double IAdNumber<Lanes>.Decide<TRule>(Lanes a, Lanes b) => throw NoBranches();

    Func<Lanes, Lanes, Lanes> IAppliesRules<Lanes>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<Lanes, Lanes, double> IAppliesRules<Lanes>.BindDecision<TRule>() => throw NoBranches();

    public string ToString(string? format, IFormatProvider? formatProvider) => Values.ToString(format, formatProvider);

    private static NotSupportedException NoBranches() => new("A slope must be written with step rules, not with branches.");

    private static Vector<double> LaneByLane<TRule>(Vector<double> a, Vector<double> b) where TRule : IRule
    {
        Span<double> y = stackalloc double[Count];
        for (int lane = 0; lane < y.Length; lane++)
            y[lane] = TRule.Value(a[lane], b[lane]);
        return new Vector<double>(y);
    }
}
