namespace AdGen.Torch;

/// <summary>Copies between flat arrays and tensors.</summary>
internal static class Tensors
{
    public static ScalarType Checked(ScalarType type, string parameter) => type is ScalarType.Float32 or ScalarType.Float64
        ? type
        : throw new ArgumentException($"Only Float32 and Float64 can be differentiated, not {type}.", parameter);

    public static Tensor From(ReadOnlySpan<double> values, long[] shape, ScalarType type) =>
        (values.IsEmpty ? zeros(0) : tensor(values.ToArray(), ScalarType.Float64)).to_type(type).reshape(shape);

    public static double[] Flatten(Tensor values) => values.numel() == 0 ? [] : values.detach().cpu().to_type(ScalarType.Float64).contiguous().data<double>().ToArray();

    public static string Describe(IEnumerable<long> shape) => $"[{string.Join(", ", shape)}]";
}
