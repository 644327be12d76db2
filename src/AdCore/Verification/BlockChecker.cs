using System.Numerics.Tensors;
using AdGen.CompilerServices;
using static System.FormattableString;

namespace AdGen;

/// <summary>
/// Checks one block. It compares wᵀ J v from each rule with a finite difference, where v moves one parameter and w
/// weighs the outputs: one element at a time while they are few, and all of them at random beyond that.
/// </summary>
internal sealed class BlockChecker(BlockProbe probe, double tolerance)
{
    private const int MostProbes = 32;
    private const double RuleAgreement = 1e-9;
    private readonly Random random = new(1);
    private readonly List<RuleProblem> problems = [];

    // For the current parameter: what the rules claim, and whether any difference was sharp enough to test that.
    private double largestAnswer;
    private bool isResolved;

    private delegate double[] Function(Sweeper sweeper, double[] point);

    public List<RuleProblem> Problems(Sweeper sweeper)
    {
        Probe[] weights = Probes("output", probe.OutputSize, 0, probe.OutputSize);
        Dictionary<RuleForm, double[][]> adjoints = [];
        foreach (RuleForm rule in FirstOrderRules().Where(rule => rule != RuleForm.Tangent))
        {
            if (TryAdjoints(sweeper, rule, weights) is { } rows)
                adjoints[rule] = rows;
        }
        foreach ((string name, int start, int size) in probe.Parameters)
        {
            (largestAnswer, isResolved) = (0, false);
            foreach (Probe direction in Probes(name, probe.Point.Length, start, size))
                CheckFirstOrder(sweeper, name, direction, weights, adjoints);
            if (largestAnswer > 0 && !isResolved)
            {
                problems.Add(new RuleProblem(probe.Method, FirstOrderRules().First().ToString(), name,
                    $"The rules of {probe.Method} cannot be checked for '{name}' here: its effect is lost in the rounding of the outputs. Choose another point."));
            }
        }
        // A wrong first derivative would make every second derivative look wrong as well.
        if (problems.Count == 0 && (probe.Rules?.Has(RuleForm.Hessian) ?? adjoints.Count > 0))
            CheckSecondOrder(sweeper);
        return problems;
    }

    private static double Dot(double[] a, double[] b) => ChainKernels.Dot(a, b);

    private static double Magnitude(double[] a, double[] b) => Dot([.. a.Select(Math.Abs)], [.. b.Select(Math.Abs)]);

    private static bool Agree(double a, double b, double allowance) => Math.Abs(a - b) <= allowance;

    private IEnumerable<RuleForm> FirstOrderRules() => probe.Rules is { } rules
        ? new[] { RuleForm.Derivative, RuleForm.Jacobian, RuleForm.Tangent, RuleForm.Adjoint }.Where(rules.Has)
        : [RuleForm.Tangent, RuleForm.Adjoint];

    private void CheckFirstOrder(Sweeper sweeper, string parameter, Probe direction, Probe[] weights, Dictionary<RuleForm, double[][]> adjoints)
    {
        (double[] slope, double[] error) = Difference(sweeper, probe.Evaluate, direction.Values);
        double[]? tangent = FirstOrderRules().Contains(RuleForm.Tangent) ? TryTangent(sweeper, direction.Values) : null;
        foreach ((int k, Probe weight) in weights.Index())
        {
            List<(RuleForm Rule, double Value)> answers = [.. adjoints.Select(rows => (rows.Key, Dot(rows.Value[k], direction.Values)))];
            if (tangent is not null)
                answers.Add((RuleForm.Tangent, Dot(tangent, weight.Values)));
            double expected = Dot(slope, weight.Values), scale = Magnitude(slope, weight.Values), noise = Magnitude(error, weight.Values);
            double answered = answers.Select(answer => Math.Abs(answer.Value)).DefaultIfEmpty().Max();
            (largestAnswer, isResolved) = (Math.Max(largestAnswer, answered), isResolved || noise < 0.01 * Math.Max(answered, scale));
            string what = $"the derivative of {weight.Label} with respect to {direction.Label}";
            foreach ((RuleForm rule, double value) in answers.Where(answer => !Agree(answer.Value, expected, tolerance * scale + noise)))
                Report(rule, parameter, Invariant($"it gives {value:G10} for {what}, and finite differences give {expected:G10}"));

            // Rules are exact, so they must agree more closely. The one further from the difference takes the blame.
            answers.RemoveAll(answer => double.IsNaN(answer.Value));
            answers.Sort((a, b) => Math.Abs(a.Value - expected).CompareTo(Math.Abs(b.Value - expected)));
            foreach ((RuleForm rule, double value) in answers.Where(answer => !Agree(answer.Value, answers[0].Value, RuleAgreement * scale + noise / 1000)))
                Report(rule, parameter, Invariant($"it gives {value:G15} for {what}, and the {answers[0].Rule} rule gives {answers[0].Value:G15}"));
        }
    }

    private void CheckSecondOrder(Sweeper sweeper)
    {
        double[] weights = RandomVector(probe.OutputSize, 0, probe.OutputSize);
        // A hand-written action must also pass on the outputs' Hessian values; a generated block does that for its rule.
        double[] passedOn = probe.Rules is null ? RandomVector(probe.OutputSize, 0, probe.OutputSize) : new double[probe.OutputSize];
        double[] linearPart = probe.Adjoint(sweeper, RuleForm.None, passedOn);
        foreach ((string name, int start, int size) in probe.Parameters)
        {
            foreach (Probe direction in Probes(name, probe.Point.Length, start, size))
            {
                if (TryHessian(sweeper, direction.Values, weights, passedOn) is not { } actual)
                    return;
                (double[] expected, double[] error) = Difference(sweeper, AdjointAt, direction.Values);
                TensorPrimitives.Add(expected, linearPart, expected);
                CompareCurvature(direction, actual, expected, error);
            }
        }

        double[] AdjointAt(Sweeper active, double[] point)
        {
            probe.Evaluate(active, point);
            return probe.Adjoint(active, RuleForm.None, weights);
        }
    }

