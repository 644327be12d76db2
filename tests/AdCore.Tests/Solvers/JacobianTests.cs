using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests.Solvers;

public partial class JacobianTests
{
    private static readonly Dictionary<string, Func<AdVector, AdVector>> Functions = new()
    {
        ["scalars"] = v => [v[0] * v[1], Math.Sin(v[2]) / v[0], 3, Math.Max(v[3], 1), v[5], v[5], AdScalar.Select(v[4] > 1, v[0], v[1] * v[1])],
        ["elementwise"] = v => Math.Exp(v) * v[0] / (v + 1) - v.Detach().Sum() * 0,
        ["reductions"] = v => [v.Norm(), v[..3].Product(), v.Max(), v.Sum(), v.Dot(v)],
        ["matrices"] = v => AdVector.Concat(v.Reshape(2, 3).Transpose().Dot(v[2..].Reshape(2, 2)).Flatten(), v.Reshape(3, 2).Column(1)),
        ["writes"] = v =>
        {
            AdVector w = v.Copy();
            (w[1], w[4]) = (v[0] * v[2], 7);
            return w * w;
        },
        ["bodies"] = v => AdVector.Concat(Pairs(v[..3]), [Product(v[3], v[4])], Cube(v)),
        ["rules"] = v => AdVector.Concat(Doubled(v[..2]), Squared(v[2..])),
        ["sparse"] = v => new AdSparseMatrix(2, 3, [(0, 0), (1, 2), (0, 0)], v[..3]).Dot(v[3..]),
        ["solve"] = v => (v[..4].Reshape(2, 2) + new double[,] { { 3, 0 }, { 0, 3 } }).Solve(v[4..]),
    };

    [Test]
    public void EveryWayToTheMatrixAgreesWithTangents([ValueSource(nameof(Names))] string name, [Values(1, 9)] int copies, [Values] bool isWide)
    {
        var random = new Random(copies);
        int size = isWide ? 200 : 6;
        var f = ReducedFunction.Record(v => AdVector.Concat([.. Enumerable.Repeat(Functions[name](v[..6]), copies)]), random.Draw(size, 0.5, 1.5));
        SparsityPattern pattern = f.JacobianPattern();
        f.Evaluate(random.Draw(size, 0.5, 1.5));
        double[][] expected = Matrix<double>.Build.DenseOfColumnArrays(Matrix<double>.Build.DenseIdentity(size).ToRowArrays().Select(unit => f.Tangent(unit))).ToRowArrays();
        Close(f.Jacobian(), expected);
        Close(f.SparseJacobian(), expected);
        Close(f.SparseJacobian(pattern), expected);
    }

    [Test]
    public void SparseHessiansAgreeWithDenseOnes([ValueSource(nameof(Names))] string name, [Values] bool isLinear)
    {
        var random = new Random(2);
        var j = ReducedFunctional.Record(v => isLinear ? Functions[name](v).Sum() : Mix(Functions[name](v)), random.Draw(6, 0.5, 1.5));
        j.HessianPattern();
        j.Evaluate(random.Draw(6, 0.5, 1.5));
        Close(j.SparseHessian(), j.Hessian().ToRowArrays());
    }

