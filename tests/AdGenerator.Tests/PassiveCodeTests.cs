namespace AdGenerator.Tests;

/// <summary>Code without derivatives must keep its meaning. Each body is linear in x, so its slope is the plain method's value at 1.</summary>
public class PassiveCodeTests
{
    private const string Thrice = "double t = 0; for (int i = 0; i < 3; i++)";

    private static readonly string[] Bodies =
    [
        Thrice + "{ t += k * x; Bump(); } return t;",
        Thrice + "{ t += K * x; var z = this; z.K++; this = z; } return t;",
        Thrice + "{ t += K * x; this = new S(k) { K = K + 1 }; } return t;",
        Thrice + "{ t += K * x; Up(ref this); } return t;",
        "var s = new Tally(); " + Thrice + "t += s.Count * x + s.Next(x); return t;",
        "var fs = new List<Func<int>>(); " + Thrice + "{ int j = i; fs.Add(() => j); } return x * fs.Sum(f => f());",
        "var fs = new List<Func<int>>(); int j; " + Thrice + "{ j = i; fs.Add(() => j); } return x * fs.Sum(f => f());",
        "if (c.Length == 3) c = new double[] { 4, 5 }; return x * c[1];",
        Thrice + "{ t += x * c[0]; c = c[1..]; } return t;",
        "double t = x; int low = c.Length, high = int.MinValue; for (int i = low; i < high; i++) t *= x; for (int i = 0; i + 1 < high; i++) t *= x; return t;",
        "double t = x; for (int i = int.MaxValue - 5; i < int.MaxValue - 1; i += 2) t = t * (x - x + 2); return t;",
    ];

    [Test]
    public void TheSlopeIsThePlainValue()
    {
        string source = $$"""
            struct Tally { public int Count; public double Next(double x) { Count++; return x; } }
            partial struct S(double k)
            {
                public double K = 1;
                void Bump() => k++;
                static void Up(ref S s) => s.K++;
                {{string.Concat(Bodies.Select((body, n) => $"[Differentiable] public double F{n}(double x, [Constant] ReadOnlySpan<double> c) {{ {body} }}\n"))}}
            }
            static class Check
            {
                public static double[][] Run() => [{{string.Join(", ", Bodies.Select((_, n) => $"[new S(1).F{n}(1.0, [1, 2, 3]), new S(1).GradientOfF{n}(2, [1, 2, 3], out double d{n}) / 2, d{n}]"))}}];
            }
            """;
        foreach ((double[] results, string body) in new Build(source) { IsAnalyzed = false }.Run<double[][]>().Zip(Bodies))
            Assert.That(results, Is.All.EqualTo(results[0]), body);
    }
}
