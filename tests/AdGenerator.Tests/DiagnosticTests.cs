using System.Globalization;

namespace AdGenerator.Tests;

/// <summary>Each mistake gives exactly one diagnostic, at the text between « and ».</summary>
public class DiagnosticTests
{
    private const string F = "static double F(double x, double y) => x * y;";
    private const string Tagged = "[Differentiable(nameof(D))] " + F;
    private const string Scale = "[Differentiable(Adjoint = nameof(A))] static double[] S(double[] u, double k) => [k * u[0]];";
    private const string Fill = "[Differentiable(Adjoint = nameof(A))] static void Fill(double x, double[] d) => d[0] = x; static void A(double x, double[] d, ref double a, double[] b) { }";
    private const string D = "static double D(double x) => 1;";

    [TestCase("ADG001", "[Differentiable(«nameof(Misspelt)»)] " + F, "Expected: static (double, double) Misspelt(double x, double y)")]
    [TestCase("ADG001", "[Differentiable(Tangent = «\"T\"»)] " + F, "double T(double x, double y, double xTangent, double yTangent)")]
    [TestCase("ADG001", "[Differentiable(«\"a b\\\"\"»)] " + F, "FDerivative")]
    [TestCase("ADG002", "[Differentiable(«nameof(D)»)] static double F(double x) => x; static double D(double x, double result) => 1;" + D, "Both")]
    [TestCase("ADG003", "class B { " + D + " } partial class C : B { [Differentiable(«\"D\"»)] static double F(double x) => x; }", "not accessible")]
    [TestCase("ADG003", "class B { " + D + " } [Differentiable(«nameof(B.D)»)] static double F(double x) => x;", "B.D")]
    [TestCase("ADG004", Tagged + "static (double, double) D«(double x)» => (1, 1);", "Expected: static (double, double) D(double x, double y)")]
    [TestCase("ADG004", Tagged + "static (double, double) D«(double x, double result)» => (1, 1);", "D(double x, double y, double result)")]
    [TestCase("ADG004", Tagged + "static (double, double) D«(double x, double y, double z)» => (1, 1);", "must be called 'result'")]
    [TestCase("ADG005", Tagged + "static (double, double) D(double x, «float» y) => (1, 1);", "'double y'")]
    [TestCase("ADG005", Scale + "static void A(double[] u, double k, double[] w, «ReadOnlySpan<double>» uAdjoint, ref double kAdjoint) { }", "Span<double> uAdjoint")]
    [TestCase("ADG006", Tagged + "static (double, double) D(double «y», double x) => (1, 1);", "'y' where 'x' belongs")]
    [TestCase("ADG006", Tagged + "static «(double dy, double dx)» D(double x, double y) => (1, 1);", "'dy'")]
    [TestCase("ADG006", "[Differentiable(Tangent = nameof(T))]" + F + "static double T(double x, double y, double «dy», double dx) => 1;", "xTangent")]
    [TestCase("ADG006", Scale + "static void A(double[] u, double k, Span<double> «uAdjoint», Span<double> resultAdjoint, ref double kAdjoint) { }", "resultAdjoint")]
    [TestCase("ADG007", Scale + "static void A(double[] u, double k, double[] w, Span<double> uAdjoint, «double kAdjoint») { }", "ref double kAdjoint")]
    [TestCase("ADG007", Tagged + "static (double, double) D(«ref double x», double y) => (1, 1);", "'double x'")]
    [TestCase("ADG008", Tagged + "static «double» D(double x, double y) => 1;", "(double, double)")]
    [TestCase("ADG009", Tagged + "(double, double) «D»(double x, double y) => (1, 1);", "Expected: static")]
    [TestCase("ADG010", "class «Outer» { partial class Inner { [Differentiable(nameof(D))] static double F(double x) => x; [Differentiable(nameof(D))] static double G(double x) => x;" + D + "} }", "Outer")]
    [TestCase("ADG011", "[Differentiable] static double «F»(int n, [Constant] double x) => x;", "nothing to differentiate")]
    [TestCase("ADG012", "[Differentiable] static «float» F(double x) => 1;", "no output")]
    [TestCase("ADG013", "[Differentiable] static double F(double x, «AdScalar[]» y) => x;", "would be lost")]
    [TestCase("ADG013", "[Differentiable] static unsafe double F(double x, «double*» y) => x;", "cannot keep")]
    [TestCase("ADG013", "[Differentiable] static «ref double» F(double[] u) => ref u[0];", "by reference")]
    [TestCase("ADG014", "[Differentiable] static double «F»<T>(double x) => x;", "type parameters")]
    [TestCase("ADG014", "[Differentiable] public virtual double «F»(double x) => x;", "override")]
    [TestCase("ADG014", "class B { public virtual double F(double x) => x; } sealed partial class C : B { [Differentiable] public override double «F»(double x) => x; }", "existing calls")]
    [TestCase("ADG014", "void G() { [Differentiable] static double «F»(double x) => x; }", "local function")]
    [TestCase("ADG014", "[Differentiable] public static double operator «+»(M m, double x) => x;", "ordinary method")]
    [TestCase("ADG014", "[Differentiable] static async System.Threading.Tasks.Task<double> «F»(double x) => x;", "async")]
    [TestCase("ADG015", "[Differentiable(«nameof(D)»)] static double F(double[] u) => u[0]++;" + D, "writes to 'u'")]
    [TestCase("ADG015", "[Differentiable(nameof(D), «Elementwise = true»)] static double F(double[] u) => u[0]; static double[] D(double[] u) => [1];", "Elementwise")]
    [TestCase("ADG016", "class FBlock; [Differentiable(nameof(D))] static double «F»(double x) => x;" + D, "FBlock")]
    [TestCase("ADG016", "[Differentiable(nameof(D))] static double «F»(double x) => x; static AdScalar F(AdScalar x, bool quiet) => x;" + D, "Remove it")]
    [TestCase("ADG016", "[Differentiable(nameof(D))] static double F(double[] u) => 1; [Differentiable(nameof(D))] static double «F»(Span<double> u) => 1; static double[] D(double[] u) => u;", "same generated overload")]
    [TestCase("ADG017", "[Differentiable(Adjoint = nameof(A), Hessian = nameof(H))] static double F(double[] «u», Func<double[], double> g) => g(u);" +
        "static void A(double[] u, Func<double[], double> g, double w, double[] on) { } static void H(double[] u, Func<double[], double> g, double[] t, double w, double[] on) { }", "[InPlace]")]
    [TestCase("ADG019", "public static double K; [Differentiable(nameof(D))] static double F(double x) => «K» * x;" + D, "M.K")]
    [TestCase("ADG019", "public double K { get; set; } [Differentiable(nameof(D))] double F(double x) => «Helper()» * x; double Helper() => K;" + D, "M.K")]
    [TestCase("ADG019", "double k; void Set() => k = 1; [Differentiable(nameof(D))] double F(double x) => x; double D(double x) => «k»;", "'D' reads")]
    [TestCase("ADG019", "[Differentiable(nameof(D))] static double F(double x) => x * «Random.Shared.NextDouble()»;" + D, "NextDouble")]
    [TestCase("ADG020", "AdScalar G(AdScalar x) => x * «x.Value»;", "Detach")]
    [TestCase("ADG020", "AdScalar G(AdScalar x) { double s = Math.Sin(«x.Value») + 1; return Math.Pow(x, s); }", ".Value")]
    [TestCase("ADG020", "object G() => ReducedFunctional.Record(v => { double s = «v[0].Value»; return v.Select(e => e * s).First(); }, [1.0]);", ".Value")]
    [TestCase("ADG020", "AdScalar G(AdVector v) => v.Dot(«v.ToArray()»);", ".ToArray()")]
    [TestCase("ADG020", "AdScalar G(AdVector v) { AdScalar sum = 0; sum += «v.Value»[0]; return sum; }", ".Value")]
    [TestCase("ADG020", "AdScalar G(AdScalar x) { var list = new[] { «x.Value» }; return x * list[0]; }", ".Value")]
    [TestCase("ADG001", "[Differentiable(Adjoint = «nameof(A)»)] static double F(double x) => x; static partial void A(double x, double w, ref double a);", "Give it a body")]
    [TestCase("ADG007", "[Differentiable(Adjoint = nameof(A))] static double F(Vector<double> v) => v * v; static void A(Vector<double> v, double w, Vector<double> a) => «a» += 2 * w * v;", "ref Vector<double> a")]
    [TestCase("ADG013", "partial class B<T> where T : allows ref struct { [Differentiable] static double F(double x, «T» t) => x; }", "cannot keep")]
    [TestCase("ADG019", "partial class C(double k) { void Set() => k = 1; [Differentiable(nameof(D))] double F(double x) => «k» * x; }" + D, "C.k")]
    [TestCase("ADG019", "[Differentiable(nameof(D))] static double F(double x, Random r) => x * «r.NextDouble()»; static double D(double x, Random r) => 1;", "NextDouble")]
    [TestCase("ADG019", "[Differentiable(nameof(D))] static double F(double x, Func<int> n) => x * n(); static double D(double x, Func<int> n) => n();" +
        "void G(AdScalar x) { for (int i = 0; i < 3; i++) x = F(x, () => «i»); }", "'i'")]
    [TestCase("ADG021", Fill + "void G(AdScalar x, double[] d) => Fill(x, «d»);", "AdVector")]
    [TestCase("ADG021", Fill + "void G(AdScalar x, AdVector v) => Fill(x, «v[1..]»);", "would be lost")]
    [TestCase("ADG021", "void G(AdMatrix m) => «m.Row(0)»[0] = 1;", "copy")]
    [TestCase("ADG021", "void G(AdVector v) => «v[1..]»[^1]++;", "copy")]
    [TestCase("ADG022", "record R(double X); [Differentiable(Tangent = nameof(T))] static «(double, R)» F(double x) => (x, new(x)); static double T(double x, double t) => t;", "result2")]
    [TestCase("ADG022", "[Differentiable(nameof(D))] static double F(double x, out «double[][]» rows) => (rows = [[x]])[0][0];" + D, "'rows'")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) => Convert.ToDouble(«x»);", "has a rule")]
    [TestCase("ADG023", "[Differentiable] static double F(double x, Func<double, double> g) => g(«x»);", "delegate")]
    [TestCase("ADG023", "static double kept; [Differentiable] static double F(double x) { «kept» = x; return x; }", "outlives the call")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) { try { «return x;» } finally { } }", "'try'")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) { unsafe { «x» *= 2; } return x; }", "'unsafe'")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) => «G(x)».Result; static async System.Threading.Tasks.Task<double> G(double x) => x;", "async")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) => «G(x)».Sum(); static IEnumerable<double> G(double x) { yield return x; }", "iterator")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) => «(float)x»;", "no derivatives")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) { var list = new List<double> { «x» }; return list[0]; }", "or an array")]
    [TestCase("ADG023", "[Differentiable] static double F(double x, int n) { switch (n) { case 0: «goto default;» default: return x; } }", "goto")]
    [TestCase("ADG023", "[Differentiable] static double F(double x) { «G(ref x, ref x, 2)»; return x; } static void G(ref double a, ref double b, int n) { a *= b; if (n > 0) G(ref a, ref b, n - 1); }", "twice")]
    [TestCase("ADG024", F + "void G() => «M.GradientOfF»(1, 2, out _, out _);", "Mark it [Differentiable]")]
    [TestCase("ADG024", "[Differentiable] static double[] H(double x) => [x]; void G() => «GradientOfH»(1, out _);", "Use 'AdjointOfH'")]
    [TestCase("ADG024", Scale + "static void A(double[] u, double k, double[] w, double[] a, ref double b) { } void G() => «TangentOfS»();", "written rule")]
    [TestCase("ADG024", F + "AdScalar G(AdScalar x) => «F»(1, x);", "Mark it [Differentiable]")]
    [TestCase("ADG024", "AdScalar G(AdScalar x) => «MathNet.Numerics.Distributions.Normal.CDF»(0, 1, x);", "a method of your own")]
    [TestCase("ADG023", "[Differentiable] static double H(double x) { double y = 0; Console.WriteLine(y = MathNet.Numerics.Trig.Sinc(«x»)); return y; }", "Sinc")]
    [TestCase("ADG023", "static double Set(double[] a) => a[0] = MathNet.Numerics.Trig.Sinc(«a[0]»); [Differentiable] static double H(double[] x) { Console.WriteLine(Set(x)); return x[0]; }", "Sinc")]
    public void Reports(string id, string members, string message) => AssertOne(id, $"partial class M {{ {members} }}", message);

    [TestCase("class X;", "derives from")]
    [TestCase("abstract class X(string s) : OverloadedType<string>(s);", "abstract")]
    [TestCase("class X(double[] s) : OverloadedType<double[]>(s);", "already has")]
    [TestCase("class X() : OverloadedType<string>(\"\");", "public X(string value)")]
    [TestCase("class X(string s) : OverloadedType<string>(s);", "implicit operator")]
    public void ReportsABadRegistration(string type, string message) => AssertOne("ADG018", $"[assembly: «RegisterOverloadedType(typeof(X))»] {type}", message);

    [TestCase("[Differentiable(nameof(D))] static double F(double[] u, int[] k) => u[0]; static double[] D(ReadOnlySpan<double> u, ReadOnlySpan<int> k) => [1];")]
    [TestCase("[Differentiable(nameof(D))] static double F(double x, double y) => x; static (double, double) D(double a, double b) => (1, 0);")]
    [TestCase("static int calls; static readonly double K = 2; double k; M() => k = 1; [Differentiable(nameof(D))] double F(double x) { calls++; return K * k * x; }" + D)]
    [TestCase("class Box { public double K; } [Differentiable(nameof(D))] static double F(double x) => new Box { K = 1 }.K * x;" + D)]
    [TestCase("AdScalar G(Tape tape, AdScalar x, AdVector v) { Console.WriteLine(x.Value); return (x.Value > 0 ? 1.0 : 2.0) * tape.Variable(x.Value) * v[(int)x.Value] / v.Value.Length; }")]
    public void AcceptsCorrectCode(string members) => new Build($"partial class M {{ {members} }}").AssertClean();

    [Test]
    public void AFaultyRuleCausesNoErrorsAtTheCalls() =>
        Assert.That(new Build($"partial class M {{ {Tagged} {D} AdScalar G(AdScalar x) => F(x, x); }}").CompilerProblems, Is.Empty);

    [Test]
    public void EveryIdHasAHelpEntry()
    {
        string help = File.ReadAllText(Build.InRepository("docs/diagnostics.md"));
        foreach (DiagnosticDescriptor descriptor in Build.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics))
        {
            Assert.That(help, Does.Contain($"## {descriptor.Id}\n"));
            Assert.That(descriptor.HelpLinkUri, Does.EndWith("#" + descriptor.Id.ToLowerInvariant()));
        }
    }

    private static void AssertOne(string id, string marked, string message)
    {
        (int start, int end) = (marked.IndexOf('«'), marked.IndexOf('»') - 1);
        Diagnostic[] findings = new Build(marked.Replace("«", "").Replace("»", "")).Findings;
        Assert.That(findings.Select(finding => (finding.Id, finding.Location.SourceSpan.Start, finding.Location.SourceSpan.End)), Is.EqualTo([(id, start, end)]), string.Join<Diagnostic>('\n', findings));
        Assert.That(findings[0].GetMessage(CultureInfo.InvariantCulture), Does.Contain(message));
    }
}
