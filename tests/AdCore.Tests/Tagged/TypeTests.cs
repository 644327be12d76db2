using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests.Tagged;

/// <summary>Every active type, and the ways in which passive ones are kept.</summary>
public partial class TypeTests
{
    private static readonly double[] Widths = [0.5, 2, 4];

    [Test]
    public void MathNetTypes() => SameDerivatives(
        v => Mix(Apply(v[..6].Reshape(2, 3), v[6..])), v => Mix(v[..6].Reshape(2, 3).Dot(v[6..])), 9, secondOrder: false);

    [Test]
    public void RectangularArrays() => SameDerivatives(
        v => Mix(Flip(v.Reshape(2, 3)).Flatten()), v => Mix(v.Reshape(2, 3).Transpose().Flatten()), 6, secondOrder: false);

    [Test]
    public void MathNetMatricesWrittenInPlace() => SameDerivatives(
        v =>
        {
            AdMatrix m = v[1..].Reshape(2, 3);
            Stretch(m, v[0]);
            return Mix(m.Flatten());
        },
        v => Mix(v[1..] * v[0]), 7, secondOrder: false);

    [Test]
    public void RegisteredTypes() => SameDerivatives(
        v =>
        {
            AdField f = new Field(Widths, new double[3]);
            f.Assign(v);
            AdField squared = Square(f);
            Shift(squared, Integral(f));
            return Mix(squared.Flatten());
        },
        v => Mix(v * v + v.Dot(Widths)), 3, secondOrder: false);

    [Test]
    public void ARegisteredTypeAsAControl()
    {
        using Tape tape = Tape.Begin();
        var plain = new Field(Widths, [1, 2, 3]);
        AdField f = tape.Variable<AdField>(plain);
        plain.Values[0] = 100;
        var j = new ReducedFunctional(Integral(Square(f)), f);
        Close([j.Value, j.Evaluate([2.0, 1.0, -1.0]), .. j.Derivative(), .. j.Gradient()], [44.5, 8, 2, 4, -8, 4, 2, -2]);
        Close(j.InnerProduct(j.Gradient(), [1.0, 1.0, 1.0]), j.Tangent([1.0, 1.0, 1.0]));
        Assert.That(f.BlockVariable.Checkpoint, Is.Not.InstanceOf<Field>());
        Close(f.BlockVariable.SavedOutput.Values, [1, 2, 3]);
    }

