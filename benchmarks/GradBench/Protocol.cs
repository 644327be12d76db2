using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace GradBench;

/// <summary>Answers GradBench's messages, each a line of JSON.</summary>
internal sealed class Protocol(bool usesTape)
{
    // JSON has no NaN, which the direction of a centroid without points is.
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.General) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public string Answer(string line)
    {
        var answer = new JsonObject();
        try
        {
            JsonNode message = JsonNode.Parse(line) ?? throw new JsonException("The message is null.");
            answer["id"] = message["id"]?.DeepClone();
            if ((string?)message["kind"] == "define")
                answer["success"] = Problem.Modules.ContainsKey((string)message.Field("module")!);
            else if ((string?)message["kind"] == "evaluate")
                Evaluate((string)message.Field("module")!, (string)message.Field("function")!, message.Field("input"), answer);
        }
        catch (Exception exception)
        {
            (answer["success"], answer["error"]) = (false, exception.Message);
        }
        return answer.ToJsonString(Options);
    }

    private void Evaluate(string name, string function, JsonNode input, JsonObject answer)
    {
        if (!Problem.Modules.TryGetValue(name, out var module) || (function != module.Plain && function != module.Derivative))
            throw new ArgumentException($"There is no function '{function}' in a module '{name}'.");
        Problem problem = module.Read(input);
        Func<double[]> run = function == module.Plain ? problem.Plain : usesTape ? problem.Taped : problem.Generated;
        (double runs, double seconds) = ((double?)(input as JsonObject)?["min_runs"] ?? 1, (double?)(input as JsonObject)?["min_seconds"] ?? 0);
        List<long> timings = [];
        double[] output;
        do
        {
            long start = Stopwatch.GetTimestamp();
            output = run();
            timings.Add((long)((Stopwatch.GetTimestamp() - start) * (1e9 / Stopwatch.Frequency)));
            seconds -= timings[^1] / 1e9;
        }
        while (timings.Count < runs || seconds > 0);
        answer["success"] = true;
        answer["output"] = function == module.Plain ? problem.WritePlain(output) : problem.WriteDerivative(output);
        answer["timings"] = new JsonArray([.. timings.Select(nanoseconds => new JsonObject { ["name"] = "evaluate", ["nanoseconds"] = nanoseconds })]);
    }
}
