using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests.Solvers;

/// <summary>Each block against its closed form on scalars.</summary>
public class LinearAlgebraTests
{
    private static readonly Dictionary<string, ILinearSolver> Solvers = new()
    {
        ["dense"] = new DenseLuSolver(),
        ["GMRES"] = new KrylovSolver(),
        ["GMRES alone"] = new KrylovSolver { Preconditioner = new Identity() },
        ["sparse LU"] = new SparseLuSolver(),
        ["CG"] = new KrylovSolver { IsPositiveDefinite = true, Preconditioner = new Identity() },
        ["sparse Cholesky"] = new SparseCholeskySolver(),
    };

    private static AdVector Scales => [1e20, 1, 1e-12];

    // The small corner makes LU exchange rows.
    private static AdMatrix General(AdVector v) => v[..9].Reshape(3, 3) + new double[,] { { -1, 0, 4 }, { 5, 0, 0 }, { 0, 6, 0 } };

    private static AdScalar Cofactor(AdMatrix a, int i, int j) => a[(i + 1) % 3, (j + 1) % 3] * a[(i + 2) % 3, (j + 2) % 3] - a[(i + 1) % 3, (j + 2) % 3] * a[(i + 2) % 3, (j + 1) % 3];

    private static AdScalar Determinant(AdMatrix a) => a[0, 0] * Cofactor(a, 0, 0) + a[0, 1] * Cofactor(a, 0, 1) + a[0, 2] * Cofactor(a, 0, 2);

    private static AdMatrix ByCramer(AdMatrix a) => AdVector.Create([.. Enumerable.Range(0, 9).Select(k => Cofactor(a, k % 3, k / 3) / Determinant(a))]).Reshape(3, 3);

    private static string[] Names() => [.. Solvers.Keys];

    [Test]
    public void Solve([ValueSource(nameof(Names))] string name, [Values] bool isSparse)
    {
        AdMatrix Of(AdVector v) => name is "CG" or "sparse Cholesky" ? General(v).Transpose().Dot(General(v)) : General(v);
        SameDerivatives(
            v => Mix(isSparse
                ? new AdSparseMatrix(3, 3, Enumerable.Range(0, 18).Select(k => (k % 9 / 3, k % 3)), AdVector.Concat(Of(v).Flatten() * 0.25, Of(v).Flatten() * 0.75)).Solve(v[9..], Solvers[name])
                : Of(v).Solve(v[9..], Solvers[name])),
            v => Mix(ByCramer(Of(v)).Dot(v[9..])),
            12);
    }

    [Test]
    public void SolveForSeveralRightSides() =>
        SameDerivatives(v => Mix(General(v).Solve(v[9..].Reshape(3, 2)).Flatten()), v => Mix(ByCramer(General(v)).Dot(v[9..].Reshape(3, 2)).Flatten()), 15);

    [Test]
    public void SolveWithAConstantMatrix() =>
        SameDerivatives(v => Mix(new AdSparseMatrix(Matrix<double>.Build.SparseOfArray(new double[,] { { 2, 1 }, { 0, 4 } })).Solve(v)), v => Mix((v[0] - v[1] / 4) / 2, v[1] / 4), 2);

    [Test]
    public void Inverse() => SameDerivatives(v => Mix(General(v).Inverse().Flatten()), v => Mix(ByCramer(General(v)).Flatten()), 9);

    [Test]
    public void LogDeterminant() => SameDerivatives(v => Mix((-General(v)).LogDeterminant()), v => Mix(Math.Log(Math.Abs(Determinant(General(v))))), 9);

    [Test]
    public void SparseProduct() => SameDerivatives(
        v => Mix(new AdSparseMatrix(2, 3, [(1, 2), (0, 0), (1, 2)], v[..3]).Dot(v[3..])), v => Mix(v[1] * v[3], (v[0] + v[2]) * v[5]), 6);

    [Test]
    public void Cholesky() => SameDerivatives(
        v => Mix((v.Reshape(3, 3) + Matrix<double>.Build.DenseIdentity(3) * 3).Cholesky().Flatten()),
        v =>
        {
            AdScalar a = Math.Sqrt(v[0] + 3), b = (v[1] + v[3]) / 2 / a, c = Math.Sqrt(v[4] + 3 - b * b), d = (v[2] + v[6]) / 2 / a, e = ((v[5] + v[7]) / 2 - b * d) / c;
            return Mix(a, 0, 0, b, c, 0, d, e, Math.Sqrt(v[8] + 3 - d * d - e * e));
        },
        9);

