using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>One iterative solve. Each cycle corrects the solution, and only the true residual decides when to stop.</summary>
internal sealed class KrylovRun(KrylovSolver settings, Func<double[], double[]> multiply, Func<double[], double[]> precondition)
{
    /// <summary>The loosest residual that is ever put down to rounding. A singular matrix stalls far above it.</summary>
    private const double WorstRounding = 1e-6;

    private int products;

    public double[] Solve(double[] b)
    {
        if (!IsFinite(b))
            throw new SolveFailedException("The right side of a linear system is not finite.");
        (double[] x, double[] residual, double scale) = (new double[b.Length], b, Norm(b));
        for (double norm = scale; norm > settings.Tolerance * scale;)
        {
            double[] unit = Times(1 / norm, residual);
            double goal = settings.Tolerance * scale / norm / 2;
            AddTo(x, norm, settings.IsPositiveDefinite ? ConjugateGradients(unit, goal) : Gmres(unit, goal));
            (double before, norm) = (norm, Norm(residual = Plus(b, -1, Multiply(x))));
            if (norm <= settings.Tolerance * scale || (norm > before / 2 && norm <= WorstRounding * scale && norm <= Rounding(x)))
                break;
            if (!(norm < before) || products >= settings.MaxIterations)
            {
                throw new SolveFailedException(FormattableString.Invariant(
                    $"The Krylov solver stopped after {products} iterations with {norm / scale:0.0e0} of the residual left. The matrix may be singular; if not, give it a better preconditioner, or use a direct solver."));
            }
        }
        // The residual of a huge answer can be zero by accident.
        return Rounding(x) <= scale / 100 ? x : throw new SolveFailedException("The matrix is singular to the precision of a double.");
    }

    private double Rounding(double[] x) => 32 * Epsilon * Norm(RowSizes.RoughlyAt(x, multiply));

    private double[] Multiply(double[] x)
    {
        products++;
        return multiply(x);
    }

    private double[] ConjugateGradients(double[] residual, double goal)
    {
        double[] x = new double[residual.Length], direction = new double[residual.Length];
        for (double last = 1; Norm(residual) > goal && products < settings.MaxIterations;)
        {
            double[] preconditioned = precondition(residual);
            double size = Dot(residual, preconditioned);
            (direction, last) = (Plus(preconditioned, size / last, direction), size);
            double[] product = Multiply(direction);
            double curvature = Dot(direction, product);
            if (!(curvature > 0))
                throw new SolveFailedException("The matrix is not positive definite, though the Krylov solver was told so.");
            AddTo(x, size / curvature, direction);
            residual = Plus(residual, -size / curvature, product);
        }
        return x;
    }

    private double[] Gmres(double[] unit, double goal)
    {
        List<double[]> basis = [unit], triangle = [];
        List<(double Cos, double Sin)> rotations = [];
        List<double> right = [1];
        for (int k = 0; k < Math.Min(settings.Restart, unit.Length) && Math.Abs(right[k]) > goal && products < settings.MaxIterations; k++)
        {
            double[] next = Multiply(precondition(basis[k])), column = new double[k + 1];
            for (int i = 0; i <= k; i++)
                AddTo(next, -(column[i] = Dot(next, basis[i])), basis[i]);
            foreach ((int i, (double cos, double sin)) in rotations.Index())
                (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
            double below = Norm(next), diagonal = double.Hypot(column[k], below);
            if (!(diagonal > 0))
                break;
            rotations.Add((column[k] / diagonal, below / diagonal));
            column[k] = diagonal;
            triangle.Add(column);
            basis.Add(Times(1 / below, next));
            right.Add(-rotations[k].Sin * right[k]);
            right[k] *= rotations[k].Cos;
        }
        double[] combination = new double[unit.Length];
        for (int k = triangle.Count - 1; k >= 0; k--)
        {
            double weight = right[k] / triangle[k][k];
            for (int i = 0; i < k; i++)
                right[i] -= weight * triangle[k][i];
            AddTo(combination, weight, basis[k]);
        }
        return precondition(combination);
    }
}
