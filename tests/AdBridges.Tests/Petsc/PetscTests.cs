using System.Runtime.InteropServices;
using AdGen.Petsc;
using AdGen.Solvers;
using Conductivity;

namespace AdGen.Tests;

public class PetscTests
{
    private static readonly string[] LinearOptions =
    [
        "", "-ksp_type preonly -pc_type lu", "-ksp_type cg -pc_type icc", "-pc_type gamg", "-pc_type sor", "-ksp_type bcgs -pc_type jacobi -ksp_rtol 1e-2", "-ksp_type fgmres -pc_type bjacobi -sub_pc_type lu",
    ];

    [OneTimeSetUp]
    public static void RequirePetsc()
    {
        try
        {
            SquareRoot(new SnesSolver(), 4);
        }
        catch (DllNotFoundException exception)
        {
            Assert.Ignore(exception.Message);
        }
    }

    public static string SolveAndSurviveANullReference() => Math.Abs(SquareRoot(new SnesSolver(), 4) - 2) < 1e-12 && Scenarios.CatchesANullReference() ? "solved" : "";

    [TestCase("", JacobianForm.Automatic)]
    [TestCase("-snes_type newtontr -pc_type lu", JacobianForm.Sparse)]
    [TestCase("-snes_linesearch_type l2 -pc_type gamg", JacobianForm.Sparse)]
    [TestCase("-snes_mf_operator", JacobianForm.Dense)]
    [TestCase("", JacobianForm.MatrixFree)]
    public void TheConductivitySampleGivesWhatNewtonGives(string options, JacobianForm form)
    {
        var mesh = new Mesh(form == JacobianForm.Automatic ? 16 : 6);
        var random = new Random(1);
        double[] point = random.Draw(mesh.Nodes.Length), direction = random.Draw(point.Length);
        Close(Everything(new SnesSolver { Options = options, Jacobian = form }), Everything(new NewtonSolver { LinearSolver = new SparseLuSolver() }), 1e-9);

        double[] Everything(NonlinearSolver solver)
        {
            using Tape tape = Tape.Begin();
            MeshFunction flat = mesh.Interpolate((_, _) => 0);
            AdMeshFunction logK = tape.Variable(new AdMeshFunction(flat));
            AdVector u = solver.Solve(Diffusion.Equation(logK, flat));
            var energy = new ReducedFunctional(u.Dot(u), logK);
            return [.. u.ToArray(), energy.Evaluate(point), .. energy.Derivative(), energy.Tangent(direction), .. energy.HessianAction(direction)];
        }
    }

    [Test]
    public void TheManualDoesWhatItSays() => AdGenerator.Tests.ManualPage.AssertExamplesHold("docs/petsc.md", "using AdGen.Petsc;");

    [Test]
    public void AKspSolvesOnTheTape([ValueSource(nameof(LinearOptions))] string options)
    {
        double skew = options.Contains(" cg ", StringComparison.Ordinal) ? 1 : 0.3;
        SameDerivatives(x => Solved(x, new KspSolver { Options = options }), x => Solved(x, new DenseLuSolver()), 30);

        AdScalar Solved(AdVector x, ILinearSolver solver)
        {
            IEnumerable<int> links = Enumerable.Range(0, x.Length - 1);
            (int, int)[] places = [.. Enumerable.Range(0, x.Length).Select(i => (i, i)), .. links.Select(i => (i, i + 1)), .. links.Select(i => (i + 1, i))];
            return Mix(new AdSparseMatrix(x.Length, x.Length, places, AdVector.Concat(3 + x, -x[1..], -skew * x[1..])).Solve(x * x, solver));
        }
    }

    // An entry of the derivative is zero at the first guess, and the diagonal has none.
    [Test]
    public void TheMatrixMayChangeItsZeros([Values] JacobianForm form) => SameDerivatives(
        x =>
        {
            AdVector u = Tape.Working!.Variable([0.0, 0.0]);
            var solver = new SnesSolver { Jacobian = form, Options = form == JacobianForm.MatrixFree ? "" : "-pc_type svd" };
            return Mix(solver.Solve(new ReducedEquation(AdVector.Create(u[1] - x[0], u[0] - u[1] * u[1] * x[1]), u)));
        },
        x => Mix(x[0] * x[0] * x[1], x[0]),
        2);

    [Test]
    public void DerivativesDoNotDependOnUnits([Values(JacobianForm.Sparse, JacobianForm.MatrixFree)] JacobianForm form, [Values("", "-ksp_type fgmres")] string options, [Values(1e-12, 1e-8, 1e-4)] double unit)
    {
        UnevenEquations.AssertSolvedOrRefused(new SnesSolver { Jacobian = form, Options = options }, unit, 1, mayRefuse: unit < 1e-4);
        UnevenEquations.AssertSolvedOrRefused(new SnesSolver { Jacobian = form, Options = options }, 1, unit, mayRefuse: unit < 1e-4);
    }

