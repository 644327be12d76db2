using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>Solves with A, given the factors of D A. The scales in D are powers of two, which lose nothing.</summary>
internal sealed class EvenRows(IFactorization factors, double[] scales) : IFactorization
{
    private const double LargestHarmlessSpread = 64;

    /// <summary>Null if there is no need, or no matrix.</summary>
    public static (LinearOperator Even, double[] Scales)? Of(LinearOperator matrix)
    {
        double[] sizes = new double[matrix.Size];
        foreach ((int row, _, double entry) in matrix.Matrix?.EnumerateIndexed(Zeros.AllowSkip) ?? [])
            sizes[row] = Math.Max(sizes[row], Math.Abs(entry));
        if (sizes.Length == 0 || !Array.TrueForAll(sizes, double.IsNormal) || sizes.Max() <= LargestHarmlessSpread * sizes.Min())
            return null;
        double[] scales = Array.ConvertAll(sizes, size => Math.ScaleB(1, -Math.ILogB(size)));
        return (new LinearOperator(matrix.Matrix!.MapIndexed((row, _, entry) => scales[row] * entry)), scales);
    }

    public double[] Solve(ReadOnlySpan<double> b) => factors.Solve(Scaled(b));

    public double[] SolveTransposed(ReadOnlySpan<double> b) => Scaled(factors.SolveTransposed(b));

    private double[] Scaled(ReadOnlySpan<double> x)
    {
        Errors.RequireLength(scales.Length, x.Length, "the matrix has", "vector");
        return [.. x.ToArray().Zip(scales, (element, scale) => scale * element)];
    }
}
