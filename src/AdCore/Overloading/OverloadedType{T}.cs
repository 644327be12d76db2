using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace AdGen;

/// <summary>
/// Lets a tape follow values of a plain type. Register the subclass with <see cref="RegisterOverloadedTypeAttribute"/>,
/// and tagged methods take and return it wherever they have a <typeparamref name="T"/>.
/// </summary>
/// <remarks>The overridden methods run from the constructor on, and must work from their arguments alone.</remarks>
/// <typeparam name="T">The plain type.</typeparam>
public abstract class OverloadedType<T> : OverloadedType where T : notnull
{
    /// <summary>Makes a constant from a checkpoint of the value, so later writes to the value do not reach it.</summary>
    [SuppressMessage("ApiDesign", "RS0022", Justification = "The base class has no protected members to expose.")]
    protected OverloadedType(T value)
    {
        ArgumentNullException.ThrowIfNull(value);
        Initialize(Capture(value), ToFlatArray(value).Length);
    }

    private protected OverloadedType(double[] flat, int size) => Initialize(flat, size);

    /// <summary>A copy of the plain value. The tape does not follow it.</summary>
    public T Value => Peek();

    /// <summary>The current version of the value on its tape.</summary>
    /// <exception cref="InvalidOperationException">The value is a constant.</exception>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)] // Reading it may record pending writes.
    public BlockVariable<T> BlockVariable => (BlockVariable<T>?)Variable ?? throw new InvalidOperationException(Errors.Constant("has no block variable"));

    /// <summary>The name of the type, and its first few numbers.</summary>
    public override string ToString() => $"{GetType().Name} {ArrayText.Of(ToFlatArray(Peek()))}";

    /// <summary>The value, without touching the tape, which may be gone.</summary>
    internal virtual T Peek() => Restore(Snapshot);

    internal T Restore(object checkpoint) => RestoreCheckpoint(checkpoint);

    internal object Capture(T value) => CreateCheckpoint(value) ?? throw new InvalidOperationException($"{GetType().Name}.CreateCheckpoint returned null.");

    internal double[] FlatOf(T value) => ToFlatArray(value);

    internal T WithFlat(object like, double[] flat) => FromFlatArray(Restore(like), flat);

    /// <summary>How a value differs in shape from this type's, or null if it does not.</summary>
    internal virtual string? ShapeMismatch(T value, int size) => SizeMismatch(ToFlatArray(value).Length, size);

    internal override BlockVariable NewVariable(object checkpoint) => new BlockVariable<T>((OverloadedType<T>)Kind, checkpoint, Size);

    internal override double[] Flatten(object checkpoint) => ToFlatArray(Restore(checkpoint));

    internal override object Unflatten(object like, double[] flat) => Capture(WithFlat(like, flat));

    internal override bool IsAlike(object first, object second) => DifferOnlyInNumbers(Restore(first), Restore(second));

    internal override double InnerProductAt(object checkpoint, ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        InnerProduct(Restore(checkpoint), a, b);

    internal override void RieszMapAt(object checkpoint, Span<double> derivative) => RieszMap(Restore(checkpoint), derivative);

    private protected static string? SizeMismatch(int actual, int expected) =>
        actual == expected ? null : $"{actual} elements where the recorded value has {expected}";

    /// <summary>Stores all that is needed to restore the value. It may share what never changes, such as a mesh, and must copy the rest.</summary>
    protected abstract object CreateCheckpoint(T value);

    /// <summary>Makes a value that the caller may change without touching the checkpoint.</summary>
    protected abstract T RestoreCheckpoint(object checkpoint);

    /// <summary>The numbers that get derivatives, in a fixed order.</summary>
    protected abstract double[] ToFlatArray(T value);

    /// <summary>A value of the same shape as <paramref name="example"/>, which may be reused, with the given numbers.</summary>
    protected abstract T FromFlatArray(T example, ReadOnlySpan<double> flat);

    /// <summary>
    /// Whether either value could be rebuilt from the other and its own flat array. Override it to let checkpointing put
    /// the type's snapshots on disk; otherwise they stay in memory.
    /// </summary>
    protected virtual bool DifferOnlyInNumbers(T first, T second) => false;

    /// <summary>The inner product of two flat arrays in the space of <paramref name="example"/>. By default, the dot product.</summary>
    protected virtual double InnerProduct(T example, ReadOnlySpan<double> a, ReadOnlySpan<double> b) => a.IsEmpty ? 0 : TensorPrimitives.Dot(a, b);

    /// <summary>Turns a derivative, in place, into the gradient for <see cref="InnerProduct"/>. Override both or neither.</summary>
    protected virtual void RieszMap(T example, Span<double> derivative)
    {
    }
}
