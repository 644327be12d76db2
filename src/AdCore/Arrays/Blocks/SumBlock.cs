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
