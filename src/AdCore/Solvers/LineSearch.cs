using System.Numerics.Tensors;

namespace AdGen.Solvers;

/// <summary>Looks along a direction for a step that meets the strong Wolfe conditions, starting with a step of 1.</summary>
internal sealed class LineSearch(Objective objective, Sample origin, double[] direction, CancellationToken cancellation)
{
    /// <summary>The relative change of a value that is put down to rounding.</summary>
    public const double Noise = 1e-13;

    private const double SufficientDecrease = 1e-4;
    private const double SlopeReduction = 0.9;
    private const int MostTrials = 60;
    private readonly double firstSlope = origin.SlopeAlong(direction);

    /// <summary>A better point, or null if there is none.</summary>
    public Sample? Run()
    {
        // The best acceptable step so far, and the other end of an interval that holds a minimum once there is one.
        Trial low = new(0, origin, firstSlope);
        Trial? high = null;
        double step = 1;
        for (int count = 0; count < MostTrials && firstSlope < 0 && !cancellation.IsCancellationRequested; count++)
        {
            double[] point = new double[direction.Length];
            TensorPrimitives.MultiplyAdd(direction, step, origin.Point, point);
            if (high is not null && point.SequenceEqual(low.Sample.Point))
                break;
            Sample sample = objective.At(point);
            var trial = new Trial(step, sample, sample.SlopeAlong(direction));
            bool decreases = sample.IsFinite && Decreases(trial);
            if (decreases && Math.Abs(trial.Slope) <= -SlopeReduction * firstSlope)
                return sample;
            if (!decreases || sample.Value > low.Sample.Value + Noise * Math.Abs(origin.Value))
                high = trial;
            else
                (low, high) = (trial, trial.Slope * (trial.Step - low.Step) >= 0 ? low : high);
            step = high is { } other ? Between(low, other) : 4 * step;
        }
        return low.Sample.Value < origin.Value ? low.Sample : null;
    }

    /// <summary>The minimum of the cubic through two trials, kept clear of both.</summary>
    private static double Between(Trial low, Trial high)
    {
        double width = high.Step - low.Step;
        if (!high.Sample.IsFinite)
            return low.Step + 0.25 * width;
        double mean = low.Slope + high.Slope - 3 * (high.Sample.Value - low.Sample.Value) / width;
        double root = Math.CopySign(Math.Sqrt(mean * mean - low.Slope * high.Slope), width);
        double fraction = 1 - (high.Slope + root - mean) / (high.Slope - low.Slope + 2 * root);
        return low.Step + width * (double.IsFinite(fraction) ? Math.Clamp(fraction, 0.1, 0.9) : 0.5);
    }

    // Near the minimum the decrease drowns in rounding, and the slope, which is still accurate, decides alone.
    private bool Decreases(Trial trial) =>
        trial.Sample.Value <= origin.Value + SufficientDecrease * trial.Step * firstSlope
        || Math.Abs(trial.Sample.Value - origin.Value) <= Noise * Math.Abs(origin.Value);

    private readonly record struct Trial(double Step, Sample Sample, double Slope);
}
