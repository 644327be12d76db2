namespace AdGenerator.Tests.Surroundings;

/// <summary>Compares the generated methods of one program with the method that they were made from.</summary>
internal sealed class Oracle
{
    private const double ValueTolerance = 1e-9;
    private const double SlopeTolerance = 2e-6;

    // The smaller steps are for a function that bends sharply, or jumps close by.
    private static readonly double[] Steps = [1e-5, 1e-6, 1e-7, 1e-8];

    private readonly TestProgram program;
    private readonly Runner runner;
    private readonly double[] inputs;
    private readonly double[] direction;
    private readonly Observation expected;
    private readonly List<string> differences = [];
    private int skippedSlopes;

    public Oracle(TestProgram program, Runner runner)
    {
        this.program = program;
        this.runner = runner;
        var random = new Random(~program.Seed);
        inputs = Draw(random);
        direction = Draw(random);
        expected = runner.Run("Original", inputs);
    }

    public Verdict Judge()
    {
        CompareCall("A second call of F", runner.Run("Original", inputs));
        if (differences.Count > 0)
            return new Verdict(program, Finding.BadProgram, differences);

        CheckGradient();
        CheckTangent();
        if (differences.Count > 0)
            return new Verdict(program, Finding.WrongNumbersOrEffects, [.. differences, $"at x, y = {Show(inputs)}"]);
        return new Verdict(
            program,
            expected.Thrown is null ? Finding.Agrees : Finding.ThrowsAlike,
            [])
        {
            SkippedSlopes = skippedSlopes
        };
    }

    private static double[] Draw(Random random) =>
        [.. Enumerable.Range(0, TestProgram.ArrayLength + 1).Select(_ => 2 * random.NextDouble() - 0.8)];

    private static bool IsClose(double actual, double right) =>
        Math.Abs(actual - right) <= ValueTolerance * (1 + Math.Abs(right));

    private static bool BothReturned(Observation a, Observation b) => a.Thrown is null && b.Thrown is null;

    private static string Show(double[] values) => string.Join(", ", values);

    private static string Show(Exception? thrown) =>
        thrown is null ? "nothing" : $"{thrown.GetType().Name} ({thrown.Message})";

    /// <summary>A few words of each text, from just before the first in which they differ.</summary>
    private static string Contrast(string actual, string right)
    {
        string[] actualWords = actual.Split(' ');
        string[] rightWords = right.Split(' ');
        int common = actualWords.AsSpan().CommonPrefixLength(rightWords);
        string Excerpt(string[] words) => string.Join(' ', words.Skip(common - 1).Take(5));
        return $"[{Excerpt(actualWords)}] for [{Excerpt(rightWords)}], which differ from item {common} on";
    }

    private void CheckGradient()
    {
        // The method must overwrite these.
        double[] gradient = [.. inputs.Select(_ => double.NaN)];
        Observation actual = runner.Run("GradientOfF", inputs, gradient);
        CompareCall("GradientOfF", actual);
        if (!BothReturned(actual, expected))
            return;
        for (int i = 0; i < inputs.Length; i++)
        {
            double[] axis = new double[inputs.Length];
            axis[i] = 1;
            CompareSlope($"GradientOfF, for input {i},", gradient[i], axis);
        }
    }

    private void CheckTangent()
    {
        Observation actual = runner.Run("TangentOfF", inputs, direction);
        CompareEffects("TangentOfF", actual);
        if (BothReturned(actual, expected))
            CompareSlope("TangentOfF", actual.Value, direction);
    }

    private void CompareCall(string method, Observation actual)
    {
        CompareEffects(method, actual);
        if (!BothReturned(actual, expected))
            return;
        if (!IsClose(actual.Value, expected.Value))
            differences.Add($"{method} returns {actual.Value} for {expected.Value}");
        if (!actual.Array.Zip(expected.Array, IsClose).All(isClose => isClose))
            differences.Add($"{method} leaves x as {Show(actual.Array)} for {Show(expected.Array)}");
    }

    private void CompareEffects(string method, Observation actual)
    {
        if (actual.Thrown?.GetType() != expected.Thrown?.GetType())
            differences.Add($"{method} throws {Show(actual.Thrown)} for {Show(expected.Thrown)}");
        if (actual.Events != expected.Events)
            differences.Add($"{method} logs {Contrast(actual.Events, expected.Events)}");
        if (actual.State != expected.State)
            differences.Add($"{method} leaves the state {Contrast(actual.State, expected.State)}");
    }

    private void CompareSlope(string method, double slope, double[] along)
    {
        double? contradiction = null;
        foreach (double step in Steps)
        {
            double[] ahead = Displace(along, step);
            double[] behind = Displace(along, -step);
            double estimate = (runner.Run("Original", ahead).Value - runner.Run("Original", behind).Value) / (2 * step);
            double rounding = 1e-15 * (1 + Math.Abs(expected.Value)) / step;
            if (Math.Abs(slope - estimate) <= SlopeTolerance * (1 + Math.Abs(estimate)) + rounding)
                return;
            if (TakesTheSamePath(ahead) && TakesTheSamePath(behind))
                contradiction ??= estimate;
        }
        if (contradiction is null)
            skippedSlopes++;
        else
            differences.Add($"{method} gives the slope {slope} for {contradiction}");
    }

    private double[] Displace(double[] along, double step) =>
        [.. inputs.Zip(along, (input, part) => input + step * part)];

    private bool TakesTheSamePath(double[] displaced)
    {
        Observation here = runner.Run("Traced", inputs);
        Observation there = runner.Run("Traced", displaced);
        return here.Path == there.Path && here.Events == there.Events;
    }
}
