namespace AdGen.Torch;

/// <summary>A recorded function as an operation of torch's autograd, with first and second derivatives.</summary>
public sealed class TapeFunction
{
    private readonly Replayer replayer;
    private readonly bool isScalar;

    /// <summary>Wraps a function, whose outputs become a tensor of one dimension.</summary>
    public TapeFunction(ReducedFunction function)
        : this((function ?? throw new ArgumentNullException(nameof(function))).Replayer, isScalar: false)
    {
    }

    /// <summary>Wraps a functional, whose value becomes a tensor of no dimensions.</summary>
    public TapeFunction(ReducedFunctional functional)
        : this((functional ?? throw new ArgumentNullException(nameof(functional))).Replayer, isScalar: true)
    {
    }

    private TapeFunction(Replayer replayer, bool isScalar)
    {
        (this.replayer, this.isScalar) = (replayer, isScalar);
        TorchLibrary.Load();
    }

    /// <summary>Calls <c>loss.backward()</c>, and then throws what a recorded function threw in it.</summary>
    public static void Backward(Tensor loss)
    {
        ArgumentNullException.ThrowIfNull(loss);
        loss.backward();
        ThrowIfBackwardFailed();
    }

    /// <summary>No exception can pass through torch's backward pass. A recorded function that fails in one gives NaN, and this throws its exception, once.</summary>
    public static void ThrowIfBackwardFailed() => AutogradNode.ThrowIfFailed();

    /// <summary>Evaluates the function, and leaves it at that point.</summary>
    /// <param name="controls">Float32 or Float64 on the CPU, in any shape. The result has the same type.</param>
    /// <exception cref="ArgumentException">The tensor has another type or device, or the wrong number of elements.</exception>
    public Tensor Call(Tensor controls)
    {
        ArgumentNullException.ThrowIfNull(controls);
        ThrowIfBackwardFailed();
        Tensors.Checked(controls.dtype, nameof(controls));
        if (controls.numel() != replayer.Reduction.InputSize || controls.device_type != TorchSharp.DeviceType.CPU)
            throw new ArgumentException($"The function takes {replayer.Reduction.InputSize} numbers on the CPU, but the tensor is {Tensors.Describe(controls.shape)} on {controls.device}.", nameof(controls));
        using TorchSharp.DisposeScope scope = NewDisposeScope();
        // By the time of the backward pass, the function may have been called again, or given other parameters.
        (double[] point, double[] parameters) = (Tensors.Flatten(controls), replayer.Reduction.Parameters.ToArray());
        double[] value = replayer.At(point).Value();
        // With one output the gradient is known now, so that any failure shows here, and many calls need no second replay each.
        double[]? gradient = value.Length == 1 && controls.requires_grad && is_grad_enabled() ? replayer.Reduction.Adjoint([1.0]) : null;
        return AutogradNode.Of(value, isScalar ? [] : [value.Length], [controls], (inputs, weights) => [Adjoint(inputs[0], weights)]).MoveToOuterDisposeScope();

        Tensor Adjoint(Tensor x, Tensor weights)
        {
            double[] w = Tensors.Flatten(weights);
            return AutogradNode.Of(gradient is null ? AtPoint(function => function.Adjoint(w)) : Flat.Times(w[0], gradient), x.shape, [x, weights], (inputs, direction) =>
            [
                AutogradNode.Of(AtPoint(function => function.HessianAction(Tensors.Flatten(direction), w)), inputs[0].shape, [.. inputs, direction], ThirdOrder),
                AutogradNode.Of(AtPoint(function => function.Tangent(Tensors.Flatten(direction))), inputs[1].shape, [inputs[0], direction], ThirdOrder),
            ]);
        }

        double[] AtPoint(Func<Reduction, double[]> derivative)
        {
            double[] latest = [.. replayer.Reduction.Parameters];
            if (latest.SequenceEqual(parameters))
                return derivative(replayer.At(point));
            try
            {
                replayer.MoveTo(point, parameters);
                return derivative(replayer.Reduction);
            }
            finally
            {
                replayer.MoveTo(point, latest);
            }
        }
    }

    private static Tensor[] ThirdOrder(Tensor[] inputs, Tensor weights) => throw new MissingDerivativeException("A recorded function gives torch two orders of derivatives at most.");
}
