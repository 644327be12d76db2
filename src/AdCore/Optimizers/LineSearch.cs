namespace AdGen.Solvers;

/// <summary>Looks along a direction, bent at the bounds, for a step that meets the strong Wolfe conditions, starting with a step of 1.</summary>
internal sealed class LineSearch(Search search, double[] direction)
{
    private const double SufficientDecrease = 1e-4;
    private const double SlopeReduction = 0.9;
    private const int MostTrials = 60;
    private readonly Sample origin = search.Best;
    private readonly double firstSlope = search.Bounds.Slope(search.Best, direction);

    /// <summary>A better point, or null if there is none.</summary>
    public Sample? Run()
    {
        // The best acceptable step so far, and the other end of an interval that holds a minimum once there is one.
        Trial low = new(0, origin, firstSlope);
        Trial? high = null;
        double step = 1;
        for (int count = 0; count < MostTrials && firstSlope < 0 && !search.IsCancelled; count++)
        {
            double[] point = search.Bounds.Clamp(Flat.Plus(origin.Point, step, direction));
            if (high is not null && point.SequenceEqual(low.Sample.Point))
                break;
            Sample sample = search.At(point);
            var trial = new Trial(step, sample, search.Bounds.Slope(sample, direction));
            bool decreases = sample.IsFinite && Decreases(trial);
            if (decreases && Math.Abs(trial.Slope) <= -SlopeReduction * firstSlope)
                return sample;
            if (!decreases || sample.Value > low.Sample.Value + origin.Noise)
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
        trial.Sample.Value <= origin.Value + SufficientDecrease * Math.Min(0, origin.SlopeAlong(Flat.Plus(trial.Sample.Point, -1, origin.Point)))
        || Math.Abs(trial.Sample.Value - origin.Value) <= origin.Noise;

    private readonly record struct Trial(double Step, Sample Sample, double Slope);
}
