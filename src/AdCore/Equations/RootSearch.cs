using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>One solve of an equation, by whatever method. The caller must be sweeping the recording.</summary>
internal abstract class RootSearch(NonlinearSolver settings, ReducedEquation equation)
{
    /// <summary>The fraction of an equation's terms that is put down to rounding once no step helps.</summary>
    protected const double WorstRounding = 1e-11;

    protected double[] unknown = [], residual = [];
    private readonly ResidualFunction function = equation.Function;

    protected NonlinearSolver Settings { get; } = settings;

    protected ReducedEquation Equation { get; } = equation;

    protected abstract string Method { get; }

    public List<NewtonIteration> Report { get; } = [];

    /// <param name="guess">Null for the unknown's own value.</param>
    public double[] From(double[]? guess) => function.Borrow(() =>
    {
        (unknown, residual) = guess is null ? (function.Recording.ValuesAt(function.Unknown).ToArray(), function.Value) : (guess, At(guess));
        if (Array.Exists(Equation.FixedIndices, index => residual[index] != 0))
        {
            // The equation of a fixed element is its distance from its value.
            Array.ForEach(Equation.FixedIndices, index => unknown[index] -= residual[index]);
            residual = At(unknown);
        }
        Note(Norm(residual), 0);
        return IsFinite(residual) ? Iterate() : throw Failure("the residual is not finite at the first guess");
    });

    /// <summary>Goes from the current point to the solution.</summary>
    protected abstract double[] Iterate();

    /// <summary>Whether the residual is far smaller here than close by. A huge derivative or unknown, as at a pole, excuses no other.</summary>
    protected bool StandsOutFromNeighbours(bool byElement)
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

    protected double[] At(double[] point)
    {
        function.MoveTo(point);
        return function.Value;
    }

    protected double[]? TryAt(double[] point)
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

    protected T Linearly<T>(Func<T> action)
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

    protected void Note(double residualNorm, double stepLength)
    {
        Report.Add(new NewtonIteration(Report.Count, residualNorm, stepLength));
        Settings.Progress?.Report(Report[^1]);
    }

    protected SolveFailedException Failure(string reason, Exception? cause = null) => new(
        FormattableString.Invariant($"{Method} found no solution after {Report.Count - 1} iterations, with the residual at {Report[^1].ResidualNorm:0.###e0} from {Report[0].ResidualNorm:0.###e0}: {reason}."), cause);
}
