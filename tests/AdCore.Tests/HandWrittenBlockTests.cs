namespace AdGen.Tests;

public class HandWrittenBlockTests
{
    [Test]
    public void ComponentsGiveEveryAction() => SameDerivatives(
        v => Mix(ScaledSquareBlock.Apply(v[1..], v[0]).Vector), v => Mix(v[0] * v[1..] * v[1..]), 4);

    [Test]
    public void WholeOverridesGiveEveryAction() => SameDerivatives(v => Mix(CachingExpBlock.Apply(v[0])), v => Mix(Math.Exp(v[0])), 1);

    [Test]
    public void UnmarkedComponentsAreSkippedAndPreparationRunsOnce()
    {
        using Tape tape = Tape.Begin();
        AdVector u = tape.Variable([1.0, 2.0]);
        AdScalar k = tape.Variable(3.0);
        (AdVector y, ScaledSquareBlock block) = ScaledSquareBlock.Apply(u, k);
        AdScalar sum = y.Sum();
        ScaledSquareBlock unrelated = ScaledSquareBlock.Apply(u, k).Block;
        Close([.. new ReducedFunctional(sum, k).Derivative(), .. tape.Gradient(sum)[u]], [5, 6, 12]);
        Assert.That(block.Log, Is.EqualTo((string[])["prepare", "adjoint 1", "prepare", "adjoint 0", "adjoint 1"]));
        Assert.That(unrelated.Log, Is.Empty);
    }

