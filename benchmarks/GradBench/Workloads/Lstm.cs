using AdGen;

namespace GradBench;

internal static partial class Lstm
{
    /// <summary>The loss of predicting each row of a sequence from those before. The parameters and the state lie row after row.</summary>
    [Differentiable]
    public static double Loss(double[] main, double[] extra, [Constant] double[] start, double[][] sequence)
    {
        int b = sequence[0].Length, layers = start.Length / (2 * b);
        double[] state = [.. start], z = new double[b], y = new double[b];
        double total = 0;
        for (int t = 0; t < sequence.Length - 1; t++)
        {
            for (int j = 0; j < b; j++)
                z[j] = extra[j] * sequence[t][j];
            for (int layer = 0; layer < layers; layer++)
                Layer(main.AsSpan(8 * b * layer, 4 * b), main.AsSpan(8 * b * layer + 4 * b, 4 * b), state.AsSpan(2 * b * layer, b), state.AsSpan(2 * b * layer + b, b), z);
            double sum = 2;
            for (int j = 0; j < b; j++)
            {
                y[j] = z[j] * extra[b + j] + extra[2 * b + j];
                sum += Math.Exp(y[j]);
            }
            double normalizer = Math.Log(sum);
            for (int j = 0; j < b; j++)
                total += sequence[t + 1][j] * (y[j] - normalizer);
        }
        return -total / (b * (sequence.Length - 1));
    }

    private static void Layer(ReadOnlySpan<double> weights, ReadOnlySpan<double> biases, Span<double> hidden, Span<double> cell, double[] z)
    {
        int b = z.Length;
        for (int j = 0; j < b; j++)
        {
            double forget = Sigmoid(z[j] * weights[j] + biases[j]);
            double input = Sigmoid(hidden[j] * weights[b + j] + biases[b + j]);
            double output = Sigmoid(z[j] * weights[2 * b + j] + biases[2 * b + j]);
            double change = Math.Tanh(hidden[j] * weights[3 * b + j] + biases[3 * b + j]);
            cell[j] = cell[j] * forget + input * change;
            z[j] = hidden[j] = output * Math.Tanh(cell[j]);
        }
    }

    private static double Sigmoid(double x) => 1 / (1 + Math.Exp(-x));
}
