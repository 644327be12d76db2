using AdGen;
using MathNet.Numerics;

namespace GradBench;

internal static partial class Gmm
{
    /// <summary>The log posterior of a Gaussian mixture. The means, log diagonals q and lower triangles l lie one component after another.</summary>
    [Differentiable]
    public static double Objective(double[] alpha, double[] mu, double[] q, double[] l, double[][] points, int m, [Constant] double gamma)
    {
        int k = alpha.Length, d = mu.Length / k;
        double[] diagonals = new double[k * d], offsets = new double[k];
        double prior = 0;
        for (int c = 0; c < k; c++)
        {
            double logDeterminant = 0;
            for (int j = 0; j < d; j++)
            {
                diagonals[c * d + j] = Math.Exp(q[c * d + j]);
                logDeterminant += q[c * d + j];
            }
            offsets[c] = alpha[c] + logDeterminant;
            prior += m * logDeterminant;
        }
        prior -= gamma * gamma / 2 * (SquaredNorm(diagonals) + SquaredNorm(l));

        double[] centered = new double[d], scaled = new double[d], beta = new double[k];
        double likelihood = 0;
        foreach (double[] point in points)
        {
            for (int c = 0; c < k; c++)
            {
                for (int j = 0; j < d; j++)
                {
                    centered[j] = point[j] - mu[c * d + j];
                    scaled[j] = diagonals[c * d + j] * centered[j];
                }
                int next = c * d * (d - 1) / 2;
                for (int column = 0; column < d; column++)
                {
                    for (int row = column + 1; row < d; row++)
                        scaled[row] += l[next++] * centered[column];
                }
                beta[c] = offsets[c] - SquaredNorm(scaled) / 2;
            }
            likelihood += Lse.LogSumExp(beta);
        }
        return likelihood - points.Length * (d * Math.Log(2 * Math.PI) / 2 + Lse.LogSumExp(alpha)) + k * LogWishartConstant(d, m, gamma) + prior;
    }

    /// <summary>The same, with a gradient that shares the points out among threads.</summary>
    [Differentiable(Parallel = true)]
    public static double ObjectiveOnThreads(double[] alpha, double[] mu, double[] q, double[] l, double[][] points, int m, [Constant] double gamma) =>
        Objective(alpha, mu, q, l, points, m, gamma);

    private static double SquaredNorm(double[] values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value * value;
        return sum;
    }

    private static double LogWishartConstant(int d, int m, double gamma)
    {
        double freedom = d + m + 1, logGamma = d * (d - 1) / 4.0 * Math.Log(Math.PI);
        for (int j = 0; j < d; j++)
            logGamma += SpecialFunctions.GammaLn((freedom - j) / 2);
        return freedom * d * Math.Log(gamma / Math.Sqrt(2)) - logGamma;
    }
}