    private void CompareCurvature(Probe direction, double[] actual, double[] expected, double[] error)
    {
        double floor = 1e-6 * expected.Max(Math.Abs);
        foreach ((string name, int start, int size) in probe.Parameters)
        {
            foreach (int i in Enumerable.Range(start, size).Where(i => !Agree(actual[i], expected[i], tolerance * (Math.Abs(expected[i]) + floor) + error[i])).Take(1))
            {
                string element = size == 1 ? name : Invariant($"{name}[{i - start}]");
                Report(RuleForm.Hessian, name, Invariant($"along {direction.Label} it gives {actual[i]:G10} for {element}, and finite differences give {expected[i]:G10}"));
            }
        }
    }

    /// <summary>A central difference with one Richardson step, and a bound on its error. It leaves the block at its point.</summary>
    private (double[] Slope, double[] Error) Difference(Sweeper sweeper, Function function, double[] direction)
    {
        double size = Magnitude(probe.Point, direction) / direction.Sum(Math.Abs);
        Estimate best = Estimate.Of(sweeper, function, probe.Point, direction, 1e-4 * (size > 0 ? size : 1));
        // An argument that happens to be near zero, or a fast oscillation, needs another step.
        foreach (double step in (ReadOnlySpan<double>)[1e-4, 1e-6 * size])
        {
            if (step > 0 && !best.IsGoodTo(tolerance) && Estimate.Of(sweeper, function, probe.Point, direction, step) is var other && other.TotalError < best.TotalError)
                best = other;
        }
        probe.Evaluate(sweeper, probe.Point);
        return (best.Slope, best.Error);
    }

    private Probe[] Probes(string name, int length, int start, int size) => size > MostProbes
        ? [.. Enumerable.Range(0, 4).Select(_ => new Probe($"a random mix of {name}", RandomVector(length, start, size)))]
        : [.. Enumerable.Range(0, size).Select(i => new Probe(size == 1 ? name : Invariant($"{name}[{i}]"), [.. Enumerable.Range(0, length).Select(j => j == start + i ? 1.0 : 0)]))];

    private double[] RandomVector(int length, int start, int size) =>
        [.. Enumerable.Range(0, length).Select(i => i >= start && i < start + size ? (0.5 + random.NextDouble()) * (random.Next(2) * 2 - 1) : 0)];

    private void Report(RuleForm rule, string parameter, string detail) => problems.Add(new RuleProblem(
        probe.Method, rule.ToString(), parameter, $"The {probe.Rules?.Describe(rule) ?? $"{rule} action of {probe.Method}"} is wrong for '{parameter}': {detail}."));

    // A hand-written block may lack any action, and what is absent is not wrong.
    private double[][]? TryAdjoints(Sweeper sweeper, RuleForm rule, Probe[] weights)
    {
        try
        {
            double[][] rows = new double[weights.Length][];
            for (int k = 0; k < rows.Length; k++)
                rows[k] = probe.Adjoint(sweeper, rule, weights[k].Values);
            return rows;
        }
        catch (MissingDerivativeException) when (probe.Rules is null)
        {
            return null;
        }
    }

    private double[]? TryTangent(Sweeper sweeper, double[] direction)
    {
        try
        {
            return probe.Tangent(sweeper, RuleForm.Tangent, direction);
        }
        catch (MissingDerivativeException) when (probe.Rules is null)
        {
            return null;
        }
    }

    private double[]? TryHessian(Sweeper sweeper, double[] direction, double[] weights, double[] passedOn)
    {
        try
        {
            return probe.Hessian(sweeper, direction, weights, passedOn);
        }
        catch (MissingDerivativeException) when (probe.Rules is null)
        {
            return null;
        }
    }

    private readonly record struct Probe(string Label, double[] Values);

    private readonly record struct Estimate(double[] Slope, double[] Error)
    {
        public double TotalError => Error.Sum() is var sum && double.IsNaN(sum) ? double.PositiveInfinity : sum;

        public static Estimate Of(Sweeper sweeper, Function function, double[] point, double[] direction, double step)
        {
            // A power of two is added to the point without rounding.
            step = Math.ScaleB(1, Math.ILogB(step));
            double[][] values = new double[4][];
            ReadOnlySpan<double> offsets = [-step, -step / 2, step / 2, step];
            for (int k = 0; k < values.Length; k++)
            {
                double[] moved = new double[point.Length];
                TensorPrimitives.MultiplyAdd(direction, offsets[k], point, moved);
                values[k] = function(sweeper, moved);
            }
            var estimate = new Estimate(new double[values[0].Length], new double[values[0].Length]);
            for (int i = 0; i < estimate.Slope.Length; i++)
            {
                double coarse = (values[3][i] - values[0][i]) / (2 * step), fine = (values[2][i] - values[1][i]) / step;
                estimate.Slope[i] = fine + (fine - coarse) / 3;
                // The cap keeps a poor difference from excusing a poor rule.
                estimate.Error[i] = Math.Min(Math.Abs(fine - coarse), 1e-3 * Math.Abs(fine) + step * step)
                    + 1e-14 * (Math.Abs(values[0][i]) + Math.Abs(values[3][i])) / step;
            }
            return estimate;
        }

        public bool IsGoodTo(double tolerance) => TotalError <= tolerance * Slope.Sum(Math.Abs);
    }
}
