using System.Collections.Concurrent;
using System.Globalization;

namespace AdGenerator.Tests.Surroundings;

/// <summary>
/// Random programs of the ordinary C# around the arithmetic, whose derivatives must do all that the method does.
/// ADGEN_RANDOM_PROGRAMS sets how many are tried, and ADGEN_RANDOM_START the first seed.
/// </summary>
[Parallelizable(ParallelScope.Children)]
public class SurroundingsTests
{
    private const int BatchSize = 40;

    private readonly ConcurrentDictionary<Finding, int> tally = [];
    private int skippedSlopes;

    // A seed is always in the same batch, so a failure that is run alone is compiled with the same options.
    private static IEnumerable<TestCaseData> Batches =>
        Enumerable.Range(Setting("ADGEN_RANDOM_START", 0), Setting("ADGEN_RANDOM_PROGRAMS", 300))
            .GroupBy(seed => seed / BatchSize)
            .Select(seeds => new TestCaseData(seeds.First(), seeds.Count()));

    [TestCaseSource(nameof(Batches))]
    public void DerivativesDoWhatTheMethodDoes(int firstSeed, int count)
    {
        bool simplifies = firstSeed / BatchSize % 4 != 3;
        TestProgram[] programs = [.. Enumerable.Range(firstSeed, count).Select(ProgramWriter.Write)];
        List<Verdict> verdicts = new Batch(simplifies).Judge(programs);

        foreach (Verdict verdict in verdicts)
        {
            tally.AddOrUpdate(verdict.Finding, 1, (_, earlier) => earlier + 1);
            Interlocked.Add(ref skippedSlopes, verdict.SkippedSlopes);
        }
        Verdict[] failures = [.. verdicts.Where(verdict => verdict.IsFailure).OrderBy(verdict => verdict.Program.Seed)];
        if (failures.Length > 0)
        {
            string options = simplifies ? "" : ", with ADGEN_NO_SIMPLIFY";
            Assert.Fail(
                $"{failures.Length} of {count} programs failed{options}.\n\n{string.Join<Verdict>('\n', failures)}");
        }
    }

    [OneTimeTearDown]
    public void PrintTally()
    {
        IEnumerable<string> counts =
            Enum.GetValues<Finding>().Select(finding => $"{finding} {tally.GetValueOrDefault(finding)}");
        TestContext.Progress.WriteLine(
            $"Random programs: {string.Join(", ", counts)}. Slopes skipped at a jump: {skippedSlopes}.");
    }

    private static int Setting(string name, int fallback) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : fallback;
}
