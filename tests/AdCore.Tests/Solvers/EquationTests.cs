using AdGen.Solvers;
using Conductivity;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Tests.Solvers;

public partial class EquationTests
{
    [Test]
    public void TheExampleOfTheApi()
    {
        using var tape = Tape.Begin();
        AdScalar p = tape.Variable(10.0);
        AdVector u = tape.Variable([1.0]);
        AdVector residual = u * u * u + u - p;

        var function = new ReducedFunction([residual], [u, p]);
        Matrix<double> dResidualDu = function.JacobianMatrix()[0][0];

        var equation = new ReducedEquation(residual, unknown: u);
        int before = tape.Blocks.Count;
        AdVector root = new NewtonSolver().Solve(equation);
        Assert.That(tape.Blocks, Has.Count.EqualTo(before + 1));
        double dRootDp = tape.Gradient(root[0])[p];

        var rosenbrock = ReducedFunctional.Record(v => 100 * Math.Pow(v[1] - v[0] * v[0], 2) + Math.Pow(1 - v[0], 2), [-1.2, 1.0]);
        OptimizationResult best = Optimizer.Minimize(rosenbrock, new() { Upper = [0.5, 9.0] });
        Assert.That(best.Status, Is.EqualTo(OptimizationStatus.Converged));
        Close([.. best.Point, best.Value], [0.5, 0.25, 0.25], 1e-9);
        Close([dResidualDu[0, 0], root[0].Value, dRootDp, .. new ReducedFunctional(root[0], p).HessianAction([1.0])], [4, 2, 1.0 / 13, -12.0 / 2197]);
        Close([.. function.Value, .. tape.Gradient(residual[0])[u], .. tape.Gradient(root[0])[u]], [-8, 4, 0]);
        tape.Validate();
    }

    [Test]
    public void ASolutionHasTheDerivativesOfItsClosedForm([Values] JacobianForm form) => SameDerivatives(
        v =>
        {
            AdVector u = Tape.Working!.Variable([1.0, 1, 1, 1]);
            AdVector residual = [u[0] * u[0] - v[0] * u[3], Math.Exp(u[1]) - u[0] * v[1], Product(u[2], u[1] + 3) - v[2] * v[0], u[0]];
            return Mix(new NewtonSolver { Jacobian = form }.Solve(new ReducedEquation(residual, u, new DirichletCondition([3], v[3] * v[3])))) * v[1];
        },
        v =>
        {
            AdScalar first = Math.Sqrt(v[0]) * v[3], second = Math.Log(first * v[1]);
            return Mix(first, second, v[2] * v[0] / (second + 3), v[3] * v[3]) * v[1];
        },
        4);

    [Test]
    public void SolvesFollowAndContainOneAnother() => SameDerivatives(
        v =>
        {
            AdScalar state = v[0];
            for (int step = 0; step < 3; step++)
                state = SquareRoot(state + v[1]);
            AdScalar u = Tape.Working!.Variable(2.0);
            return new NewtonSolver().Solve(new ReducedEquation(SquareRoot(u * v[1]) - state, u), guess: [state])[0];
        },
        v => (Math.Sqrt(Math.Sqrt(v[0] + v[1]) + v[1]) + v[1]) / v[1],
        2);

    [Test]
    public void AJacobianGoesThroughASolve() => Close(
        ReducedFunction.Record(v => [SquareRoot(v[0] * v[1]), v[1], v[0]], [2.0, 8]).SparseJacobian(), [[1, 0.25], [0, 1], [1, 0]]);

    [Test]
    public void AnOptimisedTapeKeepsWhatASolveNeeds()
    {
        using var tape = Tape.Begin();
        AdVector p = tape.Variable([4.0]), u = tape.Variable([1.0]);
        AdScalar root = new NewtonSolver().Solve(new ReducedEquation(u * u * (u * 0 + 1) - p * 4, u)).Sum();
        tape.OptimizeForFunctionals(root);
        Close(tape.Gradient(root)[p], [0.5]);
        tape.OptimizeForControls(p);
        Close([.. tape.Gradient(root)[p], new ReducedFunctional(root, p).Evaluate([9.0])], [0.5, 6]);
    }

