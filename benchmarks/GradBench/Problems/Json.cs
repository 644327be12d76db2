using System.Text.Json.Nodes;

namespace GradBench;

internal static class Json
{
    public static JsonNode Field(this JsonNode input, string name) => input[name] ?? throw new ArgumentException($"The field '{name}' is missing.");

    public static double Number(this JsonNode input, string name) => (double)input.Field(name);

    public static int Count(this JsonNode input, string name) => (int)input.Field(name);

    /// <summary>A list, or a list of rows laid end to end.</summary>
    public static double[] Flat(this JsonNode input, string name) => [.. Numbers(input.Field(name))];

    public static double[][] Rows(this JsonNode input, string name) => [.. input.Field(name).AsArray().Select(row => Numbers(row).ToArray())];

    public static JsonArray Array(IEnumerable<double> values) => [.. values.Select(value => (JsonNode)value)];

    public static JsonArray Rows(double[] values, int count) => [.. Enumerable.Range(0, count).Select(row => Array(values.Skip(row * (values.Length / count)).Take(values.Length / count)))];

    private static IEnumerable<double> Numbers(JsonNode? node) => node is JsonArray list ? list.SelectMany(Numbers) : [(double)(node ?? throw new ArgumentException("A number is null."))];
}
