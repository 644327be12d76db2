namespace AdGen.Torch;

/// <summary>The dimensions that a flat vector is given on its way into torch. One may be -1, for whatever fits.</summary>
internal sealed class InputShape
{
    private readonly long[] dimensions;
    private readonly double fixedSize;

    public InputShape(ReadOnlySpan<long> shape)
    {
        dimensions = [.. shape];
        fixedSize = dimensions.Where(length => length != -1).Aggregate(1.0, (size, length) => size * length);
        if (dimensions.Any(length => length is 0 or < -1) || dimensions.Count(length => length == -1) > 1)
            throw new ArgumentException($"{Tensors.Describe(dimensions)} is no shape: each length must be positive, apart from one that may be -1.", nameof(shape));
    }

    public long[] For(int length, string parameter) => (dimensions.Contains(-1) ? length % fixedSize == 0 : length == fixedSize)
        ? Array.ConvertAll(dimensions, given => given == -1 ? (long)(length / fixedSize) : given)
        : throw new ArgumentException($"A vector of {length} elements does not fit the shape {Tensors.Describe(dimensions)}.", parameter);
}
