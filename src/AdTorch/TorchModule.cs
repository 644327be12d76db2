namespace AdGen.Torch;

/// <summary>A network that goes on the tape as one block. Its trainable parameters are one flat vector, which can be a control.</summary>
public sealed class TorchModule
{
    private readonly nn.Module<Tensor, Tensor> module;
    private readonly ModuleParameters parameters;
    private readonly ScalarType type;
    private readonly InputShape shape;

    /// <summary>Wraps a module, which the caller still owns.</summary>
    /// <param name="module">It must give the same each time it is called with the same, so call <c>eval()</c> on one with dropout or batch normalisation.</param>
    /// <param name="type">The type of its parameters: Float64, or Float32 to round what goes in to that.</param>
    /// <param name="inputShape">The shape that the flat input gets, row by row. One length may be -1, for a batch.</param>
    /// <exception cref="ArgumentException">A parameter has another type, or is not on the CPU.</exception>
    public TorchModule(nn.Module<Tensor, Tensor> module, ScalarType type, params ReadOnlySpan<long> inputShape)
    {
        ArgumentNullException.ThrowIfNull(module);
        (this.module, this.type, shape) = (module, Tensors.Checked(type, nameof(type)), new InputShape(inputShape));
        parameters = new ModuleParameters(module, type);
    }

    /// <summary>The number of trainable numbers.</summary>
    public int ParameterCount => parameters.Count;

    /// <summary>A copy of the module's trainable parameters, in the order of <c>parameters()</c>.</summary>
    public double[] GetParameters() => parameters.Borrow(null, parameters.Read);

    /// <summary>Writes values, such as an optimiser's, into the module.</summary>
    public void SetParameters(ReadOnlySpan<double> values)
    {
        Errors.RequireLength(ParameterCount, values.Length, "the module's parameters have", nameof(values));
        parameters.Keep([.. values]);
    }

    /// <summary>Runs the module with the parameters that it has now, as constants.</summary>
    public AdVector Call(AdVector input) => Call(input, GetParameters());

    /// <summary>Runs the module with the given parameters and, if annotating, records that. The module keeps its own.</summary>
    /// <returns>Its result, row by row.</returns>
    /// <exception cref="ArgumentException">The input does not fit its shape, or the number of parameters is wrong.</exception>
    public AdVector Call(AdVector input, AdVector parameters)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(parameters);
        Errors.RequireLength(ParameterCount, parameters.Length, "the module's parameters have", nameof(parameters));
        return TorchBlock.Apply(new TorchCall(module.GetName(), inputs => module.call(inputs[0]), type, [shape.For(input.Length, nameof(input))], this.parameters), [input, parameters]);
    }

    /// <summary>Its name and size.</summary>
    public override string ToString() => FormattableString.Invariant($"{module.GetName()} with {ParameterCount} parameters");
}
