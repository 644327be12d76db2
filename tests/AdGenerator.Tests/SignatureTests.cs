namespace AdGenerator.Tests;

/// <summary>
/// Signatures of differentiated bodies. Each gives code that compiles, and derivatives that are known in closed form.
/// </summary>
public class SignatureTests
{
    private const string Types = """
        public record struct P(double X, double Y);
        public record R(double X, double Y);
        public struct Hidden(double x) { private readonly double x = x; public readonly double Get() => x; }
        public record Mixed(Hidden H, double Y);
        public partial struct Split { public double X; }
        public partial struct Split { public double Y; }
        public partial struct Whole { public double X, Y; }
        public partial struct Whole { public readonly double Area => X * Y; }
        """;

    /// <summary>The method, and a use of it on a taped vector v that comes to v[0] * v[1].</summary>
    internal static readonly string[][] Products =
    [
        ["(P a, P b) F(double s, double t) => (new(s, 1), new(2, s * t))", "F(v[0], v[1]).b[1]"],
        ["((P a, double b) p, (P a, double b) q) F(P u) => ((u, 1), (u, u.X * u.Y))", "F(v).q.b"],
        [
            "((double, double), (double[], R), int) F(double[] u) => ((u[0], 1), ([1], new R(u[0] * u[1], 0)), 3)",
            "F(v).Item2.Item2[0]"
        ],
        ["(P[] all, double[,] m) F(P u) => ([u, new P(u.X * u.Y, 0)], new double[1, 1])", "F(v).all[2]"],
        ["(double y, double z) F(P u, out double y) { y = u.X; return (u.Y, 0); }", "F(v, out var y).y * y"],
        ["double F(double[] u, out double result) { result = u[0]; return u[1]; }", "F(v, out var y) * y"],
        ["void F(double[] u, out P p) => p = new(u[0] * u[1], 0)", "Of(() => { F(v, out var p); return p[0]; })"],
        ["double F(double[] u, out R r, out P[] ps) { r = new(u[0], 0); ps = [new(0, u[1])]; return 1; }",
            "F(v, out var r, out var p) * r[0] * p[1]"],
        ["void F(ref P p) => p.X *= p.Y", "Of(() => { var w = 1.0 * v; F(w); return w[0]; })"],
        ["double F(ref R r) { r = r with { X = r.X * r.Y }; return r.X; }", "F(1.0 * v)"],
        ["double F(in P p, in double k, in int n) => p.X * p.Y * k * n", "F(v, 1, 1)"],
        ["double F(ref readonly P p, [Constant] in P q) => p.X * p.Y * q.X", "F(v, new P(1, 0))"],
        ["double F(in double s, in double t, in int n) => s * t + Random.Shared.Next(n)", "F(v[0], v[1], 1)"],
        ["double F(double k = 1, int n = 1, P p = default) => k * n * p.X * p.Y", "F(1, 1, v)"],
        ["double F(int n = 1, params P[] ps) => n * ps[0].X * ps[0].Y", "F(1, v)"],
        ["double F(ReadOnlySpan<P> ps) => ps[0].X * ps[0].Y", "F(v)"],
        ["void F(Span<P> ps) => ps[0].X *= ps[0].Y", "Of(() => { var w = 1.0 * v; F(w); return w[0]; })"],
        ["Span<P> F(P[] ps) { ps[0].X *= ps[0].Y; return ps; }", "F(1.0 * v)[0]"],
        ["ReadOnlySpan<double> F(P p) => new[] { p.X * p.Y }", "F(v)[0]"],
        ["Span<double> F(Span<double> u, [Constant] Span<double> c, Span<int> k) => new[] { u[0] * u[1] * c[k[0]] }",
            "F(v, new[] { 1.0 }, new int[1])[0]"],
        ["double[,] F(double[,] m, double[] u) { m[0, 0] = u[0] * u[1]; return m; }",
            "Of(() => { AdMatrix m = new double[1, 1]; return F(m, v)[0, 0]; })"],
        ["double F((double a, double b) t) => t.a * t.b", "F(v)"],
        ["double F((P p, double b) t) => t.p.X * t.b", "F(AdVector.Create(v[0], 0, v[1]))"],
        ["double F(R? r) => r!.X * r.Y", "F(v)"],
        ["double F(R[] rs) => rs[0].X * rs[0].Y", "F(v)"],
        ["double F(R[] rs) { rs[0] = new(rs[0].X * rs[0].Y, 0); return rs[0].X; }", "F(1.0 * v)"],
        ["R[] F((double, double)[] ts) => [new(ts[0].Item1 * ts[0].Item2, 0)]", "F(v)[0]"],
        ["Mixed F(Mixed m) => m with { Y = m.H.Get() * m.Y }", "F(v)[1]"],
        ["double F(Split s) => s.X * s.Y", "F(v)"],
        ["double F(Whole[] w) => w[0].Area", "F(v)"],
        ["(double, double, double, double, double, double, double, P, double) F(P p) => (0, 0, 0, 0, 0, 0, 0, p, p.X * p.Y)",
            "F(v).Item9"],
        ["(P @in, int n) F(P @ref, P check) => (new(@ref.X * check.Y, 0), 1)", "F(v, v).@in[0]"],
        ["double F(P[]? ps, double[]? u) => ps is null || u != null ? 0 : ps[0].X * ps[0].Y", "F(v, null)"],
    ];

