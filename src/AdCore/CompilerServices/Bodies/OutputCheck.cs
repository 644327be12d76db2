using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: what a forward sweep shows its outputs to. As a type argument it is free where it is unused.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IOutputCheck
{
    /// <summary>Takes a scalar output, by its position among the outputs.</summary>
    void Compare<T>(int output, T value) where T : IFloatingPointIeee754<T>;

    /// <summary>Takes the elements of any other output.</summary>
    void CompareAll<T>(int output, ReadOnlySpan<T> values) where T : IFloatingPointIeee754<T>;
}

/// <summary>For generated code: the check of a call that has no block, and so nothing to compare with.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct NoOutputCheck : IOutputCheck
{
    /// <summary>It has no state, so it needs no place.</summary>
    public static ref NoOutputCheck Instance => ref Unsafe.NullRef<NoOutputCheck>();

    /// <inheritdoc/>
    public void Compare<T>(int output, T value) where T : IFloatingPointIeee754<T>
    {
    }

    /// <inheritdoc/>
    public void CompareAll<T>(int output, ReadOnlySpan<T> values) where T : IFloatingPointIeee754<T>
    {
    }
}

/// <summary>
/// For generated code: compares the outputs of a forward sweep with those that its block has on the tape.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct OutputCheck : IOutputCheck
{
    private readonly RuleBlock block;

    // Most calls have only this output. In an elementwise block it is that of the call's own element.
    private readonly double first;

    /// <summary>Starts the check of one call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OutputCheck(in RuleCall ports)
    {
        block = ports.Block;
        first = ports.Scalars[block.DependencyCount];
    }

    /// <summary>Whether any output so far was not the recorded one.</summary>
    public bool Differs { readonly get; private set; }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Compare<T>(int output, T value) where T : IFloatingPointIeee754<T>
    {
        double recorded = output == 0 ? first : block.Recording.Records[block.OutputSlots[output]].Value;
        if (!Agreement.Holds(recorded, value) && !IsControl(block, output))
            Differs = true;
    }

    /// <inheritdoc/>
    public void CompareAll<T>(int output, ReadOnlySpan<T> values) where T : IFloatingPointIeee754<T>
    {
        int slot = block.OutputSlots[output];
        bool wasNull = block.Recording.Records[slot].A == Record.Absent;
        if (!Agreement.HoldsForAll(wasNull ? [] : block.Recording.ValuesAt(slot), values) && !IsControl(block, output))
            Differs = true;
    }

    /// <summary>
    /// A functional sets its controls as it likes, so such an output no longer holds what the method gave.
    /// </summary>
    private static bool IsControl(RuleBlock block, int output) =>
        block.Recording.HeldSlots.Contains(block.OutputSlots[output]);
}
