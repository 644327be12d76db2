using System.Runtime.InteropServices;
using AdGen.Solvers;
using static AdGen.Petsc.PetscErrors;
using static AdGen.Petsc.PetscFunctions;

namespace AdGen.Petsc;

/// <summary>One solve by SNES, which calls back for the residual and its derivative.</summary>
internal sealed unsafe class SnesRun(SnesSolver settings, ReducedEquation equation) : RootSearch(settings, equation)
{
    private const double StepTolerance = 1e-13;

    private readonly string options = settings.Options;
    private PetscMatrix? matrix;

    /// <summary>Where the recorded residual is. Null after a failure to move it.</summary>
    private double[]? position;

    protected override string Method => "PETSc's SNES";

    protected override double[] Iterate()
    {
        (string? reason, double tolerance) = Run();
        residual = At(unknown);
        // SNES also counts a short step or a fixed number of steps as convergence, and a residual that is all rounding as failure.
        return Flat.Norm(residual) <= tolerance || IsRoundingError()
            ? unknown
            : throw Failure($"it stopped with {reason}. Start nearer or choose other options; if this is near enough, set a tolerance");
    }

    [UnmanagedCallersOnly]
    private static int OnResidual(nint solver, nint x, nint f, nint context) => Guard<SnesRun>(context, run =>
    {
        run.Settings.CancellationToken.ThrowIfCancellationRequested();
        double[] point = PetscObjects.Read(x);
        double[]? there = run.TryAt(point);
        run.position = there is null ? null : point;
        PetscObjects.Write(f, there ?? Array.ConvertAll(point, _ => double.PositiveInfinity));
    });

    [UnmanagedCallersOnly]
    private static int OnJacobian(nint solver, nint x, nint applied, nint preconditioning, nint context) => Guard<SnesRun>(context, run =>
    {
        run.matrix!.Set(run.DerivativeAt(PetscObjects.Read(x)));
        // With -snes_mf_operator, PETSc applies a matrix of its own.
        if (applied != preconditioning)
            PetscMatrix.Assemble(applied);
    });

    [UnmanagedCallersOnly]
    private static int OnIteration(nint solver, int iteration, double norm, nint context) => Guard<SnesRun>(context, run =>
    {
        if (iteration > 0)
            run.Note(norm, StepLengthOf(solver));
    });

    private static double StepLengthOf(nint solver)
    {
        nint search;
        double length;
        Check(SNESGetLineSearch(solver, &search));
        Check(SNESLineSearchGetLambda(search, &length));
        return length;
    }

    private (string? Reason, double Tolerance) Run()
    {
        using var session = new PetscSession(options);
        using var objects = new PetscObjects();
        matrix = new PetscMatrix(objects, unknown.Length, isAssembled: Settings.Jacobian != JacobianForm.MatrixFree);
        (nint x, nint f, nint context, nint solver) = (objects.NewVector(unknown.Length), objects.NewVector(unknown.Length), objects.ContextOf(this), 0);
        Check(SNESCreate(PetscLibrary.Self, &solver));
        objects.Own(solver);
        Check(SNESSetFunction(solver, f, &OnResidual, context));
        Check(SNESSetJacobian(solver, matrix.Handle, matrix.Handle, &OnJacobian, context));
        Check(SNESMonitorSet(solver, &OnIteration, context, 0));
        Check(SNESSetTolerances(solver, Settings.AbsoluteTolerance, Settings.RelativeTolerance, StepTolerance, Settings.MaxIterations, int.MaxValue));
        Check(SNESSetFromOptions(solver));
        PetscObjects.Write(x, unknown);
        Check(SNESSolve(solver, 0, x));
        unknown = PetscObjects.Read(x);

        byte* reason;
        double absolute, relative;
        Check(SNESGetConvergedReasonString(solver, &reason));
        Check(SNESGetTolerances(solver, &absolute, &relative, null, null, null));
        return (Marshal.PtrToStringUTF8((nint)reason), Math.Max(absolute, relative * Report[0].ResidualNorm));
    }

    private LinearOperator DerivativeAt(double[] point)
    {
        MoveTo(point);
        LinearOperator derivative = Linearly(() => new EquationJacobian(Settings, Equation)).Decoupled;
        // A line search moves the residual between two products.
        return derivative.Matrix is not null ? derivative : new LinearOperator(point.Length, (x, isTransposed) =>
        {
            MoveTo(point);
            return isTransposed ? derivative.MultiplyTransposed(x) : derivative.Multiply(x);
        });
    }

    private void MoveTo(double[] point)
    {
        if (position?.AsSpan().SequenceEqual(point) != true)
            At(point);
        position = point;
    }

    /// <summary>An iterative solver spreads the rounding of the largest element over them all, so each equation is allowed that too.</summary>
    private bool IsRoundingError()
    {
        double spread = 1e-4 * unknown.Max(Math.Abs);
        return Flat.IsFinite(residual)
            && residual.Zip(Linearly(() => new EquationJacobian(Settings, Equation)).TermSizes(Array.ConvertAll(unknown, element => Math.Abs(element) + spread)))
                .All(pair => Math.Abs(pair.First) <= WorstRounding * pair.Second)
            && StandsOutFromNeighbours(byElement: false);
    }
}
