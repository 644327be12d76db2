using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests;

/// <summary>What the generated file of a body is like: its size, its lines and its aids to debugging.</summary>
public class GeneratedFileTests
{
    private const string Loop = """
        partial class Check
        {
            [Differentiable]
            static double F(double[] x, int[] at)
            {
                double sum = 0;
                for (int i = 0; i < at.Length; i++)
                    sum += Square(x, at[i]);
                return sum;
            }

            static double Square(double[] x, int i)
            {
                ArgumentOutOfRangeException.ThrowIfNegative(i);
                return x[i] * x[i];
            }

            public static double Run() => GradientOfF([1, 2], [1, -1], new double[2]);
        }
        """;

    [Test]
    public void AStackTraceShowsTheUsersLine()
    {
        var build = new Build(Loop) { HasLineNumbers = true };
        var thrown = Assert.Throws<ArgumentOutOfRangeException>(() => build.Run<double>());

        StackFrame innermost =
            new StackTrace(thrown!, fNeedFileInfo: true).GetFrames().First(frame => frame.GetFileName() is not null);
        Assert.That(
            (Path.GetFileName(innermost.GetFileName()), innermost.GetFileLineNumber()), Is.EqualTo(("User.cs", 14)));
    }

    [Test]
    public void ALargeHelperIsWrittenOnce()
    {
        const int Calls = 400;
        var build = new Build(CallingALargeHelper(Calls));

        double x = 0.3, slope = 1;
        for (int i = 0; i < Calls * 60; i++)
            (x, slope) = (Math.Sin(x), slope * Math.Cos(x));
        Assert.That(build.Run<double>(), Is.EqualTo(slope).Within(1e-8).Percent);
        int sinesInFewCalls = Regex.Count(new Build(CallingALargeHelper(20)).GeneratedText, @"\.Sin\(");
        Assert.That(Regex.Count(build.GeneratedText, @"\.Sin\("), Is.EqualTo(sinesInFewCalls));
    }

    [Test]
    public void HelpersThatEachCallTheNextTwiceGiveCodeInProportionToTheirNumber()
    {
        Assert.That(Size(24), Is.LessThan(2.5 * Size(12)));

        static int Size(int depth)
        {
            IEnumerable<string> helpers = Enumerable.Range(0, depth)
                .Select(i => $"static double H{i}(double x) => H{i + 1}(x) * H{i + 1}(x + 1);");
            var build = new Build($$"""
                partial class M
                {
                    [Differentiable] static double F(double x) => H0(x);
                    {{string.Join('\n', helpers)}}
                    static double H{{depth}}(double x) => Math.Sin(x);
                }
                """);
            build.AssertClean();
            return build.GeneratedText.Length;
        }
    }

    [Test]
    public void TheIrIsDumpedAfterEachPassOnlyOnRequest()
    {
        CSharpParseOptions dumping = Build.ParseOptions.WithPreprocessorSymbols("ADGEN_DUMP_IR");
        var build = new Build(Build.Create([CSharpSyntaxTree.ParseText(Loop, dumping, "User.cs")]));

        build.AssertClean();
        Assert.That(Regex.Count(build.GeneratedText, "// After the pass"), Is.GreaterThan(10));
        Assert.That(new Build(Loop).GeneratedText, Does.Not.Contain("After the pass"));
    }

    private static string CallingALargeHelper(int calls) => $$"""
        partial class Check
        {
            [Differentiable]
            static double F(double x) { {{string.Concat(Enumerable.Repeat("x = Large(x);", calls))}} return x; }

            static double Large(double x) { {{string.Concat(Enumerable.Repeat("x = Math.Sin(x);", 60))}} return x; }

            public static double Run() { GradientOfF(0.3, out double slope); return slope; }
        }
        """;
}
