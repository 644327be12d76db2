using System.Runtime.InteropServices;
using System.Security.Cryptography;
using AdGen.Mpi;
using AdGen.Solvers;

namespace AdGen.Tests;

/// <summary>Programs that the tests run both on threads and under mpiexec.</summary>
internal static class Scenarios
{
    public static Func<Communicator, string> Named(string name) => name switch
    {
        "derivatives" => Derivatives,
        "throws in a sweep" => ThrowsInASweep,
        "throws beside a stuck rank" => ThrowsBesideAStuckRank,
        "deadlock" => world => $"{world.Broadcast(1.0, root: (world.Rank + 1) % world.Size)}",
        "with petsc" => world => $"{world.AllReduce(world.Rank == 0 ? PetscTests.SolveAndSurviveANullReference().Length : 0).Value} letters",
        _ => throw new ArgumentException(name),
    };

    public static bool CatchesANullReference()
    {
        try
        {
            return Environment.GetEnvironmentVariable("ADGEN_NOT_SET")!.Length < 0;
        }
        catch (NullReferenceException)
        {
            return true;
        }
    }

    /// <summary>The least squares line through (m, 2m + 1), where a solve fails on one rank if the slope is above 2.5.</summary>
    public static OptimizationResult FitALine(Communicator world, OptimizationMethod method) => Optimizer.Minimize(
        ReducedFunctional.Record(
            controls => world.SumOverMembers(6, controls, (m, x) => m == 5 && x[0] > 2.5 ? throw new SolveFailedException("Too steep.") : Math.Pow(x[0] * m + x[1] - 2 * m - 1, 2)), [1.9, 0]),
        new() { Method = method });

    private static string Derivatives(Communicator world)
    {
        // A long message takes another way through MPI.
        double[] all = [.. SplitModels.Forms.SelectMany(form => SplitModels.Check(world, form)), .. FitALine(world, OptimizationMethod.Lbfgs).Point, .. world.AllReduce(new Random(world.Rank).Draw(300_000)).ToArray()];
        return CatchesANullReference() ? Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(all.AsSpan()))) : "";
    }

    private static string ThrowsInASweep(Communicator world) =>
        $"{Ad.Gradient(controls => world.SumOverRanks(controls, x => world.AllReduce(Fragile.Twice(world.AllReduce(x[0]), world.Rank == 1))), [1.0])}";

    private static string ThrowsBesideAStuckRank(Communicator world)
    {
        if (world.Rank == 1)
            throw new InvalidDataException("The mesh is torn.");
        Thread.Sleep(TimeSpan.FromMinutes(10));
        return "";
    }
}

internal static partial class Fragile
{
    [Differentiable(nameof(Slope))]
    public static double Twice(double x, bool breaks) => 2 * x;

    private static double Slope(double x, bool breaks) => breaks ? throw new InvalidDataException("The mesh is torn.") : 2;
}
