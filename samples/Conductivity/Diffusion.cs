using AdGen;
using AdGen.Solvers;

namespace Conductivity;

/// <summary>−∇·(k (1 + u²) ∇u) = f, with u = 0 on the boundary.</summary>
internal static partial class Diffusion
{
    private const double Source = 10;

    /// <summary>One right triangle's share of the weak form, at its corner and its other two nodes.</summary>
    [Differentiable]
    public static (double Corner, double A, double B) Element(double corner, double a, double b, double logK, [Constant] double area)
    {
        double meanSquare = (corner * corner + a * a + b * b + corner * a + a * b + b * corner) / 6;
        double conductance = Math.Exp(logK) * (1 + meanSquare) / 2, load = Source * area / 3;
        return (conductance * (2 * corner - a - b) - load, conductance * (a - corner) - load, conductance * (b - corner) - load);
    }

    /// <summary>The equation for the temperature, on the working tape.</summary>
    public static ReducedEquation Equation(AdMeshFunction logConductivity, MeshFunction guess)
    {
        Mesh mesh = guess.Mesh;
        AdMeshFunction unknown = Tape.Working!.Variable(new AdMeshFunction(guess));
        AdScalar[] logK = logConductivity.Values.ToScalars(), u = unknown.Values.ToScalars(), residual = new AdScalar[u.Length];
        foreach ((int corner, int a, int b) in mesh.Triangles)
        {
            (AdScalar Corner, AdScalar A, AdScalar B) share = Element(u[corner], u[a], u[b], (logK[corner] + logK[a] + logK[b]) / 3, mesh.TriangleArea);
            residual[corner] += share.Corner;
            residual[a] += share.A;
            residual[b] += share.B;
        }
        return new ReducedEquation(AdVector.Create(residual), unknown, new DirichletCondition(mesh.Boundary, 0.0));
    }

    public static AdMeshFunction Solve(AdMeshFunction logConductivity, MeshFunction guess) => new(guess)
    {
        Values = new NewtonSolver { LinearSolver = new SparseLuSolver(), RelativeTolerance = 1e-10 }.Solve(Equation(logConductivity, guess)),
    };

    /// <summary>The plain solution, on a tape of its own.</summary>
    public static MeshFunction Solve(MeshFunction logConductivity)
    {
        using Tape tape = Tape.Begin();
        return Solve(new AdMeshFunction(logConductivity), logConductivity.Mesh.Interpolate((_, _) => 0)).Value;
    }
}
