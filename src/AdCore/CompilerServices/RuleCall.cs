using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: the values and derivative buffers of one call of a rule. The buffers are private to the call
/// and laid end to end, the inputs and then the outputs, so arguments never overlap, whatever the caller passed.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct RuleCall
{
    internal RuleBlock Block;
    internal RuleForm Form;

    /// <summary>In an elementwise block, which element the call is for.</summary>
    internal int Element;

    /// <summary>For a Jacobian rule, whether the matrices map output weights to the inputs.</summary>
    internal bool IsReverse;

    /// <summary>If set, it gets the entries of those matrices instead, by row and by position among all inputs.</summary>
    internal Action<int, int, double>? TakeEntry;

    /// <summary>Where each port's buffer starts, and where the last ends.</summary>
    internal ReadOnlySpan<int> Starts;

    /// <summary>By port, the value if it is a scalar.</summary>
    internal Span<double> Scalars;

    internal Span<double> Derivatives;
    internal Span<double> Directions;

    internal readonly Span<double> InputDerivatives => Derivatives[..Starts[Block.DependencyCount]];

    internal readonly Span<double> OutputDerivatives => Derivatives[Starts[Block.DependencyCount]..];

    /// <summary>A copy of a kept constant, for code that may write to it.</summary>
    public static T Fresh<T>(T kept) => (T)ConstantStore.Copy(kept)!;

    /// <summary>An active parameter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Port Input(int index) => new(this, index);

    /// <summary>An active result, or an argument that the method writes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Port Output(int index) => new(this, Block.DependencyCount + index);

    /// <summary>An output without derivatives, as the method last gave it.</summary>
    public readonly T Outcome<T>(int index) => (T)ConstantStore.Copy(Block.Outcomes[index].Value)!;

    /// <summary>Takes an output without derivatives from a replay.</summary>
    /// <exception cref="BranchChangedException">It differs from the recorded one, and is not marked constant.</exception>
    public readonly void SetOutcome<T>(int index, T value)
    {
        RuleBlock.Outcome recorded = Block.Outcomes[index];
        if (!recorded.MustRepeat)
        {
            Block.Outcomes[index] = recorded with { Value = value };
        }
        else if (!ConstantStore.SameContent(recorded.Value, value) && !Equals(recorded.Value, value))
        {
            throw new BranchChangedException(
                $"At this point {Block.RuleSet.Method} gives another value for '{recorded.Name}' than when it was recorded, and the program may have used that. " +
                "Use ReducedFunctional.Record, which records again, or make it a [Constant] out parameter if nothing depends on it.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly Span<double> DerivativeOf(int port) => Derivatives[Starts[port]..Starts[port + 1]];
}
