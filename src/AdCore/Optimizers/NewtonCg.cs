using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>Steihaug's conjugate gradients on Hessian actions. The Riesz map is the preconditioner, so the region is round in the controls' own norm.</summary>
internal sealed class NewtonCg(Search search) : TrustRegion(search)
{
    private readonly double firstNorm = search.GradientNorm;

    protected override double FirstRadius() => Math.Max(1, Math.Sqrt(Search.Objective.Replayer.Reduction.InnerProduct(Search.Best.Point, Search.Best.Point)));

    protected override double Curvature(double[] step) => Dot(step, Search.Objective.HessianAction(Search.Best.Point, step));

    protected override Proposal Propose(bool[] held, double radius)
    {
        // Each vector comes with its image under the inverse Riesz map, which gives its norm. The model is scaled so that no square overflows.
        double scale = Search.GradientNorm;
        double[] residual = Times(-1 / scale, Bounds.Free(Search.Best.Derivative, held)), direction = Search.RieszMap(residual, held), directionImage = residual;
        double[] step = new double[residual.Length], stepImage = step;
        double size = Dot(residual, direction), goal = size * Math.Clamp(Search.GradientNorm / firstNorm, 1e-16, 0.01), gain = 0;
        for (int count = 0; count < 2 * step.Length + 10 && size > goal && !Search.IsCancelled; count++)
        {
            double[] product = Times(1 / scale, Bounds.Free(Search.Objective.HessianAction(Search.Best.Point, direction), held));
            double curvature = IsFinite(product) ? Dot(direction, product) : 0, square = Dot(direction, directionImage), across = Dot(step, directionImage);
            double toEdge = (Math.Sqrt(across * across + square * Math.Max(0, radius * radius - Dot(step, stepImage))) - across) / square;
            double length = curvature > 0 ? Math.Min(size / curvature, toEdge) : toEdge;
            (step, stepImage, gain) = (Plus(step, length, direction), Plus(stepImage, length, directionImage), gain + length * (size - length * curvature / 2));
            if (length == toEdge)
                return new Proposal(step, radius, scale * gain, IsInside: false);
            residual = Plus(residual, -length, product);
            double[] preconditioned = Search.RieszMap(residual, held);
            (double before, size) = (size, Dot(residual, preconditioned));
            (direction, directionImage) = (Plus(preconditioned, size / before, direction), Plus(residual, size / before, directionImage));
        }
        return new Proposal(step, Math.Sqrt(Dot(step, stepImage)), scale * gain, IsInside: true);
    }
}
