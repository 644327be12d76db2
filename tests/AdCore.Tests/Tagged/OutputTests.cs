namespace AdGen.Tests.Tagged;

/// <summary>Tuples, out and ref parameters, and arguments written in place.</summary>
public partial class OutputTests
{
    [Test]
    public void TupleResults() => SameDerivatives(
        v =>
        {
            (AdScalar sum, (AdVector squares, int count)) = Summary(v);
            return Mix([sum * count, .. squares]);
        },
        v => Mix([v.Sum() * 3, .. v * v]), 3, secondOrder: false);

    [Test]
    public void AResultThatTheMethodCanStillReachIsCopied([Values] bool byLambda)
    {
        using Tape tape = Tape.Begin();
        AdVector x = tape.Variable([1.0, 2.0]);
        var keeper = new Keeper();
        AdVector y = byLambda ? keeper.TwiceInLambda(x) : keeper.TwiceInField(x);
        var j = new ReducedFunctional(y.Dot(y), x);
        keeper.Spoil();
        Close(j.Derivative(), [8, 16]);
        j.Evaluate([3, 4]);
        keeper.Spoil();
        Close(j.Derivative(), [24, 32]);
    }

    [Test]
    public void OutAndRefParameters([Values] bool byTangent) => SameDerivatives(
        v =>
        {
            AdScalar total = v[1];
            AdScalar y = byTangent ? SplitByTangent(v[0], ref total, out AdVector pair) : SplitByAdjoint(v[0], ref total, out pair);
            return Mix([y, total, .. pair]);
        },
        v => Mix(Math.Sin(v[0]), v[1] * v[0], v[0] * v[0], v[1]), 2, secondOrder: false);

    [Test]
    public void AnArgumentWrittenInPlace([Values] bool byTangent) => SameDerivatives(
        v =>
        {
            AdVector u = v[1..], before = u.Copy();
            for (int step = 0; step < 2; step++)
            {
                if (byTangent)
                    GrowByTangent(u, v[0]);
                else
                    GrowByAdjoint(u, v[0]);
            }
            return Mix([.. u, .. before]);
        },
        v => Mix([.. v[0] * Math.Pow(v[0] * v[1..] * v[1..], 2), .. v[1..]]), 4);

    [Test]
    public void AWriteThatChangesNothingWhenRecordedStillCounts()
    {
        using Tape tape = Tape.Begin();
        AdVector u = tape.Variable([1.0, 1.0]);
        AdScalar k = tape.Variable(1.0);
        BlockVariable first = u.BlockVariable;
        GrowByAdjoint(u, k);
        Assert.That(u.BlockVariable, Is.Not.SameAs(first));
        Gradients g = tape.Gradient(u.Sum());
        Close([g[k], .. g[u]], [2, 2, 2]);
    }

    [Test]
    public void AnUnseenWriteIsTreatedAsAWrite([Values] bool writes) => SameDerivatives(
        v => Mix([Unseen(v, writes), .. v]), v => Mix([v.Sum(), .. writes ? 2 * v : v]), 3, secondOrder: false);

    [Test]
    public void AnUnseenWriteThatTheRuleCannotDescribeThrows() =>
        Fails<InvalidOperationException>(() => Ad.Gradient(v => Sneaky(v), [1.0]), "'u'", "[InPlace]");

    [Test]
    public void OneObjectCannotBeWrittenTwice() => Fails<ArgumentException>(() => Ad.Gradient(v => { Swap(v, v); return v.Sum(); }, [1.0]), "'a'", "'b'");

    [Test]
    public void OneVariableCannotBePassedByReferenceTwice() => Fails<ArgumentException>(() => Ad.Derivative(x => { Exchange(ref x, ref x); return x; }, 1), "'a'", "'b'");

