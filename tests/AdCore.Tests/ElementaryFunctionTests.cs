using System.Numerics;

namespace AdGen.Tests;

/// <summary>Each function on scalars and on vectors, against System.Math and its finite differences.</summary>
public class ElementaryFunctionTests
{
    public sealed record Formula(string Name, Func<double, double, double> Plain, Func<AdScalar, AdScalar, AdScalar> Scalar, Func<AdVector, AdVector, AdVector>? Vector)
    {
        public override string ToString() => Name;
    }

    // The first argument is in (0.3, 0.45) and the second in (0.6, 0.8), where nothing here has a kink.
    private static readonly Formula[] Cases =
    [
        new("a + b", (a, b) => a + b, (a, b) => a + b, (a, b) => a + b),
        new("a - b", (a, b) => a - b, (a, b) => a - b, (a, b) => a - b),
        new("a * b", (a, b) => a * b, (a, b) => a * b, (a, b) => a * b),
        new("a / b", (a, b) => a / b, (a, b) => a / b, (a, b) => a / b),
        new("-a + 2 - (3 - b)", (a, b) => -a + 2 - (3 - b), (a, b) => -a + 2 - (3 - b), (a, b) => -a + 2 - (3 - b)),
        new("2 / a + b / 3 + 4 * a * 5", (a, b) => 2 / a + b / 3 + 4 * a * 5, (a, b) => 2 / a + b / 3 + 4 * a * 5, (a, b) => 2 / a + b / 3 + 4 * a * 5),
        new("Math.Sqrt(a * b)", (a, b) => Math.Sqrt(a * b), (a, b) => Math.Sqrt(a * b), (a, b) => Math.Sqrt(a * b)),
        new("Math.Cbrt(a * b)", (a, b) => Math.Cbrt(a * b), (a, b) => Math.Cbrt(a * b), (a, b) => Math.Cbrt(a * b)),
        new("Math.Exp(a * b)", (a, b) => Math.Exp(a * b), (a, b) => Math.Exp(a * b), (a, b) => Math.Exp(a * b)),
        new("Math.Log(a * b)", (a, b) => Math.Log(a * b), (a, b) => Math.Log(a * b), (a, b) => Math.Log(a * b)),
        new("Math.Log2(a * b)", (a, b) => Math.Log2(a * b), (a, b) => Math.Log2(a * b), (a, b) => Math.Log2(a * b)),
        new("Math.Log10(a * b)", (a, b) => Math.Log10(a * b), (a, b) => Math.Log10(a * b), (a, b) => Math.Log10(a * b)),
        new("Math.Sin(a * b)", (a, b) => Math.Sin(a * b), (a, b) => Math.Sin(a * b), (a, b) => Math.Sin(a * b)),
        new("Math.Cos(a * b)", (a, b) => Math.Cos(a * b), (a, b) => Math.Cos(a * b), (a, b) => Math.Cos(a * b)),
        new("Math.Tan(a * b)", (a, b) => Math.Tan(a * b), (a, b) => Math.Tan(a * b), (a, b) => Math.Tan(a * b)),
        new("Math.Asin(a * b)", (a, b) => Math.Asin(a * b), (a, b) => Math.Asin(a * b), (a, b) => Math.Asin(a * b)),
        new("Math.Acos(a * b)", (a, b) => Math.Acos(a * b), (a, b) => Math.Acos(a * b), (a, b) => Math.Acos(a * b)),
        new("Math.Atan(a * b)", (a, b) => Math.Atan(a * b), (a, b) => Math.Atan(a * b), (a, b) => Math.Atan(a * b)),
        new("Math.Sinh(a * b)", (a, b) => Math.Sinh(a * b), (a, b) => Math.Sinh(a * b), (a, b) => Math.Sinh(a * b)),
        new("Math.Cosh(a * b)", (a, b) => Math.Cosh(a * b), (a, b) => Math.Cosh(a * b), (a, b) => Math.Cosh(a * b)),
        new("Math.Tanh(a * b)", (a, b) => Math.Tanh(a * b), (a, b) => Math.Tanh(a * b), (a, b) => Math.Tanh(a * b)),
        new("Math.Asinh(a * b)", (a, b) => Math.Asinh(a * b), (a, b) => Math.Asinh(a * b), (a, b) => Math.Asinh(a * b)),
        new("Math.Atanh(a * b)", (a, b) => Math.Atanh(a * b), (a, b) => Math.Atanh(a * b), (a, b) => Math.Atanh(a * b)),
        new("Math.BitIncrement(a * b)", (a, b) => Math.BitIncrement(a * b), (a, b) => Math.BitIncrement(a * b), (a, b) => Math.BitIncrement(a * b)),
        new("Math.BitDecrement(a * b)", (a, b) => Math.BitDecrement(a * b), (a, b) => Math.BitDecrement(a * b), (a, b) => Math.BitDecrement(a * b)),
        new("Math.Acosh(1 + a * b)", (a, b) => Math.Acosh(1 + a * b), (a, b) => Math.Acosh(1 + a * b), (a, b) => Math.Acosh(1 + a * b)),
        new("Math.Abs(a - b) * Math.Abs(a)", (a, b) => Math.Abs(a - b) * Math.Abs(a), (a, b) => Math.Abs(a - b) * Math.Abs(a), (a, b) => Math.Abs(a - b) * Math.Abs(a)),
        new("Math.SinCos(a).Sin * Math.SinCos(b).Cos",
            (a, b) => Math.SinCos(a).Sin * Math.SinCos(b).Cos,
            (a, b) => Math.SinCos(a).Sin * Math.SinCos(b).Cos,
            (a, b) => Math.SinCos(a).Sin * Math.SinCos(b).Cos),
        new("Math.ReciprocalEstimate(a * b)",
            (a, b) => 1 / (a * b),
            (a, b) => Math.ReciprocalEstimate(a * b),
            (a, b) => Math.ReciprocalEstimate(a * b)),
        new("Math.ReciprocalSqrtEstimate(a * b)",
            (a, b) => 1 / Math.Sqrt(a * b),
            (a, b) => Math.ReciprocalSqrtEstimate(a * b),
            (a, b) => Math.ReciprocalSqrtEstimate(a * b)),
        new("Math.Pow(a, b) * a", (a, b) => Math.Pow(a, b) * a, (a, b) => Math.Pow(a, b) * a, (a, b) => Math.Pow(a, b) * a),
        new("Math.Atan2(a, b) * a", (a, b) => Math.Atan2(a, b) * a, (a, b) => Math.Atan2(a, b) * a, (a, b) => Math.Atan2(a, b) * a),
        new("Math.Max(a, b) * a", (a, b) => Math.Max(a, b) * a, (a, b) => Math.Max(a, b) * a, (a, b) => Math.Max(a, b) * a),
        new("Math.Min(a, b) * a", (a, b) => Math.Min(a, b) * a, (a, b) => Math.Min(a, b) * a, (a, b) => Math.Min(a, b) * a),
        new("Math.Log(a, b) * a", (a, b) => Math.Log(a, b) * a, (a, b) => Math.Log(a, b) * a, (a, b) => Math.Log(a, b) * a),
        new("Math.MaxMagnitude(a, -b) * a", (a, b) => Math.MaxMagnitude(a, -b) * a, (a, b) => Math.MaxMagnitude(a, -b) * a, (a, b) => Math.MaxMagnitude(a, -b) * a),
        new("Math.MinMagnitude(a, -b) * a", (a, b) => Math.MinMagnitude(a, -b) * a, (a, b) => Math.MinMagnitude(a, -b) * a, (a, b) => Math.MinMagnitude(a, -b) * a),
        new("Math.CopySign(a, -b) * a", (a, b) => Math.CopySign(a, -b) * a, (a, b) => Math.CopySign(a, -b) * a, (a, b) => Math.CopySign(a, -b) * a),
        new("Math.Pow(a, 2) + Math.Pow(2, b) + Math.Pow(-a, 3)",
            (a, b) => Math.Pow(a, 2) + Math.Pow(2, b) + Math.Pow(-a, 3),
            (a, b) => Math.Pow(a, 2) + Math.Pow(2, b) + Math.Pow(-a, 3),
            (a, b) => Math.Pow(a, 2) + Math.Pow(2, b) + Math.Pow(-a, 3)),
        new("Math.Max(0.1, a) * Math.Min(b, 0.1) + Math.Atan2(1, a)",
            (a, b) => Math.Max(0.1, a) * Math.Min(b, 0.1) + Math.Atan2(1, a),
            (a, b) => Math.Max(0.1, a) * Math.Min(b, 0.1) + Math.Atan2(1, a),
            (a, b) => Math.Max(0.1, a) * Math.Min(b, 0.1) + Math.Atan2(1, a)),
        new("Math.IEEERemainder(a + 3 * b, b + b)",
            (a, b) => Math.IEEERemainder(a + 3 * b, b + b),
            (a, b) => Math.IEEERemainder(a + 3 * b, b + b),
            (a, b) => Math.IEEERemainder(a + 3 * b, b + b)),
        new("Math.ScaleB(a * b, 3)", (a, b) => Math.ScaleB(a * b, 3), (a, b) => Math.ScaleB(a * b, 3), (a, b) => Math.ScaleB(a * b, 3)),
        new("Math.Clamp(a, 0, 1) * Math.Clamp(b, 0, 0.5)",
            (a, b) => Math.Clamp(a, 0, 1) * Math.Clamp(b, 0, 0.5),
            (a, b) => Math.Clamp(a, 0, 1) * Math.Clamp(b, 0, 0.5),
            (a, b) => Math.Clamp(a, 0, 1) * Math.Clamp(b, 0, 0.5)),
        new("a * (Math.Floor(b + 1) + Math.Ceiling(b) + Math.Truncate(-b - 2))",
            (a, b) => a * (Math.Floor(b + 1) + Math.Ceiling(b) + Math.Truncate(-b - 2)),
            (a, b) => a * (Math.Floor(b + 1) + Math.Ceiling(b) + Math.Truncate(-b - 2)),
            (a, b) => a * (Math.Floor(b + 1) + Math.Ceiling(b) + Math.Truncate(-b - 2))),
        new("a * Math.Round(b) + b * Math.Round(a / 10, 1, MidpointRounding.ToPositiveInfinity)",
            (a, b) => a * Math.Round(b) + b * Math.Round(a / 10, 1, MidpointRounding.ToPositiveInfinity),
            (a, b) => a * Math.Round(b) + b * Math.Round(a / 10, 1, MidpointRounding.ToPositiveInfinity),
            (a, b) => a * Math.Round(b) + b * Math.Round(a / 10, 1, MidpointRounding.ToPositiveInfinity)),
        new("Clamp", (a, b) => Math.Clamp(a, 0, b) + Math.Clamp(2, a, b) + Math.Clamp(0, a, b), (a, b) => Math.Clamp(a, 0, b) + Math.Clamp(2, a, b) + Math.Clamp(0, a, b), null),
        new("FusedMultiplyAdd", (a, b) => Math.FusedMultiplyAdd(a, b, a), (a, b) => Math.FusedMultiplyAdd(a, b, a), null),
        new("Remainder", (a, b) => (a + 2 * b) % b, (a, b) => (a + 2 * b) % b, null),
        new("Sign and ILogB", (a, b) => Math.Sign(-a) * b + Math.ILogB(a), (a, b) => Math.Sign(-a) * b + Math.ILogB(a), null),
        new("Generic math", GenericMath, GenericMath, null),
    ];

