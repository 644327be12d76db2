using System.Globalization;
using AdGen.Mpi;
using AdGen.Solvers;
using HeatedRod;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
double[] truth = [0.4, 0.9];

return Ranks.Run(world =>
{
    var rod = new Rod(world, cells: 4000, steps: 100);
    OptimizationResult fit = Optimizer.Minimize(rod.Misfit(truth, guess: [1, 0]));
    if (world.Rank == 0)
    {
        Console.WriteLine($"{fit.Status} after {fit.Iterations} iterations on {world.Size} ranks.");
        Console.WriteLine($"a = {fit.Point[0]:F5} and b = {fit.Point[1]:F5}; the truth is {truth[0]} and {truth[1]}.");
    }
    return fit.Point.Zip(truth).All(pair => Math.Abs(pair.First - pair.Second) < 1e-4) ? 0 : 1;
});
