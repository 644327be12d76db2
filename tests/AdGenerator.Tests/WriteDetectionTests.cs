namespace AdGenerator.Tests;

/// <summary>Whether the generator takes an argument to be read, written, or cannot tell.</summary>
public class WriteDetectionTests
{
    [TestCase("double[] u", "_ = u[0] + u.Length + u.Sum() + u[^1] + u[1..].Max();")]
    [TestCase("double[] u", "var w = (double[])u.Clone(); w[0] = 1; Array.Copy(u, w, 1); u.CopyTo(w, 0); u.AsSpan().CopyTo(w); u.CopyTo(w.AsSpan());")]
    [TestCase("double[] u", "double[] w = [.. u]; Array.Sort(w); foreach (double e in u) _ = e; Read(u); _ = u?.Length;")]
    [TestCase("double[] u", "ArgumentNullException.ThrowIfNull(u); if (u is null || u == null) throw new ArgumentException(nameof(u)); _ = u.Select((e, i) => u[i]);")]
    [TestCase("double[] u", "_ = Vector<double>.Build.Dense(u).L2Norm() + Recurse(u, 3); u[1..][0] = 1;")]
    [TestCase("Matrix<double> u", "var w = u * u + u.Transpose(); w.Clear(); u.Multiply(2, w); _ = u.LU().Solve(u.Column(0)); _ = u.At(0, 0);")]
    [TestCase("Span<double> u", "_ = u[0] + u[1..].Length + System.Numerics.Tensors.TensorPrimitives.Sum<double>(u);")]
    public void Read(string parameter, string body) => Assert.That(Classify(parameter, body), Is.EqualTo("read"));

    [TestCase("double[] u", "u[0] = 1;")]
    [TestCase("double[] u", "u[^1]++;")]
    [TestCase("double[] u", "(u[0], _) = (1, 2);")]
    [TestCase("double[] u", "var w = u; w[0] *= 2;")]
    [TestCase("double[] u", "ref double e = ref u[0]; e = 1;")]
    [TestCase("double[] u", "double.TryParse(\"1\", out u[0]);")]
    [TestCase("double[] u", "Bump(ref u[0]);")]
    [TestCase("double[] u", "Write(u);")]
    [TestCase("double[] u", "Local(); void Local() => u[0] = 1;")]
    [TestCase("double[] u", "System.Threading.Tasks.Parallel.For(0, 1, i => u[i] = 1);")]
    [TestCase("double[] u", "Array.Sort(u);")]
    [TestCase("double[] u", "Array.Sort(new int[1], u);")]
    [TestCase("double[] u", "Array.Copy(new double[1], u, 1);")]
    [TestCase("double[] u", "new List<double>().CopyTo(u);")]
    [TestCase("double[] u", "u.AsSpan(1).Fill(0);")]
    [TestCase("double[] u", "Vector<double>.Build.Dense(u).Clear();")]
    [TestCase("double[] u", "u?[0] = 1;")]
    [TestCase("Span<double> u", "u[1..][0] = 1;")]
    [TestCase("Span<double> u", "foreach (ref double e in u) e = 0;")]
    [TestCase("Span<double> u", "System.Numerics.Tensors.TensorPrimitives.Exp<double>(u, u);")]
    [TestCase("double[,] u", "u[0, 0] -= 1;")]
    [TestCase("Vector<double> u", "u[0] = 1;")]
    [TestCase("Vector<double> u", "u.MapInplace(e => e);")]
    [TestCase("Vector<double> u", "u.Clone().CopyTo(u);")]
    [TestCase("Matrix<double> u", "u.SetRow(0, [1.0]);")]
    [TestCase("Matrix<double> u", "u.At(0, 0, 1);")]
    [TestCase("[InPlace] double[] u", "")]
    public void Written(string parameter, string body) => Assert.That(Classify(parameter, body), Is.EqualTo("written"));

    [TestCase("double[] u", "Action<double[]> act = Write; act(u);")]
    [TestCase("double[] u", "Shelf[0] = u;")]
    [TestCase("double[] u", "u = (double[])u.Clone(); u[0] = 1;")]
    [TestCase("double[] u", "double[] a = u, b = [0]; (a, b) = (b, a); b[0] = 1;")]
    [TestCase("double[] u", "new[] { u }[0][0] = 1;")]
    [TestCase("double[] u", "Same(u)[0] = 1;")]
    [TestCase("double[] u", "Func<double[]> get = () => u; get()[0] = 1;")]
    [TestCase("double[] u", "unsafe { fixed (double* p = u) *p = 1; }")]
    [TestCase("double[] u", "if (u is { Length: 1 } w) w[0] = 1;")]
    [TestCase("double[] u", "new Holder(u).Reset();")]
    public void Unclear(string parameter, string body) => Assert.That(Classify(parameter, body), Is.EqualTo("unclear"));

    [Test]
    public void TheAuthorCanSayThatAnUnclearArgumentIsOnlyRead() => Assert.That(Classify("[InPlace(false)] double[] u", "Shelf[0] = u;"), Is.EqualTo("read"));

    private static string Classify(string parameter, string body)
    {
        string type = parameter[(parameter.IndexOf("] ", StringComparison.Ordinal) is var end && parameter[0] == '[' ? end + 2 : 0)..];
        var build = new Build($$"""
            class Holder(double[] kept) { public void Reset() => kept[0] = 0; }
            partial class M
            {
                static readonly double[][] Shelf = [[]];
                [Differentiable(Adjoint = nameof(A), Hessian = nameof(H))] static double F({{parameter}}) { {{body}} return 0; }
                static void A({{type}}, double w, Span<double> onU) { }
                static void H({{type}}, double[] t, double w, Span<double> onU) { }
                static void Read(double[] a) => _ = a[0];
                static void Write(double[] a) => Same(a.AsSpan())[0] = a[0] = 0;
                static void Bump(ref double e) => e++;
                static double Recurse(double[] a, int n) => n == 0 ? a[0] : Recurse(a, n - 1);
                static double[] Same(double[] a) => a;
                static Span<double> Same(Span<double> a) => a;
            }
            """);
        Assert.That(build.CompilerProblems, Is.Empty);
        return build.Findings.Any(finding => finding.Id == "ADG017") ? "unclear" : build.GeneratedText.Contains("WriteBack") ? "written" : "read";
    }
}
