namespace AdGen.Methods;

public static partial class Analysis
{
    [Differentiable]
    public static double AdaptiveRungeKutta(double[] x)
    {
        double t = 0, y = x[0], h = 0.125;
        while (t < 4)
        {
            h = Math.Min(h, 4 - t);
            double k1 = Rate(t, y), k2 = Rate(t + h / 2, y + h / 2 * k1), k3 = Rate(t + 0.75 * h, y + 0.75 * h * k2);
            double next = y + h * (2 * k1 + 3 * k2 + 4 * k3) / 9;
            double error = Math.Abs(h * (-5 * k1 / 72 + k2 / 12 + k3 / 9 - Rate(t + h, next) / 8));
            if (error > 1e-6)
            {
                h /= 2;
                continue;
            }
            (t, y) = (t + h, next);
            if (error < 1e-7)
                h *= 2;
        }
        return y;

        double Rate(double time, double state) => x[1] * Math.Sin(time * state) - x[2] * state;
    }

    [Differentiable]
    public static double KeplerByNewton(double[] x)
    {
        double eccentricity = x[0] / 2, mean = x[1], anomaly = mean, step;
        do
        {
            step = (anomaly - eccentricity * Math.Sin(anomaly) - mean) / (1 - eccentricity * Math.Cos(anomaly));
            anomaly -= step;
        }
        while (Math.Abs(step) > 1e-14);
        return anomaly;
    }

    [Differentiable]
    public static double CubicSpline(double[] x)
    {
        int n = x.Length - 2;
        double[] diagonal = new double[n], inner = new double[n];
        for (int i = 0; i < n; i++)
            (diagonal[i], inner[i]) = (4, 6 * (x[i] - 2 * x[i + 1] + x[i + 2]));
        LinearAlgebra.SolveTridiagonal(1, diagonal, inner);
        double[] curvature = [0, .. inner, 0];
        double energy = 0;
        for (double at = 0.1; at < n + 1; at += 0.37)
        {
            int k = (int)at;
            double b = at - k, a = 1 - b;
            double value = a * x[k] + b * x[k + 1] + ((a * a * a - a) * curvature[k] + (b * b * b - b) * curvature[k + 1]) / 6;
            energy += value * value;
        }
        return energy;
    }

    [Differentiable]
    public static double Simpson(double[] x)
    {
        const int Panels = 200;
        double h = x[0] / Panels, sum = 0;
        for (int i = 0; i <= Panels; i++)
        {
            int weight = i switch { 0 or Panels => 1, _ when i % 2 == 1 => 4, _ => 2 };
            sum += weight * Math.Exp(-x[1] * Math.Pow(i * h, 2));
        }
        return sum * h / 3;
    }

    [Differentiable]
    public static double Clenshaw(double[] x)
    {
        double t = x[0] / 2, b1 = 0, b2 = 0;
        for (int k = x.Length - 1; k > 1; k--)
            (b1, b2) = (x[k] + 2 * t * b1 - b2, b1);
        return x[1] + t * b1 - b2;
    }

    [Differentiable]
    public static double Rosenbrock(double[] x)
    {
        double sum = 0;
        for (int i = 0; i + 1 < x.Length; i++)
            sum += 100 * Square(x[i + 1] - x[i] * x[i]) + Square(1 - x[i]);
        return sum;
    }

    private static double Square(double x) => x * x;
}
