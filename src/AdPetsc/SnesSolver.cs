using AdGen.Solvers;

namespace AdGen.Petsc;

/// <summary>
/// Solves equations with PETSc's SNES, in place of a <see cref="NewtonSolver"/>. The derivatives of a solution come by default from a
/// <see cref="KspSolver"/> with the same options.
/// </summary>
public sealed class SnesSolver : NonlinearSolver
{
    /// <summary>PETSc's options, such as <c>-snes_type newtontr -pc_type lu</c>. They win over the tolerances and <see cref="NonlinearSolver.MaxIterations"/>.</summary>
    public string Options { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = "";

    internal override string BlockName => "SnesSolve";

    internal override RootSearch Search(ReducedEquation equation) => new SnesRun(this, equation);

    internal override ILinearSolver DefaultLinearSolver(JacobianForm form) => new KspSolver { Options = Options };
}
