using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>
/// Part of a tape as a function from some of its variables to others, all flattened. It has a point of its own, and
/// moves the tape there whenever it finds it elsewhere, so any number of these can share a tape.
/// </summary>
internal sealed class Reduction
{
    private readonly Tape tape;
    private readonly Recording recording;
    private readonly int[] controls;

    /// <summary>The controls, then the parameters, which are replayed but not differentiated.</summary>
    private readonly int[] sources;

    /// <summary>The slots of the outputs that are not constants.</summary>
    private readonly int[] sinks;
    private readonly double[] recordedOutputs;
    private readonly int end;
    private readonly int pointVersion;
    private readonly Plan derivativePlan;
    private Plan? replayPlan;
    private Linearization? linearization;
    private Displacement? displacement;
    private double[] sourceValues;
    private bool hasMoved;

    public Reduction(Tape tape, ReadOnlySpan<FunctionOutput> outputs, ReadOnlySpan<Control> controls, ReadOnlySpan<Control> parameters)
    {
        (this.tape, recording) = (tape, tape.Live);
        FunctionOutput[] results = [.. outputs];
        Outputs = Array.ConvertAll(results, output => new FlatPart((output ?? throw new ArgumentNullException(nameof(outputs))).Handle.IsConstant ? -1 : tape.SlotOf(output.Handle), output.Shape));
        sinks = [.. Outputs.Select(output => output.Slot).Where(slot => slot >= 0)];
        recordedOutputs = results is [var only] ? only.Values : [.. results.SelectMany(output => output.Values)];
        this.controls = tape.Select(controls).Slots;
        sources = [.. this.controls, .. tape.Select(parameters).Slots];
        tape.RequireBefore(sinks.Length == 0 ? default : new Handle(recording.Id, sinks.Max()), sources);
        if (sources.Distinct().Count() != sources.Length)
            throw new ArgumentException("A variable is named twice among the controls and parameters.", nameof(controls));

        using Sweeper sweeper = tape.BeginSweepAtOwnPoint();
        (end, pointVersion) = (tape.End, recording.PointVersion);
        foreach (int slot in sources.Where(slot => recording.Records[slot].Form == Form.Output))
        {
            recording.HeldSlots.Add(slot);
            recording.ObjectAt(slot)?.Evictable?.IsPinned = true;
        }
        InputSize = this.controls.Sum(recording.SizeAt);
        sourceValues = new double[sources.Sum(recording.SizeAt)];
        ForEach(sources, sourceValues, (slot, part) => recording.ValuesAt(slot).CopyTo(part));
        Planner planner = tape.Planner(end, held: sources);
        planner.KeepsCollectives = recording.IsCollective;
        derivativePlan = planner.Between(new Selection(this.controls), new Selection(sinks));
    }

    private delegate void PartAction(int slot, Span<double> part);

    public FlatPart[] Outputs { get; }

    public FlatPart[] Controls => Array.ConvertAll(controls, slot => FlatPart.At(recording, slot));

    public int InputSize { get; }

    public int OutputSize => recordedOutputs.Length;

    public ReadOnlySpan<double> Point => sourceValues.AsSpan(0, InputSize);

    public ReadOnlySpan<double> Parameters => sourceValues.AsSpan(InputSize);

    private bool IsCheckpointed => recording.Checkpointer is { Evicts: true };

    /// <summary>A sweep with many directions has them for every element at once, which is the memory that checkpointing is there to save.</summary>
    private MatrixAssembler OneAtATime => new(OutputSize, InputSize, widest: 1, (vector, _, isTransposed) => isTransposed ? Adjoint(vector) : Tangent(vector));

    /// <summary>Replays at a new point. If that fails, the point stays as it was.</summary>
    public double[] Evaluate(ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        Errors.RequireLength(InputSize, point.Length, "the controls have", nameof(point));
        Errors.RequireLength(Parameters.Length, parameters.Length, "the parameters have", "array of values");
        using Sweeper sweeper = BeginSweep();
        MoveTo(sweeper, [.. point, .. parameters]);
        return OutputValues();
    }

    public double[] Value()
    {
        using Sweeper sweeper = BeginSweep();
        ReturnToPoint(sweeper);
        return OutputValues();
    }

    public double[] Tangent(ReadOnlySpan<double> direction)
    {
        using Sweeper sweeper = BeginSweep();
        using SweepState state = NewState(sweeper, direction);
        sweeper.Tangent(state);
        return AtOutputs(new double[OutputSize], state.Tangents.CopyTo);
    }

    public double[] Adjoint(ReadOnlySpan<double> weights)
    {
        using Sweeper sweeper = BeginSweep();
        using SweepState state = NewState(sweeper);
        SeedOutput(state, weights);
        sweeper.Adjoint(state);
        return AtControls(state.Adjoints);
    }

    public double[] HessianAction(ReadOnlySpan<double> direction, ReadOnlySpan<double> weights)
    {
        using Sweeper sweeper = BeginSweep();
        using SweepState state = NewState(sweeper, direction);
        SeedOutput(state, weights);
        state.IsSecondOrder = true;
        sweeper.Tangent(state);
        sweeper.AdjointAndHessian(state);
        return AtControls(state.Hessians);
    }

