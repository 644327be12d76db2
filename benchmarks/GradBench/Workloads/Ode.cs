using AdGen;

namespace GradBench;

internal static partial class Ode
{
    /// <summary>The state at time 2, by the classical Runge–Kutta method.</summary>
    [Differentiable]
    public static double[] Solve(double[] x, int steps)
    {
        int n = x.Length;
        double h = 2.0 / steps;
        double[] y = new double[n], stage = new double[n], k1 = new double[n], k2 = new double[n], k3 = new double[n], k4 = new double[n];
        for (int step = 0; step < steps; step++)
        {
            Slope(x, y, k1);
            Advance(y, h / 2, k1, stage);
            Slope(x, stage, k2);
            Advance(y, h / 2, k2, stage);
            Slope(x, stage, k3);
            Advance(y, h, k3, stage);
            Slope(x, stage, k4);
            for (int i = 0; i < n; i++)
                y[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
        }
        return y;
    }

    [Differentiable]
    public static double Last(double[] x, int steps) => Solve(x, steps)[^1];

    private static void Slope(double[] x, double[] y, double[] slope)
    {
        slope[0] = x[0];
        for (int i = 1; i < x.Length; i++)
            slope[i] = x[i] * y[i - 1];
    }

    private static void Advance(double[] y, double h, double[] slope, double[] result)
    {
        for (int i = 0; i < y.Length; i++)
            result[i] = y[i] + h * slope[i];
    }
}
