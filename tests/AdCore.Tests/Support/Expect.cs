using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests;

internal static class Expect
{
    /// <summary>Agreement relative to the expected value, or absolute below 1. NaN never passes.</summary>
    public static void Close(double actual, double expected, double tolerance = 1e-12, string what = "") =>
        Assert.That(Math.Abs(actual - expected) <= tolerance * Math.Max(1, Math.Abs(expected)), $"{what}: expected {expected:R} but was {actual:R}");

    public static void Close(double[] actual, double[] expected, double tolerance = 1e-12, string what = "")
    {
        Assert.That(actual, Has.Length.EqualTo(expected.Length), what);
        for (int i = 0; i < expected.Length; i++)
            Close(actual[i], expected[i], tolerance, $"{what}[{i}]");
    }

    public static void Close(Matrix<double> actual, double[][] expected, double tolerance = 1e-12) =>
        Close(actual.ToRowMajorArray(), [.. expected.SelectMany(row => row)], tolerance);

    public static T Fails<T>(Action action, params string[] words) where T : Exception
    {
        T exception = Assert.Catch<T>(action)!;
        foreach (string word in words)
            Assert.That(exception.Message, Does.Contain(word));
        return exception;
    }

    public static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    public static double[] Draw(this Random random, int length, double low = -1, double high = 1) =>
        [.. Enumerable.Range(0, length).Select(_ => low + (high - low) * random.NextDouble())];

    /// <summary>A sixth-order central difference.</summary>
    public static double Slope(Func<double, double> f, double x, double h = 1e-3) =>
        (45 * (f(x + h) - f(x - h)) - 9 * (f(x + 2 * h) - f(x - 2 * h)) + f(x + 3 * h) - f(x - 3 * h)) / (60 * h);

    /// <summary>Records both functions at one point, replays at others, and compares value, gradient, tangent and Hessian action.</summary>
    public static void SameDerivatives(Func<AdVector, AdScalar> function, Func<AdVector, AdScalar> reference, int size, bool secondOrder = true)
    {
        var random = new Random(size);
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable(random.Draw(size, 0.5, 1.5));
        var actual = new ReducedFunctional(function(x.Copy()), x);
        for (int trial = 0; trial < 4; trial++)
        {
            double[] point = trial == 0 ? actual.Point : random.Draw(size, 0.5, 1.5), direction = random.Draw(size);
            ReducedFunctional expected = ReducedFunctional.Record(reference, point);
            Close(trial == 0 ? actual.Value : actual.Evaluate(point), expected.Value, 1e-11, "value");
            Close(actual.Derivative(), expected.Derivative(), 1e-11, "gradient");
            Close(actual.Tangent(direction), Dot(actual.Derivative(), direction), 1e-11, "tangent against adjoint");
            if (secondOrder)
                Close(actual.HessianAction(direction), expected.HessianAction(direction), 1e-10, "Hessian action");
        }
    }

    /// <summary>A nonlinear scalar in which every element counts differently.</summary>
    public static AdScalar Mix(params IEnumerable<AdScalar> values) => values.Select((value, i) => Math.Sin(0.3 * value + i)).Aggregate((AdScalar)0, (sum, term) => sum + term);
}
