namespace AdGenerator.Tests;

/// <summary>Awkward but legal places and names for a tagged method. Each program is compiled without a warning, and run.</summary>
public class LegalCSharpTests
{
    [Test]
    public void MethodsOfOneNameEachGetTheirOwnRule() => AssertSlopes($$"""
        namespace A { partial class M { {{Linear("F", 1)}} {{Linear("f", 2)}} } }
        namespace B { partial class M { {{Linear("F", 3)}} } }
        partial class M<T> { {{Linear("F", 4)}} }
        partial class M<T, U> where T : struct
        {
            {{Linear("F", 5)}}
            [Differentiable(nameof(DF))] public static double F(double x, double y) => 3 * x + 3 * y;
            static (double, double) DF(double x, double y) => (3, 3);
        }
        """, "A.M.F(x)", "A.M.f(x)", "B.M.F(x)", "M<int>.F(x)", "M<int, string>.F(x)", "M<int, string>.F(x, x)");

    [Test]
    public void EveryKindOfContainer() => AssertSlopes($$"""
        partial class Outer<T> { internal partial struct Middle { public partial record Inner { {{Linear("F", 1)}} } } }
        readonly partial record struct Pair(int K) { [Differentiable(nameof(D))] public double F(double x) => K * x; double D(double x) => K; }
        partial record Point(int K) { [Differentiable(nameof(D))] public double F(double x) => K * x; double D(double x) => K; }
        partial interface IShape { {{Linear("F", 4)}} }
        ref partial struct View { {{Linear("F", 5)}} }
        static partial class Extensions { [Differentiable(nameof(D), Elementwise = true)] public static double F(this double x) => 6 * x; static double D(this double x) => 6; }
        partial class Base { {{Linear("F", 0)}} protected double Inherited(double x) => 7; }
        sealed partial class Derived : Base { [Differentiable(nameof(Inherited))] public double G(double x) => 7 * x; {{Linear("F", 8).Replace("public", "public new")}} }
        partial class Split { [Differentiable(nameof(Rules.D))] public static partial double F(double x); }
        partial class Split { public static partial double F(double x) => 9 * x; }
        static class Rules { internal static double D(double x) => 9; }
        """, "Outer<int>.Middle.Inner.F(x)", "new Pair(2).F(x)", "new Point(3).F(x)", "IShape.F(x)", "View.F(x)", "AdVector.Create(x).F().Sum()", "new Derived().G(x)", "Derived.F(x)", "Split.F(x)");

    [Test]
    public void TopLevelStatements() => AssertSlopes($$"""
        Console.WriteLine(F(1.0));
        partial class Program { {{Linear("F", 1)}} }
        """, "Program.F(x)");

    [Test]
    public void AwkwardNames() => AssertSlopes($$"""
        namespace @namespace.Größe
        {
            class Block; class Math; class System; class Port; class AdScalar; class var; class RuleSet; class Span<T>;
            partial class @class<@int>
            {
                {{Linear("@double", 1)}}
                {{Linear("Ωμέγα", 2)}}
                {{Linear("Replay", 3)}}
                [Differentiable(Adjoint = nameof(D))]
                public static double F(double tape, double block, double result, bool annotate, int call, int ports, int @this, double F, int _call, string Description) => tape + block + result + F;
                static void D(double tape, double block, double result, bool annotate, int call, int ports, int @this, double F, int _call, string Description, double w, ref double a, ref double b, ref double c, ref double d) =>
                    (a, b, c, d) = (w, w, w, w);
                [Differentiable(Tangent = nameof(E))] public static (double @ref, double @out) G(double @in, int Rules, int Tag) => (2 * @in, 3 * @in);
                static (double, double) E(double @in, int Rules, int Tag, double t) => (2 * t, 3 * t);
            }
        }
        """.Replace("D@", "D"), "@namespace.Größe.@class<int>.@double(x)", "@namespace.Größe.@class<int>.Ωμέγα(x)", "@namespace.Größe.@class<int>.Replay(x)",
        "@namespace.Größe.@class<int>.F(x, x, x, false, 0, 0, 0, x, 0, \"\")", "@namespace.Größe.@class<int>.G(x, 0, 0) is var (a, b) ? a + b : 0");

    [Test]
    public void DefaultsAndParams() => AssertSlopes(Defaults, "M.F(x)", "M.F(x, scale: x / x + 0.75)", "M.G(x, 1, 2)", "M.G(x, [4], annotate: true)", "M.H(x, x, 3 * x)", "M.K(x, 2, 3)", "M.L(x)");

