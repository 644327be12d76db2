using System.Numerics.Tensors;

namespace AdGen;

internal sealed class SumBlock(Recording recording) : LinearBlock(recording)
{
    public override string Name => "Sum";

    public static AdScalar Apply(OverloadedType array)
    {
        double sum = TensorPrimitives.Sum<double>((double[])array.Snapshot);
        if (Operand.RecordingFor(new Operand(array)) is not { } recording)
            return sum;
        var block = new SumBlock(recording);
        block.DependOn(array);
        return block.AddOutput(sum);
    }

    internal override bool TryLinearize(Partials partials)
    {
        for (int i = 0; i < Recording.SizeAt(DependencySlots[0]); i++)
            partials.Add(partials.Nodes.Of(Output), NodeOf(partials, 0) + i, 1);
        return true;
    }

    protected override void Compute(Span<double> output) => output[0] = TensorPrimitives.Sum(Input(0));

    protected override void PullBack(DerivativeField field)
    {
        if (!IsMarked(0))
            return;
        Span<double> target = field.Claim(DependencySlots[0], out bool isNew);
        if (isNew)
            target.Fill(field.Scalars[Output]);
        else
            TensorPrimitives.Add(target, field.Scalars[Output], target);
    }
}
