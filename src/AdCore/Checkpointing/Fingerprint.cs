using System.Numerics.Tensors;

namespace AdGen.Checkpointing;

/// <summary>Enough of an array to tell whether a step gave the same again. It allows for sums that several threads add in another order.</summary>
internal readonly record struct Fingerprint(double Norm, double Sample)
{
    private const int Samples = 64;
    private const double Tolerance = 1e-9;

    public static Fingerprint Of(ReadOnlySpan<double> values)
    {
        double sample = 0;
        for (int k = 0; k < Math.Min(Samples, values.Length); k++)
            sample += values[values.Length <= Samples ? k : (int)((long)k * values.Length / Samples)] / (k + 1);
        return new(values.IsEmpty ? 0 : TensorPrimitives.Norm(values), sample);
    }

    public void Require(Fingerprint again, string what)
    {
        if (!Equals(again) && !(Math.Abs(Norm - again.Norm) + Math.Abs(Sample - again.Sample) <= Tolerance * Norm))
        {
            throw new InvalidOperationException(
                $"{what} gave another result when checkpointing ran it again, so the derivative would belong to another simulation. It reads something that has changed since, " +
                "such as a field, a captured variable or a random generator. Pass that in as an argument, or work it out from the number of the step.");
        }
    }
}
