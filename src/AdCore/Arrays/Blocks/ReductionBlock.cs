using AdGen.Forward;

namespace AdGen;

/// <summary>A scalar function of all the elements of an array.</summary>
internal sealed class ReductionBlock<TReduction>(Recording recording) : ArrayBlock(recording) where TReduction : Reductions.IReduction
{
    public override string Name => Function.NameOf<TReduction>();

    public static AdScalar Apply(OverloadedType array)
    {
        double value = TReduction.Value((double[])array.Snapshot);
        if (Operand.RecordingFor(new Operand(array)) is not { } recording)
            return value;
        var block = new ReductionBlock<TReduction>(recording);
        block.DependOn(array);
        return block.AddOutput(value);
    }

    internal override bool TryLinearize(Partials partials)
    {
        using Scratch gradient = Gradient();
        int node = partials.Nodes.Of(Output);
        for (int i = 0; i < gradient.Span.Length; i++)
            partials.Add(node, NodeOf(partials, 0) + i, gradient.Span[i]);
        if (!TReduction.IsPiecewiseLinear)
            partials.Couple(node, node);
        return true;
    }

    protected override void Compute(Span<double> output) => output[0] = TReduction.Value(ValuesOf(0));

    protected override void EvaluateTangent()
    {
        using Scratch gradient = Gradient();
        State.Tangents.Scalars[Output] += ChainKernels.Dot(gradient.Span, DerivativeOf(State.Tangents, 0));
    }

    protected override void PullBack(DerivativeField field)
    {
        if (!IsMarked(0))
            return;
        using Scratch gradient = Gradient();
        ChainKernels.AddScaled(field.Scalars[Output], gradient.Span, DerivativeOf(field, 0));
    }

    protected override void AddCurvature()
    {
        ReadOnlySpan<double> values = ValuesOf(0), tangents = DerivativeOf(State.Tangents, 0);
        Dual<double>[] x = new Dual<double>[values.Length], gradient = new Dual<double>[values.Length];
        for (int i = 0; i < x.Length; i++)
            x[i] = new(values[i], tangents[i]);
        TReduction.Gradient<Dual<double>>(values, x, new(Recording.Records[Output].Value, State.Tangents.Scalars[Output]), gradient);
        ChainKernels.AddScaled(State.Adjoints.Scalars[Output], Array.ConvertAll(gradient, slope => slope.Tangent), DerivativeOf(State.Hessians, 0));
    }

    private Scratch Gradient()
    {
        var gradient = new Scratch(ValuesOf(0).Length);
        TReduction.Gradient(ValuesOf(0), ValuesOf(0), Recording.Records[Output].Value, gradient.Span);
        return gradient;
    }
}
