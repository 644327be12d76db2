using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using GradBench;

namespace AdGen.Tests.Loops;

public class GradBenchTests
{
    /// <summary>The outputs of GradBench's own C++ programs, read from ../shared/data/gradbench beside the checkout.</summary>
    [Test]
    public void AgreesWithTheReferenceOutputs([ValueSource(typeof(TimedInputs), nameof(TimedInputs.Names))] string module, [Values] bool usesTape)
    {
        if (!File.Exists(PathOf(module)))
            Assert.Ignore("GradBench's reference data is not beside the checkout.");
        JsonNode[] cases = [.. File.ReadLines(PathOf(module)).Select(line => JsonNode.Parse(line)!)];
        Assert.That(cases, Is.Not.Empty);
        foreach (JsonNode message in cases)
        {
            message["kind"] = "evaluate";
            JsonNode answer = JsonNode.Parse(new Protocol(usesTape).Answer(message.ToJsonString()))!;
            Assert.That((string?)answer["error"], Is.Null);
            (Dictionary<string, double> actual, Dictionary<string, double> expected) = (Numbers(answer["output"]!).ToDictionary(), Numbers(message["output"]!).ToDictionary());
            Assert.That(actual.Keys, Is.EquivalentTo(expected.Keys));
            foreach ((string path, double number) in expected)
                Assert.That(actual[path], Is.EqualTo(number).Within(1e-9 * Math.Max(1, Math.Abs(actual[path]) + Math.Abs(number))), path);
        }
    }

    /// <summary>The reference inputs are too small for lanes.</summary>
    [Test]
    public void LargerInputsAgreeWithTheTape()
    {
        var random = new Random(1);
        double[][] Rows(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => random.Draw(length))];
        Problem[] problems =
        [
            new LlsqProblem(random.Draw(21), 45), new LseProblem(random.Draw(203)), new OdeProblem(random.Draw(14), 5), new DetProblem(random.Draw(36), 6), new KMeansProblem(Rows(61, 13), random.Draw(3 * 13)),
            new GmmProblem(random.Draw(3), random.Draw(15), random.Draw(15), random.Draw(30), Rows(37, 5), 1, 1.5) { UsesThreads = true },
            new GmmProblem(random.Draw(17), random.Draw(17 * 14), random.Draw(17 * 14), random.Draw(17 * 91), Rows(5, 14), 0, 1), new LstmProblem(random.Draw(16 * 13), random.Draw(39), random.Draw(52), Rows(6, 13)),
        ];
        foreach (Problem problem in problems)
            Close(problem.Generated(), problem.Taped(), 1e-11, problem.GetType().Name);
    }

    [TestCase("""{"id": 1, "kind": "start"}""", """{"id":1}""")]
    [TestCase("""{"id": 2, "kind": "define", "module": "gmm"}""", """{"id":2,"success":true}""")]
    [TestCase("""{"id": 3, "kind": "define", "module": "saddle"}""", """{"id":3,"success":false}""")]
    [TestCase("""{"id": 4, "kind": "evaluate", "module": "hello", "function": "double", "input": 3}""", """{"id":4,"success":true,"output":6,"timings":[{"name":"evaluate","nanoseconds":""")]
    [TestCase("""{"id": 5, "kind": "evaluate", "module": "lse", "function": "primal", "input": {}}""", """{"id":5,"success":false,"error":"The field""")]
    [TestCase("""{"id": 6, "kind": "evaluate", "module": "lse", "function": "dir", "input": {}}""", """{"id":6,"success":false,"error":"There is no function""")]
    [TestCase("not JSON", """{"success":false,"error":""")]
    public void SpeaksTheProtocol(string message, string start) => Assert.That(new Protocol(usesTape: false).Answer(message), Does.StartWith(start));

    [Test]
    public void RepeatsAsOftenAsItIsAsked()
    {
        string answer = new Protocol(usesTape: false).Answer("""{"id": 1, "kind": "evaluate", "module": "lse", "function": "gradient", "input": {"x": [1], "min_runs": 3, "min_seconds": 0}}""");
        Assert.That(JsonNode.Parse(answer)!["timings"]!.AsArray(), Has.Count.EqualTo(3));
    }

    private static IEnumerable<(string Path, double Number)> Numbers(JsonNode node, string path = "") => node switch
    {
        JsonObject fields => fields.SelectMany(field => Numbers(field.Value!, $"{path}.{field.Key}")),
        JsonArray items => items.SelectMany((item, index) => Numbers(item!, $"{path}[{index}]")),
        _ => [(path, (double)node)],
    };

    private static string PathOf(string module, [CallerFilePath] string here = "") => Path.Combine(Path.GetDirectoryName(here)!, "../../../../shared/data/gradbench", module + ".jsonl");
}
