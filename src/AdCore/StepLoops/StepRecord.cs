namespace AdGen.Checkpointing;

/// <summary>One call of a step function, on a tape of its own. The flat input is the state and then the parameters.</summary>
internal sealed class StepRecord : IDisposable
{
    private readonly Tape tape;
    private readonly Reduction? reduction;

    /// <param name="run">The loop.</param>
    /// <param name="step">The number of the step.</param>
    /// <param name="state">Nobody may change it afterwards.</param>
    /// <param name="isRecorded">False to pass constants, on which nothing is recorded.</param>
    public StepRecord(LoopRun run, int step, double[] state, bool isRecorded)
    {
        (tape, (FunctionOutput next, Control[] controls)) = FunctionRecorder.Record(own =>
        {
            own.Live.IsCollective = run.IsCollective;
            AdVector[] inputs = Array.ConvertAll([state, run.Parameters], flat => isRecorded ? own.Variable(AdVector.Wrap(flat)) : AdVector.Wrap(flat));
            AdVector result = run.Function(step, inputs[0], inputs[1]) ?? throw new InvalidOperationException("The step function returned null.");
            Errors.RequireLength(state.Length, result.Length, "the state has", "step function's result");
            if (result.Variable is { } variable)
                own.SlotOf(variable.Handle);
            return (new FunctionOutput(result), isRecorded ? Array.ConvertAll(inputs, input => new Control(input)) : []);
        });
        (Next, reduction) = (next.Values, isRecorded ? new Reduction(tape, [next], controls, []) : null);
    }

    public double[] Next { get; }

    public Reduction Derivatives => reduction!;

    public void Dispose() => tape.Dispose();
}
