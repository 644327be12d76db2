using System.Diagnostics.CodeAnalysis;

namespace AdGen.Solvers;

/// <summary>How a solver gets the derivative of a residual.</summary>
public enum JacobianForm
{
    /// <summary>Dense for up to 200 unknowns without a given pattern, and otherwise sparse.</summary>
    Automatic,

    /// <summary>A dense matrix.</summary>
    Dense,

    /// <summary>A sparse matrix, by colouring its pattern.</summary>
    Sparse,

    /// <summary>No matrix: a tangent or adjoint sweep for each product.</summary>
    MatrixFree,
}

/// <summary>The state of a solver after an iteration.</summary>
/// <param name="Iteration">The number of iterations so far.</param>
/// <param name="ResidualNorm">The Euclidean norm of the residual.</param>
/// <param name="StepLength">The fraction of the full step that the line search took. Zero at the start.</param>
public readonly record struct NewtonIteration(int Iteration, double ResidualNorm, double StepLength);

/// <summary>What every solver of a <see cref="ReducedEquation"/> has. Unless a tolerance is met first, it goes on until the residual is rounding error.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads of Solve differ in a required parameter, and share the optional one.")]
public abstract class NonlinearSolver
{
    private protected NonlinearSolver()
    {
    }

    /// <summary>Stop when the norm of the residual is this small.</summary>
    public double AbsoluteTolerance { get; init => field = value >= 0 ? value : throw Negative(value); } = 1e-50;

    /// <summary>Stop when the norm of the residual is this fraction of the first.</summary>
    public double RelativeTolerance { get; init => field = value >= 0 ? value : throw Negative(value); }

    /// <summary>The most iterations to take.</summary>
    public int MaxIterations { get; init => field = value >= 0 ? value : throw Negative(value); } = 100;

    /// <summary>Whether to assemble the derivative, and how.</summary>
    public JacobianForm Jacobian { get; init; }

    /// <summary>It gives the derivatives of the solution, and a <see cref="NewtonSolver"/> its steps. Each kind of solver has its own default.</summary>
    public ILinearSolver? LinearSolver { get; init; }

    /// <summary>Told about the start and each iteration, also when a replay solves again. It must not use the tape.</summary>
    public IProgress<NewtonIteration>? Progress { get; init; }

    /// <summary>Stops a solve, with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>What messages and pictures call a solve.</summary>
    internal abstract string BlockName { get; }

    /// <summary>Solves the equation and, if annotating, records that as one block.</summary>
    /// <param name="equation">What to solve.</param>
    /// <param name="guess">Where to start, in place of the unknown's value. It follows a replay, and gets no derivative.</param>
    /// <returns>The solution as a flat vector.</returns>
    /// <exception cref="SolveFailedException">No solution was found. The message says why.</exception>
    public AdVector Solve(ReducedEquation equation, AdVector? guess = null) => Solve(equation, out _, guess);

    /// <summary>The same, with the start and each iteration.</summary>
    public AdVector Solve(ReducedEquation equation, out IReadOnlyList<NewtonIteration> report, AdVector? guess = null)
    {
        ArgumentNullException.ThrowIfNull(equation);
        Errors.RequireLength(equation.Size, guess?.Length ?? equation.Size, "the unknown has", nameof(guess));
        if (equation.Tape.Live != equation.Function.Recording)
            throw Errors.ForeignVariable();
        RootSearch run = Search(equation);
        int? guessSlot = guess?.Variable is { } variable ? equation.Tape.SlotOf(variable.Handle) : null;
        double[] solution;
        using (var sweeper = new Sweeper(equation.Tape.Live))
        {
            equation.Tape.MoveToOwnPoint(sweeper);
            solution = run.From(guessSlot is int slot ? equation.Function.Recording.ValuesAt(slot).ToArray() : guess?.ToArray());
        }
        report = run.Report;
        return RootBlock.Record(this, equation, guess, solution);
    }

    internal abstract RootSearch Search(ReducedEquation equation);

    internal abstract ILinearSolver DefaultLinearSolver(JacobianForm form);

    private static ArgumentOutOfRangeException Negative(object value) => new(nameof(value), value, "This cannot be negative or NaN.");
}