    [Test]
    public void ManyOutputsAndControlsKeepTheirShapes()
    {
        using Tape tape = Tape.Begin();
        AdMatrix a = tape.Variable(new double[,] { { 1, 2, 3 }, { 4, 5, 6 } });
        (AdScalar s, AdScalar weight) = (tape.Variable(2.0), tape.Variable(1.0));
        var f = new ReducedFunction([s * s * weight, a.Transpose() * s, new AdVector(2)], [a, s], [weight]);
        f.SetParameters([10.0]);
        Close(f.Evaluate([1, 2, 3, 4, 5, 7, 3]), [90, 3, 12, 6, 15, 9, 21, 0, 0]);
        JacobianBlock[][] blocks = f.JacobianMatrix();
        Assert.That(blocks.Select(row => row[0].OutputShape), Is.EqualTo((int[][])[[], [3, 2], [2]]));
        Assert.That(blocks[0].Select(block => block.ControlShape), Is.EqualTo((int[][])[[2, 3], []]));
        Close([blocks[0][1].Entry([], []), blocks[1][0].Entry([2, 1], [1, 2]), blocks[1][0].Entry([2, 1], [0, 2]), blocks[1][1].Entry([2, 1], []), blocks[2][0].L1Norm()], [60, 3, 0, 7, 0]);
        double[] weights = [1, 0, 0, 0, 0, 0, 2, 5, 5];
        Close(f.Adjoint(weights), [0, 0, 0, 0, 0, 6, 74]);
        Close(f.HessianAction([0, 0, 0, 0, 0, 0, 1], weights), [0, 0, 0, 0, 0, 2, 20]);
        Fails<ArgumentException>(() => f.Adjoint([1.0]), "9");
    }

