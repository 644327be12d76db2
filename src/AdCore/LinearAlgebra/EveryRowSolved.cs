using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>
/// An iterative solver stops on one norm, in which rows of small scale count for nothing. This corrects its answer until the residual is
/// small both as the rows are and with all of one size. It leaves the matrix alone, so a symmetric one stays so.
/// </summary>
internal sealed class EveryRowSolved(IFactorization factors, LinearOperator matrix, double tolerance) : IFactorization
{
    private const int MostCorrections = 4;
    private const double Rounding = 1e-13;

    public double[] Solve(ReadOnlySpan<double> b) => Corrected(matrix.Checked(b), right => factors.Solve(right), x => matrix.Multiply(x), matrix.SizesOfRows);

    public double[] SolveTransposed(ReadOnlySpan<double> b) =>
        Corrected(matrix.Checked(b), right => factors.SolveTransposed(right), x => matrix.MultiplyTransposed(x), matrix.SizesOfColumns);

    private double[] Corrected(double[] b, Func<double[], double[]> solve, Func<double[], double[]> multiply, double[] sizes)
    {
        double[] x = solve(b);
        if (!RowSizes.AreUneven(sizes))
            return x;
        for (int corrections = 0; ; corrections++)
        {
            (double[] residual, double[]? terms) = (Plus(b, -1, multiply(x)), null);
            if (IsSmallBy(values => Norm(values)) && IsSmallBy(values => Norm([.. values.Zip(sizes, (value, size) => value / size)])))
                return x;
            if (corrections == MostCorrections)
                throw new SolveFailedException("The equations of a linear system differ so much in scale that the smallest stay unsolved. Scale the equations and unknowns alike, or use a direct solver.");
            x = Plus(x, 1, solve(residual));

            bool IsSmallBy(Func<double[], double> norm) =>
                norm(residual) <= RowSizes.HarmlessSpread * tolerance * norm(b) || norm(residual) <= Rounding * norm(terms ??= RowSizes.At(x, multiply));
        }
    }
}
