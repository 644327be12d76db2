using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests;

/// <summary>Each whole-array operation against the same thing written on scalars, at seeded random points.</summary>
public class ArrayOperationTests
{
    private static readonly TestCaseData[] Operations =
    [
        Operation("Sum", v => [v.Sum()], s => [Total(s)]),
        Operation("Mean", v => [v.Mean()], s => [Total(s) / 12]),
        Operation("Product", v => [v.Product()], s => [s.Aggregate((a, b) => a * b)]),
        Operation("Min and Max", v => [v.Min(), v.Max()], s => [s.Aggregate(Math.Min), s.Aggregate(Math.Max)]),
        Operation("Norm", v => [v.Norm()], s => [Math.Sqrt(Total(s.Select(e => e * e)))]),
        Operation("Dot", v => [v[..6].Dot(v[6..]), v.Dot(v)], s => [Total(s[..6].Zip(s[6..], (a, b) => a * b)), Total(s.Select(e => e * e))]),
        Operation("Broadcast", v => (v + v[0]) * (v[1] - v) / v[2] + v[3] / v - v[4] * v, s => s.Select(e => (e + s[0]) * (s[1] - e) / s[2] + s[3] / e - s[4] * e)),
        Operation("Broadcast functions", v => Math.Pow(v, v[0]) + Math.Pow(v[1], v), s => s.Select(e => Math.Pow(e, s[0]) + Math.Pow(s[1], e))),
        Operation("Concat", v => AdVector.Concat(v[7..], new double[] { 2 }, v[..0], v[2..9]), s => [.. s[7..], 2, .. s[2..9]]),
        Operation("Collection", v => AdVector.Create(v[3], 1, v[3] * v[4]) * 2, s => [2 * s[3], 2, 2 * s[3] * s[4]]),
        Operation("Outer", v => v[..3].Outer(v[8..]).Flatten(), s => s[..3].SelectMany(a => s[8..].Select(b => a * b))),
        Operation("Transpose", v => v.Reshape(3, 4).Transpose().Flatten(), s => Grid(4, 3, (i, j) => s[4 * j + i])),
        Operation("Submatrix", v => v.Reshape(3, 4)[1.., 1..^1].Flatten(), s => [s[5], s[6], s[9], s[10]]),
        Operation("Lines", v => AdVector.Concat(v.Reshape(3, 4).Row(1), v.Reshape(3, 4).Column(2), v.Reshape(3, 4).Diagonal()), s => [.. s[4..8], s[2], s[6], s[10], s[0], s[5], s[10]]),
        Operation("Axis sums", v => AdVector.Concat(v.Reshape(2, 6).RowSums(), v.Reshape(6, 2).ColumnSums()),
            s => [Total(s[..6]), Total(s[6..]), Total(s.Where((_, i) => i % 2 == 0)), Total(s.Where((_, i) => i % 2 == 1))]),
        Operation("Matrix product", v => v.Reshape(2, 6).Dot(v.Reshape(6, 2)).Flatten(), s => Grid(2, 2, (i, j) => Total(Enumerable.Range(0, 6).Select(k => s[6 * i + k] * s[2 * k + j])))),
        Operation("Matrix times vector", v => v.Reshape(3, 4).Dot(v[..4]), s => Grid(3, 1, (i, _) => Total(Enumerable.Range(0, 4).Select(k => s[4 * i + k] * s[k])))),
        Operation("Vector times matrix", v => v[..3].Dot(v.Reshape(3, 4)), s => Grid(1, 4, (_, j) => Total(Enumerable.Range(0, 3).Select(k => s[k] * s[4 * k + j])))),
        Operation("Matrix elementwise", v => (Math.Exp(-v.Reshape(3, 4)) * v.Reshape(3, 4) / v[0] + 1).Flatten(), s => s.Select(e => Math.Exp(-e) * e / s[0] + 1)),
        Operation("Stacking", v => AdMatrix.ConcatRows(AdMatrix.FromRows(v[..3], v[3..6]), AdMatrix.ConcatColumns(v[6..8].Reshape(2, 1), AdMatrix.FromColumns(v[8..10], v[10..]))).Flatten(),
            s => [.. s[..6], s[6], s[8], s[10], s[7], s[9], s[11]]),
        Operation("Detach", v => v.Detach() * v, s => s.Select(e => e.Detach() * e)),
    ];

