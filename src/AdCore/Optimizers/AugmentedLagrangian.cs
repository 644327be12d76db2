using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>An objective with its constraints as multipliers and penalties, and the outer iteration that updates those.</summary>
internal sealed class AugmentedLagrangian : Objective
{
    private const int MostRounds = 100;
    private const double LargestGrowth = 1e12;

    private readonly Objective objective;
    private readonly Group[] groups;
    private double penalty;

    /// <summary>The infeasibility past which a round evaluates nothing, since the objective may fall faster out there than the penalty grows.</summary>
    private double wall = double.PositiveInfinity;

    public AugmentedLagrangian(Objective objective, OptimizationOptions options)
        : base(objective.Replayer)
    {
        this.objective = objective;
        groups = [.. new[] { options.Equalities, options.Inequalities }.Index().Where(given => given.Item is not null).Select(given => new Group(given.Item!.Replayer, IsEquality: given.Index == 0))];
        foreach (Group group in groups)
            Errors.RequireLength(Replayer.Reduction.InputSize, group.Function.Reduction.InputSize, "that of the functional has", "constraints' point");
    }

    public override double Sign => objective.Sign;

    public override Sample Evaluate(double[] point)
    {
        Sample sample = objective.Evaluate(point);
        double squares = 0;
        foreach (Group group in groups.TakeWhile(_ => sample.IsFinite))
        {
            double[] values = group.Function.At(point).Value(), forces = Forces(group, values);
            double cost = values.Select((value, i) => forces[i] == 0 && !group.IsEquality
                ? -group.Multipliers[i] * group.Multipliers[i] / (2 * penalty * group.Weights[i])
                : value * (penalty * group.Weights[i] * value / 2 - group.Multipliers[i])).Sum();
            squares += values.Select((value, i) => group.IsEquality || value < 0 ? group.Weights[i] * value * value : 0).Sum();
            sample = sample with { Value = sample.Value + cost, Derivative = double.IsFinite(cost) ? Plus(sample.Derivative, -1, group.Function.Reduction.Adjoint(forces)) : sample.Derivative };
        }
        return sample with { Value = Math.Sqrt(squares) > wall ? double.NaN : sample.Value, Infeasibility = Math.Sqrt(squares) };
    }

    public override double[] HessianAction(double[] point, double[] direction)
    {
        double[] product = objective.HessianAction(point, direction);
        foreach (Group group in groups)
        {
            Reduction function = group.Function.At(point);
            double[] forces = Forces(group, function.Value());
            AddTo(product, -1, function.HessianAction(direction, forces));
            AddTo(product, penalty, function.Adjoint([.. function.Tangent(direction).Select((change, i) => group.IsEquality || forces[i] > 0 ? group.Weights[i] * change : 0)]));
        }
        return product;
    }

    public override void LeaveAt(double[] point)
    {
        objective.LeaveAt(point);
        Array.ForEach(groups, group => group.Function.ReturnTo(point));
    }