    [Test]
    public void ConstantArraysAreSafeFromLaterWrites()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(1.0), sum = 0;
        (double[] flat, int[][] jagged, Vector<double> vector) = ([0], [[0]], Vector<double>.Build.Dense(1));
        Span<int> span = [0];
        for (int i = 1; i <= 3; i++)
        {
            (flat[0], jagged[0][0], span[0], vector[0]) = (i, 10 * i, 100 * i, 1000 * i);
            sum += Constants(x, flat, jagged, span, vector);
        }
        var j = new ReducedFunctional(sum, x);
        Close([tape.Gradient(sum)[x], j.Evaluate([2.0])], [6666, 13332]);
    }

    [Test]
    public void ListsAndMemoriesOfDoublesAreSafeFromLaterWrites()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(1.0), sum = 0;
        (double[] array, List<double> list) = ([0], [0]);
        for (int i = 1; i <= 3; i++)
        {
            array[0] = list[0] = i;
            sum += Views(x, list, array, array);
        }
        Close(tape.Gradient(sum)[x], 18);
    }

    [Test]
    public void AConstantArrayIsCopiedOnceWhileItStaysTheSame()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(1.0);
        (double[] big, int[] span, Vector<double> vector) = (new double[100_000], new int[100_000], Vector<double>.Build.Dense(1000));
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 100; i++)
            x = Constants(x, big, [span], span, vector);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(3_000_000), "One copy of each is 1.6 MB.");
    }

    [Test]
    public void AConstantWorkspaceStartsEachReplayAsItWas()
    {
        var j = ReducedFunctional.Record(v => Bump(v[0], [1.0]), [1.0]);
        Close([j.Evaluate([3.0]), j.Evaluate([3.0]), .. j.Derivative()], [6, 6, 2]);
    }

    [Test]
    public void OptionalAndNullArguments() => SameDerivatives(
        v => Mix(Optional(v[0]), Optional(v[0], v[1]), Optional(v[0], offsets: v)), v => Mix(-0.25 * v[0], v[0] * v[1], -0.25 * v[0] + v.Sum()), 2, secondOrder: false);

    [Test]
    public void InstanceMethodsHoldAClassByReferenceAndAStructByValue()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(3.0);
        double[] stiffness = [2];
        var lever = new Lever { Ratio = 5 };
        AdScalar y = new Spring(stiffness).Energy(x) + lever.Lift(x);
        lever.Ratio = 100;
        Close(tape.Gradient(y)[x], 11);
        tape.Validate();
        stiffness[0] = 4;
        Assert.That(Fails<BlockException>(tape.Validate, "was 9 and is now 18").Block, Is.InstanceOf<Spring.EnergyBlock>());
        stiffness[0] = 2;
        tape.Validate();
    }

    [Differentiable(Adjoint = nameof(ApplyAdjoint))]
    private static Vector<double> Apply(Matrix<double> a, Vector<double> x) => a * x;

    private static void ApplyAdjoint(Matrix<double> a, Vector<double> x, Vector<double> resultAdjoint, Matrix<double> aAdjoint, Vector<double> xAdjoint)
    {
        aAdjoint.Add(resultAdjoint.OuterProduct(x), aAdjoint);
        xAdjoint.Add(a.TransposeThisAndMultiply(resultAdjoint), xAdjoint);
    }

    [Differentiable(Tangent = nameof(FlipTangent))]
    private static double[,] Flip(double[,] a) => Matrix<double>.Build.DenseOfArray(a).Transpose().ToArray();

    private static double[,] FlipTangent(double[,] a, double[,] aTangent) => Flip(aTangent);

    [Differentiable(Adjoint = nameof(StretchAdjoint))]
    private static void Stretch(Matrix<double> m, double k) => m.Multiply(k, m);

    private static void StretchAdjoint(double[,] m, double k, Span<double> mAdjoint, ref double kAdjoint)
    {
        for (int i = 0; i < m.Length; i++)
        {
            kAdjoint += m[i / m.GetLength(1), i % m.GetLength(1)] * mAdjoint[i];
            mAdjoint[i] *= k;
        }
    }

    [Differentiable(Tangent = nameof(SquareTangent))]
    private static Field Square(Field f) => new(f.Widths, Array.ConvertAll(f.Values, e => e * e));

    private static Field SquareTangent(Field f, Field fTangent) => new(f.Widths, [.. f.Values.Zip(fTangent.Values, (e, t) => 2 * e * t)]);

    [Differentiable(nameof(IntegralDerivative))]
    private static double Integral(Field f) => Dot(f.Widths, f.Values);

    private static double[] IntegralDerivative(Field f) => f.Widths;

    [Differentiable(Adjoint = nameof(ShiftAdjoint))]
    private static void Shift(Field f, double by)
    {
        for (int i = 0; i < f.Values.Length; i++)
            f.Values[i] += by;
    }

    private static void ShiftAdjoint(Field f, double by, Field fAdjoint, ref double byAdjoint) => byAdjoint += fAdjoint.Values.Sum();

    [Differentiable(nameof(ConstantsDerivative))]
    private static double Constants(double x, [Constant] double[] flat, int[][] jagged, ReadOnlySpan<int> span, [Constant] Vector<double> vector) =>
        x * ConstantsDerivative(x, flat, jagged, span, vector);

    private static double ConstantsDerivative(double x, ReadOnlySpan<double> flat, int[][] jagged, ReadOnlySpan<int> span, Vector<double> vector) =>
        flat[0] + jagged[0][0] + span[0] + vector[0];

    [Differentiable(nameof(ViewsDerivative))]
    private static double Views(double x, List<double> list, ReadOnlyMemory<double> memory, ArraySegment<double> segment) => x * ViewsDerivative(x, list, memory, segment);

    private static double ViewsDerivative(double x, List<double> list, ReadOnlyMemory<double> memory, ArraySegment<double> segment) => list[0] + memory.Span[0] + segment[0];

    [Differentiable(nameof(BumpDerivative))]
    private static double Bump(double x, [Constant] double[] workspace) => x * ++workspace[0];

    private static double BumpDerivative(double x, double[] workspace) => ++workspace[0];

    [Differentiable(nameof(OptionalDerivative))]
    private static double Optional(double x, double k = -0.25, double[]? offsets = null) => k * x + (offsets?.Sum() ?? 0);

    private static (double, double, double[]?) OptionalDerivative(double x, double k, double[]? offsets) => (k, x, offsets?.Select(_ => 1.0).ToArray());

    private sealed partial class Spring(double[] stiffness)
    {
        [Differentiable(nameof(Force))]
        public double Energy(double x) => stiffness[0] * x * x / 2;

        private double Force(double x) => stiffness[0] * x;
    }

    private partial struct Lever
    {
        public double Ratio;

        [Differentiable(nameof(LiftDerivative))]
        public readonly double Lift(double x) => Ratio * x;

        private readonly double LiftDerivative(double x) => Ratio;
    }
}
