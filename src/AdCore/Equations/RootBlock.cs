namespace AdGen.Solvers;

/// <summary>The solution of an equation. Its derivatives come from the implicit function theorem, whatever the iterations were.</summary>
internal sealed class RootBlock(NonlinearSolver solver, ReducedEquation equation) : Block(equation.Function.Recording)
{
    private readonly ResidualFunction function = equation.Function;
    private int? guess;
    private EquationJacobian? jacobian;

    public override string Name => solver.BlockName;

    internal override IEnumerable<int> BorrowedSlots => function.Slots;

    private SweepState State => Recording.State;

    public static AdVector Record(NonlinearSolver solver, ReducedEquation equation, AdVector? guess, double[] solution)
    {
        if (ThreadContext.Current.RecordingFor(equation.Function.Recording.Id) is null)
            return AdVector.Wrap(solution);
        var block = new RootBlock(solver, equation);
        // Through the residual, whatever replays or keeps this block does the same for all that it is computed from.
        block.DependOn(equation.Function.Residual);
        Array.ForEach(equation.Function.Operands, slot => block.DependOn(slot));
        block.guess = guess is null ? null : block.DependOn(guess);
        return block.AddOutput(AdVector.Wrap(solution));
    }

    internal override void DropCaches() => jacobian = null;

    protected override void Recompute()
    {
        Recording.SetValuesAt(Position, solver.Search(equation).From(guess is int slot ? Recording.ValuesAt(slot).ToArray() : null));
        jacobian = null;
    }

    protected override void EvaluateTangent() => AtSolution(() => State.Tangents.Add(Position, jacobian!.Solve(Flat.Times(-1, function.Tangent(State)))));

    protected override void EvaluateAdjoint() => AtSolution(() => function.PullBack(Multipliers(State.Adjoints[Position]), State.Adjoints, State));

    protected override void EvaluateHessian() => AtSolution(() =>
    {
        double[] weights = State.Hessians.ToArray(Position);
        if (!State.Adjoints.IsUntouched(Position))
            Flat.AddTo(weights, 1, function.Curvature(Multipliers(State.Adjoints[Position]), State.Tangents.ToArray(Position), State));
        function.PullBack(Multipliers(weights), State.Hessians, State);
    });

    private double[] Multipliers(ReadOnlySpan<double> weights) => jacobian!.SolveTransposed(Flat.Times(-1, weights));

    private void AtSolution(Action action)
    {
        if (!Array.Exists(function.Operands, State.IsMarked))
            return;
        try
        {
            function.Borrow(() =>
            {
                function.MoveTo(Recording.ValuesAt(Position));
                jacobian ??= new EquationJacobian(solver, equation);
                action();
                return true;
            });
        }
        catch (SolveFailedException exception)
        {
            throw new SolveFailedException($"The derivative of an equation's solution cannot be had, since the linear system there has no answer. {exception.Message}", exception);
        }
    }
}
