namespace AdGen.Tests;

public class TapeTests
{
    [Test]
    public void PausesNest()
    {
        Assert.That((Tape.Working, Tape.IsAnnotating), Is.EqualTo(((Tape?)null, false)));
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), y = x * x;
        using (Tape.StopAnnotating())
        {
            Tape.PauseAnnotation();
            Tape.ContinueAnnotation();
            Assert.That(Tape.IsAnnotating, Is.False);
            y *= x;
            Close(Ad.Derivative(t => t * t, 3), 6);
            Assert.That(Tape.IsAnnotating, Is.False);
        }
        Assert.That((Tape.Working, Tape.IsAnnotating, y.IsConstant), Is.EqualTo((tape, true, true)));
        Close(tape.Gradient(y * x)[x], 8);
    }

    [Test]
    public void RunsOfScalarsShowAsOneBlockEach()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), inner = x * x + 1;
        AdScalar soft = Model.Softplus(inner), last = soft * x;
        Assert.That(tape.Blocks.Select(block => block.Name), Is.EqualTo((string[])["2 scalar operations", "SoftplusBlock", "1 scalar operation"]));
        Assert.That(tape.Blocks[0].Dependencies, Is.EqualTo((BlockVariable[])[x.BlockVariable]));
        Assert.That(tape.Blocks[0].Outputs, Is.EqualTo(tape.Blocks[1].Dependencies));
        Assert.That(tape.Blocks[1].Outputs.Single(), Is.SameAs(soft.BlockVariable));
        Assert.That(tape.Blocks[2].Outputs.Single(), Is.SameAs(last.BlockVariable));
    }

    [Test]
    public void TagsNest()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0) + 1;
        using (tape.Tag("outer"))
        {
            x *= x;
            using (tape.Tag("inner"))
                x = Model.Softplus(x);
            _ = Model.Softplus(x);
        }
        Assert.That(tape.Blocks.Select(block => block.Tag), Is.EqualTo((string?[])[null, "outer", "inner", "outer"]));
        Assert.That(tape.Tags, Is.EqualTo((string[])["outer", "inner"]));
        Assert.That(tape.GetBlocks("outer"), Has.Count.EqualTo(2));
    }

    [Test]
    public void ManualSweepsRepeatAndAreNotDisturbedByDrivers()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]), square = v * v;
        AdScalar y = square.Dot(v);
        (v.BlockVariable.TangentValue, y.BlockVariable.AdjointValue) = ([1, 10], 2);
        tape.EvaluateAdjoint();
        tape.EvaluateHessian();
        new ReducedFunctional(y, v).Evaluate([5.0, 5.0]);
        tape.EvaluateHessian();
        Close(tape.Gradient(y)[square], [1, 2]);
        Close([y.BlockVariable.TangentValue, .. square.BlockVariable.AdjointValue, .. v.BlockVariable.AdjointValue, .. v.BlockVariable.HessianValue], [123, 2, 4, 6, 24, 12, 240]);
        tape.ResetDerivatives();
        tape.EvaluateAdjoint();
        Close(v.BlockVariable.AdjointValue, [0, 0]);
    }

    [Test]
    public void AnInputCanBeGivenANewValue()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), cube = x * x * x;
        x.BlockVariable.SavedOutput = 3;
        tape.Recompute();
        Close([cube.BlockVariable.SavedOutput, cube.Value], [27, 8]);
        x.BlockVariable.SavedOutput = 1;
        Close(tape.Gradient(cube)[x], 3);
        Close(tape.Gradient(cube * cube * x)[x], 7);
        Fails<InvalidOperationException>(() => cube.BlockVariable.SavedOutput = 1, "Only an input");
    }

    [Test]
    public void MarkingLimitsSweepsAndWhatCanBeRead()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), other = tape.Variable(3.0), side = other * other, y = x * side;
        y.BlockVariable.AdjointValue = 1;
        using (tape.MarkRelevant([x], [y]))
        {
            Assert.That((x.BlockVariable.IsMarked, side.BlockVariable.IsMarked), Is.EqualTo((true, false)));
            tape.EvaluateAdjoint();
        }
        Close(x.BlockVariable.AdjointValue, 9);
        Fails<InvalidOperationException>(() => _ = other.BlockVariable.AdjointValue, "skipped");
        Fails<InvalidOperationException>(() => _ = tape.Gradient(y, x)[other], "not among the controls");
        tape.EvaluateAdjoint();
        Close(other.BlockVariable.AdjointValue, 12);
    }

    [Test]
    public void OptimisingACopyLeavesTheOriginal()
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable([2.0]);
        AdScalar first = x.Dot(x), second = (x * x).Dot(x);
        using Tape copy = tape.Copy();
        copy.OptimizeForFunctionals(first);
        Assert.That((copy.Blocks.Count, tape.Blocks.Count), Is.EqualTo((1, 3)));
        Close([.. new ReducedFunctional(second, x).Derivative(), .. copy.Gradient(first)[x]], [12, 4]);
        Fails<InvalidOperationException>(() => copy.Gradient(second), "optimised");
        Fails<InvalidOperationException>(() => copy.Gradient(first * 2), "after the tape was copied");
        Fails<InvalidOperationException>(() => copy.Variable(1.0), "copy");
        tape.Clear();
        Close(new ReducedFunctional(first, [x], tape: copy).Evaluate([3.0]), 9);
    }

    [Test]
    public void ScalarsSurviveInTheOriginalWhenACopyIsOptimised()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), first = x * x, second = x * x * x;
        using Tape copy = tape.Copy();
        copy.OptimizeForFunctionals(first);
        Assert.That(copy.Blocks.Single().Name, Is.EqualTo("1 scalar operation"));
        Close(tape.Gradient(second)[x], 12);
    }

    [Test]
    public void OptimisingForControlsNeverGivesAPartialDerivative()
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable([2.0]), other = tape.Variable([3.0]);
        AdScalar y = x.Dot(other * other) + other.Sum();
        tape.OptimizeForControls(x);
        Assert.That(tape.Blocks.Select(block => block.Name), Is.EqualTo((string[])["Dot", "1 scalar operation"]));
        Close([.. tape.Gradient(y)[x], new ReducedFunctional(y, x).Evaluate([1.0])], [9, 12]);
        Fails<InvalidOperationException>(() => _ = tape.Gradient(y)[other], "optimised");
        Fails<InvalidOperationException>(() => new ReducedFunctional(y, other).Derivative(), "optimised");
        Fails<InvalidOperationException>(() => new ReducedFunctional(y, other).Evaluate([1.0]), "optimised");
        other.BlockVariable.TangentValue = [1];
        Fails<InvalidOperationException>(tape.EvaluateTangent, "does not cover");
        Close(tape.Gradient(y)[x], [9]);
    }

    [Test]
    public void ValidateNamesTheFirstValueThatIsNotFinite()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, -1.0]);
        _ = Model.Softplus(v.Sum());
        tape.Validate();
        _ = Math.Log(v).Sum();
        Assert.That(Fails<BlockException>(tape.Validate, "Block 2 (Log)", "element 1", "NaN").Block, Is.SameAs(tape.Blocks[2]));

        using Tape scalars = Tape.Begin();
        _ = Math.Sqrt(scalars.Variable(-4.0)) + 1;
        Fails<BlockException>(scalars.Validate, "Sqrt gives NaN for -4.");
    }

    [Test]
    public void PicturesEscapeNames()
    {
        using Tape tape = Tape.Begin();
        using (tape.Tag("<b>]#x;"))
            _ = Model.Softplus(tape.Variable(1.0, "a\"];\\\n&"));
        Assert.That(tape.ToDot(), Is.EqualTo("""
            digraph tape {
                n0 [label="a\"];\\\n&amp;", shape=ellipse];
                n1 [label="SoftplusBlock\n<b>]#x;", shape=box];
                n0 -> n1;
            }

            """));
        Assert.That(tape.ToMermaid(), Is.EqualTo("""
            flowchart TD
                n0(["a#34;#93;#59;#92;<br/>#38;"])
                n1["SoftplusBlock<br/>#60;b#62;#93;#35;x#59;"]
                n0 --> n1

            """));
    }

    [Test]
    public void PicturesFoldLongRuns()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(1.0);
        for (int i = 0; i < 1000; i++)
            x = Model.Softplus(x);
        Assert.That(tape.ToDot(), Does.Contain("SoftplusBlock × 1000"));
        for (int i = 0; i < 10_000; i++)
            x = Model.Softplus(x * tape.Variable(0.5));
        string[] lines = tape.ToMermaid().Split('\n');
        Assert.That(lines.Count(line => line.Contains('"')), Is.InRange(30, 60));
        Assert.That(lines, Has.Some.Contains(" blocks").And.Some.Contains(" inputs"));
    }
}
