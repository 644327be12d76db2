using AdGen.Torch;
using TorchSharp;
using static TorchSharp.torch;

namespace AdGen.Tests;

public class TapeInTorchTests : TorchFixture
{
    [Test]
    public void BackwardGivesEachCallsOwnGradient([Values(ScalarType.Float32, ScalarType.Float64)] ScalarType type)
    {
        using var scope = NewDisposeScope();
        ReducedFunction cubes = ReducedFunction.Record((x, p) => p[0] * x * x * x, [9.0, 9.0], [1.0]);
        var function = new TapeFunction(cubes);
        Tensor x = tensor([1.0, 2.0], [2, 1], type).requires_grad_(), first = function.Call(x);
        cubes.SetParameters([10]);
        Tensor loss = first.sum() + function.Call(2 * x).sum();
        TapeFunction.Backward(loss);
        Assert.That((loss.dtype, loss.ToDouble(), Flat(x.grad!), x.grad!.shape), Is.EqualTo((type, 729.0, new[] { 243.0, 972 }, new long[] { 2, 1 })));
        Close(cubes.Evaluate([1, 1]), [10, 10]);
    }

    [Test]
    public void TorchGetsSecondDerivatives([Values(1, 3)] int outputs)
    {
        AdVector Model(AdVector x) => (Math.Sin(x) * x.Dot(x))[..outputs];
        var inner = new TapeFunction(ReducedFunction.Record(Model, new double[3]));
        var outer = new TorchFunction(t => inner.Call(t.exp()).square(), ScalarType.Float64, 3);
        SameDerivatives(x => Mix(outer.Call(x)), x => Mix(Model(Math.Exp(x)) * Model(Math.Exp(x))), 3);
    }

    [Test]
    public void AFailureInBackwardGivesNaNAndItsException()
    {
        using var scope = NewDisposeScope();
        var function = new TapeFunction(ReducedFunction.Record(x => [Fragile.Twice(x[0], true), x[0]], [1.0]));
        Tensor x = ones(1, requires_grad: true);
        Fails<BlockException>(() => TapeFunction.Backward(function.Call(x).sum()), "The mesh is torn.");
        Assert.That(Flat(x.grad!), Has.All.NaN);
        function.Call(x).sum().backward();
        Fails<BlockException>(() => function.Call(x), "The mesh is torn.");
        Fails<BlockException>(() => new TapeFunction(ReducedFunctional.Record(v => Fragile.Twice(v[0], true), [1.0])).Call(x), "The mesh is torn.");
    }

    [Test]
    public void AThirdDerivativeIsRefused()
    {
        using var scope = NewDisposeScope();
        Tensor x = full([], 2.0, ScalarType.Float64, requires_grad: true);
        Tensor Slope(Tensor y) => autograd.grad([y], [x], retain_graph: true, create_graph: true)[0];
        Tensor second = Slope(Slope(new TapeFunction(ReducedFunctional.Record(v => Math.Pow(v[0], 4), [1.0])).Call(x)));
        Close(second.ToDouble(), 48);
        Fails<MissingDerivativeException>(() => TapeFunction.Backward(second), "two orders");
    }

    [Test]
    public void ShapesAndTypesAreChecked()
    {
        var function = new TapeFunction(ReducedFunctional.Record(x => x.Sum(), [1.0, 2.0]));
        Fails<ArgumentException>(() => function.Call(ones(3)), "2 numbers", "[3]");
        Fails<ArgumentException>(() => function.Call(ones(2, ScalarType.Int64)), "Int64");
    }

    [Test]
    public void NoTensorLeaks()
    {
        var function = new TapeFunction(ReducedFunction.Record(x => x * x, [1.0, 2.0]));
        LeaksNothing(() =>
        {
            using var scope = NewDisposeScope();
            function.Call(ones(2, requires_grad: true)).sum().backward();
        });
    }

    private static double[] Flat(Tensor values) => [.. values.to_type(ScalarType.Float64).data<double>()];
}