    [TestCaseSource(nameof(Operations))]
    public void AgreesWithScalars(Func<AdVector, IEnumerable<AdScalar>> operation, Func<AdScalar[], IEnumerable<AdScalar>> reference) =>
        SameDerivatives(v => Mix(operation(v)), v => Mix(reference(v.ToScalars())), 12);

    [Test]
    public void RandomWritesAndWholeArrayOperationsAgreeWithAnArrayOfScalars([Range(0, 19)] int seed) => SameDerivatives(
        v =>
        {
            Steps(seed, (i, k) => v[i] = Math.Sin(v[k]) * v[i], i => v[i] = 0.5, () => v = (v + v.Mean()) / 2, i => v[i..(i + 2)] = v[1..3] * Math.Cos(v[i]));
            return Mix(v * v);
        },
        x =>
        {
            AdScalar[] v = x.ToScalars();
            Steps(seed, (i, k) => v[i] = Math.Sin(v[k]) * v[i], i => v[i] = 0.5, () => v = [.. v.Select(e => (e + Total(v) / 30) / 2)], i => (v[i], v[i + 1]) = (v[1] * Math.Cos(v[i]), v[2] * Math.Cos(v[i])));
            return Mix(v.Select(e => e * e));
        },
        30);

    [Test]
    public void LaterWritesDoNotReachWhatWasRecorded()
    {
        using Tape tape = Tape.Begin();
        double[] array = [1, 2];
        AdVector v = tape.Variable(array);
        AdScalar j = v.Dot(v);
        array[0] = array[1] = 50;
        v[0] = 100;
        v.ToArray()[1] = v.Value[1] = 7;
        Close(tape.Gradient(j)[v], [2, 4]);
        Close(v.ToArray(), [100, 2]);
    }

