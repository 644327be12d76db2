namespace AdGen;

/// <summary>Moves a reduction from point to point. If it has the function that was recorded, it records again where a branch changes.</summary>
internal sealed class Replayer
{
    private readonly Func<AdVector, AdVector, FunctionOutput>? function;

    public Replayer(ReadOnlySpan<FunctionOutput> outputs, ReadOnlySpan<Control> controls, ReadOnlySpan<Control> parameters, Tape? tape)
    {
        if (controls.IsEmpty || controls[0] is null)
            throw new ArgumentException("There must be at least one control.", nameof(controls));
        Reduction = new Reduction(tape ?? Scope.Find(controls[0].Handle.RecordingId), outputs, controls, parameters);
    }

    public Replayer(Func<AdVector, AdVector, FunctionOutput> function, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        this.function = function;
        Reduction = RecordAt(point, parameters);
    }

    public Reduction Reduction { get; private set; }

    public Tape? OwnTape { get; private set; }

    public double[] MoveTo(ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        try
        {
            return Reduction.Evaluate(point, parameters);
        }
        catch (BranchChangedException) when (function is not null)
        {
            Reduction = RecordAt(point, parameters);
            return Reduction.Value();
        }
    }

    /// <summary>The reduction at a point, replayed only if it is elsewhere.</summary>
    public Reduction At(ReadOnlySpan<double> point)
    {
        if (!point.SequenceEqual(Reduction.Point))
            MoveTo(point, Reduction.Parameters);
        return Reduction;
    }

    /// <summary>Goes back to an earlier point, without calling user code unless the function may have been recorded again since.</summary>
    public void ReturnTo(ReadOnlySpan<double> point)
    {
        if (point.SequenceEqual(Reduction.Point))
            return;
        if (function is null)
            Reduction.ResetPoint(point);
        else
            MoveTo(point, Reduction.Parameters);
    }

    private Reduction RecordAt(ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        (Tape tape, Reduction recorded) = FunctionRecorder.Reduce(function!, point.ToArray(), parameters.ToArray());
        OwnTape?.Dispose();
        OwnTape = tape;
        return recorded;
    }
}
