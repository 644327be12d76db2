using System.Text.Json.Nodes;
using AdGen;

namespace GradBench;

/// <summary>A workload with its input. Each way to run it gives flat numbers, in an array that the next run may overwrite.</summary>
internal abstract class Problem
{
    /// <summary>By module: the names of the plain function and the derivative, and how to read an input.</summary>
    public static IReadOnlyDictionary<string, (string Plain, string Derivative, Func<JsonNode, Problem> Read)> Modules { get; } = new Dictionary<string, (string, string, Func<JsonNode, Problem>)>
    {
        ["hello"] = ("square", "double", input => new HelloProblem((double)input)),
        ["llsq"] = ("primal", "gradient", input => new LlsqProblem(input.Flat("x"), input.Count("n"))),
        ["lse"] = ("primal", "gradient", input => new LseProblem(input.Flat("x"))),
        ["ode"] = ("primal", "gradient", input => new OdeProblem(input.Flat("x"), input.Count("s"))),
        ["det"] = ("primal", "gradient", input => new DetProblem(input.Flat("A"), input.Count("ell"))),
        ["gmm"] = ("objective", "jacobian", input => new GmmProblem(input.Flat("alpha"), input.Flat("mu"), input.Flat("q"), input.Flat("l"), input.Rows("x"), input.Count("m"), input.Number("gamma"))),
        ["lstm"] = ("objective", "jacobian", input => new LstmProblem(input.Flat("main_params"), input.Flat("extra_params"), input.Flat("state"), input.Rows("sequence"))),
        ["ba"] = ("objective", "jacobian", input => new BaProblem(input.Count("n"), input.Count("m"), input.Count("p"), input.Flat("cam"), input.Flat("x"), input.Number("w"), input.Flat("feat"))),
        ["kmeans"] = ("cost", "dir", input => new KMeansProblem(input.Rows("points"), input.Flat("centroids"))),
    };

    public abstract double[] Plain();

    public abstract double[] Generated();

    /// <summary>Records each operation of the same method on <see cref="AdScalar"/>, and sweeps the tape.</summary>
    public abstract double[] Taped();

    public virtual JsonNode WritePlain(double[] values) => values[0];

    public virtual JsonNode WriteDerivative(double[] values) => Json.Array(values);

    protected static double[] GradientOnTape(double[] point, Func<AdScalar[], AdScalar> function)
    {
        using Tape tape = Tape.Begin();
        AdScalar[] variables = Array.ConvertAll(point, value => tape.Variable(value));
        Gradients gradients = tape.Gradient(function(variables));
        return Array.ConvertAll(variables, variable => gradients[variable]);
    }
}
