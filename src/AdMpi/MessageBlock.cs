namespace AdGen.Mpi;

/// <summary>A linear map from what this rank sends to what it gets, and the transposed map.</summary>
internal sealed record MessagePattern(string Description, Func<double[][], double[][]> Forward, Func<double[][], double[][]> Back);

/// <summary>A recorded call of a communicator. Tangents travel as the values did, and adjoints the other way.</summary>
internal sealed class MessageBlock(Recording recording, Links links, MessagePattern pattern, int received) : Block(recording)
{
    private readonly long call = links.Call;

    public override string Name => pattern.Description;

    internal override bool IsCollective => true;

    public static AdVector[] Apply(Links links, MessagePattern pattern, AdVector[] sent)
    {
        Recording? recording = ThreadContext.Current.Annotating is { IsCollective: true } working ? working : null;
        if (recording is null && Operand.RecordingFor(Array.ConvertAll(sent, vector => new Operand(vector))) is not null)
        {
            throw new InvalidOperationException(
                "Variables can be sent only from the function that is given to SumOverRanks, since elsewhere the ranks would not sweep together. To send plain numbers, pass .Value or .ToArray(), or stop annotating.");
        }
        links.Begin(recording is null ? pattern.Description : $"recorded {pattern.Description}");
        AdVector[] results = Array.ConvertAll(pattern.Forward(Array.ConvertAll(sent, vector => vector.ToArray())), AdVector.Wrap);
        if (recording is null)
            return results;
        var block = new MessageBlock(recording, links, pattern, results.Length);
        Array.ForEach(sent, vector => block.DependOn(vector));
        Array.ForEach(results, vector => block.AddOutput(vector));
        // Only an output puts a block on the tape.
        if (results.Length == 0)
            block.AddOutput(0);
        return results;
    }

    protected override void Recompute() => throw Alone();

    protected override void EvaluateJacobian() => throw Alone();

    protected override void EvaluateTangent() => Carry("tangent", pattern.Forward, Recording.State.Tangents, DependencySlots, OutputSlots);

    protected override void EvaluateAdjoint() => Carry("adjoint", pattern.Back, Recording.State.Adjoints, OutputSlots[..received], DependencySlots);

    protected override void EvaluateHessian() => Carry("Hessian action", pattern.Back, Recording.State.Hessians, OutputSlots[..received], DependencySlots);

    private static NotSupportedException Alone() => new("One rank cannot run a message again by itself, so the residual of an equation must not send its unknown to other ranks.");

    private void Carry(string action, Func<double[][], double[][]> map, DerivativeField field, ReadOnlySpan<int> from, ReadOnlySpan<int> to)
    {
        links.Begin($"the {action} of call {call}");
        foreach ((int i, double[] derivative) in map(Array.ConvertAll(from.ToArray(), field.ToArray)).Index())
        {
            if (Recording.State.IsMarked(to[i]) && !ChainKernels.IsZero(derivative))
                field.Add(to[i], derivative);
        }
    }
}