    [Test]
    public void AddedSeedsAccumulate()
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable([1.0, 2.0]), y = x * x;
        y.BlockVariable.AddAdjoint([1, 0]);
        y.BlockVariable.AddAdjoint([2, 5]);
        tape.EvaluateAdjoint();
        Close(x.BlockVariable.AdjointValue, [6, 20]);
    }

    [Test]
    public void ACacheFollowsTheTapeBackToItsOwnPoint()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(1.0), y = CachingExpBlock.Apply(x);
        new ReducedFunctional(y, x).Evaluate([5.0]);
        Close(tape.Gradient(y)[x], Math.E);
    }

    [Test]
    public void ACacheFilledByAFailedReplayFollowsTheTapeBack()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(4.0);
        var j = new ReducedFunctional(new CachingRootBlock(x).AddOutput(2.0), x);
        Fails<BlockException>(() => j.Evaluate([-1.0]), "negative");
        Close([j.Value, .. j.Derivative()], [2, 0.25]);
    }

    [Test]
    public void MissingActionsThrowAndLeaveTheTapeUsable()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), square = x * x, y = new BareBlock(square).AddOutput(4.0);
        var j = new ReducedFunctional(y, x);
        Fails<MissingDerivativeException>(() => j.Derivative(), "BareBlock", "EvaluateAdjoint");
        Fails<MissingDerivativeException>(() => j.Tangent([1.0]), "EvaluateTangent");
        Fails<BlockException>(() => j.Evaluate([3.0]), "BareBlock", "Recompute");
        Close(tape.Gradient(square * x)[x], 12);
    }

    [Test]
    public void ABlockNeedsAnAnnotatingTape() => Fails<InvalidOperationException>(() => _ = new BareBlock(1.0), "Tape.IsAnnotating");

    [Test]
    public void TheRuleCheckerCoversHandWrittenBlocks()
    {
        RuleChecker.Verify(tape => ScaledSquareBlock.Apply(tape.Variable([1.0, 2.0]), CachingExpBlock.Apply(tape.Variable(0.3))));
        RuleProblem problem = RuleChecker.Check(tape => CachingExpBlock.Apply(tape.Variable(0.3), forgetsLinearPart: true)).Problems.Single();
        Assert.That((problem.Method, problem.Rule, problem.Parameter), Is.EqualTo(("CachingExpBlock", "Hessian", "dependency 0")));
    }

    private sealed class BareBlock : Block
    {
        public BareBlock(AdScalar x) => AddDependency(x);
    }

    private sealed class CachingRootBlock : Block
    {
        private readonly ScalarVariable x;
        private double root;

        public CachingRootBlock(AdScalar input) => (x, root) = (AddDependency(input), Math.Sqrt(input.Value));

        protected override object RecomputeComponent(int index, object? prepared)
        {
            root = Math.Sqrt(Math.Abs(x.SavedOutput));
            return x.SavedOutput >= 0 ? root : throw new ArithmeticException("It is negative.");
        }

        protected override void EvaluateAdjointComponent(int index, Span<double> adjoint, object? prepared) => adjoint[0] = 0.5 / root * Outputs[0].Adjoint[0];
    }

    private sealed class CachingExpBlock(bool forgetsLinearPart) : Block
    {
        private double value;

        private ScalarVariable X => (ScalarVariable)Dependencies[0];

        private ScalarVariable Y => (ScalarVariable)Outputs[0];

        public static AdScalar Apply(AdScalar x, bool forgetsLinearPart = false)
        {
            var block = new CachingExpBlock(forgetsLinearPart) { value = Math.Exp(x.Value) };
            block.AddDependency(x);
            return block.AddOutput(block.value);
        }

        protected override void Recompute() => Y.SavedOutput = value = Math.Exp(X.SavedOutput);

        protected override void EvaluateTangent() => Y.AddTangent([value * X.TangentValue]);

        protected override void EvaluateAdjoint() => X.AdjointValue += value * Y.AdjointValue;

        protected override void EvaluateHessian() => X.AddHessian([value * ((forgetsLinearPart ? 0 : Y.HessianValue) + Y.AdjointValue * X.TangentValue)]);
    }

    /// <summary>y = k u².</summary>
    private sealed class ScaledSquareBlock : Block
    {
        private readonly BlockVariable<double[]> u;
        private readonly ScalarVariable k;

        private ScaledSquareBlock(AdVector u, AdScalar k) => (this.u, this.k) = (AddDependency(u), AddDependency(k));

        public List<string> Log { get; } = [];

        public static (AdVector Vector, ScaledSquareBlock Block) Apply(AdVector u, AdScalar k)
        {
            var block = new ScaledSquareBlock(u, k);
            return (block.AddOutput(new AdVector(Compute(u.ToArray(), k.Value))), block);
        }

        protected override object RecomputeComponent(int index, object? prepared) => Compute(u.SavedOutput, k.SavedOutput);

        protected override void EvaluateTangentComponent(int index, Span<double> tangent, object? prepared)
        {
            for (int i = 0; i < u.Size; i++)
                tangent[i] = u.Values[i] * (2 * k.SavedOutput * u.Tangent[i] + k.TangentValue * u.Values[i]);
        }

        protected override object PrepareAdjoint()
        {
            Log.Add("prepare");
            return Outputs[0].Adjoint.ToArray();
        }

        protected override void EvaluateAdjointComponent(int index, Span<double> adjoint, object? prepared)
        {
            Log.Add($"adjoint {index}");
            PullBack(index, (double[])prepared!, adjoint);
        }

        protected override void EvaluateHessianComponent(int index, Span<double> hessian, object? prepared)
        {
            PullBack(index, Outputs[0].Hessian, hessian);
            for (int i = 0; i < u.Size; i++)
                hessian[index == 0 ? i : 0] += 2 * Outputs[0].Adjoint[i] * (index == 0 ? k.TangentValue * u.Values[i] + k.SavedOutput * u.Tangent[i] : u.Values[i] * u.Tangent[i]);
        }

        private static double[] Compute(double[] u, double k) => Array.ConvertAll(u, e => k * e * e);

        private void PullBack(int index, ReadOnlySpan<double> weights, Span<double> target)
        {
            for (int i = 0; i < u.Size; i++)
                target[index == 0 ? i : 0] += weights[i] * u.Values[i] * (index == 0 ? 2 * k.SavedOutput : u.Values[i]);
        }
    }
}