    [TestCaseSource(nameof(Products))]
    public void TheProductHasItsDerivatives(string method, string use) =>
        Assert.That(new Build(ProductProgram(method, use)).Run<double[]>(), Is.EqualTo((double[])[15, 5, 3, 10, 1, 7]));

    [Test]
    public void ATupleOfStructsComesBackAsStructs() => AssertGives(
        "[Differentiable] static (P pos, (R vel, double[] all) rest) F(double t) => (new(t, t * t), (new(3 * t, 1), [t * t * t]));",
        """
        double dt = 0;
        AdjointOfF(2, new P(1, 10), new R(100, 7), [1000], ref dt);
        (P pos, R vel, double[] all) = TangentOfF(2, 1);
        return [dt, pos.Y, vel.X, all[0]];
        """,
        [12341, 4, 3, 12]);

    [Test]
    public void AMethodMayLiveInItsOwnStruct() => AssertGives(
        """
        partial struct V
        {
            public double X, Y;
            [Differentiable] public static V Scale(V a, double t) => new V { X = t * a.X, Y = a.Y };
        }
        """,
        """
        (V da, double dt) = (default, 0);
        V.AdjointOfScale(new V { X = 3 }, 2, new V { X = 1, Y = 5 }, ref da, ref dt);
        return [da.X, da.Y, dt];
        """,
        [2, 5, 3]);

    [Test]
    public void AStructThatWasAConstantKeepsItsOverloads([Values("", "(KeepIntermediates = true)")] string options) => AssertGives(
        $"[Differentiable{options}] static double F(double t, Whole w, R[] rs) => t * w.Area * rs[0].X;",
        """
        (Whole w, R[] rs, R[] drs) = (new Whole { X = 2, Y = 3 }, [new R(5, 0)], new R[1]);
        GradientOfF(7, w, rs, out double before);
        GradientOfF(7, w, rs, out double dt, out Whole dw, drs);
        double taped = Ad.Gradient(v => F(v[0], w, rs), [7.0])[0];
        double[] all = Ad.Gradient(v => F(v[0], v[1..3], v[3..]), [7.0, 2, 3, 5, 0]);
        return [before, taped, dt, dw.X, drs[0].X, all[2], typeof(FBlock).Name.Length];
        """,
        [30, 30, 30, 105, 42, 70, 6]);

