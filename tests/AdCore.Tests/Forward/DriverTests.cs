using System.Numerics;
using AdGen.Forward;

namespace AdGen.Tests.Forward;

public class DriverTests
{
    private static readonly DifferentiableFunction Polar = new(2, 2, p => [p[0] * Math.Cos(p[1]), p[0] * Math.Sin(p[1])]);

    [Test]
    public void AFunctionHasAJacobianAndHessians()
    {
        (double c, double s) = (Math.Cos(0.5), Math.Sin(0.5));
        Close(Polar.Evaluate([2, 0.5]), [2 * c, 2 * s]);
        Close(Polar.Jacobian([2, 0.5]), [[c, -2 * s], [s, 2 * c]]);
        Close(Polar.Jacobian([2, 0.5], variables: [1, 0]), [[-2 * s, c], [2 * c, s]]);
        Close(Polar.Hessian([2, 0.5])[1], [[0, c], [c, -2 * s]]);
    }

    [Test]
    public void AFunctionExpandsInSomeVariablesAtABatchOfPoints() =>
        Close(Polar.ExpandBatch([[2, 0.5], [3, 1]], 5, variables: [1])[0].Derivatives(5), [-2 * Math.Sin(0.5), -3 * Math.Sin(1)]);

    [Test]
    public void FunctionsCompose()
    {
        DifferentiableFunction squaredRadius = new DifferentiableFunction(2, 2, p => [p[0] * p[0] + p[1] * p[1], 7]).Compose(Polar);
        Taylor[] outputs = squaredRadius.Expand([3, 0.5], 3);
        Close([.. outputs[0].Coefficients, .. outputs[1].Coefficients], [9, 6, 0, 1, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        Fails<ArgumentException>(() => new DifferentiableFunction(3, 1, p => [p[0]]).Compose(Polar), "2 outputs", "3 inputs");
    }

    [Test]
    public void PointsOfABatchMayTakeDifferentBranches() =>
        Close(new DifferentiableFunction(1, 1, p => [p[0] > 0 ? p[0] * p[0] : -p[0]]).ExpandBatch([[-1], [3]], 1)[0].Coefficients.ToArray(), [1, 9, -1, 6]);

    [Test]
    public void AFunctionRefusesBadInput()
    {
        Fails<ArgumentException>(() => Polar.Evaluate([1]), "1 elements", "takes 2");
        Fails<ArgumentException>(() => Polar.Jacobian([1, 2], [0, 0]), "(0, 0)");
        Fails<InvalidOperationException>(() => new DifferentiableFunction(1, 2, p => p).Evaluate([1]), "1 outputs", "2 outputs");
    }

    [Test]
    public void NestedDriversNeverMixTheirPerturbations()
    {
        var outer = new DifferentiableFunction(1, 1, x => [x[0] * new DifferentiableFunction(1, 1, y => [x[0] + y[0]]).Jacobian([1])[0, 0]]);
        Fails<InvalidOperationException>(() => outer.Jacobian([1]), "mix");
        Fails<InvalidOperationException>(() => ForwardJacobian.Of(x => [x[0][0] * ForwardJacobian.Of(y => [x[0][0] + y[0][0]], 1.0).Jacobians[0][0, 0]], 1.0), "mix");
    }

    [Test]
    public void ForwardJacobiansMatchTheTape([Values(1, 6, 7, 8, 20)] int n)
    {
        var random = new Random(n);
        (double[] u, double[] w) = (random.Draw(n), random.Draw(3));
        (double[] value, var jacobians) = ForwardJacobian.Of(x => Mixed(x[0][0], x[1], x[2][0], x[3]), 0.7, u, ForwardInput.Constant(2.5), w);
        var expected = Ad.Jacobian(v => [.. Mixed(v[0], v[1..(n + 1)].ToScalars(), 2.5, v[(n + 1)..].ToScalars())], [0.7, .. u, .. w]);
        Close(value, Mixed(0.7, u, 2.5, w));
        Assert.That(jacobians.Select(jacobian => jacobian.ColumnCount), Is.EqualTo((int[])[1, n, 3]));
        Close(jacobians.Aggregate((left, right) => left.Append(right)), expected.ToRowArrays());
    }

    [Test]
    public void ALongRunAllocatesNoMoreThanAShortOne()
    {
        Run(1);
        (double slope, long bytes) = Run(12_345);
        Close(slope, 12_345 * 2 * Math.Pow(1.0001, 12_344), 1e-11);
        Assert.That(bytes, Is.EqualTo(Run(1).Bytes));

        static (double Slope, long Bytes) Run(int rounds)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            ForwardJacobian result = ForwardJacobian.Of(x =>
            {
                Jet y = x[0][0];
                for (int i = 0; i < rounds; i++)
                    y *= x[1][0];
                return [y];
            }, 2.0, 1.0001);
            return (result.Jacobians[1][0, 0], GC.GetAllocatedBytesForCurrentThread() - before);
        }
    }

    [Test]
    public void AFunctionThatChangesBetweenPassesIsRefused()
    {
        int runs = 0;
        Fails<InvalidOperationException>(() => ForwardJacobian.Of(x => [x[0][0] + runs++], new double[9]), "other values");
    }

    private static T[] Mixed<T>(T k, T[] u, T c, T[] w) where T : IFloatingPointIeee754<T> => [.. u.Select((e, i) => T.Sin(k * e) * w[i % 3] + c * u[^(i + 1)] * e), c];
}
