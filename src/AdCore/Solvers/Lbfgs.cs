using System.Numerics.Tensors;

namespace AdGen.Solvers;

/// <summary>Limited-memory BFGS. Its first guess at the inverse Hessian is the Riesz map, which makes it independent of a mesh.</summary>
internal sealed class Lbfgs(Objective objective, OptimizationOptions options)
{
    /// <summary>After this many steps that lower neither the value nor the gradient, only rounding errors are left.</summary>
    private const int MostIdleIterations = 20;

    private readonly List<Pair> history = [];

    public OptimizationResult Run()
    {
        Sample best = objective.Start();
        if (!best.IsFinite)
            throw new ArgumentException("The functional or its derivative is not finite at the starting point. tape.Validate() names the block at fault.");
        try
        {
            return Descend(ref best);
        }
        finally
        {
            objective.LeaveAt(best.Point);
        }
    }

    private static double Dot(double[] a, double[] b) => a.Length == 0 ? 0 : TensorPrimitives.Dot(a, b);

    private static double[] Minus(double[] a, double[] b)
    {
        double[] difference = new double[a.Length];
        TensorPrimitives.Subtract(a, b, difference);
        return difference;
    }

    private static double NormOf(double[] derivative, double[] gradient)
    {
        // Scaled, since the square of a large or small gradient may not be representable.
        double scale = derivative.Length == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(derivative));
        return scale == 0 ? 0 : scale * Math.Sqrt(derivative.Zip(gradient, (d, g) => d / scale * (g / scale)).Sum());
    }

    private OptimizationResult Descend(ref Sample current)
    {
        double[] gradient = objective.RieszMap(current.Derivative);
        double firstNorm = NormOf(current.Derivative, gradient);
        var lastGain = new OptimizationProgress(0, current.Value, firstNorm);
        for (int iteration = 0; ; iteration++)
        {
            var progress = new OptimizationProgress(iteration, current.Value, NormOf(current.Derivative, gradient));
            options.Progress?.Report(progress);
            if (progress.Value < lastGain.Value - LineSearch.Noise * Math.Abs(lastGain.Value) || progress.GradientNorm < lastGain.GradientNorm)
                lastGain = progress;
            OptimizationStatus? status =
                progress.GradientNorm <= options.GradientTolerance * Math.Min(1, firstNorm) ? OptimizationStatus.Converged
                : iteration - lastGain.Iteration == MostIdleIterations ? OptimizationStatus.Converged
                : iteration == options.MaxIterations ? OptimizationStatus.IterationLimit
                : Step(ref current, ref gradient, progress.GradientNorm);
            if (status is not null)
                return new OptimizationResult(status.Value, current.Point, progress, objective.Evaluations);
        }
    }

    /// <summary>Moves to a better point, or says why it cannot.</summary>
    private OptimizationStatus? Step(ref Sample current, ref double[] gradient, double norm)
    {
        bool isLostInRounding = false;
        while (true)
        {
            double[] direction = history.Count > 0 ? QuasiNewtonDirection(current.Derivative) : [.. gradient.Select(g => -g / norm)];
            if (new LineSearch(objective, current, direction, options.CancellationToken).Run() is { } next)
            {
                double[] nextGradient = objective.RieszMap(next.Derivative);
                Remember(Minus(next.Point, current.Point), Minus(next.Derivative, current.Derivative), Minus(nextGradient, gradient));
                (current, gradient) = (next, nextGradient);
                return null;
            }
            if (options.CancellationToken.IsCancellationRequested)
                return OptimizationStatus.Cancelled;
            if (history.Count == 0)
                return isLostInRounding ? OptimizationStatus.Converged : OptimizationStatus.LineSearchFailed;
            isLostInRounding = -current.SlopeAlong(direction) <= LineSearch.Noise * Math.Abs(current.Value)
                || direction.Zip(current.Point).All(pair => Math.Abs(pair.First) <= 1e-14 * Math.Abs(pair.Second));
            history.Clear();
        }
    }

    private double[] QuasiNewtonDirection(double[] derivative)
    {
        double[] rest = [.. derivative], weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            weights[k] = Dot(history[k].Step, rest) / history[k].Curvature;
            TensorPrimitives.MultiplyAdd(history[k].Change, -weights[k], rest, rest);
        }
        double[] direction = objective.RieszMap(rest);
        TensorPrimitives.Multiply(direction, history[^1].Scale, direction);
        for (int k = 0; k < history.Count; k++)
            TensorPrimitives.MultiplyAdd(history[k].Step, weights[k] - Dot(history[k].Change, direction) / history[k].Curvature, direction, direction);
        TensorPrimitives.Negate(direction, direction);
        return direction;
    }

    private void Remember(double[] step, double[] change, double[] gradientChange)
    {
        double curvature = Dot(step, change), norm = NormOf(change, gradientChange), scale = curvature / norm / norm;
        if (!(scale > 0 && double.IsFinite(scale)))
            return;
        if (history.Count == options.Memory)
            history.RemoveAt(0);
        history.Add(new Pair(step, change, curvature, scale));
    }

    /// <summary>A step, the change of the derivative over it, their product, and the inverse curvature that they suggest.</summary>
    private sealed record Pair(double[] Step, double[] Change, double Curvature, double Scale);
}
