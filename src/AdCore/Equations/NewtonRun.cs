using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>One solve by Newton's method.</summary>
internal sealed class NewtonRun(NewtonSolver settings, ReducedEquation equation) : RootSearch(settings, equation)
{
    /// <summary>The fraction of an equation's terms that is always put down to rounding.</summary>
    private const double Rounding = 8 * Epsilon;

    private const double SufficientDecrease = 1e-4, ShortestStep = 1e-10;

    protected override string Method => "Newton's method";

    private static double Excess(double[] residual, double[] terms) => Norm([.. residual.Zip(terms, (element, size) => Math.Max(0, Math.Abs(element) - Rounding * size))]);

    protected override double[] Iterate()
    {
        double firstSize = Math.Max(1, Norm(unknown));
        (double[] Residual, double[] Step)? last = null;
        while (Norm(residual) > Math.Max(Settings.AbsoluteTolerance, Settings.RelativeTolerance * Report[0].ResidualNorm))
        {
            Settings.CancellationToken.ThrowIfCancellationRequested();
            EquationJacobian jacobian = Linearly(() => new EquationJacobian(Settings, Equation));
            double[] terms = jacobian.TermSizes(unknown);
            if (Excess(residual, terms) == 0)
            {
                if (StandsOutFromNeighbours(byElement: true))
                    break;
                Array.Clear(terms);
            }
            if (Report.Count > Settings.MaxIterations)
                throw Failure("it reached MaxIterations. Start nearer, allow more, or set AbsoluteTolerance");
            double[] step = Linearly(() => jacobian.Solve(Times(-1, residual)));
            // At a root of zero there are no terms to measure against.
            bool isTiny = Norm(step) <= 1e-14 * firstSize && Norm(residual) <= 1e-14 * Math.Max(1, Report[0].ResidualNorm), isSmall = Norm(residual) <= WorstRounding * Norm(terms);
            if (isTiny && last is var (before, lastStep) && Norm(residual) > Norm(before) / 10 && Norm(Plus(before, 1, jacobian.Multiply(lastStep))) <= 1e-6 * Norm(before))
                break; // The derivative has not changed, so only rounding can have kept the last step from the root.
            last = (residual, step);
            if (!TryStep(step, terms, shortest: isTiny || isSmall ? 0.25 : ShortestStep))
            {
                return isTiny || (isSmall && StandsOutFromNeighbours(byElement: false)) ? unknown
                    : throw Failure("no step along its direction lowers the residual. There may be no solution near here; if this is rounding error, set AbsoluteTolerance");
            }
            // Near a solution the old derivative is good enough to tell, and spares an assembly.
            if (jacobian.IsAssembled && Norm(step) <= 1e-3 * Norm(unknown) && Excess(residual, jacobian.TermSizes(unknown)) == 0 && StandsOutFromNeighbours(byElement: true))
                break;
        }
        return unknown;
    }

    private bool TryStep(double[] step, double[] terms, double shortest)
    {
        double before = Excess(residual, terms);
        for (double length = 1; length >= shortest; length /= 2)
        {
            double[] trial = Plus(unknown, length, step);
            if (TryAt(trial) is { } there && IsFinite(there) && Excess(there, terms) <= (1 - SufficientDecrease * length) * before)
            {
                (unknown, residual) = (trial, there);
                Note(Norm(residual), length);
                return true;
            }
        }
        return false;
    }
}