    [Test]
    public void NewtonCanUseAKsp() => Close(SquareRoot(new NewtonSolver { LinearSolver = new KspSolver(), Jacobian = JacobianForm.MatrixFree }, 9), 3);

    [TestCase("-snes_type ksponly", 9)]
    [TestCase("-snes_stol 0.5", 9)]
    [TestCase("-snes_max_it 1", 9)]
    [TestCase("", -9)]
    public void WhatIsNoRootIsRefused(string options, double square) => Fails<SolveFailedException>(() => SquareRoot(new SnesSolver { Options = options }, square), "SNES", "VERGED_");

    [Test]
    public void AToleranceInTheOptionsCounts() => Assert.That(SquareRoot(new SnesSolver { Options = "-snes_atol 0.1" }, 9) - 3, Is.InRange(1e-9, 0.02));

    [Test]
    public void WhatDoesNotSolveALinearSystemIsRefused([Values("-ksp_type preonly -pc_type none", "-pc_type lu", "")] string options) => Fails<SolveFailedException>(
        () => new AdSparseMatrix(2, 2, [(0, 0), (0, 1), (1, 0), (1, 1)], [3, 3, 3, 3]).Solve([1, 2], new KspSolver { Options = options }), "KSP");

    [Test]
    public void APreconditionerThatWouldCrashIsRefused([Values("-pc_type eisenstat", "-pc_type bjacobi -sub_pc_type eisenstat")] string options) =>
        Fails<NotSupportedException>(() => SquareRoot(new SnesSolver { Options = options }, 9), "'sor'");

    [Test]
    public void AnUnknownMethodIsNamed()
    {
        Fails<PetscException>(() => SquareRoot(new SnesSolver { Options = "-snes_type guesswork" }, 9), "guesswork");
        Close(SquareRoot(new SnesSolver(), 9), 3);
    }

    [Test]
    public void AnExceptionInACallbackComesBack([Values] JacobianForm form)
    {
        var thrown = new InvalidDataException("From the callback.");
        Assert.That(Assert.Catch(() => SquareRoot(new SnesSolver { Jacobian = form, Progress = new Thrower(thrown) }, 9)), Is.SameAs(thrown));
        Fails<OperationCanceledException>(() => SquareRoot(new SnesSolver { Jacobian = form, CancellationToken = new(canceled: true) }, 9));
        using Tape tape = Tape.Begin();
        AdScalar u = tape.Variable(1.0);
        Fails<BlockException>(() => new SnesSolver { Jacobian = form }.Solve(new ReducedEquation(Fragile.Twice(u, true) - 5, u)), "The mesh is torn.");
        Fails<BranchChangedException>(() => new SnesSolver { Jacobian = form }.Solve(new ReducedEquation((u > 2 ? u * u : u) - 5, u)));
        u = tape.Variable(1.0);
        Close(new SnesSolver { Jacobian = form }.Solve(new ReducedEquation(u * u - 9, u)).ToArray(), [3]);
    }

    [Test]
    public void SolvesNestAndShareThreads() => Parallel.For(0, 4, _ => SameDerivatives(
        x =>
        {
            AdVector outer = Tape.Working!.Variable([1.0]), inner = Tape.Working.Variable([1.0]);
            AdVector root = new SnesSolver { Options = "-pc_type lu" }.Solve(new ReducedEquation(inner * inner - outer, inner));
            return new SnesSolver().Solve(new ReducedEquation(root - x, outer))[0];
        },
        x => x[0] * x[0],
        1));

    [Test]
    public void ANullReferenceStillIsAnException() => Assert.That(ChildProcess.Run([], "petsc"), Is.EqualTo((0, "solved\n")));

    [TestCase("libabsent.so", "apt-get install libpetsc-real3.18", null)]
    [TestCase("libpetsc_complex.so.3.18", "64-bit complex numbers", "libpetsc-complex3.18")]
    [TestCase("libpetsc64_real.so.3.18", "64-bit integers", "libpetsc64-real3.18")]
    public void AWrongLibraryIsRefused(string library, string message, string? package)
    {
        if (package is not null && !File.Exists($"/usr/lib/{(RuntimeInformation.OSArchitecture == Architecture.X64 ? "x86_64" : "aarch64")}-linux-gnu/{library}"))
            Assert.Ignore($"{package} is not installed.");
        Assert.That(ChildProcess.Run([], "petsc", ("ADGEN_PETSC_LIBRARY", library)).Output, Does.Contain(message));
    }

    private static double SquareRoot(NonlinearSolver solver, double square)
    {
        using Tape tape = Tape.Begin();
        AdScalar u = tape.Variable(1.0);
        return solver.Solve(new ReducedEquation(u * u - square, u))[0].Value;
    }

    private sealed class Thrower(Exception exception) : IProgress<NewtonIteration>
    {
        public void Report(NewtonIteration value) => _ = value.Iteration == 0 ? 0 : throw exception;
    }
}
