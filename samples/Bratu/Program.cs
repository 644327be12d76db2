using System.Globalization;
using AdGen;
using AdGen.Petsc;
using AdGen.Solvers;

// The Bratu problem, −u″ = λ eᵘ with u = 0 at both ends. Which λ makes u reach 0.5 in the middle?
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
const int Cells = 1000;
const double Peak = 0.5;
var solver = new SnesSolver { Options = args.Length > 0 ? string.Join(' ', args) : "-snes_type newtonls -ksp_type preonly -pc_type lu" };

using var tape = Tape.Begin();
AdScalar lambda = tape.Variable(1.0);
AdVector u = tape.Variable(new double[Cells + 1]), inner = u[1..^1];
AdVector balance = (2 * inner - u[..^2] - u[2..]) * (Cells * Cells) - lambda * Math.Exp(inner);
var equation = new ReducedEquation(AdVector.Concat([0], balance, [0]), u, new DirichletCondition([0, Cells], 0.0));

AdScalar miss = solver.Solve(equation, out IReadOnlyList<NewtonIteration> report)[Cells / 2] - Peak;
Console.WriteLine($"SNES took the residual from {report[0].ResidualNorm:0.0e+0} to {report[^1].ResidualNorm:0.0e+0} in {report.Count - 1} iterations.");

OptimizationResult fit = Optimizer.Minimize(new ReducedFunctional(miss * miss, lambda));
double exact = 8 * Math.Pow(Math.Acosh(Math.Exp(Peak / 2)), 2) * Math.Exp(-Peak);
Console.WriteLine($"{fit.Status} after {fit.Iterations} iterations: λ = {fit.Point[0]:F5}, where the closed form gives {exact:F5}.");
return Math.Abs(fit.Point[0] - exact) < 1e-4 ? 0 : 1;
