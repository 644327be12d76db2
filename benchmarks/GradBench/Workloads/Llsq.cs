using AdGen;

namespace GradBench;

internal static partial class Llsq
{
    /// <summary>Half the squared error of a polynomial against the sign function, at n points.</summary>
    [Differentiable]
    public static double Error(double[] x, int n)
    {
        double sum = 0;
        for (int i = 0; i < n; i++)
        {
            double t = -1 + 2.0 * i / (n - 1);
            double residual = Math.Sign(t), power = 1;
            foreach (double coefficient in x)
            {
                residual -= coefficient * power;
                power *= t;
            }
            sum += residual * residual;
        }
        return sum / 2;
    }
}
