namespace AdGen;

/// <summary>Settings for the derivatives that the generator writes from method bodies.</summary>
public static class GeneratedDerivatives
{
    private static long maxStoredBytes = 2L << 30;

    /// <summary>The most memory that one evaluation may take for its arrays and for the values that its reverse sweep needs. It starts at 2 GiB.</summary>
    public static long MaxStoredBytes
    {
        get => maxStoredBytes;
        set => maxStoredBytes = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "The limit must be positive.");
    }

    internal static void Charge(ref long total, long bytes, long arrayLength)
    {
        if ((total += bytes) > maxStoredBytes || arrayLength > Array.MaxLength)
        {
            throw new InvalidOperationException(
                $"A generated derivative needs more than the {maxStoredBytes} bytes that GeneratedDerivatives.MaxStoredBytes allows. Use checkpointing: " +
                "tag one step of the long loop and run the loop on a tape, which keeps only the inputs of each step.");
        }
    }
}
