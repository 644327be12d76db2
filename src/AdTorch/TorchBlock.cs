namespace AdGen.Torch;

/// <summary>A recorded call into torch. It keeps no tensors: each action runs the function again.</summary>
internal sealed class TorchBlock(Recording recording, TorchCall call) : Block(recording)
{
    public override string Name => call.Name;

    private double[][] Point => Array.ConvertAll(DependencySlots.ToArray(), slot => Recording.ValuesAt(slot).ToArray());

    private double[] Direction => [.. DependencySlots.ToArray().SelectMany(Recording.State.Tangents.ToArray)];

    public static AdVector Apply(TorchCall call, AdVector[] inputs)
    {
        var result = AdVector.Wrap(call.Run(Array.ConvertAll(inputs, input => input.ToArray()), graph => graph.Value));
        if (Operand.RecordingFor(Array.ConvertAll(inputs, input => new Operand(input))) is not { } recording)
            return result;
        var block = new TorchBlock(recording, call);
        Array.ForEach(inputs, input => block.DependOn(input));
        return block.AddOutput(result);
    }

    protected override void Recompute() => Recording.VariableAt(Position).SetSavedOutput(call.Run(Point, graph => graph.Value));

    protected override void EvaluateTangent() => Recording.State.Tangents.Add(Position, Again(graph => graph.Tangent(Direction)));

    protected override void EvaluateAdjoint() => AddToInputs(Recording.State.Adjoints, Again(graph => graph.Adjoint(Recording.State.Adjoints.ToArray(Position))));

    protected override void EvaluateHessian() => AddToInputs(Recording.State.Hessians, Again(graph =>
    {
        SweepState state = Recording.State;
        double[] direction = Direction, sum = state.Hessians.IsUntouched(Position) ? new double[direction.Length] : graph.Adjoint(state.Hessians.ToArray(Position));
        return state.Adjoints.IsUntouched(Position) || ChainKernels.IsZero(direction) ? sum : Flat.Plus(sum, 1, graph.Curvature(state.Adjoints.ToArray(Position), direction));
    }));

    private double[] Again(Func<TorchGraph, double[]> derivative) => call.Run(Point, graph =>
    {
        graph.RequireValue(Recording.ValuesAt(Position));
        double[] result = derivative(graph);
        TapeFunction.ThrowIfBackwardFailed();
        return result;
    });

    private void AddToInputs(DerivativeField field, ReadOnlySpan<double> joined)
    {
        foreach (int slot in DependencySlots)
        {
            if (Recording.State.IsMarked(slot))
                field.Add(slot, joined[..Recording.SizeAt(slot)]);
            joined = joined[Recording.SizeAt(slot)..];
        }
    }
}
