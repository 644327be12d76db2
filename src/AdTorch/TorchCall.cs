namespace AdGen.Torch;

/// <summary>A function of tensors as one of flat arrays: an array for each input, and then one for a module's parameters.</summary>
internal sealed record TorchCall(string Name, Func<Tensor[], Tensor> Function, ScalarType Type, long[][] Shapes, ModuleParameters? Parameters)
{
    /// <summary>Builds torch's graph at a point, for as long as it is in use. No tensor outlives the call.</summary>
    public T Run<T>(double[][] point, Func<TorchGraph, T> use)
    {
        if (is_inference_mode_enabled())
            throw new InvalidOperationException($"{Name} cannot be run on the tape in torch's inference mode.");
        return Parameters is null ? Run() : Parameters.Borrow(point[^1], Run);

        T Run()
        {
            using TorchSharp.DisposeScope scope = NewDisposeScope();
            using IDisposable tracked = enable_grad(true);
            Tensor[] inputs = [.. Shapes.Select((shape, i) => Tensors.From(point[i], shape, Type).detach().requires_grad_())];
            // The function may write to its inputs.
            Tensor output = Function(Array.ConvertAll(inputs, input => input.clone())) ?? throw new InvalidOperationException($"{Name} returned null.");
            if (output.dtype != Type)
                throw new InvalidOperationException($"{Name} was given {Type} and returned {output.dtype}. Convert the result with to_type(...), if that is meant.");
            return use(new TorchGraph(Name, [.. inputs, .. Parameters?.Leaves ?? []], output));
        }
    }
}
