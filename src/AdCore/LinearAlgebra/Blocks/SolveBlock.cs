using AdGen.Solvers;

namespace AdGen;

/// <summary>X = A⁻¹ B, from the entries of a dense or sparse A and a B that goes row by row.</summary>
internal sealed class SolveBlock(Recording recording, MatrixLayout layout, ILinearSolver solver, IFactorization? factors) : ArrayBlock(recording)
{
    public override string Name => "Solve";

    private ReadOnlySpan<double> Solution => Recording.ValuesAt(Output);

    private IFactorization Factors => factors ??= Factor(layout, solver, ValuesOf(0));

    private int Width => Solution.Length / Math.Max(1, layout.Rows);

    public static T Apply<T>(MatrixLayout layout, OverloadedType entries, OverloadedType b, int rows, ILinearSolver solver, Func<double[], T> wrap) where T : OverloadedType
    {
        if (layout.Rows != layout.Columns || rows != layout.Rows)
            throw new ArgumentException($"A solve needs a square matrix and a right side with as many rows, but these are {layout.Rows} × {layout.Columns} and {rows}.", nameof(b));
        IFactorization factors = Factor(layout, solver, (double[])entries.Snapshot);
        T result = wrap(ByColumns(factors, (double[])b.Snapshot, rows, isTransposed: false));
        if (Operand.RecordingFor(new Operand(entries), new Operand(b)) is not { } recording)
            return result;
        var block = new SolveBlock(recording, layout, solver, factors);
        block.DependOn(entries);
        block.DependOn(b);
        return block.AddOutput(result);
    }

    internal override void DropCaches()
    {
        base.DropCaches();
        factors = null;
    }

    protected override void Compute(Span<double> output)
    {
        IFactorization next = Recording.Records[DependencySlots[0]].Form == Form.Constant ? Factors : Factor(layout, solver, ValuesOf(0));
        ByColumns(next, ValuesOf(1), layout.Rows, isTransposed: false).CopyTo(output);
        factors = next;
    }

    protected override void EvaluateTangent()
    {
        double[] right = State.Tangents.ToArray(DependencySlots[1]);
        if (HasTangent(0))
            layout.AddProduct(-1, DerivativeOf(State.Tangents, 0), isTransposed: false, Solution, right, Width);
        State.Tangents.Add(Output, ByColumns(Factors, right, layout.Rows, isTransposed: false));
    }

    protected override void PullBack(DerivativeField field) => PassOn(field[Output], field);

    protected override void AddCurvature()
    {
        double[] multipliers = ByColumns(Factors, State.Adjoints[Output], layout.Rows, isTransposed: true), change = new double[multipliers.Length];
        if (IsMarked(0))
            layout.AddOuter(-1, multipliers, State.Tangents[Output], DerivativeOf(State.Hessians, 0), Width);
        if (!HasTangent(0))
            return;
        layout.AddProduct(-1, DerivativeOf(State.Tangents, 0), isTransposed: true, multipliers, change, Width);
        PassOn(change, State.Hessians);
    }

    private static IFactorization Factor(MatrixLayout layout, ILinearSolver solver, ReadOnlySpan<double> entries) =>
        Flat.IsFinite(entries) ? solver.Factor(new LinearOperator(layout.ToMathNet(entries))) : throw new SolveFailedException("The matrix of a linear system is not finite.");

    private static double[] ByColumns(IFactorization factors, ReadOnlySpan<double> b, int rows, bool isTransposed)
    {
        (double[] x, double[] column, int width) = (new double[b.Length], new double[rows], b.Length / Math.Max(1, rows));
        for (int k = 0; k < width; k++)
        {
            for (int row = 0; row < rows; row++)
                column[row] = b[row * width + k];
            double[] solved = isTransposed ? factors.SolveTransposed(column) : factors.Solve(column);
            Errors.RequireLength(rows, solved.Length, "the matrix has", "linear solver's answer");
            for (int row = 0; row < rows; row++)
                x[row * width + k] = solved[row];
        }
        return x;
    }

    private void PassOn(ReadOnlySpan<double> weights, DerivativeField field)
    {
        double[] multipliers = ByColumns(Factors, weights, layout.Rows, isTransposed: true);
        if (IsMarked(0))
            layout.AddOuter(-1, multipliers, Solution, DerivativeOf(field, 0), Width);
        if (IsMarked(1))
            field.Add(DependencySlots[1], multipliers);
    }
}
