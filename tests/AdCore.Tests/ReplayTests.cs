namespace AdGen.Tests;

public class ReplayTests
{
    [Test]
    public void ASumOverStepsReplaysTwice()
    {
        using Tape tape = Tape.Begin();
        AdScalar m = tape.Variable(1.0), s = 0;
        for (int step = 0; step < 3; step++)
            s += m * m * m;
        var j = new ReducedFunctional(s, m);
        for (int round = 0; round < 2; round++)
            Close([j.Evaluate([3.0]), .. j.Derivative()], [81, 81]);
    }

    [Test]
    public void ASchemeWithTwoLevelsHasBothDerivatives()
    {
        using Tape tape = Tape.Begin();
        AdScalar m = tape.Variable(1.0), a = m, b = m;
        for (int step = 0; step < 6; step++)
            (a, b) = (b, 2 * b - a - 0.1 * m * b);
        var j = new ReducedFunctional(b, m);
        Close([j.Evaluate([2.0]), .. j.Derivative(), .. j.HessianAction([1.0])], [-2.006912, -1.348672, 0.836544]);
    }

    [Test]
    public void AHessianActionNeedsNoEarlierCall()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(1.0), y = tape.Variable(2.0);
        var j = new ReducedFunctional(x * x * y + y * y * y, x, y);
        Close(j.HessianAction([1.0, 0.0]), [4, 2]);
        Close([j.Tangent([0.0, 1.0]), .. j.Derivative(), .. j.HessianAction([1.0, 0.0])], [13, 4, 13, 4, 2]);
    }

    [Test]
    public void AChangedBranchThrowsAndLeavesThePoint()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(-1.0);
        AdScalar y = x > 0 ? x * x : -x * x * x;
        var j = new ReducedFunctional(y, x);
        Close(j.Evaluate([-2.0]), 8);
        Fails<BranchChangedException>(() => j.Evaluate([3.0]), "ReducedFunctional.Record");
        Close([.. j.Point, .. j.Derivative(), tape.Gradient(y)[x]], [-2, -12, -3]);
    }

    [Test]
    public void AComparisonAfterTheOutputStillCounts()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(-1.0), square = x * x, negative = -x;
        var j = new ReducedFunctional(x > 0 ? square : negative, x);
        Fails<BranchChangedException>(() => j.Evaluate([3.0]));
    }

    [Test]
    public void EveryKindOfComparisonIsChecked()
    {
        Func<AdScalar, bool>[] tests = [x => x < 2, x => x <= 1, x => x > 2, x => x >= 3, x => x == 1, x => x != 1, x => !(x < 2), x => x.Equals(1), x => x.CompareTo(2) < 0, x => Math.Sign(x - 2) < 0];
        foreach (Func<AdScalar, bool> test in tests)
        {
            using Tape tape = Tape.Begin();
            AdScalar x = tape.Variable(1.0);
            Assert.That(test(x), Is.Not.EqualTo(test(3.0)));
            Fails<BranchChangedException>(() => new ReducedFunctional(x * x, x).Evaluate([3.0]));
        }
    }

    [Test]
    public void RecordFollowsBranchesAndLoopCounts()
    {
        var f = ReducedFunctional.Record(v => v[0] > 0 ? v[0] * v[0] : -v[0], [-1.0]);
        Close([f.Evaluate([3.0]), .. f.Derivative(), f.Evaluate([-2.0]), .. f.Derivative()], [9, 6, 2, -1]);

        var power = ReducedFunctional.Record(v => { AdScalar y = v[0]; while (y < 20) y *= v[0]; return y; }, [5.0]);
        Close([power.Evaluate([2.0]), .. power.Derivative()], [32, 80]);
    }

    [Test]
    public void AHashSetCountsAsABranch() => Close(ReducedFunctional.Record(v => AdVector.Create([.. v.Distinct()]).Sum(), [1.0, 2.0]).Evaluate([2.0, 2.0]), 2);

    [Test]
    public void FunctionalsAndTheTapeKeepTheirOwnPoints()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), y = tape.Variable(5.0), shared = x * y;
        AdVector spread = shared * new AdVector([1.0, 2.0]);
        AdScalar first = spread.Dot(spread), second = shared * x;
        ReducedFunctional byX = new(first, x), byY = new(second, y);
        Close([byX.Evaluate([1.0]), byY.Evaluate([7.0])], [125, 28]);
        Close([.. byX.Derivative(), .. byY.Derivative(), tape.Gradient(first)[x], byX.Value, shared.BlockVariable.SavedOutput], [250, 4, 500, 125, 10]);

        byX.Evaluate([3.0]);
        Close(tape.Gradient(first * shared)[x], 7500);
    }

    [Test]
    public void ParametersChangeWithoutBeingDifferentiated()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0);
        AdVector data = tape.Variable([1.0, 1.0]);
        var j = new ReducedFunctional((data * x * x).Sum(), [x], parameters: [data]);
        j.SetParameters([3.0, 4.0]);
        Close([j.Value, .. j.Derivative(), j.Evaluate([1.0])], [28, 28, 7]);

        var f = ReducedFunctional.Record((v, p) => p[0] > 0 ? v[0] * v[0] : p[0] * v[0], [3.0], [1.0]);
        f.SetParameters([-2.0]);
        Close([f.Value, .. f.Derivative()], [-6, -2]);
    }

    [Test]
    public void AnIntermediateControlIsCutFromWhatMadeIt()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), square = x * x;
        var j = new ReducedFunctional(square * x, x, square);
        Close([j.Evaluate([3.0, 5.0]), .. j.Derivative(), .. j.HessianAction([1.0, 0.0])], [15, 5, 3, 0, 1]);
        Close(square.BlockVariable.SavedOutput, 4);
    }

    [Test]
    public void DetachedValuesFollowAReplay()
    {
        var f = ReducedFunctional.Record(v => v[0].Detach() * v[0], [2.0]);
        Close([f.Evaluate([3.0]), .. f.Derivative()], [9, 3]);
    }

    [Test]
    public void AConstantOrUnrelatedOutputHasZeroDerivative()
    {
        Close(Ad.Derivative(_ => 3.0, 1), 0);
        Close(Ad.Jacobian(v => [v[1], 1, v[0] * v[1]], [2.0, 3.0]), [[0, 1], [0, 0], [3, 2]]);
        Close(ReducedFunctional.Record(_ => 3.0, [1.0]).Evaluate([2.0]), 3);
    }

    [Test]
    public void BadInputIsRefusedAndLosesNothing()
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0), y = x * x;
        var j = new ReducedFunctional(y, x);
        Fails<ArgumentException>(() => j.Evaluate([1.0, 2.0]), "2 elements", "have 1");
        Fails<ArgumentException>(() => j.Tangent([]), "0 elements");
        Fails<ArgumentException>(() => j.HessianAction([1.0, 2.0]), "direction");
        Fails<ArgumentException>(() => j.SetParameters([1.0]), "parameters");
        Fails<ArgumentException>(() => _ = new ReducedFunctional(y, (AdScalar)2.0), "constant");
        Fails<ArgumentException>(() => _ = new ReducedFunctional(y, new AdVector(2)), "constant");
        Fails<ArgumentException>(() => _ = new ReducedFunctional(y, x, x), "twice");
        Fails<ArgumentException>(() => _ = new ReducedFunctional(y), "at least one");
        Fails<ArgumentException>(() => _ = tape.Gradient(y)[(AdScalar)2.0], "constant");
        Close(j.Derivative(), [4]);
    }
}
