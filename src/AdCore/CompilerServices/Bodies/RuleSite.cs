using System.ComponentModel;
using System.Numerics;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>For generated code: a call, from a differentiated body, of a tagged method whose rules must be used.</summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="work">Where the outputs go.</param>
/// <param name="method">The name for messages.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RuleSite<T>(Workspace<T> work, string method) : IDisposable where T : IFloatingPointIeee754<T>
{
    private readonly ForwardCall<T> call = new(method);
    private readonly List<(Cells<T> Cells, OverloadedType? Taped, BlockVariable? Version)> inputs = [];
    private readonly List<Cells<T>> outputs = [];
    private T[][]? jacobian;

    /// <summary>Stands in for a scalar argument, which is in a cell of its own.</summary>
    public AdScalar Scalar(Cells<T> cell)
    {
        inputs.Add((cell, null, null));
        return call.Input(cell[0]);
    }

    /// <summary>Stands in for a vector argument.</summary>
    public AdVector Vector(Cells<T> cells) => cells.IsNull ? null! : Track(cells, call.Input(cells.Span));

    /// <summary>Stands in for a matrix argument.</summary>
    public AdMatrix Matrix(Cells<T> cells, int rows, int columns) => cells.IsNull ? null! : Track(cells, call.Input(Op.ToMatrix<T>(cells.Span, rows, columns)));

    /// <summary>Works out the given outputs, and the arguments that were written in place.</summary>
    public void Differentiate(params ReadOnlySpan<OverloadedType> results)
    {
        var written = inputs.FindAll(input => input.Taped is not null && input.Taped.Variable != input.Version);
        call.Differentiate([.. results, .. written.Select(input => input.Taped)]);
        call.Function.IsKept = true;
        if (call.Block.ReturnsArgument)
            throw new InvalidOperationException($"{method} gave back an array that it was passed, which a differentiated body cannot follow through its rules. Return a copy.");
        foreach (OverloadedType result in results)
            outputs.Add(work.Allocate(result.Size));
        outputs.AddRange(written.Select(input => input.Cells));
        outputs.ForEach(cells => call.WriteBack(cells.Span));
    }

    /// <summary>One of the outputs that were given.</summary>
    public Cells<T> Output(int index) => outputs[index];

    /// <summary>Applies the rules for every output now, since what they read may have changed by the time of the reverse sweep.</summary>
    public RuleSite<T> Linearized()
    {
        int count = outputs.Sum(cells => cells.Length);
        jacobian = [.. Enumerable.Range(0, count).Select(row => Adjoint(call.Function, call.Arguments, [.. Enumerable.Range(0, count).Select(i => i == row ? T.One : T.Zero)]))];
        return this;
    }

    /// <summary>The reverse of the call.</summary>
    public void PullBack()
    {
        T[] weights = [.. outputs.SelectMany(cells => cells.Adjoints.ToArray())];
        outputs.ForEach(cells => cells.Adjoints.Clear());
        ReadOnlySpan<T> adjoints = jacobian is null ? Adjoint(call.Function, call.Arguments, weights)
            : [.. call.Arguments.Select((_, j) => jacobian.Zip(weights, (row, weight) => Op.Chain(weight, row[j])).Aggregate(T.Zero, (sum, term) => sum + term))];
        foreach ((Cells<T> cells, _, _) in inputs)
        {
            cells.Seed(adjoints[..cells.Length]);
            adjoints = adjoints[cells.Length..];
        }
    }

    /// <summary>Ends the forward part of the call.</summary>
    public void Dispose() => call.Dispose();

    private static T[] Adjoint(FlatFunction function, T[] point, T[] weights)
    {
        if (point is double[] plain)
            return (T[])(object)function.Adjoint(plain, (double[])(object)weights);
        if (point is Dual<double>[] duals && weights is Dual<double>[] dualWeights)
        {
            double[] x = [.. duals.Select(d => d.Value)], w = [.. dualWeights.Select(d => d.Value)];
            double[] both = function.Derivative.Adjoint([.. x, .. duals.Select(d => d.Tangent)], w), linear = function.Adjoint(x, [.. dualWeights.Select(d => d.Tangent)]);
            return (T[])(object)linear.Select((term, i) => new Dual<double>(both[x.Length + i], both[i] + term)).ToArray();
        }
        // Any other number type takes a tangent for each input.
        return [.. point.Select((_, j) => function.Call([.. point.Select((x, i) => new Dual<T>(x, i == j ? T.One : T.Zero))])
            .Zip(weights, (y, weight) => Op.Chain(weight, y.Tangent)).Aggregate(T.Zero, (sum, term) => sum + term))];
    }

    private TArray Track<TArray>(Cells<T> cells, TArray taped) where TArray : OverloadedType
    {
        inputs.Add((cells, taped, taped.Variable));
        return taped;
    }
}
