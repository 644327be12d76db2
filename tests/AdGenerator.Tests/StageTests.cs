using System.Text.RegularExpressions;

namespace AdGenerator.Tests;

/// <summary>A small body for each stage after lowering: what the stage leaves in the sweeps, and the closed-form gradient at (2, 3, 5).</summary>
public class StageTests
{
    private const string Sum = "double s = 0; for (int i = 0; i < 3; i++)";

    [TestCase(Sum + "{ if (x[i] > 4) break; s += x[i]; } return s;", "stopped = true", "break;", new[] { 1.0, 1, 0 }, TestName = "JumpsBecomeFlags")]
    [TestCase("double k = x.Length; return Math.Pow(x[0], k) + Math.Pow(x[1], -(-k));", "PowSlopeA", "PowSlopeB", new[] { 12.0, 27, 0 }, TestName = "AConstantHasNoAdjoint")]
    [TestCase(Sum + "s += x[i] * x[i]; return s;", @"Bar\[i\] \+=", @"\.Push", new[] { 4.0, 6, 10 }, TestName = "WhatStaysTheSameIsReadAgain")]
    [TestCase("double p = 1; foreach (double e in x) p *= e; return p;", @"\.Push\(pWas\)", @"\.Push\(e\)", new[] { 15.0, 10, 6 }, TestName = "WhatChangesIsStored")]
    [TestCase("double[] y = [.. x]; for (int r = 0; r < 2; r++) { " + Sum + "s += y[i] * y[i]; y[r] = s; } return y[1];", @"\.Push\(old\)", @"\.Push\(value", new[] { 304.0, 462, 770 }, TestName = "AnArrayThatIsMostlyReadIsRestored")]
    [TestCase("double a = 0; a = x[0]; double b = a; b = b * x[1]; return b;", @"Adjoint\(1\) \+=", @"aBar = T\.Zero", new[] { 3.0, 2, 0 }, TestName = "CopiesAndDeadStoresGo")]
    [TestCase(Sum + "s += x[0] * x[i]; return s;", @"elementBar \+=", @"Bar\[0\]", new[] { 12.0, 2, 2 }, TestName = "WhatEveryRoundSharesLeavesTheLoop")]
    [TestCase("double[] y = [.. x]; for (int i = 0; i < 3; i++) y[i] = 2 * y[i]; return y[1];", @"yBar\[i\] = seed \*", @"yBar\[i\] = T\.Zero;\s+yBar\[i\] \+=", new[] { 0.0, 2, 0 }, TestName = "AnAdjointIsNotClearedOnlyToBeAddedTo")]
    [TestCase(Sum + "{ double t = x[i] - 1; if (t > 3) continue; s += t * t; } return s;", @"\{[^}]*tBar =[^}]*Bar\[i\] \+= tBar", @"\}\s*xBar\[i\] \+=", new[] { 2.0, 4, 0 }, TestName = "ASkippedRoundPassesNoZerosOn")]
    [TestCase("return x[1] + Math.Max(Math.Sqrt(x[0] - 2), 1);", "GuardedChain", @"Op\.Chain", new[] { 0.0, 1, 0 }, TestName = "ANaNRunsTheSweepsAgainWithGuards")]
    [TestCase("n[0]++; return x[1] * n[0] + Math.Max(Math.Sqrt(x[0] - 2), 1);", @"Op\.Chain", "GuardedChain", new[] { 0.0, 1, 0 }, TestName = "ABodyThatWritesOutsideRunsOnce")]
    [TestCase("k++; return x[1] * k + Math.Max(Math.Sqrt(x[0] - 2), 1);", @"Op\.Chain", "GuardedChain", new[] { 0.0, 1, 0 }, TestName = "ABodyThatChangesAParameterRunsOnce")]
    public void Stage(string body, string present, string absent, double[] gradient)
    {
        var build = new Build($$"""
            public static partial class Check
            {
                static readonly int[] n = [0];
                [Differentiable] static double F(double[] x, int {{(body.StartsWith('k') ? "k" : "unused")}}) { {{body}} }
                public static double[] Run() { double[] slopes = [9, 9, 9]; GradientOfF([2.0, 3, 5], 0, slopes); return slopes; }
            }
            """);
        string sweeps = Regex.Match(build.GeneratedText, @"private static T SweepsOfF.*?\n    }\n", RegexOptions.Singleline).Value;
        Assert.That(sweeps, Does.Match(present).And.Not.Match(absent));
        Assert.That(build.Run<double[]>(), Is.EqualTo(gradient).Within(1e-12));
    }

    [TestCase("for (int i = 0; i < 2; i++) s += x[7] * x[i];", true)]
    [TestCase("for (int i = 0; i < x.Length - 3; i++) s += x[7] * x[i];", false)]
    [TestCase("for (int i = 0; i < 2; i++) if (i > 5) s += x[7] * x[i];", false)]
    public void AnIndexOutOfRangeThrowsOnlyIfItIsReached(string loop, bool throws)
    {
        var build = new Build($"partial class Check {{ [Differentiable] static double F(double[] x) {{ double s = 1; {loop} return s; }} public static double Run() => GradientOfF([2.0, 3, 5], new double[3]); }}");
        Assert.That(build.Run<double>, throws ? Throws.TypeOf<IndexOutOfRangeException>() : Throws.Nothing);
    }

    [Test]
    public void AVectorLoopLeavesNoRemainderUndone([Values("", "n[0]++;")] string effect)
    {
        var build = new Build($$"""
            public static partial class Check
            {
                static readonly int[] n = [0];
                [Differentiable] static double F(double[] x, double[] y) { {{effect}} double s = 0; for (int i = 1; i < x.Length; i++) s -= x[i] * y[i - 1]; return s / 2; }
                public static double[][] Run() => [.. Enumerable.Range(0, 20).Select(length =>
                {
                    double[] x = [.. Enumerable.Range(1, length).Select(i => (double)i)], dx = new double[length], dy = new double[length];
                    GradientOfF(x, x, dx, dy);
                    return (double[])[.. dx, .. dy];
                })];
            }
            """);
        Assert.That(build.GeneratedText, Does.Contain("LaneGroup"));
        Assert.That(build.Run<double[][]>(), Is.EqualTo(Enumerable.Range(0, 20).Select(length =>
            Enumerable.Range(0, length).Select(i => -i / 2.0).Concat(Enumerable.Range(0, length).Select(i => i + 1 < length ? -(i + 2) / 2.0 : 0)))));
    }

    [Test]
    public void AStructsLoopReadsItsFields() => Assert.That(new Build("""
        partial struct Scale(double k) { [Differentiable] public readonly double F(double[] x) { double s = 0; foreach (double e in x) s += k * e * e; return s; } }
        class Check { public static double[] Run() { var slopes = new double[2]; new Scale(3).GradientOfF([1.0, 2], slopes); return slopes; } }
        """).Run<double[]>(), Is.EqualTo((double[])[6, 12]));
}