    [Test]
    public void OneOutputOfABlockCanBeAControl()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]);
        (AdScalar sum, (AdVector squares, _)) = Summary(v);
        var j = new ReducedFunctional(sum * squares.Sum(), v, sum);
        Close([j.Evaluate([2.0, 3.0, 10.0]), .. j.Derivative(), j.Tangent([1.0, 0.0, 1.0])], [130, 40, 60, 13, 53]);
    }

    [Test]
    public void APlainOutputThatChangesIsAChangedBranch()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]);
        _ = Largest(v, out int index, out _);
        var j = new ReducedFunctional(v[index] * v[index], v);
        Close(j.Evaluate([1.0, 3.0]), 9);
        Fails<BranchChangedException>(() => j.Evaluate([5.0, 3.0]), "'index'", "[Constant]");

        var f = ReducedFunctional.Record(x => Largest(x, out int i, out _) * x[i], [1.0, 2.0]);
        Close([f.Evaluate([5.0, 3.0]), .. f.Derivative()], [25, 10, 0]);
    }

    [Test]
    public void AnOutputThatChangesLengthIsAChangedBranch()
    {
        var f = ReducedFunctional.Record(v => Positives(v).Sum(), [1.0, -1.0]);
        Close([f.Evaluate([2.0, 3.0]), .. f.Derivative()], [5, 1, 1]);
    }

    [Differentiable(Adjoint = nameof(SummaryAdjoint), Tangent = nameof(SummaryTangent))]
    private static (double Sum, (double[] Squares, int Count)) Summary(double[] u) => (u.Sum(), (Array.ConvertAll(u, e => e * e), u.Length));

    private static (double, double[]) SummaryTangent(double[] u, double[] uTangent) => (uTangent.Sum(), [.. u.Zip(uTangent, (e, t) => 2 * e * t)]);

    private static void SummaryAdjoint(double[] u, (double, (double[] Squares, int Count) Rest2) result, double sumAdjoint, ReadOnlySpan<double> squaresAdjoint, Span<double> uAdjoint)
    {
        for (int i = 0; i < result.Rest2.Count; i++)
            uAdjoint[i] += sumAdjoint + 2 * result.Rest2.Squares[i] / u[i] * squaresAdjoint[i];
    }

    [Differentiable(Adjoint = nameof(SplitAdjoint))]
    private static double SplitByAdjoint(double x, ref double total, out double[] pair)
    {
        pair = [x * x, total];
        total *= x;
        return Math.Sin(x);
    }

    [Differentiable(Tangent = nameof(SplitTangent))]
    private static double SplitByTangent(double x, ref double total, out double[] pair) => SplitByAdjoint(x, ref total, out pair);

    private static void SplitAdjoint(double x, double total, double[] pair, double resultAdjoint, ReadOnlySpan<double> pairAdjoint, ref double xAdjoint, ref double totalAdjoint)
    {
        xAdjoint += resultAdjoint * Math.Cos(x) + 2 * pair[0] / x * pairAdjoint[0] + total * totalAdjoint;
        totalAdjoint = x * totalAdjoint + pairAdjoint[1];
    }

    private static double SplitTangent(double x, double total, double xTangent, ref double totalTangent, out double[] pairTangent)
    {
        pairTangent = [2 * x * xTangent, totalTangent];
        totalTangent = totalTangent * x + total * xTangent;
        return Math.Cos(x) * xTangent;
    }

    [Differentiable(Adjoint = nameof(GrowAdjoint), Hessian = nameof(GrowHessian))]
    private static void GrowByAdjoint(Span<double> u, double k)
    {
        foreach (ref double e in u)
            e *= k * e;
    }

    [Differentiable(Tangent = nameof(GrowTangent), Hessian = nameof(GrowHessian))]
    private static void GrowByTangent(double[] u, double k) => GrowByAdjoint(u.AsSpan(), k);

    private static void GrowTangent(ReadOnlySpan<double> u, double k, Span<double> uTangent, double kTangent)
    {
        for (int i = 0; i < u.Length; i++)
            uTangent[i] = u[i] * (2 * k * uTangent[i] + kTangent * u[i]);
    }

    private static void GrowAdjoint(ReadOnlySpan<double> u, double k, Span<double> uAdjoint, ref double kAdjoint)
    {
        for (int i = 0; i < u.Length; i++)
        {
            kAdjoint += u[i] * u[i] * uAdjoint[i];
            uAdjoint[i] *= 2 * k * u[i];
        }
    }

    private static void GrowHessian(ReadOnlySpan<double> u, double k, ReadOnlySpan<double> uTangent, double kTangent, Span<double> uHessian, ref double kHessian)
    {
        for (int i = 0; i < u.Length; i++)
        {
            kHessian += 2 * u[i] * uTangent[i] * uHessian[i];
            uHessian[i] *= 2 * (kTangent * u[i] + k * uTangent[i]);
        }
    }

    [Differentiable(Adjoint = nameof(UnseenAdjoint))]
    private static double Unseen(double[] u, bool writes) => Hidden.Call(a => writes ? Double(a) : a.Sum(), u);

    private static void UnseenAdjoint(double[] u, bool writes, double resultAdjoint, Span<double> uAdjoint)
    {
        foreach (ref double adjoint in uAdjoint)
            adjoint = (writes ? 2 : 1) * adjoint + resultAdjoint;
    }

    [Differentiable(nameof(SneakyDerivative))]
    private static double Sneaky(double[] u) => Hidden.Call(Double, u);

    private static double[] SneakyDerivative(double[] u) => [1];

    private static double Double(double[] u)
    {
        double sum = u.Sum();
        Array.ConvertAll(u, e => 2 * e).CopyTo(u, 0);
        return sum;
    }

    [Differentiable(Adjoint = nameof(SwapAdjoint))]
    private static void Swap(double[] a, double[] b) => (a[0], b[0]) = (b[0], a[0]);

    private static void SwapAdjoint(double[] a, double[] b, double[] aAdjoint, double[] bAdjoint) => Swap(aAdjoint, bAdjoint);

    [Differentiable(Adjoint = nameof(ExchangeAdjoint))]
    private static void Exchange(ref double a, ref double b) => (a, b) = (b, a);

    private static void ExchangeAdjoint(double a, double b, ref double aAdjoint, ref double bAdjoint) => Exchange(ref aAdjoint, ref bAdjoint);

    [Differentiable(nameof(LargestDerivative))]
    private static double Largest(double[] u, out int index, [Constant] out double spread)
    {
        (index, spread) = (Array.IndexOf(u, u.Max()), u.Max() - u.Min());
        return u[index];
    }

    private static double[] LargestDerivative(double[] u, int index, double spread) => [.. u.Select((_, i) => i == index ? 1.0 : 0)];

    [Differentiable(Tangent = nameof(PositivesTangent))]
    private static double[] Positives(double[] u) => [.. u.Where(e => e > 0)];

    private static double[] PositivesTangent(double[] u, double[] uTangent) => [.. uTangent.Where((_, i) => u[i] > 0)];

    private sealed partial class Keeper
    {
        private double[] last = [0];
        private Action? spoil;

        public void Spoil()
        {
            last[0] = 99;
            spoil?.Invoke();
        }

        [Differentiable(Adjoint = nameof(TwiceAdjoint))]
        public double[] TwiceInField(double[] x)
        {
            double[] y = new[] { 2 * x[0], 2 * x[1] };
            last = y;
            return y;
        }

        [Differentiable(Adjoint = nameof(TwiceAdjoint))]
        public double[] TwiceInLambda(double[] x)
        {
            double[] y = new[] { 2 * x[0], 2 * x[1] };
            spoil = () => y[0] = 99;
            return y;
        }

        private static void TwiceAdjoint(double[] x, double[] yAdjoint, double[] xAdjoint) => (xAdjoint[0], xAdjoint[1]) = (2 * yAdjoint[0], 2 * yAdjoint[1]);
    }
}
