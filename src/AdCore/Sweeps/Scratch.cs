using System.Buffers;
using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>A span of zeros from the array pool, for the length of a <c>using</c>.</summary>
internal readonly ref struct Scratch
{
    private readonly double[]? array;

    /// <param name="length">The length of the span.</param>
    /// <param name="zeros">Used in place of the pool if it is long enough.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Scratch(int length, Span<double> zeros = default)
    {
        if (length <= zeros.Length)
        {
            Span = zeros[..length];
            return;
        }
        array = ArrayPool<double>.Shared.Rent(length);
        Span = array.AsSpan(0, length);
        Span.Clear();
    }

    public Span<double> Span { get; }

    public void Dispose()
    {
        if (array is not null)
            ArrayPool<double>.Shared.Return(array);
    }
}
