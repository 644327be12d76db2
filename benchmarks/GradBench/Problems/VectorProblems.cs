using System.Text.Json.Nodes;
using AdGen;

namespace GradBench;

/// <summary>A problem whose derivative is the gradient in one array.</summary>
internal abstract class VectorProblem(double[] x) : Problem
{
    private readonly double[] gradient = new double[x.Length];

    protected double[] X => x;

    public override double[] Generated()
    {
        Differentiate(gradient);
        return gradient;
    }

    public override double[] Taped() => GradientOnTape(x, Record);

    protected abstract void Differentiate(double[] gradient);

    protected abstract AdScalar Record(AdScalar[] x);
}

internal sealed class HelloProblem(double x) : VectorProblem([x])
{
    public override double[] Plain() => [Hello.Square(X[0])];

    public override JsonNode WriteDerivative(double[] values) => values[0];

    protected override void Differentiate(double[] gradient) => Hello.GradientOfSquare(X[0], out gradient[0]);

    protected override AdScalar Record(AdScalar[] x) => Hello.Square<AdScalar>(x[0]);
}

internal sealed class LlsqProblem(double[] x, int n) : VectorProblem(x)
{
    public override double[] Plain() => [Llsq.Error(X, n)];

    protected override void Differentiate(double[] gradient) => Llsq.GradientOfError(X, n, gradient);

    protected override AdScalar Record(AdScalar[] x) => Llsq.Error<AdScalar>(x, n);
}

internal sealed class LseProblem(double[] x) : VectorProblem(x)
{
    public override double[] Plain() => [Lse.LogSumExp(X)];

    protected override void Differentiate(double[] gradient) => Lse.GradientOfLogSumExp(X, gradient);

    protected override AdScalar Record(AdScalar[] x) => Lse.LogSumExp<AdScalar>(x);
}

internal sealed class OdeProblem(double[] x, int steps) : VectorProblem(x)
{
    public override double[] Plain() => Ode.Solve(X, steps);

    public override JsonNode WritePlain(double[] values) => Json.Array(values);

    protected override void Differentiate(double[] gradient) => Ode.GradientOfLast(X, steps, gradient);

    protected override AdScalar Record(AdScalar[] x) => Ode.Last<AdScalar>(x, steps);
}

internal sealed class DetProblem(double[] a, int size) : VectorProblem(size is > 0 and < 31 ? a : throw new ArgumentException("'ell' must be from 1 to 30."))
{
    public override double[] Plain() => [Det.Determinant(X, size)];

    protected override void Differentiate(double[] gradient) => Det.GradientOfDeterminant(X, size, gradient);

    protected override AdScalar Record(AdScalar[] x) => Det.Determinant<AdScalar>(x, size);
}

internal sealed class LstmProblem(double[] main, double[] extra, double[] state, double[][] sequence) : VectorProblem([.. main, .. extra])
{
    public override double[] Plain() => [Lstm.Loss(main, extra, state, sequence)];

    protected override void Differentiate(double[] gradient) => Lstm.GradientOfLoss(main, extra, state, sequence, gradient.AsSpan(..main.Length), gradient.AsSpan(main.Length..));

    protected override AdScalar Record(AdScalar[] x) => Lstm.Loss<AdScalar>(x[..main.Length], x[main.Length..], state, sequence);
}

internal sealed class GmmProblem(double[] alpha, double[] mu, double[] q, double[] l, double[][] points, int m, double gamma) : VectorProblem([.. alpha, .. mu, .. q, .. l])
{
    public bool UsesThreads { get; init; }

    private Range Alpha => ..alpha.Length;

    private Range Mu => alpha.Length..(alpha.Length + mu.Length);

    private Range Q => (alpha.Length + mu.Length)..^l.Length;

    private Range L => ^l.Length..;

    public override double[] Plain() => [Gmm.Objective(alpha, mu, q, l, points, m, gamma)];

    public override JsonNode WriteDerivative(double[] values) => new JsonObject
    {
        ["alpha"] = Json.Array(values[Alpha]),
        ["mu"] = Json.Rows(values[Mu], alpha.Length),
        ["q"] = Json.Rows(values[Q], alpha.Length),
        ["l"] = Json.Rows(values[L], alpha.Length),
    };

    protected override void Differentiate(double[] gradient) => _ = UsesThreads
        ? Gmm.GradientOfObjectiveOnThreads(alpha, mu, q, l, points, m, gamma, gradient.AsSpan(Alpha), gradient.AsSpan(Mu), gradient.AsSpan(Q), gradient.AsSpan(L))
        : Gmm.GradientOfObjective(alpha, mu, q, l, points, m, gamma, gradient.AsSpan(Alpha), gradient.AsSpan(Mu), gradient.AsSpan(Q), gradient.AsSpan(L));

    protected override AdScalar Record(AdScalar[] x) => Gmm.Objective<AdScalar>(x[Alpha], x[Mu], x[Q], x[L], points, m, gamma);
}
