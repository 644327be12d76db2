using AdGen.Forward;
using AdGen.Methods;

namespace AdGen.Tests.Bodies;

public class BodyTests
{
    [Test]
    public void AGradientOverwritesItsDestinations()
    {
        double[] dw = [7, 7];
        double loss = Written.GradientOfLoss([3.0, 0.0], 1.0, [1.0, 5.0], dw, out double dBias);
        Close([loss, .. dw, dBias], [13, 6, -1, 5]);
        Fails<ArgumentException>(() => Written.GradientOfLoss([3.0, 0.0], 1.0, [1.0, 5.0], new double[3], out _), "3", "w");
    }

    [Test]
    public void DerivativesNestInAllFourWays()
    {
        const double Expected = 20 * 8;
        Dual<double> x = new(2, 1), one = new(1, 0);
        Close(Written.TangentOfQuintic(x, one).Tangent, Expected);
        Written.GradientOfQuintic(x, out Dual<double> slope);
        Close(slope.Tangent, Expected);
        var ofTangent = ReducedFunctional.Record(v => Written.TangentOfQuintic<AdScalar>(v[0], 1), [1.0]);
        var ofAdjoint = ReducedFunctional.Record(
            v =>
            {
                AdScalar sum = 0;
                Written.AdjointOfQuintic<AdScalar>(v[0], 1, ref sum);
                return sum;
            },
            [1.0]);
        foreach (ReducedFunctional slopes in (ReducedFunctional[])[ofTangent, ofAdjoint])
            Close([slopes.Evaluate([2.0]), .. slopes.Derivative()], [80, Expected]);
    }

    [Test]
    public void ABodyAndASingleRuleGiveEveryOrder()
    {
        Close(Written.Quintic(Taylor.Variable(2, 0, 3, 1)).Coefficients.ToArray(), [32, 80, 80, 40]);
        Close(Written.Cube(Taylor.Variable(2, 0, 3, 1)).Coefficients.ToArray(), [8, 12, 6, 1]);
        SameDerivatives(v => Written.Cube(v[0]), v => v[0] * v[0] * v[0], 1);
    }

    [Test]
    public void StructsAndRecordsHaveGradientsOfTheirOwnType()
    {
        double energy = Written.GradientOfEnergy(new Spring(2, 1), new Vec3(3, 0, 4), out Spring bySpring, out Vec3 byEnd);
        Close([energy, bySpring.Stiffness, bySpring.Rest, byEnd.X, byEnd.Y, byEnd.Z], [16, 8, -8, 4.8, 0, 6.4]);
        Vec3 moved = Written.TangentOfMoment([new Vec3(1, 2, 3)], 5, [new Vec3(1, 0, 0)], 1);
        Assert.That(moved, Is.EqualTo(new Vec3(2, -6, 0)));
        SameDerivatives(v => Written.Energy(v[..2], v[2..]), v => 0.5 * v[0] * Math.Pow(v[2..].Norm() - v[1], 2), 5);
        SameDerivatives(v => Mix(Written.Moment(v[..6], v[6])), v => Mix((v[1] + v[4]) * v[6], -(v[0] + v[3]) * v[6], 0), 7);
    }

    [Test]
    public void SeveralOutputsOfEveryShape() => SameDerivatives(
        v =>
        {
            AdMatrix m = new double[2, 2];
            (m[0, 0], m[0, 1], m[1, 0], m[1, 1], AdScalar scale) = (v[0], v[1], v[2], v[3], v[4]);
            (AdScalar trace, AdVector diagonal, int size) = Written.Outputs(m, ref scale, out AdMatrix square);
            return Mix(trace * size, diagonal[1], scale, square[0, 1], square[1, 1]);
        },
        v => Mix((v[0] + v[3]) * v[4] * 2, v[3] * v[4], v[4] * v[1], v[1] * v[2], v[3] * v[3]),
        5);

    [Test]
    public void OverlappingArgumentsSeeEachOthersWrites()
    {
        double[] shared = [2, 0, 0], byFrom = new double[2], byTo = new double[2];
        double value = Written.GradientOfShift(shared.AsSpan(0, 2), shared.AsSpan(1, 2), byFrom, byTo);
        Close([value, .. shared, .. byFrom, .. byTo], [16, 2, 4, 16, 32, 0, 0, 0]);
    }

    [Test]
    public void KeptIntermediatesSpareTheReverseSweepASecondRun()
    {
        var calls = new Counter();
        SameDerivatives(v => Written.Kept(v, calls) * v[1], v => Math.Sin(v[2] * Math.Sin(v[1] * v[0])) * v[0] * Math.Sin(v[1] * v[0]), 3);
        calls = new Counter();
        Ad.Gradient(v => Written.Kept(v, calls), [1.0, 2, 3]);
        Assert.That(calls.Count, Is.EqualTo(1));
    }

    [Test]
    public void TheDerivativeBelongsToTheDrawsThatGaveTheValue()
    {
        (var random, var calls) = (new Random(1), new Counter());
        double value = Written.GradientOfNoisy(3, random, calls, out double slope);
        Close([slope, calls.Count], [2 * value / 3, 1]);
        var recorded = ReducedFunctional.Record(v => Written.Noisy(v[0], random, calls), [3.0]);
        for (double x = 1; x < 3; x++)
        {
            value = recorded.Evaluate([x]);
            Close([.. recorded.Derivative(), recorded.Tangent([1.0]), .. recorded.HessianAction([1.0])], [2 * value / x, 2 * value / x, 2 * value / (x * x)]);
        }
    }

    [Test]
    public void AWrittenRuleWinsOverItsBody()
    {
        Written.GradientOfUsesRules(0, 1, out double byA, out double byB);
        Close([byA, byB], [Math.Log(5) + 6, 6 + 5]);
        SameDerivatives(v => Written.UsesRules(v[0], v[1]), v => v[0] * Math.Log(5) + Math.Pow((v[0] + 1) * v[1], 6) + Math.Pow(v[1], 5), 2);
    }

    [Test]
    public void AnInfiniteSlopeOffThePathDoesNoHarm()
    {
        Written.GradientOfUnreached(0, 3, out double byX, out double byY);
        Close([byX, byY, Written.TangentOfUnreached(0, 3, 1, 1)], [0, 6, 6]);
    }

    [Test]
    public void AnInstanceMethodReadsItsFields() => SameDerivatives(v => new Medium(0.5).Pressure(v), v => 4 * v[0] * v[0] + 6 * v[1] * v[1], 2);

    [Test, NonParallelizable]
    public void OnlyALoopThatNeedsItsValuesStoresThem()
    {
        (long limit, GeneratedDerivatives.MaxStoredBytes) = (GeneratedDerivatives.MaxStoredBytes, 4096);
        try
        {
            Written.GradientOfRunningSum(0.5, 10_000, out double slope);
            Close(slope, Enumerable.Range(1, 10_000).Sum(i => Math.Cos(0.5) / i + i));
            Fails<Exception>(() => Written.GradientOfIterated(0.5, 10_000, out _), "MaxStoredBytes", "heckpoint");
        }
        finally
        {
            GeneratedDerivatives.MaxStoredBytes = limit;
        }
    }
}
