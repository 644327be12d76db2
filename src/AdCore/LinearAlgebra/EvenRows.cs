using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Solvers;

/// <summary>Solves with A, given the factors of D A. The scales in D are powers of two, which lose nothing.</summary>
internal sealed class EvenRows(IFactorization factors, double[] scales) : IFactorization
{
    /// <summary>Null if there is no need.</summary>
    public static (LinearOperator Even, double[] Scales)? Of(LinearOperator matrix) => matrix.Matrix is { } entries ? OfEntries(entries) : OfProducts(matrix);

    public double[] Solve(ReadOnlySpan<double> b) => factors.Solve(Scaled(scales, b));

    public double[] SolveTransposed(ReadOnlySpan<double> b) => Scaled(scales, factors.SolveTransposed(b));

    private static (LinearOperator, double[])? OfEntries(Matrix<double> entries)
    {
        double[] sizes = new double[entries.RowCount];
        foreach ((int row, _, double entry) in entries.EnumerateIndexed(Zeros.AllowSkip))
            sizes[row] = Math.Max(sizes[row], Math.Abs(entry));
        if (!RowSizes.AreUneven(sizes))
            return null;
        double[] scales = Array.ConvertAll(sizes, size => Math.ScaleB(1, -Math.ILogB(size)));
        return (new LinearOperator(entries.MapIndexed((row, _, entry) => scales[row] * entry)), scales);
    }

    private static (LinearOperator, double[])? OfProducts(LinearOperator matrix)
    {
        double[] sizes = matrix.SizesOfRows;
        if (!RowSizes.AreUneven(sizes))
            return null;
        // The sizes are rough, and scaling rows that are alike by them would only spoil the matrix.
        double usual = sizes.Order().ElementAt(sizes.Length / 2);
        double[] scales = Array.ConvertAll(sizes, size => Math.ScaleB(1, -Math.ILogB(RowSizes.AreUneven([size, usual]) ? size : usual)));
        return (new LinearOperator(matrix.Size, (x, isTransposed) => isTransposed ? matrix.MultiplyTransposed(Scaled(scales, x)) : Scaled(scales, matrix.Multiply(x))), scales);
    }

    private static double[] Scaled(double[] scales, ReadOnlySpan<double> x)
    {
        Errors.RequireLength(scales.Length, x.Length, "the matrix has", "vector");
        return [.. x.ToArray().Zip(scales, (element, scale) => scale * element)];
    }
}
