namespace AdGen.Torch;

/// <summary>The derivatives of one run of a torch function. Its leaves are laid end to end in one flat array.</summary>
internal sealed class TorchGraph(string name, Tensor[] leaves, Tensor output)
{
    public double[] Value => Tensors.Flatten(output);

    private double Tolerance => output.dtype == ScalarType.Float32 ? 1e-4 : 1e-10;

    public void RequireValue(ReadOnlySpan<double> recorded)
    {
        double[] again = Value;
        double largest = again.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        if (again.Length != recorded.Length || !again.Zip(recorded.ToArray()).All(pair => pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= Tolerance / 100 * largest))
        {
            throw new InvalidOperationException(
                $"{name} gave another result when it was run again, so the derivative would belong to another function. Call eval() on a module with dropout, and leave captured tensors as they are.");
        }
    }

    public double[] Adjoint(double[] weights) => Joined(Backward(Weighted(Like(output, weights)), leaves));

    /// <summary>TorchSharp has no forward mode. But the adjoint is linear in its weights, and its derivative by them is the tangent.</summary>
    public double[] Tangent(double[] direction)
    {
        var random = new Random(0);
        double[] probe = [.. Enumerable.Range(0, (int)output.numel()).Select(_ => 0.5 + random.NextDouble())];
        Tensor weights = Like(output, probe).detach().requires_grad_();
        Tensor?[] adjoints = AdjointsWithGraph(weights);
        double[] tangent = Backward(Along(adjoints, direction), [weights])[0] is { } found ? Tensors.Flatten(found) : new double[probe.Length], adjoint = Joined(adjoints);
        double size = Flat.Norm(adjoint) * Flat.Norm(direction) + Flat.Norm(probe) * (Flat.Norm(tangent) + Flat.Norm(Value) * Flat.Norm(direction) / 100);
        // A custom backward that autograd cannot see through would drop its share without a word.
        return Math.Abs(Flat.Dot(adjoint, direction) - Flat.Dot(probe, tangent)) > Tolerance * size
            ? throw new MissingDerivativeException($"{name} has no tangent or Hessian action, since torch cannot differentiate the backward pass of an operation in it.")
            : tangent;
    }

    public double[] Curvature(double[] weights, double[] direction) => Joined(Backward(Along(AdjointsWithGraph(Like(output, weights)), direction), leaves));

    private static Tensor Like(Tensor example, ReadOnlySpan<double> values) => Tensors.From(values, example.shape, example.dtype);

    /// <summary>An error in <c>autograd.grad</c> aborts the process, where one in <c>backward</c> is an exception.</summary>
    private static Tensor?[] Backward(Tensor sum, Tensor[] sources)
    {
        if (sum.requires_grad)
            autograd.backward([sum], [ones_like(sum)], retain_graph: true, inputs: sources);
        Tensor?[] gradients = Array.ConvertAll(sources, source => source.grad);
        Array.ForEach(sources, source => source.grad = null);
        return gradients;
    }

    private Tensor Weighted(Tensor weights) => output.requires_grad
        ? (output * weights).sum()
        : throw new MissingDerivativeException($"The result of {name} is not connected to its inputs. It was detached, made from plain numbers, or computed under no_grad.");

    private Tensor?[] AdjointsWithGraph(Tensor weights)
    {
        Tensor sum = Weighted(weights);
        // A plain pass first shows any error safely, and which leaves are used.
        Tensor?[] plain = Backward(sum, leaves);
        Tensor[] used = [.. leaves.Where((_, i) => plain[i] is not null)];
        var adjoints = new Queue<Tensor>(used.Length == 0 ? [] : autograd.grad([sum], used, [ones_like(sum)], retain_graph: true, create_graph: true, allow_unused: true));
        return Array.ConvertAll(plain, gradient => gradient is null ? null : adjoints.Dequeue());
    }

    private Tensor Along(Tensor?[] adjoints, ReadOnlySpan<double> direction)
    {
        Tensor sum = zeros([], output.dtype);
        for (int i = 0; i < leaves.Length; direction = direction[(int)leaves[i++].numel()..])
        {
            ReadOnlySpan<double> part = direction[..(int)leaves[i].numel()];
            if (adjoints[i] is { } adjoint && !ChainKernels.IsZero(part))
                sum = sum.add((adjoint * Like(leaves[i], part)).sum());
        }
        return sum;
    }

    private double[] Joined(Tensor?[] parts) => [.. parts.SelectMany((part, i) => part is null ? new double[leaves[i].numel()] : Tensors.Flatten(part))];
}