    [Test]
    public void AStructStaysAConstantIfTheBodyNeedsThat() => AssertGives(
        "[Differentiable] static double F(double t, Whole w) => t * Convert.ToDouble(w.X);",
        "GradientOfF(7, new Whole { X = 2 }, out double dt); return [dt];",
        [2]);

    [Test]
    public void AStructStaysAConstantIfItsOverloadIsTaken() => AssertGives(
        """
        [Differentiable] static double F(double t, Whole w) => t * w.X;
        [Differentiable] static double F(double t, double[] u) => t * t * u[0];
        """,
        "return [Ad.Derivative(t => F(t, new Whole { X = 2 }), 7), Ad.Gradient(v => F(v[0], v[1..]), [7.0, 1])[0]];",
        [2, 14]);

    [Test]
    public void OverloadsThatFlattenAlikeAreRefused()
    {
        const string Members =
            "[Differentiable] static double F(P p) => p.X; [Differentiable] static double F(R r) => r.X;";
        var build = new Build(Program(Members, "return [];"));
        Assert.That(
            build.Findings.Concat(build.CompilerProblems).Select(diagnostic => diagnostic.Id), Is.EqualTo(["ADG016"]));
    }

    [Test]
    public void EmptyIsNotNull([Values("[]", "null")] string w)
    {
        // The method is a at null, and 3 a² otherwise.
        (double value, double slope, double curvature) = w == "null" ? (2, 1, 0) : (12, 12, 6);
        AssertGives(
            """
            [Differentiable] static double F(double[] a, double[]? w) => w == null ? a[0] : 3 * a[0] * a[0];
            [Differentiable] static double G(double a, P[]? w) => w is null ? a : 3 * a * a;
            """,
            $$"""
            double[] gradient = new double[1], adjoint = new double[1];
            double value = GradientOfF([2], {{w}}, gradient, []);
            AdjointOfF([2], {{w}}, 1, adjoint, []);
            AdGen.Forward.Dual<double>[] a = [new(2, 1)], nested = [default];
            GradientOfF<AdGen.Forward.Dual<double>>(a, {{w}}, nested, []);
            double[]? plain = {{w}};
            AdVector? taped = plain is null ? null : (AdVector)plain;
            var functional = ReducedFunctional.Record(v => F(v, taped), [1.0]);
            var ofStructs = ReducedFunctional.Record(v => G(v[0], taped!), [2.0]);
            return
            [
                value, functional.Evaluate([2.0]), GradientOfG(2, {{w}}, out _, []), ofStructs.Value,
                gradient[0], adjoint[0], TangentOfF([2], {{w}}, [1], []), F(a, {{w}}).Tangent,
                functional.Derivative()[0], functional.Tangent([1.0]),
                nested[0].Tangent, functional.HessianAction([1.0])[0], ofStructs.HessianAction([1.0])[0],
            ];
            """,
            [value, value, value, value, slope, slope, slope, slope, slope, slope, curvature, curvature, curvature]);
    }

    /// <summary>Gives the value, gradient, a tangent and a Hessian action at (3, 5), after a replay.</summary>
    internal static string ProductProgram(string method, string use) => Program(
        $"[Differentiable] static {method}{(method.EndsWith('}') && !method.Contains(") => ") ? "" : ";")}",
        $"""
        var f = ReducedFunctional.Record(v => {use}, [1.0, 2.0]);
        return [f.Evaluate([3.0, 5.0]), .. f.Derivative(), f.Tangent([2.0, 0.0]), .. f.HessianAction([7.0, 1.0])];
        """);

    private static string Program(string members, string run) => $$"""
        #pragma warning disable ADG019
        {{Types}}
        public static partial class Check
        {
            {{members}}
            static AdScalar Of(Func<AdScalar> steps) => steps();
            public static double[] Run() { {{run}} }
        }
        """;

    private static void AssertGives(string members, string run, double[] expected) =>
        Assert.That(new Build(Program(members, run)).Run<double[]>(), Is.EqualTo(expected));
}