    [Test]
    public void AControlThatABlockMadeIsCutLoose()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0);
        (AdScalar square, AdScalar cube) = Powers(x);
        Close(new ReducedFunction([square * cube, cube, x], [x, square]).Jacobian(), [[48, 8], [12, 0], [1, 0]]);
        Close(new ReducedFunction([square * cube], [x, square]).Jacobian(), [[48, 8]]);
    }

    [Test]
    public void ThePatternHoldsAtEveryPoint()
    {
        var f = ReducedFunction.Record(v => [v[0] * v[1], v[1]], [2.0, 0.0]);
        Assert.That(f.JacobianPattern().Places, Is.EqualTo(new[] { (0, 0), (0, 1), (1, 1) }));
        f.Evaluate([2.0, 3.0]);
        Close(f.SparseJacobian(), [[3, 2], [0, 1]]);
    }

    [Test]
    public void ATridiagonalResidualTakesThreeColours()
    {
        const int N = 100_000;
        var f = ReducedFunction.Record(u => [.. Enumerable.Range(0, N).Select(i => u[i] * u[i] - (i > 0 ? u[i - 1] : 0) - (i + 1 < N ? 3 * u[i + 1] : 0))], [.. Enumerable.Range(1, N).Select(i => (double)i)]);
        Assert.That((f.JacobianPattern().ColorCount, f.JacobianPattern().Count), Is.EqualTo((3, 3 * N - 2)));
        Assert.That(f.SparseJacobian().EnumerateIndexed(Zeros.AllowSkip).Count(entry => entry.Item3 == (entry.Item2 - entry.Item1) switch { -1 => -1, 0 => 2.0 * (entry.Item1 + 1), _ => -3 }), Is.EqualTo(3 * N - 2));
    }

    [Test]
    public void ADenseRowAndColumnTakeAColourEach()
    {
        var f = ReducedFunction.Record(u => AdVector.Concat(u * u[0], [u.Dot(u)]), new Random(1).Draw(300));
        var j = ReducedFunctional.Record(u => (u * u).Sum() * 0.5 + (u * u[0] * u).Sum(), f.Point);
        Assert.That((f.JacobianPattern().ColorCount, j.HessianPattern().ColorCount, j.HessianPattern().Count), Is.EqualTo((3, 3, 898)));
        Close(f.SparseJacobian(), f.Jacobian().ToRowArrays());
        Close(j.SparseHessian(), j.Hessian().ToRowArrays());
    }

    [Test]
    public void AMethodThatHidesItsPatternNeedsOne()
    {
        var f = ReducedFunction.Record(u => Pairs(u), new Random(1).Draw(50));
        Fails<InvalidOperationException>(() => f.SparseJacobian(), "PairsBlock", "SparsityPattern");
        Fails<InvalidOperationException>(() => ReducedFunctional.Record(u => Pairs(u).Sum(), f.Point).SparseHessian(), "PairsBlock");
        Fails<ArgumentException>(() => f.SparseJacobian(SparsityPattern.Banded(50, 0, 1)), "lacks a place");
        Close(f.SparseJacobian(SparsityPattern.Banded(50, 1, 0)), f.Jacobian().ToRowArrays());
    }

    [Test]
    public void AJacobianRuleIsCalledOnceForAllDirections()
    {
        int[] calls = new int[1];
        var f = ReducedFunction.Record(v => Counted(v, () => calls[0]++), new double[20]);
        Close(f.Jacobian(), (2 * Matrix<double>.Build.DenseIdentity(20)).ToRowArrays());
        Assert.That(calls[0], Is.EqualTo(1));
    }

    [Test]
    public void ABlocksOwnActionIsUsed([Values("whole", "component", "tangent", "adjoint")] string action, [Values(1, 5)] int size) => Close(
        ReducedFunction.Record(v => [TripleBlock.Of(v[0] * v[0], action), v[0]], [.. Enumerable.Repeat(2.0, size)]).Jacobian().Column(0).ToArray(), [12, 1]);

    private static string[] Names() => [.. Functions.Keys];

    [Differentiable]
    private static double[] Pairs(double[] u)
    {
        double[] products = new double[u.Length];
        for (int i = 1; i < u.Length; i++)
            products[i] = u[i] * u[i - 1];
        return products;
    }

    [Differentiable]
    private static double Product(double a, double b) => a * b;

    [Differentiable]
    private static (double, double) Powers(double x) => (x * x, x * x * x);

    [Differentiable(nameof(CubeSlope), Elementwise = true)]
    private static double Cube(double x) => x * x * x;

    private static double CubeSlope(double x) => 3 * x * x;

    [Differentiable(Tangent = nameof(DoubledTangent))]
    private static double[] Doubled(double[] u) => [2 * u[0], 2 * u[0] * u[1]];

    private static double[] DoubledTangent(double[] u, double[] uTangent) => [2 * uTangent[0], 2 * (uTangent[0] * u[1] + u[0] * uTangent[1])];

    [Differentiable(Adjoint = nameof(SquaredAdjoint))]
    private static double[] Squared(double[] u) => Array.ConvertAll(u, e => e * e);

    private static void SquaredAdjoint(double[] u, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint)
    {
        for (int i = 0; i < u.Length; i++)
            uAdjoint[i] += 2 * u[i] * resultAdjoint[i];
    }

    [Differentiable(Jacobian = nameof(CountedJacobian))]
    private static double[] Counted(double[] u, Action count) => Array.ConvertAll(u, e => 2 * e);

    private static Matrix<double> CountedJacobian(double[] u, Action count)
    {
        count();
        return 2 * Matrix<double>.Build.SparseIdentity(u.Length);
    }

    /// <summary>Three times its input, with only one of its actions.</summary>
    private sealed class TripleBlock : Block
    {
        private readonly ScalarVariable x;
        private readonly string action;

        private TripleBlock(AdScalar input, string action) => (x, this.action) = (AddDependency(input), action);

        public static AdScalar Of(AdScalar input, string action) => new TripleBlock(input, action).AddOutput(3 * input.Value);

        protected override void EvaluateJacobian()
        {
            if (action == "whole")
                AddJacobian(0, [.. JacobianOf(x).ToArray().Select(entry => 3 * entry)]);
            else
                base.EvaluateJacobian();
        }

        protected override void EvaluateJacobianComponent(int index, Span<double> jacobian, object? prepared)
        {
            if (action != "component")
                base.EvaluateJacobianComponent(index, jacobian, prepared);
            for (int column = 0; column < JacobianColumnCount && action == "component"; column++)
                jacobian[column] = 3 * JacobianOf(x)[column];
        }

        protected override void EvaluateTangentComponent(int index, Span<double> tangent, object? prepared) =>
            tangent[0] = action == "tangent" ? 3 * x.TangentValue : throw new MissingDerivativeException("No tangent.");

        protected override void EvaluateAdjointComponent(int index, Span<double> adjoint, object? prepared) =>
            adjoint[0] = action == "adjoint" ? 3 * Outputs[0].Adjoint[0] : throw new MissingDerivativeException("No adjoint.");
    }
}