    [Test]
    public void Eigenvalues() => SameDerivatives(
        v => Mix(v.Reshape(2, 2).SymmetricEigenvalues()),
        v =>
        {
            AdScalar mean = (v[0] + v[3]) / 2, gap = Math.Hypot((v[0] - v[3]) / 2, (v[1] + v[2]) / 2);
            return Mix(mean - gap, mean + gap);
        },
        4);

    [Test]
    public void TiedEigenvaluesHaveDerivativesIfTreatedAlike([Values(0, 1)] double centre)
    {
        double[] tied = [1, 0, 0, 0, 1, 0, 0, 0, 3];
        var actual = ReducedFunctional.Record(v => Math.Pow(v.Reshape(3, 3).SymmetricEigenvalues() - centre, 2).Sum(), tied);
        var expected = ReducedFunctional.Record(v => Math.Pow((v.Reshape(3, 3) + v.Reshape(3, 3).Transpose()) / 2 - Matrix<double>.Build.DenseIdentity(3) * centre, 2).Sum(), tied);
        Close(actual.Derivative(), expected.Derivative());
        Close(actual.Hessian(), expected.Hessian().ToRowArrays());
        Close(ReducedFunctional.Record(v => v.Reshape(3, 3).SymmetricEigenvalues()[2], tied).Hessian()[2, 2], 0.25);
        Fails<MissingDerivativeException>(() => ReducedFunctional.Record(v => v.Reshape(3, 3).SymmetricEigenvalues()[0], tied).Hessian(), "equal");
    }

    [Test]
    public void TheDerivativesReuseTheFactorisation()
    {
        var solver = new Identity { Inner = new DenseLuSolver() };
        var j = ReducedFunctional.Record(v => Mix(General(v).Solve(v[9..], solver)), new Random(1).Draw(12));
        j.Derivative();
        j.Hessian();
        Assert.That(solver.Factorizations, Is.EqualTo(1));
    }

    [Test]
    public void ASingularMatrixIsRefused([ValueSource(nameof(Names))] string name) =>
        Fails<SolveFailedException>(() => new AdMatrix(new double[,] { { 0.1, 0.2, 0.3 }, { 0.4, 0.5, 0.6 }, { 0.7, 0.8, 0.9 } }).Solve(new AdVector([1.0, 0, 0]), Solvers[name]));

    [Test]
    public void ASingularMatrixWithALuckyResidualIsRefused([ValueSource(nameof(Names))] string name) =>
        Fails<SolveFailedException>(() => new AdMatrix(new double[,] { { 0.1, -0.1, 0 }, { -0.1, 0.4, -0.3 }, { 0, -0.3, 0.3 } }).Solve(new AdVector([1.0, 0, 0]), Solvers[name]));

    [Test]
    public void TheScaleOfARowDoesNotMatter([Values("dense", "GMRES", "sparse LU")] string name) => SameDerivatives(
        v => Mix((General(v) * Scales.Outer([1, 1, 1])).Solve(v[9..] * Scales, Solvers[name])) + (General(v) * Scales.Outer([1, 1, 1])).LogDeterminant(),
        v => Mix(ByCramer(General(v)).Dot(v[9..])) + Math.Log(1e8 * Determinant(General(v))),
        12);

    [Test]
    public void CholeskyNeedsAPositiveMatrix()
    {
        Fails<SolveFailedException>(() => new AdMatrix(new double[,] { { 1, 2 }, { 2, 1 } }).Cholesky(), "positive definite");
        Fails<SolveFailedException>(() => new AdMatrix(new double[,] { { 4, 3 }, { -3, 4 } }).Solve(new AdVector([1.0, 1]), new SparseCholeskySolver()), "symmetric");
    }

    [Test]
    public void ALongTridiagonalSystem([Values("GMRES", "sparse LU", "sparse Cholesky")] string name)
    {
        const int N = 20_000;
        (int Row, int Column)[] places = [.. SparsityPattern.Banded(N, 1, 1).Places];
        AdVector u = new AdSparseMatrix(N, N, places, Array.ConvertAll(places, place => place.Row == place.Column ? 2.0 : -1)).Solve(new AdVector(N) + 1, Solvers[name]);
        Close([u[0].Value, u[9_999].Value], [10_000, 50_005_000], 1e-9);
    }

    private sealed class Identity : ILinearSolver, IFactorization
    {
        public DenseLuSolver? Inner { get; init; }

        public int Factorizations { get; private set; }

        public IFactorization Factor(LinearOperator matrix)
        {
            Factorizations++;
            return Inner?.Factor(matrix) ?? this;
        }

        public double[] Solve(ReadOnlySpan<double> b) => [.. b];

        public double[] SolveTransposed(ReadOnlySpan<double> b) => [.. b];
    }
}
