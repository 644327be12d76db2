namespace AdGen.Methods;

public static partial class Statistics
{
    private static readonly double[] Data = [.. Enumerable.Range(0, 256).Select(i => Math.Sin(0.1 * i) + 0.3 * Math.Cos(i * i))];

    [Differentiable]
    public static double KalmanFilter(double[] x)
    {
        (double Mean, double Variance) state = (x[0], 1);
        double likelihood = 0;
        foreach (double observed in Data)
        {
            state = KalmanStep(state, observed, x[1], x[2], out double logDensity);
            likelihood += logDensity;
        }
        return likelihood;
    }

    [Differentiable]
    public static double NeuralNetwork(double[] x)
    {
        const int Inputs = 8, Hidden = 8;
        Span<double> hidden = stackalloc double[Hidden];
        double loss = 0;
        for (int start = 0; start + Inputs < Data.Length; start += Inputs)
        {
            for (int j = 0; j < Hidden; j++)
                hidden[j] = Math.Tanh(LinearAlgebra.Dot(x.AsSpan(j * Inputs, Inputs), Data.AsSpan(start, Inputs)) / Inputs);
            double miss = LinearAlgebra.Dot(hidden, x.AsSpan(^Hidden..)) - Data[start + Inputs];
            loss += miss * miss;
        }
        return loss;
    }

    [Differentiable]
    public static double LogSumExp(double[] x)
    {
        double largest = x.Max(), sum = 0;
        foreach (double element in x)
            sum += Math.Exp(element - largest);
        return largest + Math.Log(sum);
    }

    [Differentiable]
    public static double HuberRegression(double[] x)
    {
        double loss = 0;
        for (int i = 1; i < Data.Length; i++)
        {
            double residual = Data[i] - x[0] * Data[i - 1] - x[1] / 10;
            loss += Math.Abs(residual) switch
            {
                < 0.25 => residual * residual / 2,
                var size => 0.25 * (size - 0.125),
            };
        }
        return loss;
    }

    private static (double Mean, double Variance) KalmanStep((double Mean, double Variance) state, double observed, double drift, double noise, out double logDensity)
    {
        double predicted = state.Variance + drift, total = predicted + noise, innovation = observed - state.Mean, gain = predicted / total;
        logDensity = -0.5 * (Math.Log(2 * Math.PI * total) + innovation * innovation / total);
        return (state.Mean + gain * innovation, (1 - gain) * predicted);
    }
}
