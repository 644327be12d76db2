namespace AdGen.Checkpointing;

/// <summary>One call of a step function, on a tape of its own. The flat input is the state and then the parameters.</summary>
internal sealed class StepRecord : IDisposable
{
    private readonly Tape tape;
    private readonly Reduction? reduction;

    /// <param name="function">The step function.</param>
    /// <param name="step">Its number.</param>
    /// <param name="state">Nobody may change it afterwards.</param>
    /// <param name="parameters">Nor this.</param>
    /// <param name="isRecorded">False to pass constants, on which nothing is recorded.</param>
    public StepRecord(StepFunction function, int step, double[] state, double[] parameters, bool isRecorded)
    {
        (tape, (FunctionOutput next, Control[] controls)) = FunctionRecorder.Record(own =>
        {
            AdVector[] inputs = Array.ConvertAll([state, parameters], flat => isRecorded ? own.Variable(AdVector.Wrap(flat)) : AdVector.Wrap(flat));
            AdVector result = function(step, inputs[0], inputs[1]) ?? throw new InvalidOperationException("The step function returned null.");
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
