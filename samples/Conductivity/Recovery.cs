using AdGen;
using AdGen.Solvers;

namespace Conductivity;

/// <summary>The inverse problem on one mesh: find log k from a noisy temperature.</summary>
internal sealed class Recovery : IDisposable
{
    private const double NoiseLevel = 0.002, Regularization = 1e-4;
    private const int Sensors = 32;

    private readonly Tape tape;

    public Recovery(int cells)
    {
        Mesh = new Mesh(cells);
        Truth = Mesh.Interpolate((x, y) => 0.9 * Bump(x - 0.27, y - 0.3) - 0.7 * Bump(x - 0.72, y - 0.7));
        MeshFunction flat = Mesh.Interpolate((_, _) => 0), guess = Diffusion.Solve(flat);
        double[] measured = [.. Diffusion.Solve(Truth).Values.Zip(Noise().Values, (exact, noise) => exact + noise)];

        tape = Tape.Begin();
        AdMeshFunction logConductivity = tape.Variable(new AdMeshFunction(flat)), miss = Diffusion.Solve(logConductivity, guess);
        miss.Values -= measured;
        Misfit = new ReducedFunctional((miss.SquaredNorm() + Regularization * logConductivity.SquaredNorm()) / 2, logConductivity);
    }

    public Mesh Mesh { get; }

    public MeshFunction Truth { get; }

    public ReducedFunctional Misfit { get; }

    public OptimizationResult Run(IProgress<OptimizationProgress>? progress = null) =>
        Optimizer.Minimize(Misfit, new() { GradientTolerance = 1e-3, Memory = 30, Progress = progress });

    /// <summary>The distance from the truth, as a fraction of the truth's own norm.</summary>
    public double ErrorOf(double[] point)
    {
        double[] error = [.. point.Zip(Truth.Values, (found, exact) => found - exact)];
        return Math.Sqrt(Misfit.InnerProduct(error, error) / Misfit.InnerProduct(Truth.Values, Truth.Values));
    }

    public void Dispose() => tape.Dispose();

    private static double Bump(double x, double y) => Math.Exp(-(x * x + y * y) / 0.025);

    /// <summary>Drawn on a fixed grid and interpolated, so that every mesh meets the same noise.</summary>
    private MeshFunction Noise()
    {
        double[] draws = new double[(Sensors + 2) * (Sensors + 2)];
        MathNet.Numerics.Distributions.Normal.Samples(new Random(1), draws, 0, NoiseLevel);
        return Mesh.Interpolate((x, y) =>
        {
            (int at, double across, double up) = ((int)(y * Sensors) * (Sensors + 2) + (int)(x * Sensors), x * Sensors % 1, y * Sensors % 1);
            return double.Lerp(double.Lerp(draws[at], draws[at + 1], across), double.Lerp(draws[at + Sensors + 2], draws[at + Sensors + 3], across), up);
        });
    }
}
