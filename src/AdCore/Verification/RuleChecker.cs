using AdGen.CompilerServices;

namespace AdGen;

/// <summary>For tests: compares the rules of tagged methods, and the actions of hand-written blocks, with finite differences and with each other.</summary>
public static class RuleChecker
{
    private const int MostCallsOfOneMethod = 16;

    /// <summary>Checks the blocks that the given code records, at the arguments that it gives them.</summary>
    /// <param name="record">Calls the methods on variables of the tape. Choose a point away from kinks, and from zeros that would hide a term.</param>
    /// <param name="tolerance">The relative difference from finite differences that still passes.</param>
    /// <exception cref="ArgumentException">The code recorded no tagged method and no hand-written block.</exception>
    public static RuleReport Check(Action<Tape> record, double tolerance = 1e-6)
    {
        ArgumentNullException.ThrowIfNull(record);
        if (!(tolerance > 0))
            throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance must be positive.");
        using Tape tape = Tape.Begin();
        record(tape);
        Block[] blocks = [.. tape.Live.Blocks.Where(block => block is not ArrayBlock).GroupBy(block => block.GetType()).SelectMany(Spread)];
        if (blocks.Length == 0)
            throw new ArgumentException("Nothing was recorded that has rules. Pass the tagged method at least one tape.Variable(...).", nameof(record));
        foreach (RuleBlock block in blocks.OfType<RuleBlock>())
            BlockProbe.SeparateInputs(block);
        using Sweeper sweeper = tape.BeginSweepAtOwnPoint();
        List<RuleProblem> problems = [];
        foreach (Block block in blocks)
            problems.AddRange(new BlockChecker(new BlockProbe(block), tolerance).Problems(sweeper));
        return new RuleReport([.. problems.DistinctBy(problem => (problem.Method, problem.Rule, problem.Parameter))]);
    }

    /// <summary>Like <see cref="Check"/>, but throws if anything is wrong.</summary>
    /// <exception cref="InvalidOperationException">Lists each rule and parameter that is wrong.</exception>
    public static void Verify(Action<Tape> record, double tolerance = 1e-6)
    {
        if (Check(record, tolerance) is { Passed: false } report)
            throw new InvalidOperationException(report.ToString());
    }

    private static IEnumerable<Block> Spread(IEnumerable<Block> calls)
    {
        int stride = (calls.Count() + MostCallsOfOneMethod - 1) / MostCallsOfOneMethod;
        return calls.Where((_, i) => i % stride == 0);
    }
}