    public void Run(Search search, Func<IStepper> method)
    {
        Array.ForEach(groups, group => Weigh(group, search.Best.Point));
        double firstPenalty = penalty = 10 * (search.GradientNorm > 0 ? search.GradientNorm : 1), tolerance = Math.Max(search.Tolerance, search.GradientNorm / 100), last = double.PositiveInfinity;
        double finalTolerance = search.GradientNorm > 0 ? search.Tolerance : search.Options.GradientTolerance;
        search.Begin(this, search.Best.Point);
        (Sample start, Sample next, bool startsFeasible) = (search.Best, search.Best, Measure(search.Best.Point).Violation <= search.Options.ConstraintTolerance);
        for (int round = 0; ; round++, tolerance = Math.Max(finalTolerance, tolerance / 10))
        {
            double allowed = Math.Max(2 * next.Infeasibility, (1 + Norm(next.Point)) / 10);
            wall = 4 * allowed;
            search.Begin(this, next.Point);
            OptimizationStatus status = search.Run(method(), Math.Max(finalTolerance, tolerance), sample => sample.Infeasibility > allowed);
            if (status != OptimizationStatus.Infeasible)
                Array.ForEach(groups, group => group.Multipliers = Forces(group, group.Function.At(search.Best.Point).Value()));
            (search.Violation, double distance) = Measure(search.Best.Point);
            search.Multipliers = [.. groups.SelectMany(group => group.Multipliers)];
            bool isDone = status != OptimizationStatus.Infeasible && distance <= search.Options.ConstraintTolerance && tolerance <= finalTolerance;
            // Too weak a penalty can lead to where a constraint has no slope, or to a stationary point that is worse than the start.
            bool isLost = isDone ? startsFeasible && Sign * (search.Best.Reported - start.Reported) > 1e-6 * Math.Abs(start.Reported) + 10 * search.Options.ConstraintTolerance * search.Multipliers.Sum(Math.Abs)
                : distance > 0.99 * last && search.Violation > search.Options.ConstraintTolerance && search.Best.Infeasibility > start.Infeasibility;
            if (status is OptimizationStatus.Canceled or OptimizationStatus.IterationLimit || (isDone && !isLost))
                return;
            if (round == MostRounds || penalty > LargestGrowth * firstPenalty)
            {
                search.Status = search.Violation > search.Options.ConstraintTolerance && !startsFeasible ? OptimizationStatus.Infeasible : OptimizationStatus.LineSearchFailed;
                return;
            }
            if (status == OptimizationStatus.Infeasible)
            {
                penalty *= 10;
            }
            else if (isLost)
            {
                (penalty, next, last) = (10 * penalty, start, double.PositiveInfinity);
                Array.ForEach(groups, group => Array.Clear(group.Multipliers));
            }
            else
            {
                (penalty, next, last) = (distance > Math.Max(last / 4, search.Options.ConstraintTolerance) ? 10 * penalty : penalty, search.Best, distance);
            }
        }
    }

    /// <summary>Evens out the constraints' scales, which a few tangents estimate for all of them at once.</summary>
    private static void Weigh(Group group, double[] point)
    {
        const int Probes = 8;
        (Reduction function, var random) = (group.Function.At(point), new Random(0));
        double[] squares = Array.ConvertAll(function.Value(), value => value * value / (1 + Dot(point, point)));
        for (int probe = 0; probe < Probes; probe++)
            squares = [.. squares.Zip(function.Tangent(Array.ConvertAll(point, _ => 2 * random.NextDouble() - 1)), (sum, change) => sum + 3 * change * change / Probes)];
        (group.Weights, group.Multipliers) = (Array.ConvertAll(squares, square => double.IsNormal(square) ? 1 / square : 1), new double[squares.Length]);
    }

    /// <summary>The multipliers that would hold at a minimum with these values.</summary>
    private double[] Forces(Group group, double[] values)
    {
        Errors.RequireLength(group.Multipliers.Length, values.Length, "at the start it had", "constraints' value");
        return [.. values.Select((value, i) => Math.Max(group.IsEquality ? double.NegativeInfinity : 0, group.Multipliers[i] - penalty * group.Weights[i] * value))];
    }

    /// <returns>The violation, and the same with the slack of each inequality that still has a multiplier.</returns>
    private (double Violation, double Distance) Measure(double[] point)
    {
        (double violation, double distance) = (0, 0);
        foreach (Group group in groups)
        {
            double[] values = group.Function.At(point).Value();
            foreach ((double value, double multiplier) in values.Zip(group.Multipliers))
                (violation, distance) = (Math.Max(violation, group.IsEquality ? Math.Abs(value) : -value), Math.Max(distance, group.IsEquality || multiplier > 0 ? Math.Abs(value) : 0));
        }
        return (violation, Math.Max(violation, distance));
    }

    private sealed record Group(Replayer Function, bool IsEquality)
    {
        public double[] Multipliers { get; set; } = [];

        public double[] Weights { get; set; } = [];
    }
}