    [TestCase("x² + 1", 1.0, "singular")]
    [TestCase("x² + 1", 0.3, "no solution")]
    [TestCase("x² + 1", 1e9, "no solution")]
    [TestCase("sin x + 2", Math.PI / 2, "no solution")]
    [TestCase("log x", -1.0, "not finite")]
    [TestCase("exp x - 2", 300.0, "MaxIterations")]
    public void AFailureSaysWhyAndLeavesTheTapeUsable(string name, double guess, string reason)
    {
        using var tape = Tape.Begin();
        AdScalar x = tape.Variable(guess), residual = Residual(name, x);
        Fails<SolveFailedException>(() => new NewtonSolver().Solve(new ReducedEquation(residual, x)), reason);
        Close(tape.Gradient(x * x)[x], 2 * guess);
        Assert.That(residual.BlockVariable.SavedOutput, Is.EqualTo(residual.Value));
    }

    [TestCase("x³", 0.0, 0.0)]
    [TestCase("x³", 1.0, 0.0)]
    [TestCase("atan x", 10.0, 0.0)]
    [TestCase("log x", 30.0, 1.0)]
    [TestCase("exp x - 2", 50.0, 0.6931471805599453)]
    [TestCase("exp x - 1 + x", 1.0, 0.0)]
    [TestCase("pole", 1 + 1e-15, 1.5)]
    [TestCase("tiny", 0.0, 2.0)]
    public void FindsTheRootWhateverTheScale(string name, double guess, double root)
    {
        using var tape = Tape.Begin();
        AdScalar x = tape.Variable(guess);
        Close(new NewtonSolver().Solve(new ReducedEquation(Residual(name, x), x), out IReadOnlyList<NewtonIteration> report).ToArray(), [root], 1e-14);
        Assert.That(report.Select(step => step.ResidualNorm), Is.Ordered.Descending);
        Assert.That(report, guess == root ? Has.Count.EqualTo(1) : Has.Count.GreaterThan(1));
    }

    [Test]
    public void DerivativesDoNotDependOnTheUnitsOfEquations([Values] JacobianForm form, [Values(1e-12, 1e-6, 1e10)] double unit) =>
        UnevenEquations.AssertSolvedOrRefused(new NewtonSolver { Jacobian = form }, unit, 1, mayRefuse: false);

    [Test]
    public void DerivativesDoNotDependOnTheUnitsOfUnknowns([Values] JacobianForm form, [Values(1e-12, 1e-6, 1e10)] double unit) =>
        UnevenEquations.AssertSolvedOrRefused(new NewtonSolver { Jacobian = form }, 1, unit, mayRefuse: unit != 1e-6);

    [Test]
    public void ConjugateGradientsSolveTheSmallEquationsToo([Values(JacobianForm.Sparse, JacobianForm.MatrixFree)] JacobianForm form, [Values(1e-10, 1e-4, 1e4)] double unit) =>
        UnevenEquations.AssertSolvedOrRefused(new NewtonSolver { Jacobian = form, LinearSolver = new KrylovSolver { IsPositiveDefinite = true } }, unit, unit, mayRefuse: unit == 1e-10);

    [Test]
    public void AFailedReplayLeavesThePoint()
    {
        var j = ReducedFunctional.Record(v => SquareRoot(v[0]), [4.0]);
        Fails<SolveFailedException>(() => j.Evaluate([-1.0]));
        Close([j.Value, .. j.Derivative()], [2, 0.25]);
    }

    [Test]
    public void AnOptimiserBacksOffFromAFailedSolve([Values] OptimizationMethod method) =>
        Close(Optimizer.Minimize(ReducedFunctional.Record(v => 10 * v[0] - 2 * SquareRoot(v[0]), [0.9]), new() { Method = method }).Point, [0.01], 1e-8);

    [Test]
    public void TheUnknownMustBeItsOwnVariable()
    {
        using var tape = Tape.Begin();
        AdVector old = tape.Variable([1.0]), copy = old.Copy();
        Fails<ArgumentException>(() => _ = new ReducedEquation(copy * copy - old, copy), "tape.Variable");
        Fails<ArgumentException>(() => _ = new ReducedEquation(old * old, tape.Variable([1.0])), "does not depend");
    }

