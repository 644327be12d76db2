namespace AdGen.Solvers;

/// <summary>A method of optimising.</summary>
internal interface IStepper
{
    /// <summary>If the method can tell, whether a search that gains no more has come to a minimum.</summary>
    bool? IsAtMinimum => null;

    /// <summary>Moves on from the search's best point, or gives a status if it cannot.</summary>
    OptimizationStatus? Step();
}

/// <summary>What all the methods share: the best point so far, the counts, and when to stop.</summary>
internal sealed class Search
{
    /// <summary>After this many steps that lower neither the value nor the gradient, only rounding errors are left.</summary>
    private const int MostIdleIterations = 20;

    private int reported = -1;

    public Search(Objective objective, OptimizationOptions options)
    {
        options.Check();
        (Options, Bounds) = (options, new Bounds(options, objective.Replayer.Reduction.InputSize));
        Begin(objective, Bounds.Clamp([.. objective.Replayer.Reduction.Point]));
        Tolerance = options.GradientTolerance * Math.Min(1, GradientNorm);
    }

    public OptimizationOptions Options { get; }

    public Bounds Bounds { get; }

    public Objective Objective { get; private set; } = null!;

    public Sample Best { get; private set; } = null!;

    /// <summary>The best point's derivative through the Riesz map, without the elements that bounds hold.</summary>
    public double[] Gradient { get; private set; } = [];

    public double GradientNorm { get; private set; }

    public double Tolerance { get; }

    public int Iterations { get; private set; }

    public int Evaluations { get; private set; }

    public OptimizationStatus Status { get; set; }

    public double Violation { get; set; }

    public double[] Multipliers { get; set; } = [];

    public bool IsCancelled => Options.CancellationToken.IsCancellationRequested;

    public static double NormOf(double[] derivative, double[] gradient)
    {
        // Scaled, since the square of a large or small gradient may not be representable.
        double scale = Flat.Norm(derivative);
        return scale == 0 ? 0 : scale * Math.Sqrt(derivative.Zip(gradient, (d, g) => d / scale * (g / scale)).Sum());
    }

    /// <summary>Starts on an objective, or on one that has changed.</summary>
    public void Begin(Objective objective, double[] point)
    {
        (Objective, Evaluations) = (objective, Evaluations + 1);
        Sample start = objective.Evaluate(point);
        MoveTo(start.IsFinite ? start : throw new ArgumentException("The functional, a constraint or a derivative is not finite at the starting point. tape.Validate() names the block at fault."));
    }

    public Sample At(double[] point)
    {
        Evaluations++;
        try
        {
            if (Flat.IsFinite(point))
                return Objective.Evaluate(point);
        }
        catch (SolveFailedException)
        {
            // The step was too long, just as if it had given NaN.
        }
        return new Sample(point, double.NaN, new double[point.Length], double.NaN);
    }

    public void MoveTo(Sample better)
    {
        bool[] held = Bounds.Held(better);
        (Best, Gradient) = (better, RieszMap(better.Derivative, held));
        GradientNorm = NormOf(Bounds.Free(better.Derivative, held), Gradient);
    }

    public double[] RieszMap(double[] derivative, bool[] held) => Bounds.Free(Objective.RieszMap(Bounds.Free(derivative, held)), held);

    /// <param name="stepper">The method.</param>
    /// <param name="tolerance">For the norm of the gradient.</param>
    /// <param name="hasStrayed">Whether to give up at a point, as infeasible.</param>
    public OptimizationStatus Run(IStepper stepper, double tolerance, Func<Sample, bool>? hasStrayed = null)
    {
        (int Iteration, double Value, double Norm) lastGain = (Iterations, Best.Value, GradientNorm);
        for (double lowestNorm = GradientNorm; ; Iterations++, lowestNorm = Math.Min(lowestNorm, GradientNorm))
        {
            if (reported < Iterations)
                Options.Progress?.Report(new OptimizationProgress(reported = Iterations, Best.Reported, GradientNorm));
            if (Best.Value < lastGain.Value - Best.Noise || GradientNorm < lastGain.Norm)
                lastGain = (Iterations, Best.Value, GradientNorm);
            OptimizationStatus? status =
                hasStrayed?.Invoke(Best) == true ? OptimizationStatus.Infeasible
                : GradientNorm <= tolerance || Iterations - lastGain.Iteration == MostIdleIterations ? OptimizationStatus.Converged
                : IsCancelled ? OptimizationStatus.Canceled
                : Iterations >= Options.MaxIterations ? OptimizationStatus.IterationLimit
                : stepper.Step();
            // A search also stalls where the gradient grows without bound.
            if (status == OptimizationStatus.Converged && GradientNorm > tolerance && !(stepper.IsAtMinimum ?? GradientNorm <= 1e6 * lowestNorm))
                status = OptimizationStatus.LineSearchFailed;
            if (status is not null)
                return Status = status == OptimizationStatus.LineSearchFailed && IsCancelled ? OptimizationStatus.Canceled : status.Value;
        }
    }

    /// <summary>Whether a step is too small to show in the value or the point.</summary>
    public bool IsLostInRounding(double[] step) =>
        Math.Abs(Bounds.Slope(Best, step)) <= Best.Noise || step.Zip(Best.Point).All(pair => Math.Abs(pair.First) <= 1e-14 * Math.Abs(pair.Second));
}
