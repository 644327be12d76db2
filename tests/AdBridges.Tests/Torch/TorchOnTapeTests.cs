using AdGen.Checkpointing;
using AdGen.Torch;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace AdGen.Tests;

public class TorchOnTapeTests : TorchFixture
{
    [Test]
    public void TheManualDoesWhatItSays() => AdGenerator.Tests.ManualPage.AssertExamplesHold("docs/torch.md", "using AdGen.Torch; using TorchSharp; using static TorchSharp.torch;");

    [Test]
    public void AFunctionOfSeveralTensorsHasEveryAction()
    {
        var function = new TorchFunction(t => t[0].t().matmul(t[1].mul_(2)).sin() * t[2], ScalarType.Float64, [2, 3], [-1], [], [1]);
        SameDerivatives(x => Mix(function.Call(x[..6], x[6..8], x[8..], x[..1])), x => Mix(Math.Sin((2 * x[6..8]).Dot(x[..6].Reshape(2, 3))) * x[8]), 9);
    }

    [Test]
    public void LinearFunctionsAndTransposedResultsWork()
    {
        var transpose = new TorchFunction(t => t.t(), ScalarType.Float64, 2, 2);
        using (no_grad())
            SameDerivatives(x => Mix(transpose.Call(x)), x => Mix(x[0], x[2], x[1], x[3]), 4);
    }

    [Test]
    public void AModulesParametersAreControls()
    {
        using Sequential layers = Network(ScalarType.Float64);
        var network = new TorchModule(layers, ScalarType.Float64, -1, 2);
        double[] own = network.GetParameters();
        layers.call(ones([1, 2], ScalarType.Float64)).sum().backward();
        SameDerivatives(x => Mix(network.Call(x[..4], x[4..])), x => Mix(ByHand(x[..2], x[4..]), ByHand(x[2..4], x[4..])), 17);
        SameDerivatives(x => network.Call(x)[0], x => ByHand(x, own), 2);
        Assert.That((network.GetParameters(), layers.parameters().Last().grad!.item<double>()), Is.EqualTo((own, 1.0)));
    }

    [Test]
    public void Float32IsRoundedOnTheWayIn()
    {
        using Sequential layers = Network(ScalarType.Float32);
        var network = new TorchModule(layers, ScalarType.Float32, 2);
        double[] point = new Random(1).Draw(15), direction = new Random(2).Draw(15);
        ReducedFunctional actual = ReducedFunctional.Record(x => network.Call(x[..2], x[2..])[0], new double[15]), expected = ReducedFunctional.Record(x => ByHand(x[..2], x[2..]), point);
        Close([actual.Evaluate(point), .. actual.Derivative(), .. actual.HessianAction(direction)], [expected.Value, .. expected.Derivative(), .. expected.HessianAction(direction)], 1e-5);
        Fails<ArgumentException>(() => _ = new TorchModule(layers, ScalarType.Float64, 2), "Float32 parameter");
    }

    [Test]
    public void ALayerUsedTwiceCountsOnceAndAFrozenOneNotAtAll()
    {
        using Linear layer = nn.Linear(1, 1, dtype: ScalarType.Float64);
        using (no_grad())
            layer.bias!.fill_(0.5).requires_grad_(false);
        var network = new TorchModule(nn.Sequential(layer, layer), ScalarType.Float64, 1);
        SameDerivatives(x => network.Call(x[..1], x[1..])[0], x => x[1] * (x[1] * x[0] + 0.5) + 0.5, 2);
        layer.bias.requires_grad_(true);
        Fails<InvalidOperationException>(() => network.GetParameters(), "new TorchModule");
    }

    [Test]
    public void ItWorksUnderCheckpointing()
    {
        var sine = new TorchFunction(t => t.sin(), ScalarType.Float64, -1);
        SameDerivatives(x => Tape.Working!.Loop(6, x, [], (_, u, _) => u + sine.Call(u), Schedule.Revolve(6, 2)).Sum(), x => Enumerable.Range(0, 6).Aggregate(x, (u, _) => u + Math.Sin(u)).Sum(), 3);
    }

    [Test]
    public void ShapesAndTypesAreCheckedBeforeTheCall()
    {
        var never = new TorchFunction(t => throw new AssertionException("It was called."), ScalarType.Float64, -1, 2);
        Fails<ArgumentException>(() => never.Call(new AdVector(3)), "3 elements", "[-1, 2]");
        Fails<ArgumentException>(() => never.Call(new AdVector(2), new AdVector(2)), "1 inputs");
        Fails<ArgumentException>(() => _ = new TorchFunction(t => t, ScalarType.Int32, 1), "Int32");
        Fails<ArgumentException>(() => _ = new TorchFunction(t => t, ScalarType.Float64, -1, -1), "no shape");
        Fails<ArgumentException>(() => new TorchModule(Network(ScalarType.Float64), ScalarType.Float64, 2).Call(new AdVector(2), new AdVector(2)), "13");
        Fails<InvalidOperationException>(() => new TorchFunction(t => t.to_type(ScalarType.Float32), ScalarType.Float64, 1).Call(new AdVector(1)), "Float32");
    }

    [Test]
    public void WhatWouldGiveAWrongDerivativeThrows()
    {
        Fails<BlockException>(() => Of(t => nn.functional.dropout(t)).Derivative(), "another result");
        Fails<MissingDerivativeException>(() => Of(t => t.detach()).Derivative(), "not connected");
        Fails<MissingDerivativeException>(() => Of(t => t + OpaqueSquare.apply(t)).HessianAction(new Random(2).Draw(60)), "backward pass");
        Fails<BlockException>(() => Of(t => t.exp().add_(1)).Tangent(new Random(2).Draw(60)), "inplace");

        static ReducedFunctional Of(Func<Tensor, Tensor> function) => ReducedFunctional.Record(x => new TorchFunction(function, ScalarType.Float64, -1).Call(x).Sum(), new Random(1).Draw(60));
    }

    [Test]
    public void NoTensorLeaks()
    {
        using Sequential layers = Network(ScalarType.Float32);
        var network = new TorchModule(layers, ScalarType.Float32, 2);
        LeaksNothing(() =>
        {
            ReducedFunctional f = ReducedFunctional.Record(x => Mix(network.Call([1, 2], x)), network.GetParameters());
            f.Evaluate(f.HessianAction(f.Derivative()));
        });
    }

    private static Sequential Network(ScalarType type) => nn.Sequential(nn.Linear(2, 3, dtype: type), nn.Tanh(), nn.Linear(3, 1, dtype: type));

    private static AdScalar ByHand(AdVector x, AdVector weights) => weights[9..12].Dot(Math.Tanh(weights[..6].Reshape(3, 2).Dot(x) + weights[6..9])) + weights[12];

    private sealed class OpaqueSquare : autograd.SingleTensorFunction<OpaqueSquare>
    {
        public override string Name => nameof(OpaqueSquare);

        public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
        {
            ctx.save_for_backward([(Tensor)vars[0]]);
            return ((Tensor)vars[0]).square();
        }

        public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output) => [(2 * ctx.get_saved_variables()[0] * grad_output).detach()];
    }
}
