namespace AdGen.Torch;

/// <summary>A function of tensors, which goes on the tape as one block. Tensors that it captures are constants.</summary>
public sealed class TorchFunction
{
    private readonly Func<Tensor[], Tensor> function;
    private readonly ScalarType type;
    private readonly InputShape[] shapes;

    /// <summary>Wraps a function of one tensor.</summary>
    /// <param name="function">It must give the same each time it is called with the same. The tensors that it makes are disposed afterwards.</param>
    /// <param name="type">Float64, or Float32 to round the inputs to that.</param>
    /// <param name="shape">The shape that the flat input gets, row by row. One length may be -1.</param>
    public TorchFunction(Func<Tensor, Tensor> function, ScalarType type, params ReadOnlySpan<long> shape)
        : this(function is null ? null! : inputs => function(inputs[0]), type, [shape.ToArray()])
    {
    }

    /// <summary>Wraps a function of several tensors.</summary>
    /// <param name="function">It must give the same each time it is called with the same. The tensors that it makes are disposed afterwards.</param>
    /// <param name="type">Float64, or Float32 to round the inputs to that.</param>
    /// <param name="shapes">The shape of each input.</param>
    public TorchFunction(Func<Tensor[], Tensor> function, ScalarType type, params ReadOnlySpan<long[]> shapes)
    {
        ArgumentNullException.ThrowIfNull(function);
        (this.function, this.type) = (function, Tensors.Checked(type, nameof(type)));
        this.shapes = Array.ConvertAll(shapes.ToArray(), shape => new InputShape(shape ?? throw new ArgumentNullException(nameof(shapes))));
        TorchLibrary.Load();
    }

    /// <summary>Runs the function and, if annotating, records that.</summary>
    /// <returns>Its result, row by row.</returns>
    /// <exception cref="ArgumentException">An input does not fit its shape.</exception>
    public AdVector Call(params ReadOnlySpan<AdVector> inputs)
    {
        if (inputs.Length != shapes.Length)
            throw new ArgumentException($"The function takes {shapes.Length} inputs, not {inputs.Length}.", nameof(inputs));
        long[][] fitted = new long[inputs.Length][];
        for (int i = 0; i < inputs.Length; i++)
            fitted[i] = shapes[i].For((inputs[i] ?? throw new ArgumentNullException(nameof(inputs))).Length, nameof(inputs));
        return TorchBlock.Apply(new TorchCall(nameof(TorchFunction), function, type, fitted, null), [.. inputs]);
    }
}