    [TestCaseSource(nameof(Cases))]
    public void ScalarDerivativesMatchFiniteDifferences(Formula function)
    {
        var random = new Random(1);
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(0.4), y = tape.Variable(0.7);
        AdScalar recorded = function.Scalar(x, y);
        Close(recorded.Value, function.Plain(0.4, 0.7), 1e-14);
        var j = new ReducedFunctional(recorded, x, y);
        for (int trial = 0; trial < 5; trial++)
        {
            (double a, double b, double[] v) = (random.Draw(1, 0.32, 0.43)[0], random.Draw(1, 0.62, 0.78)[0], random.Draw(2));
            Close(j.Evaluate([a, b]), function.Plain(a, b), 1e-14);
            Close(j.Derivative(), Gradient(a, b), 1e-9);
            Close(j.Tangent(v), Dot(j.Derivative(), v));
            Close(j.HessianAction(v), [Slope(t => Gradient(a + t * v[0], b + t * v[1])[0], 0), Slope(t => Gradient(a + t * v[0], b + t * v[1])[1], 0)], 1e-6);
        }

        double[] Gradient(double a, double b) => [Slope(t => function.Plain(t, b), a), Slope(t => function.Plain(a, t), b)];
    }

    [Test]
    public void VectorsAgreeWithScalarsAtEveryLength([Values(1, 2, 3, 4, 5, 8, 9, 19)] int n)
    {
        foreach (Formula function in Cases.Where(function => function.Vector is not null))
        {
            SameDerivatives(
                v => Mix(function.Vector!(0.25 + 0.125 * v[..n], 0.5 + 0.2 * v[n..])),
                v => Mix(Enumerable.Range(0, n).Select(i => function.Scalar(0.25 + 0.125 * v[i], 0.5 + 0.2 * v[n + i]))),
                2 * n);
        }
    }

