using AdGen.Methods;

namespace AdGen.Tests.Bodies;

public sealed record Spring(double Stiffness, double Rest);

/// <summary>Methods without rules, for the tests beside this file.</summary>
public static partial class Written
{
    [Differentiable]
    public static double Loss(ReadOnlySpan<double> w, double bias, [Constant] double[] target)
    {
        double sum = 0;
        for (int i = 0; i < w.Length; i++)
        {
            double r = w[i] + bias - target[i];
            sum += r > 0 ? r * r : -r;
        }
        return sum;
    }

    [Differentiable]
    public static double Quintic(double x) => x * x * Math.Pow(x, 3);

    [Differentiable]
    public static double Energy(Spring spring, Vec3 end) => 0.5 * spring.Stiffness * Math.Pow(end.Length - spring.Rest, 2);

    [Differentiable]
    public static Vec3 Moment(Vec3[] arms, double weight)
    {
        Vec3 total = default;
        foreach (Vec3 arm in arms)
            total += arm.Cross(new Vec3(0, 0, weight));
        return total;
    }

    [Differentiable]
    public static (double Trace, double[] Diagonal, int Size) Outputs(double[,] m, ref double scale, out double[,] square)
    {
        int n = m.GetLength(0);
        square = new double[n, n];
        var diagonal = new double[n];
        for (int i = 0; i < n; i++)
        {
            diagonal[i] = m[i, i] * scale;
            for (int j = 0; j < n; j++)
                square[i, j] = m[i, j] * m[j, i];
        }
        scale *= m[0, 1];
        return (diagonal.Sum(), diagonal, n);
    }

    [Differentiable]
    public static double Shift(ReadOnlySpan<double> from, Span<double> to)
    {
        for (int i = 0; i < to.Length; i++)
            to[i] = from[i] * from[i];
        return to[^1];
    }

    [Differentiable(KeepIntermediates = true)]
    public static double Kept(double[] x, Counter calls)
    {
        calls.Add();
        for (int i = 1; i < x.Length; i++)
            x[i] = Math.Sin(x[i] * x[i - 1]);
        return x[^1] * x[0];
    }

    [Differentiable]
    public static double Noisy(double x, Random random, Counter calls)
    {
        calls.Add();
        double y = x;
        for (int i = 0; i < 3; i++)
            y *= 1 + random.NextDouble();
        return y * x;
    }

    [Differentiable]
    public static double RunningSum(double x, int terms)
    {
        double sum = 0;
        for (int i = 1; i <= terms; i++)
            sum += Math.Sin(x) / i + x * x * i;
        return sum;
    }

    [Differentiable]
    public static double Iterated(double x, int rounds)
    {
        for (int i = 0; i < rounds; i++)
            x *= Math.Cos(x);
        return x;
    }

    [Differentiable(nameof(LogSlope))]
    public static double Guarded(double a) => a == 0 ? 0 : a * Math.Log(5);

    [Differentiable(nameof(CubeSlope))]
    public static double Cube(double x) => x * x * x;

    [Differentiable(Adjoint = nameof(SquareAllAdjoint))]
    public static void SquareAll(double[] u) => u.Select(Hidden).ToArray().CopyTo(u, 0);

    [Differentiable]
    public static double UsesRules(double a, double b)
    {
        double[] u = [a + 1, b];
        SquareAll(u);
        return Guarded(a) + Cube(u[0] * u[1]) + Quintic(b);
    }

    [Differentiable]
    public static double Unreached(double x, double y)
    {
        double root = Math.Sqrt(x);
        return y > 0 ? y * y : root;
    }

    private static double Hidden(double x) => x * x;

    private static double LogSlope(double a) => Math.Log(5);

    private static double CubeSlope(double x) => 3 * x * x;

    private static void SquareAllAdjoint(ReadOnlySpan<double> u, Span<double> uAdjoint)
    {
        for (int i = 0; i < u.Length; i++)
            uAdjoint[i] *= 2 * u[i];
    }
}

public sealed class Counter
{
    public int Count { get; private set; }

    public void Add() => Count++;
}

public sealed partial class Medium(double density)
{
    private readonly double[] weights = [2, 3];

    public double Speed { get; } = 4;

    [Differentiable]
    public double Pressure(double[] x) => density * Speed * x.Select((e, i) => weights[i] * e * e).Sum();
}