    [Test]
    public void ALongChainWithFixedEnds([Values] bool isHidden, [Values("Krylov", "CG", "Cholesky")] string solver)
    {
        const int N = 20_002;
        using var tape = Tape.Begin();
        (AdVector u, AdScalar end) = (tape.Variable(new double[N]), tape.Variable(0.0));
        var equation = new ReducedEquation(isHidden ? Chain(u) : AdVector.Concat([0], 2 * u[1..^1] - u[..^2] - u[2..] - 1, [0]), u, new DirichletCondition([0, N - 1], [0, end]))
        {
            Pattern = isHidden ? SparsityPattern.Banded(N, 1, 1) : null,
        };
        AdVector root = new NewtonSolver { LinearSolver = solver == "Cholesky" ? new SparseCholeskySolver() : new KrylovSolver { IsPositiveDefinite = solver == "CG" } }.Solve(equation);
        Close([root[1].Value, root[10_000].Value, tape.Gradient(root[10_000])[end]], [10_000, 50_005_000, 10_000.0 / (N - 1)], 1e-9);
    }

    [Test]
    public void AHomogeneousConditionWritesZeros()
    {
        var condition = new DirichletCondition([2, 0], [5, 6]);
        AdVector v = [1, 1, 1];
        condition.Apply(v);
        Close(v.ToArray(), [6, 1, 5]);
        condition.Homogeneous().Apply(v);
        Close(v.ToArray(), [0, 1, 0]);

        using var tape = Tape.Begin();
        AdVector u = tape.Variable([1.0, 1.0, 1.0]), correction = [7, 8, 9];
        new ReducedEquation(u * u, u, condition).HomogeneousConditions.Single().Apply(correction);
        Close(correction.ToArray(), [0, 8, 0]);
    }

    [Test]
    public void TheConductivitySampleSolvesItsEquation()
    {
        // With k = 1, w = u + u³/3 solves Poisson's equation, whose value at the centre is known from its series.
        double u = Diffusion.Solve(new Mesh(32).Interpolate((_, _) => 0)).Values[33 * 33 / 2];
        Close(u + u * u * u / 3, 10 * 0.0736713533, 1e-3);
    }

    [Test]
    public void TheConductivitySampleRecoversAlikeOnTwoMeshes()
    {
        int[] iterations = [.. ((int[])[16, 32]).Select(cells =>
        {
            using var recovery = new Recovery(cells);
            TaylorTestResult taylor = TaylorTest.Run(recovery.Misfit, recovery.Misfit.Point, recovery.Mesh.Interpolate((x, y) => 1 + x * y).Values);
            Close([taylor.FirstOrderRate, taylor.SecondOrderRate], [2, 3], 0.03);
            OptimizationResult fit = recovery.Run();
            Assert.That(recovery.ErrorOf(fit.Point), Is.LessThan(0.5));
            return fit.Iterations;
        })];
        Assert.That(iterations[1], Is.EqualTo(iterations[0]).Within(25).Percent);
    }

    private static AdScalar Residual(string name, AdScalar x) => name switch
    {
        "x² + 1" => x * x + 1,
        "x³" => x * x * x,
        "atan x" => Math.Atan(x),
        "log x" => Math.Log(x),
        "sin x + 2" => Math.Sin(x) + 2,
        "exp x - 1 + x" => Math.Exp(x) - 1 + x,
        "pole" => 1 / (x - 1) - 2,
        "tiny" => 1e-20 * (x - 2),
        _ => Math.Exp(x) - 2,
    };

    private static AdScalar SquareRoot(AdScalar square)
    {
        AdScalar u = Tape.Working!.Variable(1.0);
        return new NewtonSolver().Solve(new ReducedEquation(u * u - square, u))[0];
    }

    [Differentiable]
    private static double Product(double a, double b) => a * b;

    [Differentiable]
    private static double[] Chain(double[] u)
    {
        double[] residual = new double[u.Length];
        for (int i = 1; i + 1 < u.Length; i++)
            residual[i] = 2 * u[i] - u[i - 1] - u[i + 1] - 1;
        return residual;
    }
}
