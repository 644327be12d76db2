using System.Runtime.CompilerServices;

namespace AdGenerator.Tests;

/// <summary>What the generated code looks like. That it is right is for the tests that run it.</summary>
public class SnapshotTests
{
    [ModuleInitializer]
    internal static void Initialize() => VerifySourceGenerators.Initialize();

    [Test]
    public Task Elementwise() => Verify("""
        namespace Physics;
        public static partial class Model
        {
            [Differentiable(nameof(Slope), Hessian = nameof(Curvature), Elementwise = true)]
            public static double Softplus(double x) => Math.Log(1 + Math.Exp(x));
            static double Slope(double x, double result) => Math.Exp(x - result);
            static void Curvature(double x, double xTangent, double resultAdjoint, ref double xHessian) => xHessian += resultAdjoint * xTangent / (2 + 2 * Math.Cosh(x));
        }
        """);

    [Test]
    public Task Body() => Verify("""
        namespace Physics;
        public static partial class Fit
        {
            [Differentiable]
            public static double Loss(ReadOnlySpan<double> w, double bias, [Constant] double[] target)
            {
                double sum = 0;
                for (int i = 0; i < w.Length; i++)
                {
                    double r = w[i] + bias - target[i];
                    sum += r > 0 ? r * r : -r;
                }
                return sum;
            }
        }
        """);

    [Test]
    public Task InPlaceOnAnInstance() => Verify("""
        namespace Physics;
        public sealed partial class Rod
        {
            [Differentiable(Tangent = nameof(CoolTangent), Adjoint = nameof(CoolAdjoint))]
            public void Cool(Span<double> u, double rate, [Constant] double[] mask, int cell = 0) => u[cell] *= rate * mask[cell];
            void CoolTangent(ReadOnlySpan<double> u, double rate, double[] mask, int cell, Span<double> uTangent, double rateTangent) { }
            void CoolAdjoint(ReadOnlySpan<double> u, double rate, double[] mask, int cell, Span<double> uAdjoint, ref double rateAdjoint) { }
        }
        """);

    [Test]
    public Task SeveralOutputs() => Verify("""
        internal static partial class Algebra
        {
            [Differentiable(Jacobian = nameof(SolveJacobian))]
            internal static (Vector<double> X, int Rank) Solve(Matrix<double> a, Vector<double> b, out double residual)
            {
                residual = 0;
                return (a.Solve(b), a.Rank());
            }
            static (Matrix<double>, Matrix<double>) SolveJacobian(Matrix<double> a, Vector<double> b) => throw new NotSupportedException();
        }
        """);

    private static async Task Verify(string source, [CallerMemberName] string name = "")
    {
        var build = new Build(source);
        build.AssertClean();
        using var verifier = new InnerVerifier(Path.GetFullPath(Build.InRepository("tests/AdGenerator.Tests/Snapshots")), name);
        await verifier.Verify(build.Driver);
    }
}