    [Test]
    public void ModifiersAndSpans() => AssertSlopes("""
        partial class M
        {
            [Differentiable(nameof(DF))] public static double F(in double x, ref readonly double y, in int k) => k * x + y;
            static (double, double) DF(in double x, double y, in int k) => (k, 1);
            [Differentiable(Tangent = nameof(DG))] public static ReadOnlySpan<double> G(scoped ReadOnlySpan<double> u, ReadOnlySpan<int[]> k) => new[] { k[0][0] * u[0] };
            static ReadOnlySpan<double> DG(Span<double> u, ReadOnlySpan<int[]> k, ReadOnlySpan<double> t) => new[] { k[0][0] * t[0] };
            public static ReadOnlySpan<double> G(double[] u, int[][] k) => throw new NotSupportedException();
            [Differentiable(Adjoint = nameof(DH))] public static bool H(ref double[] u, ref int calls, Span<int> marks) { u = [3 * u[0]]; calls++; marks[0] = 1; return true; }
            static void DH(ref double[] u, ref int calls, Span<int> marks, bool result, Span<double> w) => w[0] *= 3;
            public static AdScalar UseH(AdVector u) { int calls = 0; return H(ref u, ref calls, new int[1]) ? u[0] * calls : 0; }
            [Differentiable(Tangent = nameof(DK))] public static Span<double> K(double x, out double y, out double[,] z) { y = x; z = new[,] { { 2 * x } }; return new[] { x }; }
            static double[] DK(double x, out double y, out double[,] z, double t, out double dy, Span<double> dz) { (y, z) = (0, null!); dy = t; dz[0] = 2 * t; return [t]; }
        }
        """, "M.F(x, 1.0, 1)", "M.G([x], [[2]])[0]", "M.UseH([x])", "M.K(x, out AdScalar y, out AdMatrix z)[0] + y + z[0, 0]");

    [Test]
    public void AttributesOnTheMethodAndItsParameters() => AssertSlopes("""
        using System.Runtime.InteropServices;
        partial class M
        {
            [Differentiable(nameof(DF))] public static double F(double x, [Optional] int n, [Optional, DefaultParameterValue(2.0)] double k, int z) => z * x;
            static (double, double) DF(double x, int n, double k, int z) => (z, 0);
            [Differentiable(nameof(DG))] public static double G(double x, [System.Runtime.CompilerServices.CallerMemberName] string caller = "") => DG(x, caller) * x;
            static double DG(double x, string caller) => caller == "Run" ? 2 : 0;
            [Differentiable(Adjoint = nameof(DH))] public static double H(Vector<double> v) => 3 * v[0];
            static void DH(Vector<double> v, double w, ref Vector<double> a) => a += 3 * w;
            [Obsolete("Gone.", true), Differentiable(nameof(D))] public static double Old(double x) => x;
            [System.Diagnostics.CodeAnalysis.Experimental("X1"), Differentiable(nameof(D))] public static double New(double x) => x;
            static double D(double x) => 1;
        }
        """, "M.F(x, 0, 0.0, 1)", "M.G(x)", "M.H([x])");

    [Test]
    public void ExistingCallsBindAsBefore()
    {
        var build = new Build("""
            static partial class M
            {
                [Differentiable(nameof(D), Elementwise = true)] public static double F(double x) => x;
                public static string F(object x) => "object";
                static double D(double x) => 1;
            }
            public static class Check { public static object[] Run() => [M.F(1), M.F(new[] { 1.0 }), M.F(default(float)), new[] { 2.0 }.Select(M.F).Single()]; }
            """);
        Assert.That(build.Run<object[]>(), Is.EqualTo((object[])[1.0, "object", 0.0, 2.0]));
    }

    [Test]
    public void ALibraryWithInternalsAndARegisteredTypeServesAnotherProject()
    {
        var library = new Build($$"""
            [assembly: System.Runtime.CompilerServices.InternalsVisibleTo("User")]
            [assembly: RegisterOverloadedType(typeof(AdAngle))]
            public record struct Angle(double Radians);
            public sealed class AdAngle(Angle value) : OverloadedType<Angle>(value)
            {
                public static implicit operator AdAngle(Angle value) => new(value);
                protected override object CreateCheckpoint(Angle value) => value;
                protected override Angle RestoreCheckpoint(object checkpoint) => (Angle)checkpoint;
                protected override double[] ToFlatArray(Angle value) => [value.Radians];
                protected override Angle FromFlatArray(Angle example, ReadOnlySpan<double> flat) => new(flat[0]);
            }
            static partial class Library
            {
                [Differentiable(Tangent = nameof(D))] internal static Angle Turn(double x) => new(x);
                static Angle D(double x, double t) => new(t);
                {{Linear("F", 2)}}
            }
            """, name: "Library");
        var user = new Build(WithCheck("""
            static partial class M
            {
                [Differentiable(Adjoint = nameof(D))] public static double Read(Angle a) => a.Radians;
                static void D(Angle a, double w, ref Angle aAdjoint) => aAdjoint.Radians += w;
            }
            """, ["M.Read(Library.Turn(x))", "Library.F(x)"]), libraries: library);
        Assert.That(user.Run<double[]>(), Is.EqualTo((double[])[1, 1, 2, 2]));
    }

