namespace AdGen.Solvers;

/// <summary>
/// Solves equations by Newton's method with a line search. Its linear solver is by default a <see cref="DenseLuSolver"/> for a
/// dense matrix, and otherwise a <see cref="KrylovSolver"/>.
/// </summary>
public sealed class NewtonSolver : NonlinearSolver
{
    internal override string BlockName => "NewtonSolve";

    internal override RootSearch Search(ReducedEquation equation) => new NewtonRun(this, equation);

    internal override ILinearSolver DefaultLinearSolver(JacobianForm form) => form == JacobianForm.Dense ? new DenseLuSolver() : new KrylovSolver();
}
