using MathNet.Numerics;

namespace AdGen.Methods;

public static partial class Finance
{
    private static readonly double[] Shocks = [.. Enumerable.Range(0, 1024).Select(i => 1.7 * Math.Sin(i * i))];

    [Differentiable]
    public static double BlackScholes(double[] x)
    {
        (double spot, double strike, double rate, double volatility, double years) = (x[0], x[1], x[2] / 10, x[3] / 2, x[4]);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(years);
        double spread = volatility * Math.Sqrt(years), d1 = (Math.Log(spot / strike) + rate * years) / spread + spread / 2;
        return spot * NormalCdf(d1) - strike * Math.Exp(-rate * years) * NormalCdf(d1 - spread);
    }

    [Differentiable]
    public static double AmericanPut(double[] x)
    {
        const int Steps = 40;
        double up = Math.Exp(x[1] / 2 / Math.Sqrt(Steps)), growth = Math.Exp(x[2] / 10 / Steps), p = (growth - 1 / up) / (up - 1 / up);
        var values = new double[Steps + 1];
        for (int step = Steps; step >= 0; step--)
        {
            double price = x[0] * Math.Pow(up, -step);
            for (int i = 0; i <= step; i++, price *= up * up)
                values[i] = Math.Max(1.2 - price, step == Steps ? 0 : (p * values[i + 1] + (1 - p) * values[i]) / growth);
        }
        return values[0];
    }

    [Differentiable]
    public static double AsianCall(double[] x)
    {
        double payoff = 0;
        for (int path = 0; path < 64; path++)
        {
            double price = x[0], average = 0;
            foreach (double shock in Shocks.AsSpan(16 * path, 16))
            {
                price *= Math.Exp(x[1] / 100 + x[2] / 10 * shock);
                average += price / 16;
            }
            payoff += Math.Max(average - 0.9 * x[0], 0);
        }
        return payoff / 64;
    }

    [Differentiable]
    public static double Garch(double[] x)
    {
        double variance = 1, likelihood = 0;
        foreach (double shock in Shocks)
        {
            likelihood -= 0.5 * (Math.Log(variance) + shock * shock / variance);
            variance = x[0] + x[1] / 10 * shock * shock + x[2] / 2 * variance;
        }
        return likelihood;
    }

    private static double NormalCdf(double x) => 0.5 * SpecialFunctions.Erfc(-x / Math.Sqrt(2));
}
