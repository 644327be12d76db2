using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>Where in a matrix each element of an array of entries goes. Entries at one place are summed.</summary>
internal sealed class MatrixLayout
{
    private readonly (int Row, int Column)[]? places;
    private readonly SparsityPattern? pattern;
    private int[]? positions;

    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="places">Null for a dense matrix, row by row.</param>
    public MatrixLayout(int rows, int columns, (int Row, int Column)[]? places = null)
    {
        (Rows, Columns, this.places) = (rows, columns, places);
        pattern = places is null ? null : new SparsityPattern(rows, columns, places);
    }

    public int Rows { get; }

    public int Columns { get; }

    public (int Row, int Column) this[int entry] => places?[entry] ?? Math.DivRem(entry, Columns);

    public bool Is(int rows, int columns, ReadOnlySpan<(int, int)> others) => (rows, columns) == (Rows, Columns) && others.SequenceEqual(places);

    public Matrix<double> ToMathNet(ReadOnlySpan<double> entries)
    {
        if (pattern is null)
            return RowMajor.ToMathNet(entries, Rows, Columns);
        positions ??= Array.ConvertAll(places!, place => pattern.IndexOf(place.Row, place.Column));
        double[] values = new double[pattern.Count];
        for (int entry = 0; entry < entries.Length; entry++)
            values[positions[entry]] += entries[entry];
        return pattern.ToMatrix(values);
    }

    /// <summary>Y += factor · A X, or the same with Aᵀ. X and Y go row by row, and have the given width.</summary>
    public void AddProduct(double factor, ReadOnlySpan<double> entries, bool isTransposed, ReadOnlySpan<double> x, Span<double> y, int width = 1)
    {
        for (int entry = 0; entry < entries.Length; entry++)
        {
            (int row, int column) = this[entry];
            ChainKernels.AddScaled(factor * entries[entry], x.Slice((isTransposed ? row : column) * width, width), y.Slice((isTransposed ? column : row) * width, width));
        }
    }

    /// <summary>A += factor · Y Xᵀ, at the places of the entries.</summary>
    public void AddOuter(double factor, ReadOnlySpan<double> y, ReadOnlySpan<double> x, Span<double> entries, int width = 1)
    {
        for (int entry = 0; entry < entries.Length; entry++)
        {
            (int row, int column) = this[entry];
            entries[entry] += factor * (width == 1 ? Elementary.ChainProduct.Value(y[row], x[column]) : ChainKernels.Dot(y.Slice(row * width, width), x.Slice(column * width, width)));
        }
    }
}
