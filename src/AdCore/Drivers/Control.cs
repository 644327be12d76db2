namespace AdGen;

/// <summary>A variable to differentiate with respect to. Variables convert to it implicitly.</summary>
/// <remarks>
/// A vector or other object made by <see cref="Tape.Variable{T}"/> stands for the value that it was made with, whatever
/// was written to it since. Any other stands for its current version.
/// </remarks>
public sealed class Control
{
    /// <summary>Makes a control of a scalar.</summary>
    /// <exception cref="ArgumentException">The value is a constant.</exception>
    public Control(AdScalar value) => (Handle, Size) = (value.IsConstant ? throw NotAVariable() : value.Handle, 1);

    /// <summary>Makes a control of a vector, a matrix or another overloaded type.</summary>
    /// <exception cref="ArgumentException">The value is a constant.</exception>
    public Control(OverloadedType value)
        : this((value ?? throw new ArgumentNullException(nameof(value))).AsControl ?? throw NotAVariable())
    {
    }

    /// <summary>Makes a control of one version of a value.</summary>
    public Control(BlockVariable variable)
    {
        ArgumentNullException.ThrowIfNull(variable);
        (Handle, Size) = (variable.WithAllReads().Handle, variable.Size);
    }

    /// <summary>The number of doubles in the control.</summary>
    public int Size { get; }

    internal Handle Handle { get; }

    /// <inheritdoc cref="Control(AdScalar)"/>
    public static implicit operator Control(AdScalar value) => new(value);

    /// <inheritdoc cref="Control(OverloadedType)"/>
    public static implicit operator Control(OverloadedType value) => new(value);

    /// <summary>Its size.</summary>
    public override string ToString() => FormattableString.Invariant($"Control of size {Size}");

    private static ArgumentException NotAVariable() => new(Errors.Constant("cannot be a control and has no derivative"), "value");
}
