using System.Globalization;

namespace AdGen;

/// <summary>The derivatives of one scalar. Those for inputs and named controls stay readable after the tape is gone.</summary>
public sealed class Gradients
{
    private readonly Tape tape;
    private readonly AdScalar output;
    private readonly int recordingId;
    private readonly int pointVersion;
    private readonly bool isRestricted;

    // Sorted, with a derivative in one of the two arrays for each.
    private readonly int[] slots;
    private readonly double[] scalars;
    private readonly double[]?[] arrays;

    /// <summary>By index, the lengths of the arrays whose derivatives are zero. A time loop may have an input for each of its solves.</summary>
    private readonly Dictionary<int, int>? zeros;
    private SweepState? intermediates;

    internal Gradients(Tape tape, AdScalar output, Selection? controls)
    {
        using Sweeper sweeper = tape.BeginSweepAtOwnPoint();
        Recording recording = tape.Live;
        (this.tape, this.output, recordingId, pointVersion, isRestricted) = (tape, output, recording.Id, recording.PointVersion, controls is not null);
        slots = controls is { } chosen
            ? [.. chosen.Slots.Union(recording.Inputs.Where(slot => slot >= chosen.AllFrom)).Order()]
            : [.. recording.Inputs];
        tape.RequireBefore(output.Handle, controls?.Slots);
        using var state = new SweepState(recording) { KeepsIntermediates = false };
        Sweep(sweeper, state, controls);
        scalars = new double[slots.Length];
        arrays = recording.Objects.Count == 0 ? [] : new double[]?[slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            if (recording.Records[slots[i]].HoldsObject && state.Adjoints.IsUntouched(slots[i]))
                (zeros ??= [])[i] = recording.SizeAt(slots[i]);
            else if (recording.Records[slots[i]].HoldsObject)
                arrays[i] = state.Adjoints.ToArray(slots[i]);
            else
                scalars[i] = state.Adjoints.Scalars[slots[i]];
        }
    }

    /// <summary>The derivative with respect to a scalar.</summary>
    public double this[AdScalar variable] => IndexOf(variable.Handle) is >= 0 and int index ? scalars[index] : this[new Control(variable)][0];

    /// <summary>The derivative with respect to a matrix.</summary>
    public double[,] this[AdMatrix variable] => RowMajor.ToArray(this[new Control(variable)], variable.RowCount, variable.ColumnCount);

    /// <summary>The derivative with respect to a vector or another overloaded type, as a flat array.</summary>
    public double[] this[OverloadedType variable] => this[new Control(variable)];

    /// <summary>The derivative with respect to a control, as a flat array.</summary>
    public double[] this[Control control]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(control);
            int index = IndexOf(control.Handle);
            return index < 0 ? Intermediate(control.Handle)
                : zeros?.TryGetValue(index, out int size) == true ? new double[size]
                : (double[]?)arrays.ElementAtOrDefault(index)?.Clone() ?? [scalars[index]];
        }
    }

    /// <summary>The derivatives for the first few inputs or controls, in the order in which they were made.</summary>
    public override string ToString() => ArrayText.List(Enumerable.Range(0, Math.Min(slots.Length, ArrayText.MostShown)).Select(Text), slots.Length);

    /// <summary>The derivative for an input, without the copy that keeps this object reusable.</summary>
    internal double[] Take(AdVector input) => arrays[IndexOf(new Control(input).Handle)] ?? new double[input.Length];

    private string Text(int index) => zeros?.TryGetValue(index, out int size) == true ? ArrayText.Of(new double[size])
        : arrays.ElementAtOrDefault(index) is { } array ? ArrayText.Of(array)
        : scalars[index].ToString(CultureInfo.InvariantCulture);

    // Inputs that were made one after another need no search.
    private int IndexOf(Handle handle) => handle.RecordingId != recordingId || slots.Length == 0 ? -1
        : handle.Slot - slots[0] is var guess && (uint)guess < (uint)slots.Length && slots[guess] == handle.Slot ? guess
        : Array.BinarySearch(slots, handle.Slot);

    // Keeping every adjoint would cost memory for each operation, so the few who ask for one pay for a second sweep.
    private double[] Intermediate(Handle handle)
    {
        if (handle.RecordingId != recordingId)
            throw Errors.ForeignVariable();
        if (isRestricted)
            throw new InvalidOperationException("This variable is not among the controls that the gradient was taken for, or that the tape was optimised for.");
        int slot = tape.SlotOf(handle);
        tape.RequireBefore(output.Handle, [slot]);
        if (tape.Live.PointVersion != pointVersion)
            throw new InvalidOperationException("An input of the tape has been given a new value since this gradient was taken. Take it again.");
        using Sweeper sweeper = tape.BeginSweepAtOwnPoint();
        if (intermediates is null)
        {
            var state = new SweepState(tape.Live);
            Sweep(sweeper, state, null);
            intermediates = state;
        }
        return intermediates.Adjoints.ToArray(slot);
    }

    private void Sweep(Sweeper sweeper, SweepState state, Selection? controls)
    {
        if (output.IsConstant)
            return;
        int slot = tape.SlotOf(output.Handle);
        state.Plan = controls is { } chosen ? tape.Planner(tape.End).Between(chosen, new Selection([slot])) : tape.PlanAll(slot + 1);
        state.Adjoints.Scalars[slot] = 1;
        sweeper.Adjoint(state);
    }
}