    [Test]
    public void EveryFloatingPointFunctionOfMathHasACounterpart()
    {
        IEnumerable<string> wanted = typeof(Math).GetMethods().Where(method => method.IsStatic && method.GetParameters()[0].ParameterType == typeof(double))
            .Select(method => $"{method.Name}/{method.GetParameters().Length}");
        Assert.That(typeof(AdMath).GetMethods().Select(method => $"{method.Name}/{method.GetParameters().Length}"), Is.SupersetOf(wanted.Distinct()));
    }

    [Test]
    public void FusedMultiplyAddKeepsTheBitsThatAProductLoses()
    {
        using Tape tape = Tape.Begin();
        double a = 1 + Math.ScaleB(1, -30);
        Assert.That(Math.FusedMultiplyAdd(tape.Variable(a), a, -(a * a)).Value, Is.EqualTo(Math.ScaleB(1, -60)));
    }

    [Test]
    public void GenericCodeCannotDropADerivativeByConverting()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.5);
        Fails<NotSupportedException>(() => double.CreateChecked(x), "drop its derivatives");
        Assert.That(double.CreateChecked((AdScalar)2.5), Is.EqualTo(2.5));
        var j = new ReducedFunctional(int.CreateChecked(x) * x, x);
        Close(j.Evaluate([2.75]), 5.5);
        Fails<BranchChangedException>(() => j.Evaluate([3.5]));
    }

    private static T GenericMath<T>(T a, T b) where T : IFloatingPointIeee754<T> =>
        T.Exp2(a) + T.Exp10(b) + T.ExpM1(a * b) + T.Exp2M1(b) + T.Exp10M1(a) + T.LogP1(a) + T.Log2P1(b) + T.Log10P1(a * b) + T.SinPi(a) * T.CosPi(b) + T.TanPi(a / (b + b + b))
        + T.AsinPi(a) + T.AcosPi(b) + T.AtanPi(a) + T.Atan2Pi(a, b) + T.Hypot(a, b) + T.RootN(-a, 3) + T.Lerp(a, b, a) + T.DegreesToRadians(a) + T.MaxNumber(a, T.NaN)
        + T.MinMagnitudeNumber(a, -b) + (a < b ? T.CreateChecked(3) * T.Pi * a : b);
}