    [Test]
    public void AWrittenInputStandsForItsFirstValue()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]);
        v[0] = Math.Sin(v[1]);
        AdScalar j = v.Sum();
        Close(tape.Gradient(j)[v], [0, 0.5838531635], 1e-10);
        Close(new ReducedFunctional(j, v).Evaluate([9.0, 3.0]), Math.Sin(3) + 3);
    }

    [Test]
    public void ElementReadsCountTowardsAVectorThatWasBuiltOrWritten()
    {
        using Tape tape = Tape.Begin();
        AdVector built = [tape.Variable(1.0), tape.Variable(2.0)], written = tape.Variable([1.0, 2.0]) * 1;
        written[1] = 5;
        AdScalar j = built[0] * built[1] + written[0] * written[0] + written[1] * written[1];
        Close([.. tape.Gradient(j)[built], .. tape.Gradient(j)[written], new ReducedFunctional(j, built, written).Evaluate([3.0, 4.0, 1.0, 1.0])], [2, 1, 2, 10, 14]);
    }

    [Test]
    public void ADerivativeThatWouldMissElementReadsThrows()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable(new double[10]) + 1;
        v[0] = v[1];
        v[2] = v[0];
        AdScalar j = v[2] * v[3] + v.Sum();
        Fails<InvalidOperationException>(() => _ = tape.Gradient(j)[v], "Make a Control");
    }

    [Test]
    public void AnElementTakenAfterTheOutputIsNoControl()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]);
        AdScalar j = v.Dot(v);
        Fails<ArgumentException>(() => _ = tape.Gradient(j)[v[0]], "after the output");
        Fails<ArgumentException>(() => tape.Gradient(j, v[0]), "after the output");
        Fails<ArgumentException>(() => _ = new ReducedFunctional(j, v[..1]), "after the output");
    }

    [Test]
    public void MatrixElementsCanBeSet()
    {
        using Tape tape = Tape.Begin();
        AdMatrix m = tape.Variable(new double[,] { { 1, 2, 3 }, { 4, 5, 6 } });
        m[0, 2] = m[1, 0] * m[0, 1];
        Assert.That(tape.Gradient((m * m).Sum())[m], Is.EqualTo(new double[,] { { 2, 68, 0 }, { 40, 10, 12 } }));
    }

    [Test]
    public void ElementAccessDoesNotCopyTheVector()
    {
        const int N = 20_000;
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable(new double[N]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 1; i < N; i++)
            v[i] += v[(i - 1)..i].Sum();
        double[] gradient = tape.Gradient(v.Sum())[v];
        Close(gradient, [.. Enumerable.Range(0, N).Select(i => (double)(N - i))]);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(5_000L * N), "A copy for each element would be 160,000 bytes each.");
    }

    [Test]
    public void ConvertsFromAndToMathNet()
    {
        using Tape tape = Tape.Begin();
        Matrix<double> plain = Matrix<double>.Build.DenseOfRowArrays([1, 2, 3], [4, 5, 6]);
        Vector<double> x = Vector<double>.Build.Dense([1, 0, -2]);
        Assert.That(tape.Variable(plain).Dot(tape.Variable(x)).ToMathNet(), Is.EqualTo(plain * x));
        Assert.That(((AdMatrix)plain).Transpose().ToMathNet(), Is.EqualTo(plain.Transpose()));
    }

    [Test]
    public void EmptyArraysWork()
    {
        Close(Ad.Gradient(v => v[..0].Sum() + v[..0].Norm() + v[..0].Product() * v[0] + (v[..0] * v[0]).Dot(v[1..]), [3.0]), [1]);
        Fails<InvalidOperationException>(() => new AdVector(0).Max(), "no elements");
    }

    [Test]
    public void WrongShapesAreRefusedAndRecordNothing()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]), w = tape.Variable([1.0, 2.0, 3.0]);
        AdMatrix m = tape.Variable(new double[2, 3]);
        Fails<ArgumentException>(() => _ = v + w, "2 and 3");
        Fails<ArgumentException>(() => v.Dot(w), "3 elements", "has 2");
        Fails<ArgumentException>(() => _ = m * new AdMatrix(3, 2), "2 × 3 and 3 × 2");
        Fails<ArgumentException>(() => m.Dot(m), "2 × 3");
        Fails<ArgumentException>(() => m.Dot(v), "2 elements");
        Fails<ArgumentException>(() => w.Reshape(2, 2), "3 elements");
        Fails<ArgumentException>(() => AdMatrix.FromRows(v, w), "2", "3");
        Fails<ArgumentOutOfRangeException>(() => _ = v[2], "2 elements");
        Fails<ArgumentOutOfRangeException>(() => _ = v[1..4], "there are 2");
        Fails<ArgumentOutOfRangeException>(() => m[0, 3] = 1, "(0, 3)");
        Assert.That(tape.Blocks, Is.Empty);
    }

    private static void Steps(int seed, Action<int, int> combine, Action<int> setConstant, Action whole, Action<int> setRange)
    {
        var random = new Random(seed);
        for (int step = 0; step < 40; step++)
        {
            (int i, int k) = (random.Next(28), random.Next(30));
            Action[] choices = [() => combine(i, k), () => combine(k, i), () => setConstant(i), whole, () => setRange(i)];
            choices[random.Next(choices.Length)]();
        }
    }

    private static AdScalar Total(IEnumerable<AdScalar> terms) => terms.Aggregate((a, b) => a + b);

    private static IEnumerable<AdScalar> Grid(int rows, int columns, Func<int, int, AdScalar> element) =>
        Enumerable.Range(0, rows * columns).Select(k => element(k / columns, k % columns));

    private static TestCaseData Operation(string name, Func<AdVector, IEnumerable<AdScalar>> operation, Func<AdScalar[], IEnumerable<AdScalar>> reference) =>
        new TestCaseData(operation, reference).SetArgDisplayNames(name);
}
