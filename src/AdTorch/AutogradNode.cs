using System.Runtime.ExceptionServices;

namespace AdGen.Torch;

/// <summary>Puts a value that is already known into torch's graph, with a way back to the tensors that it came from.</summary>
internal sealed class AutogradNode : autograd.SingleTensorFunction<AutogradNode>
{
    // On the CPU, the backward pass runs on the thread that asked for it.
    [ThreadStatic]
    private static ExceptionDispatchInfo? failure;

    public override string Name => nameof(TapeFunction);

    public static Tensor Of(double[] value, long[] shape, Tensor[] inputs, Func<Tensor[], Tensor, Tensor[]> pullBack) =>
        apply([.. inputs, new Definition(value, shape, inputs[0].dtype, Array.ConvertAll(inputs, input => input.shape), pullBack)]);

    public static void ThrowIfFailed()
    {
        (ExceptionDispatchInfo? exception, failure) = (failure, null);
        exception?.Throw();
    }

    public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
    {
        var definition = (Definition)vars[^1];
        ctx.save_for_backward([.. vars.OfType<Tensor>()]);
        ctx.save_data(nameof(Definition), definition);
        // Torch lets nobody write to a view that a custom function made.
        return Tensors.From(definition.Value, definition.Shape, definition.Type).clone();
    }

    // Native code calls this, and an exception would end the process.
    public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
    {
        var definition = (Definition)ctx.get_data(nameof(Definition));
        using TorchSharp.DisposeScope scope = NewDisposeScope();
        Tensor[] gradients;
        try
        {
            gradients = definition.PullBack([.. ctx.get_saved_variables()], grad_output);
        }
        catch (Exception exception)
        {
            failure ??= ExceptionDispatchInfo.Capture(exception);
            gradients = Array.ConvertAll(definition.InputShapes, shape => full(shape, double.NaN, definition.Type));
        }
        return [.. gradients.Select(gradient => gradient.MoveToOuterDisposeScope()), null!];
    }

    private sealed record Definition(double[] Value, long[] Shape, ScalarType Type, long[][] InputShapes, Func<Tensor[], Tensor, Tensor[]> PullBack);
}
