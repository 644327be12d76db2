namespace AdGen;

/// <summary>A value other than a scalar that a tape can follow. To add one, derive from <see cref="OverloadedType{T}"/>.</summary>
public abstract class OverloadedType
{
    // Null only in a kind: the empty twin that block variables keep, so that they do not keep this object's value alive.
    private object? snapshot;
    private BlockVariable? variable;
    private BlockVariable? input;
    private OverloadedType? kind;

    /// <summary>The checkpoint that the latest of a run of assignments started from.</summary>
    private object? example;

    private protected OverloadedType()
    {
    }

    /// <summary>The number of doubles in the value.</summary>
    public int Size { get; private set; }

    /// <summary>Whether the value is on no tape.</summary>
    public virtual bool IsConstant => variable is null;

    /// <summary>The checkpoint of the value. It is replaced, never changed, so tapes and copies can share it.</summary>
    internal virtual object Snapshot => snapshot ?? throw new InvalidOperationException(
        $"The overridden methods of {GetType().Name} must work from their arguments, not from Value.");

    /// <summary>The current version, or null for a constant.</summary>
    internal virtual BlockVariable? Variable => variable;

    /// <summary>An input stands for the value that it was made with, even after writes. Anything else stands for its current version.</summary>
    internal BlockVariable? AsControl =>
        input is not null && (Variable is not { } now || now.Handle.RecordingId == input.Handle.RecordingId) ? input : Variable;

    /// <summary>The value that <see cref="Tape.Variable{T}"/> made this with, or null if it did not make this.</summary>
    internal OverloadedType? AsInput
    {
        get
        {
            OverloadedType? first = input is null ? null : Twin(input.Snapshot);
            first?.Become(input!.Snapshot, input);
            return first;
        }
    }

    internal virtual OverloadedType Kind => kind ??= EmptyTwin();

    /// <summary>Whether a checkpoint is simply the flat array.</summary>
    internal virtual bool IsArray => false;

    /// <summary>The flat array of the value as a vector, recorded on the tape.</summary>
    public AdVector Flatten() => GatherBlock.Apply(this, GatherBlock.Layout.Run(0, Size), AdVector.Wrap);

    /// <summary>Replaces the value by the one that has the given flat array, recorded on the tape.</summary>
    public void Assign(AdVector flat)
    {
        ArgumentNullException.ThrowIfNull(flat);
        Errors.RequireLength(Size, flat.Length, $"this {GetType().Name} has", "vector");
        OverloadedType assigned = GatherBlock.Apply(flat, GatherBlock.Layout.Run(0, Size), values => Twin(Unflatten(Snapshot, values)));
        object like = example ?? Snapshot;
        Become(assigned.Snapshot, assigned.Variable);
        if (!IsArray && assigned.Variable?.Recording.Checkpointer is not null)
            assigned.Variable.Example = example = like;
    }

    /// <summary>The length along each axis of a value of this kind.</summary>
    internal virtual int[] DimensionsFor(int size) => [size];

    internal abstract BlockVariable NewVariable(object checkpoint);

    /// <summary>The caller must not change the result.</summary>
    internal abstract double[] Flatten(object checkpoint);

    /// <summary>May keep <paramref name="flat"/>.</summary>
    internal abstract object Unflatten(object like, double[] flat);

    internal abstract bool IsAlike(object first, object second);

    internal abstract double InnerProductAt(object checkpoint, ReadOnlySpan<double> a, ReadOnlySpan<double> b);

    internal abstract void RieszMapAt(object checkpoint, Span<double> derivative);

    internal virtual void Become(object checkpoint, BlockVariable? version) => (snapshot, variable, example) = (checkpoint, version, null);

    internal void BecomeInput(BlockVariable version) => (variable, input) = (version, version);

    /// <summary>A constant of the same type and shape.</summary>
    internal OverloadedType Twin(object checkpoint)
    {
        var twin = (OverloadedType)MemberwiseClone();
        twin.input = null;
        twin.Become(checkpoint, null);
        return twin;
    }

    private protected void Initialize(object checkpoint, int size) => (snapshot, Size) = (checkpoint, size);

    private OverloadedType EmptyTwin()
    {
        OverloadedType twin = Twin(Snapshot);
        twin.snapshot = null;
        return twin;
    }
}
