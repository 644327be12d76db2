using AdGen.Solvers;

namespace AdGen.Tests;

/// <summary>A symmetric system with half of its equations, or of its unknowns, in other units. Its solution does not depend on them.</summary>
internal static class UnevenEquations
{
    private const int Size = 12;

    /// <summary>The derivatives must be those of the even system. A refusal is allowed only where the caller says so.</summary>
    public static void AssertSolvedOrRefused(NonlinearSolver solver, double equationUnit, double unknownUnit, bool mayRefuse)
    {
        try
        {
            Expect.Close(Derivatives(solver, equationUnit, unknownUnit), Derivatives(new NewtonSolver(), 1, 1), 1e-9);
        }
        catch (SolveFailedException) when (mayRefuse)
        {
        }
    }

    private static double[] Derivatives(NonlinearSolver solver, double equationUnit, double unknownUnit)
    {
        var j = ReducedFunctional.Record(
            p =>
            {
                AdVector unknown = Tape.Working!.Variable(new double[Size]), u = unknown * Units(unknownUnit);
                AdVector neighbours = AdVector.Concat(u[1..], AdVector.Create(p[2])) + AdVector.Concat(AdVector.Create(p[2] * p[2]), u[..^1]);
                AdVector root = solver.Solve(new ReducedEquation(Units(equationUnit) * (3 * u + p[0] * u * u * u - p[1] * neighbours - 1), unknown)) * Units(unknownUnit);
                return Expect.Mix(root);
            },
            [0.9, 0.5, 0.7]);
        return [j.Evaluate([0.8, 1.1, 0.6]), .. j.Derivative(), j.Tangent([1, 0, 0]), j.Tangent([0, 0, 1]), .. j.HessianAction([1, 0.5, -1])];
    }

    private static AdVector Units(double unit) => Enumerable.Range(0, Size).Select(i => i < Size / 2 ? 1 : unit).ToArray();
}
