using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>How constants, arithmetic and elementary functions are lowered at one place in a body.</summary>
internal sealed record Algebra(
    Func<double, Value> Constant, Func<Operator, Value, Value, Value> Combine, Func<string, Value, Value> Apply);

/// <summary>A lowered number with operators, so that a formula reads as it does on paper.</summary>
internal sealed record Term(Algebra Algebra, Value Value)
{
    public static Term operator +(Term a, Term b) => a.With(Operator.Add, b);

    public static Term operator -(Term a, Term b) => a.With(Operator.Subtract, b);

    public static Term operator *(Term a, Term b) => a.With(Operator.Multiply, b);

    public static Term operator /(Term a, Term b) => a.With(Operator.Divide, b);

    public static Term operator +(Term a, double b) => a + a.Constant(b);

    public static Term operator -(Term a, double b) => a - a.Constant(b);

    public static Term operator /(Term a, double b) => a / a.Constant(b);

    public static Term operator *(double a, Term b) => b.Constant(a) * b;

    public Term Then(string function) => this with { Value = Algebra.Apply(function, Value) };

    private Term Constant(double value) => this with { Value = Algebra.Constant(value) };

    private Term With(Operator kind, Term other) => this with { Value = Algebra.Combine(kind, Value, other.Value) };
}
