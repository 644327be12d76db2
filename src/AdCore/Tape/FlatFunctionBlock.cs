namespace AdGen;

/// <summary>A call of a <see cref="FlatFunction"/> on scalars of a tape.</summary>
internal sealed class FlatFunctionBlock(Recording recording, FlatFunction function) : Block(recording)
{
    public override string Name => function.Name;

    // It hides a tagged method, whose plain outputs the program may have used.
    internal override bool SteersProgram => true;

    private double[] Point => Gather(DependencySlots, slot => Recording.Records[slot].Value);

    public static AdScalar[] Call(FlatFunction function, AdScalar[] arguments)
    {
        double[] values = function.Value(Array.ConvertAll(arguments, argument => argument.Value));
        if (Operand.RecordingFor(Array.ConvertAll(arguments, argument => new Operand(argument))) is not { } recording)
            return Array.ConvertAll(values, value => (AdScalar)value);
        function.IsKept = true;
        var block = new FlatFunctionBlock(recording, function);
        Array.ForEach(arguments, argument => block.DependOn(argument));
        return Array.ConvertAll(values, block.AddOutput);
    }

    protected override void Recompute()
    {
        foreach ((int i, double value) in function.Value(Point).Index())
            Recording.Records[OutputSlots[i]].Value = value;
    }

    protected override void EvaluateTangent() =>
        Scatter(function.Derivative.Value([.. Point, .. Gather(DependencySlots, Recording.State.Tangents)]), OutputSlots, Recording.State.Tangents);

    protected override void EvaluateAdjoint() => PullBack(Recording.State.Adjoints);

    protected override void EvaluateHessian()
    {
        SweepState state = Recording.State;
        PullBack(state.Hessians);
        if (!state.Tangents.IsUntouched(DependencySlots) && !state.Adjoints.IsUntouched(OutputSlots))
            Scatter(function.Derivative.Adjoint([.. Point, .. Gather(DependencySlots, state.Tangents)], Gather(OutputSlots, state.Adjoints)), DependencySlots, state.Hessians);
    }

    private static double[] Gather(ReadOnlySpan<int> slots, Converter<int, double> read) => Array.ConvertAll(slots.ToArray(), read);

    private static double[] Gather(ReadOnlySpan<int> slots, DerivativeField field) => Gather(slots, slot => field.Scalars[slot]);

    private static void Scatter(double[] values, ReadOnlySpan<int> slots, DerivativeField field)
    {
        for (int i = 0; i < slots.Length; i++)
            field.Scalars[slots[i]] += values[i];
    }

    private void PullBack(DerivativeField field) => Scatter(function.Adjoint(Point, Gather(OutputSlots, field)), DependencySlots, field);
}