    public Matrix<double> DenseJacobian() => IsCheckpointed ? OneAtATime.Dense() : Linearize(whole => whole.Dense());

    public Matrix<double> SparseJacobian(SparsityPattern? pattern) =>
        IsCheckpointed ? OneAtATime.Sparse(pattern ?? Linearize(whole => whole.JacobianPattern), isTrusted: pattern is null) : Linearize(whole => whole.Sparse(pattern));

    public T Linearize<T>(Func<Linearization, T> use)
    {
        using Sweeper sweeper = BeginSweep();
        ReturnToPoint(sweeper);
        return use(linearization ??= new Linearization(recording, derivativePlan, Controls, Outputs));
    }

    public double[] RieszMap(ReadOnlySpan<double> derivative)
    {
        Errors.RequireLength(InputSize, derivative.Length, "the controls have", nameof(derivative));
        double[] gradient = derivative.ToArray();
        using Sweeper sweeper = BeginSweep();
        ForEach(controls, gradient, (slot, part) =>
        {
            if (recording.ObjectAt(slot) is { } variable)
                variable.Kind!.RieszMapAt(variable.Snapshot, part);
        });
        return gradient;
    }

    public double InnerProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Errors.RequireLength(InputSize, a.Length, "the controls have", "first array");
        Errors.RequireLength(InputSize, b.Length, "the controls have", "second array");
        using Sweeper sweeper = BeginSweep();
        double sum = 0;
        foreach (int slot in controls)
        {
            int size = recording.SizeAt(slot);
            sum += recording.ObjectAt(slot) is { } variable ? variable.Kind!.InnerProductAt(variable.Snapshot, a[..size], b[..size]) : a[0] * b[0];
            a = a[size..];
            b = b[size..];
        }
        return sum;
    }

    /// <summary>Takes up a point at which this function was evaluated before. The replay waits until something needs it.</summary>
    public void ResetPoint(ReadOnlySpan<double> point)
    {
        using Sweeper sweeper = BeginSweep();
        (sourceValues, hasMoved) = ([.. point, .. Parameters], true);
        displacement?.IsAtPoint = false;
    }

    private Sweeper BeginSweep() => tape.Live == recording
        ? tape.BeginSweep()
        : throw new InvalidOperationException("The tape of this functional has been cleared. Record it again, or build it on a Copy() of the tape.");

    private void ReturnToPoint(Sweeper sweeper)
    {
        if (!hasMoved && recording.PointVersion == pointVersion)
            tape.MoveToOwnPoint(sweeper);
        else if (displacement is not { IsAtPoint: true } || recording.Displacement != displacement)
            MoveTo(sweeper, sourceValues);
    }

    private void MoveTo(Sweeper sweeper, double[] values)
    {
        if (displacement is null || recording.Displacement != displacement)
        {
            tape.MoveToOwnPoint(sweeper);
            replayPlan ??= tape.Planner(end, checksBranches: true, held: sources).Between(new Selection(sources), new Selection(sinks));
            recording.Displacement = displacement = new Displacement(replayPlan, [.. sources.Select(recording.Save)]);
        }
        displacement.IsAtPoint = false;
        ForEach(sources, values, (slot, part) =>
        {
            if (recording.ObjectAt(slot) is { } variable)
                variable.Flat = part.ToArray();
            else
                recording.Records[slot].Value = part[0];
        });
        sweeper.Recompute(displacement);
        (displacement.IsAtPoint, sourceValues, hasMoved) = (true, values, true);
    }

    private SweepState NewState(Sweeper sweeper)
    {
        ReturnToPoint(sweeper);
        return new SweepState(recording) { Plan = derivativePlan, KeepsIntermediates = false };
    }

    private SweepState NewState(Sweeper sweeper, ReadOnlySpan<double> direction)
    {
        Errors.RequireLength(InputSize, direction.Length, "the controls have", nameof(direction));
        SweepState state = NewState(sweeper);
        ForEach(controls, direction.ToArray(), (slot, part) =>
        {
            if (!ChainKernels.IsZero(part))
                state.Tangents.Add(slot, part);
        });
        return state;
    }

    private void SeedOutput(SweepState state, ReadOnlySpan<double> weights)
    {
        Errors.RequireLength(OutputSize, weights.Length, "the outputs have", "array of weights");
        AtOutputs(weights.ToArray(), (slot, part) => state.Adjoints.Add(slot, part));
    }

    private double[] OutputValues() => AtOutputs([.. recordedOutputs], (slot, part) => recording.ValuesAt(slot).CopyTo(part));

    private double[] AtOutputs(double[] flat, PartAction action)
    {
        for (int i = 0, start = 0; i < Outputs.Length; start += Outputs[i++].Size)
        {
            if (Outputs[i].Slot >= 0)
                action(Outputs[i].Slot, flat.AsSpan(start, Outputs[i].Size));
        }
        return flat;
    }

    private double[] AtControls(DerivativeField field)
    {
        double[] flat = GC.AllocateUninitializedArray<double>(InputSize);
        ForEach(controls, flat, field.CopyTo);
        return flat;
    }

    private void ForEach(int[] slots, Span<double> flat, PartAction action)
    {
        foreach (int slot in slots)
        {
            int size = recording.SizeAt(slot);
            action(slot, flat[..size]);
            flat = flat[size..];
        }
    }
}
