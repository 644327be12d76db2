namespace AdGen;

/// <summary>The <see cref="BlockVariable"/> of a vector, a matrix or another <see cref="OverloadedType{T}"/>.</summary>
/// <typeparam name="T">The plain type.</typeparam>
public sealed class BlockVariable<T> : BlockVariable where T : notnull
{
    internal BlockVariable(OverloadedType<T> kind, object snapshot, int size)
        : base(kind, snapshot, size)
    {
    }

    /// <summary>A copy of the value at the tape's point. Set it on an input to move that point, or on an output while recomputing.</summary>
    public T SavedOutput
    {
        get => TypedKind.Restore(AtOwnPoint().Snapshot);
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            if (TypedKind.ShapeMismatch(value, Size) is { } mismatch)
                throw ShapeChanged(mismatch);
            PrepareToSetValue();
            Snapshot = TypedKind.Capture(value);
        }
    }

    /// <summary>A flat copy of the tangent. Set it to seed <see cref="Tape.EvaluateTangent"/>.</summary>
    public double[] TangentValue
    {
        get => Tangent.ToArray();
        set => Set(Recording.State.Tangents, value);
    }

    /// <summary>A flat copy of the adjoint. Set it to seed <see cref="Tape.EvaluateAdjoint"/>.</summary>
    public double[] AdjointValue
    {
        get => Adjoint.ToArray();
        set => Set(Recording.State.Adjoints, value);
    }

    /// <summary>A flat copy of the derivative of the adjoint along the tangents, after <see cref="Tape.EvaluateHessian"/>.</summary>
    public double[] HessianValue
    {
        get => Hessian.ToArray();
        set => Set(Recording.State.Hessians, value);
    }

    internal OverloadedType<T> TypedKind => (OverloadedType<T>)Kind!;

    internal override BlockVariable Sibling() => new BlockVariable<T>(TypedKind, Snapshot, Size);

    internal override void SetSavedOutput(object value) =>
        SavedOutput = value is T typed ? typed : throw new InvalidCastException($"The output is a {typeof(T).Name}, not a {value?.GetType().Name ?? "null"}.");

    internal Exception ShapeChanged(string mismatch) => Recording.Records[Slot] is { Form: Form.Output } record && Recording.Records.IsSweeping
        ? new BranchChangedException(
            $"At this point {Recording.Blocks[record.B].Name} gives {mismatch}. Use ReducedFunctional.Record, which records again.")
        : new ArgumentException($"The new value has {mismatch}.");
}
