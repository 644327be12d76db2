using static AdGen.Solvers.Flat;

namespace AdGen.Solvers;

/// <summary>One solve by Newton's method. The caller must be sweeping the recording.</summary>
internal sealed class NewtonRun(NewtonSolver settings, ReducedEquation equation)
{
    /// <summary>The fraction of an equation's terms that is put down to rounding: always, and once no step helps.</summary>
    private const double Rounding = 8 * Epsilon, WorstRounding = 1e-11;

    private const double SufficientDecrease = 1e-4, ShortestStep = 1e-10;
    private readonly ResidualFunction function = equation.Function;
    private double[] unknown = [], residual = [];

    public List<NewtonIteration> Report { get; } = [];

    /// <param name="guess">Null for the unknown's own value.</param>
    public double[] From(double[]? guess) => function.Borrow(() =>
    {
        (unknown, residual) = guess is null ? (function.Recording.ValuesAt(function.Unknown).ToArray(), function.Value) : (guess, At(guess));
        if (Array.Exists(equation.FixedIndices, index => residual[index] != 0))
        {
            // The equation of a fixed element is its distance from its value.
            Array.ForEach(equation.FixedIndices, index => unknown[index] -= residual[index]);
            residual = At(unknown);
        }
        Note(0);
        return IsFinite(residual) ? Iterate() : throw Failure("the residual is not finite at the first guess");
    });

    private static double Excess(double[] residual, double[] terms) => Norm([.. residual.Zip(terms, (element, size) => Math.Max(0, Math.Abs(element) - Rounding * size))]);

    private double[] Iterate()
    {
        double firstSize = Math.Max(1, Norm(unknown));
        (double[] Residual, double[] Step)? last = null;
        while (Norm(residual) > Math.Max(settings.AbsoluteTolerance, settings.RelativeTolerance * Report[0].ResidualNorm))
        {
            settings.CancellationToken.ThrowIfCancellationRequested();
            EquationJacobian jacobian = Linearly(() => new EquationJacobian(settings, equation));
            double[] terms = jacobian.TermSizes(unknown);
            if (Excess(residual, terms) == 0)
            {
                if (StandsOutFromNeighbours(byElement: true))
                    break;
                Array.Clear(terms);
            }
            if (Report.Count > settings.MaxIterations)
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

    /// <summary>Whether the residual is far smaller here than close by. A huge derivative or unknown, as at a pole, excuses no other.</summary>
    private bool StandsOutFromNeighbours(bool byElement)
    {
        (var random, double[] largest) = (new Random(0), new double[unknown.Length]);
        for (int probe = 0; probe < 8; probe++)
        {
            if (TryNeighbour(Array.ConvertAll(unknown, element => element * (1 + 2e-6 * (random.NextDouble() - 0.5)))) is { } there)
                largest = [.. largest.Zip(there, double.MaxMagnitudeNumber)];
            if (byElement ? residual.Zip(largest).All(pair => 1e4 * Math.Abs(pair.First) <= Math.Abs(pair.Second)) : 1e3 * Norm(residual) <= Norm(largest))
                return true;
        }
        At(unknown);
        return false;

        double[]? TryNeighbour(double[] point)
        {
            try
            {
                return TryAt(point);
            }
            catch (BranchChangedException)
            {
                return null;
            }
        }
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
                Note(length);
                return true;
            }
        }
        return false;
    }

    private double[] At(double[] point)
    {
        function.MoveTo(point);
        return function.Value;
    }

    private double[]? TryAt(double[] point)
    {
        try
        {
            return IsFinite(point) ? At(point) : null;
        }
        catch (SolveFailedException)
        {
            return null;
        }
    }

    private T Linearly<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (SolveFailedException exception)
        {
            throw Failure($"its linear system has no answer. {exception.Message.TrimEnd('.')}", exception);
        }
    }

    private void Note(double stepLength)
    {
        Report.Add(new NewtonIteration(Report.Count, Norm(residual), stepLength));
        settings.Progress?.Report(Report[^1]);
    }

    private SolveFailedException Failure(string reason, Exception? cause = null) => new(
        FormattableString.Invariant($"Newton's method found no solution after {Report.Count - 1} iterations, with the residual at {Report[^1].ResidualNorm:0.###e0} from {Report[0].ResidualNorm:0.###e0}: {reason}."), cause);
}
