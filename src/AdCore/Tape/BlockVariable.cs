using System.Numerics.Tensors;
using AdGen.Checkpointing;

namespace AdGen;

/// <summary>One version of a value on a tape, with its derivatives. Whatever the value's type, they are flat arrays.</summary>
/// <remarks>The spans are views, good until the tape next records or sweeps.</remarks>
public abstract class BlockVariable
{
    private Recording? recording;
    private object? snapshot;
    private bool isCounted;

    private protected BlockVariable(Recording recording, int slot) => (this.recording, Slot, Size) = (recording, slot, 1);

    private protected BlockVariable(OverloadedType kind, object snapshot, int size) => (Kind, this.snapshot, Size) = (kind, snapshot, size);

    /// <summary>The number of doubles in the value.</summary>
    public int Size { get; }

    /// <summary>The stored form of the value, which may be smaller than it. Do not change it, or keep it across a replay.</summary>
    public object Checkpoint => Kind is null ? Values[0] : AtOwnPoint().Snapshot;

    /// <summary>Whether the variable lies between the controls and the outputs, so that a sweep has a use for it.</summary>
    public bool IsMarked => Recording.State.IsMarked(Slot);

    /// <summary>The saved value as a flat array.</summary>
    public ReadOnlySpan<double> Values => AtOwnPoint().Recording.ValuesAt(Slot);

    /// <summary>The derivative of this variable along the direction of a tangent sweep.</summary>
    public ReadOnlySpan<double> Tangent => Read(Recording.State.Tangents, Marks.Needed);

    /// <summary>The derivative of the output with respect to this variable.</summary>
    public ReadOnlySpan<double> Adjoint => WithAllReads().Read(Recording.State.Adjoints, Marks.Varied);

    /// <summary>The derivative of <see cref="Adjoint"/> along the direction of the tangent sweep.</summary>
    public ReadOnlySpan<double> Hessian => WithAllReads().Read(Recording.State.Hessians, Marks.Varied);

    internal Recording Recording => recording is { IsReleased: false } ? recording : throw Errors.ForeignVariable();

    internal Handle Handle => new(recording!.Id, Slot);

    internal int Slot { get; private set; }

    internal int ObjectIndex { get; private set; }

    /// <summary>Knows how to treat the checkpoint. Null for a scalar, whose value is in its record.</summary>
    internal OverloadedType? Kind { get; }

    internal object Snapshot
    {
        get => snapshot ?? Fetch();
        set => Keep(value);
    }

    /// <summary>Set if checkpointing may drop the value.</summary>
    internal Evictable? Evictable { get; set; }

    /// <summary>For a user's type, a checkpoint with all but the numbers of this one, from which a dropped value can be rebuilt.</summary>
    internal object? Example { get; set; }

    /// <summary>Set if elements of this version were read before it was on the tape, so that its adjoint lacks their share.</summary>
    internal bool MissedReads { get; set; }

    internal bool HasSnapshot => snapshot is not null;

    internal double[] Flat
    {
        get => Kind!.Flatten(Snapshot);
        set => Keep(Evictable is not null && Kind!.IsArray ? value : Kind!.Unflatten(snapshot ?? Example ?? Snapshot, value));
    }

    /// <summary>Adds to <see cref="Tangent"/>.</summary>
    public void AddTangent(ReadOnlySpan<double> values) => Add(Recording.State.Tangents, values);

    /// <summary>Adds to <see cref="Adjoint"/>.</summary>
    public void AddAdjoint(ReadOnlySpan<double> values) => Add(Recording.State.Adjoints, values);

    /// <summary>Adds to <see cref="Hessian"/>.</summary>
    public void AddHessian(ReadOnlySpan<double> values) => Add(Recording.State.Hessians, values);

    /// <summary>The name given to an input, or else the slot.</summary>
    public override string ToString() => recording!.InputNames.GetValueOrDefault(Slot) ?? FormattableString.Invariant($"v{Slot}");

    internal void Attach(Recording owner, int slot, int objectIndex, bool counts)
    {
        (recording, Slot, ObjectIndex, isCounted) = (owner, slot, objectIndex, counts);
        owner.Meter.ValueBytes += counts ? sizeof(double) * (long)Size : 0;
    }

    /// <summary>An unattached variable with the same value. Not for scalars.</summary>
    internal virtual BlockVariable Sibling() => throw new NotSupportedException();

    internal void DropSnapshot() => Keep(null);

    internal BlockVariable WithAllReads() => !MissedReads || Recording.Records.IsSweeping ? this : throw new InvalidOperationException(
        "Elements of this array were read between writes to single elements, and a derivative with respect to the array would miss those reads. " +
        "Make a Control of it after its last write and before reading it.");

    internal abstract void SetSavedOutput(object value);

    /// <summary>Sets a derivative. Outside a sweep that makes it a seed.</summary>
    private protected void Set(DerivativeField field, ReadOnlySpan<double> values)
    {
        Errors.RequireLength(Size, values.Length, "the variable has", "derivative");
        if (Recording.Records.IsSweeping)
            values.CopyTo(field[Slot]);
        else
            field.Seed(Slot, values);
    }

    /// <summary>Outside a sweep, only an input can be given a value, and that moves the tape's own point.</summary>
    private protected void PrepareToSetValue()
    {
        Recording owner = AtOwnPoint().Recording;
        if (owner.Records.IsSweeping)
            return;
        if (owner.Records[Slot].Form != Form.Input)
            throw new InvalidOperationException("Only an input made by tape.Variable(...) can be given a new value; a replay would overwrite any other.");
        owner.ChangedInputs.Add(Slot);
        owner.PointVersion++;
    }

    private protected BlockVariable AtOwnPoint()
    {
        if (Recording is { Displacement: not null, Records.IsSweeping: false })
        {
            using var sweeper = new Sweeper(Recording);
            sweeper.UndoDisplacement();
        }
        return this;
    }

    private void Keep(object? value)
    {
        if (isCounted && snapshot is null != value is null)
            recording!.Meter.ValueBytes += (value is null ? -sizeof(double) : sizeof(double)) * (long)Size;
        snapshot = value;
        if (value is not null)
            Evictable?.Store.Present.Add(Evictable);
    }

    private object Fetch()
    {
        Evictable value = Evictable ?? throw RemovedBlock.Needed("A value");
        Recording.Checkpointer!.Fetch(value);
        return snapshot!;
    }

    private ReadOnlySpan<double> Read(DerivativeField field, Marks covered) =>
        !Recording.Records.IsSweeping && field.Coverage is { HasMarks: true } plan && Slot < plan.End && !plan.Has(Slot, covered)
            ? throw new InvalidOperationException(
                $"The last sweep skipped {this}: it is not between the controls and the functionals that the tape was marked or optimised for.")
            : field[Slot];

    private void Add(DerivativeField field, ReadOnlySpan<double> values)
    {
        Errors.RequireLength(Size, values.Length, "the variable has", "derivative");
        if (Recording.Records.IsSweeping)
        {
            field.Add(Slot, values);
            return;
        }
        double[] sum = field.ToArray(Slot);
        TensorPrimitives.Add(sum, values, sum);
        field.Seed(Slot, sum);
    }
}