    internal const string Defaults = """
        enum Mode { Low = -3, High }
        partial class M
        {
            [Differentiable(nameof(DF))]
            public static double F(double x, double scale = -0.25, [Constant] double limit = double.PositiveInfinity, float tiny = 1e-3f, TimeSpan wait = default,
                Mode mode = Mode.Low, Mode? odd = (Mode)(-7), string text = "\"global::AdGen.AdScalar\\\n", decimal price = -1.5m, long big = long.MinValue, char c = '\'', [Constant] double huge = -1e300) =>
                x * Factor(scale, limit, tiny, mode, odd, text, price, big, huge);
            static (double, double) DF(double x, double scale, double limit, float tiny, TimeSpan wait, Mode mode, Mode? odd, string text, decimal price, long big, char c, double huge) =>
                (Factor(scale, limit, tiny, mode, odd, text, price, big, huge), 0);
            static double Factor(double scale, double limit, float tiny, Mode mode, Mode? odd, string text, decimal price, long big, double huge) =>
                (limit, tiny, mode, odd, text.Length, price, big, huge) == (double.PositiveInfinity, 1e-3f, Mode.Low, (Mode)(-7), 25, -1.5m, long.MinValue, -1e300) ? (scale < 0 ? -4 * scale : 2) : 0;
            [Differentiable(nameof(DG))] public static double G(double x, params int[] k) => x * k.Sum();
            static double DG(double x, int[] k) => k.Sum();
            [Differentiable(nameof(DH))] public static double H(params double[] u) => u.Sum();
            static double[] DH(double[] u) => [.. u.Select(_ => 1.0)];
            [Differentiable(nameof(DK), Elementwise = true)] public static double K(double x, double y = 2, params ReadOnlySpan<int> k) => x * y * k[0];
            static (double, double) DK(double x, double y, ReadOnlySpan<int> k) => (y * k[0], x * k[0]);
            [Differentiable(nameof(DL), Elementwise = true)] public static double L(double x = 1, int k = 7) => k * x;
            static double DL(double x, int k) => k;
        }
        """;

    [Test]
    public void BodiesWithAwkwardNamesAndHelpers() => AssertSlopes("""
        using static System.Math;
        namespace N { class Op; class Cells; class Workspace; partial class M { [Differentiable] public static double F(double[] work, int T, int saved) => work[0] * T * saved; } }
        static class Helpers { static readonly double Hidden = 2; public static double Twice(this double x) => Times(x, Hidden); static double Times(double a, double b) => a * b; }
        partial class M<T>
        {
            [Differentiable] public static double F(double @double) => @double.Twice();
            [Differentiable] public static double G(double result, int annotate = 3) { double resultAdjoint = Abs(result); return resultAdjoint * annotate; }
            [Differentiable] public static double H(double x) { int zero = 0; return zero == 0 ? x.Twice().Twice() : 1 / zero; }
            [Differentiable(Elementwise = true)] public static double K(double x) => 5 * x;
        }
        """, "N.M.F([x], 1, 1)", "M<int>.F(x)", "M<int>.G(x)", "M<int>.H(x)", "M<int>.K(AdVector.Create(x, x))[1]");

    [Test]
    public void GeneratedCodeNeedsNoGlobalUsings([Values("", "class Wide;")] string rival) => new Build(Build.Create([]).RemoveAllSyntaxTrees().AddSyntaxTrees(Build.Parse($$"""
        using System;
        using AdGen;
        {{rival}}
        partial class M
        {
            [Differentiable]
            public static double F(double[] x, [Constant] double[][] data)
            {
                double sum = 0;
                for (int i = 0; i < x.Length; i++)
                    sum += Math.Pow(x[i], 3) + Math.Atan(x[i]);
                for (int n = 0; n < data.Length; n++)
                    for (int i = 0; i < x.Length; i++)
                        sum += Math.Tan(x[i] - data[n][i]);
                return sum;
            }

            {{Linear("G", 2)}}
        }
        """))).AssertClean();

    internal static string Linear(string name, int slope) =>
        $"[Differentiable(nameof(D{name}))] public static double {name}(double x) => {slope} * x; static double D{name}(double x) => {slope};";

    private static string WithCheck(string source, string[] calls) => $$"""
        {{source}}
        public static class Check
        {
            public static double[] Run() => [{{string.Join(", ", calls.Select(call => $".. Slopes(x => {call})"))}}];

            // By a replay's difference and by the rule, away from the recorded point.
            static double[] Slopes(Func<AdGen.AdScalar, AdGen.AdScalar> f)
            {
                var j = ReducedFunctional.Record(v => f(v[0]), [1.0]);
                return [j.Evaluate([4.0]) - j.Evaluate([3.0]), j.Derivative()[0]];
            }
        }
        """;

    /// <summary>The calls must have the slopes 1, 2, 3 and so on.</summary>
    private static void AssertSlopes(string source, params string[] calls)
    {
        foreach (bool nullable in (bool[])[true, false])
            Assert.That(new Build(WithCheck(source, calls), nullable).Run<double[]>(), Is.EqualTo(calls.SelectMany((_, i) => new[] { i + 1.0, i + 1.0 })));
    }
}
