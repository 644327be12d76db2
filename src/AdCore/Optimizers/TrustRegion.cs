using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>A step that a quadratic model proposes.</summary>
/// <param name="Step">The step.</param>
/// <param name="Length">Its length in the norm of the region.</param>
/// <param name="Gain">How much the model says that it lowers the value.</param>
/// <param name="IsInside">Whether it is the model's own minimum, short of the edge.</param>
internal sealed record Proposal(double[] Step, double Length, double Gain, bool IsInside);

/// <summary>Takes the steps of a quadratic model within a radius, which grows and shrinks with how well the model predicts.</summary>
internal abstract class TrustRegion(Search search) : IStepper
{
    private const int MostTrials = 100;
    private double? radius;

    protected Search Search { get; } = search;

    public virtual bool? IsAtMinimum => null;

    public virtual OptimizationStatus? Step()
    {
        (Sample current, bool isLostInRounding) = (Search.Best, false);
        bool[] held = Search.Bounds.Held(current);
        radius ??= FirstRadius();
        for (int trial = 0; trial < MostTrials && !Search.IsCancelled; trial++)
        {
            Proposal proposal = Propose(held, radius.Value);
            double[] unbounded = Plus(current.Point, 1, proposal.Step), point = Search.Bounds.Clamp([.. unbounded]), step = Plus(point, -1, current.Point);
            isLostInRounding |= proposal.IsInside && Search.IsLostInRounding(proposal.Step);
            if (unbounded.SequenceEqual(current.Point))
                break;
            if (HoldsMore(held, current.Point, proposal.Step))
                continue;
            double gain = point.SequenceEqual(unbounded) ? proposal.Gain : -current.SlopeAlong(step) - Curvature(step) / 2;
            Sample? next = gain > 0 ? Search.At(point) : null;
            double quality = next is { IsFinite: true } ? Quality(current, next, step, gain) : -1;
            radius = quality < 0.25 ? proposal.Length / 4 : quality > 0.75 && !proposal.IsInside ? 2 * radius : radius;
            if (quality > 1e-4)
            {
                Search.MoveTo(next!);
                return null;
            }
        }
        return isLostInRounding ? OptimizationStatus.Converged : OptimizationStatus.LineSearchFailed;
    }

    protected void ForgetRadius() => radius = null;

    protected abstract double FirstRadius();

    protected abstract Proposal Propose(bool[] held, double radius);

    protected abstract double Curvature(double[] step);

    // Near the minimum the gain drowns in rounding, and the slopes at both ends, which are still accurate, tell it instead.
    private static double Quality(Sample current, Sample next, double[] step, double gain) =>
        (Math.Abs(current.Value - next.Value) <= current.Noise && gain <= 10 * current.Noise ? -(current.SlopeAlong(step) + next.SlopeAlong(step)) / 2 : current.Value - next.Value) / gain;

    /// <summary>Also holds what a step would take out through a bound that it is at, since the rest of that step would be wrong without it.</summary>
    private bool HoldsMore(bool[] held, double[] point, double[] step)
    {
        int[] leaving = [.. Enumerable.Range(0, step.Length).Where(i => step[i] != 0 && point[i] == Search.Bounds.Towards(i, step[i]))];
        Array.ForEach(leaving, i => held[i] = true);
        return leaving.Length > 0;
    }
}
