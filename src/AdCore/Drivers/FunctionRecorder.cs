namespace AdGen;

/// <summary>Runs a user's function on a tape of its own.</summary>
internal static class FunctionRecorder
{
    /// <summary>The tape is not the working tape afterwards, and the caller disposes it.</summary>
    public static (Tape Tape, TResult Result) Record<TResult>(Func<Tape, TResult> function)
    {
        Tape tape = Tape.Create();
        try
        {
            using (tape.Activate())
            {
                tape.IsInsideFunction = true;
                TResult result = function(tape);
                tape.IsInsideFunction = false;
                return (tape, result);
            }
        }
        catch
        {
            tape.Dispose();
            throw;
        }
    }

    public static (Tape Tape, Reduction Reduction) Reduce(Func<AdVector, AdVector, FunctionOutput> function, double[] point, double[] parameters)
    {
        (Tape tape, (FunctionOutput output, Control controls, Control fixedInputs)) = Record(tape =>
        {
            AdVector x = tape.Variable(point), p = tape.Variable(parameters);
            return (function(x, p), new Control(x), new Control(p));
        });
        return (tape, new Reduction(tape, [output], [controls], [fixedInputs]));
    }
}
