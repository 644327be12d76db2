using System.Text.Json.Nodes;
using AdGen;
using AdGen.Forward;

namespace GradBench;

/// <summary>Its derivative is Newton's direction. The Hessian is diagonal, so its action on ones gives all of it.</summary>
internal sealed class KMeansProblem(double[][] points, double[] centroids) : Problem
{
    private readonly int d = points[0].Length;

    public override double[] Plain() => [KMeans.Cost(points, centroids, d)];

    public override double[] Generated()
    {
        var gradient = new Dual<double>[centroids.Length];
        KMeans.GradientOfCost<Dual<double>>(points, Array.ConvertAll(centroids, value => new Dual<double>(value, 1)), d, gradient);
        return Array.ConvertAll(gradient, slope => slope.Value / slope.Tangent);
    }

    public override double[] Taped()
    {
        using Tape tape = Tape.Begin();
        AdScalar[] variables = Array.ConvertAll(centroids, value => tape.Variable(value));
        var cost = new ReducedFunctional(KMeans.Cost<AdScalar>(points, variables, d), [.. variables]);
        return [.. cost.Derivative().Zip(cost.HessianAction(Array.ConvertAll(centroids, _ => 1.0)), (slope, curvature) => slope / curvature)];
    }

    public override JsonNode WriteDerivative(double[] values) => Json.Rows(values, centroids.Length / d);
}
