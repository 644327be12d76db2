using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>Multiplies a matrix, or its transpose, by several vectors. These and the products lie side by side, a row for each element.</summary>
internal delegate double[] Products(double[] vectors, int width, bool isTransposed);

/// <summary>Gets the entries of a matrix from its products with vectors.</summary>
/// <param name="rows">Its number of rows.</param>
/// <param name="columns">Its number of columns.</param>
/// <param name="widest">The most vectors to multiply at once.</param>
/// <param name="multiply">The products.</param>
internal sealed class MatrixAssembler(int rows, int columns, int widest, Products multiply)
{
    private delegate void Receiver(int firstColor, int width, double[] products);

    public Matrix<double> Dense()
    {
        if ((long)rows * columns > Array.MaxLength)
            throw new InvalidOperationException($"A dense {rows} × {columns} matrix is too large. Ask for a sparse one.");
        return FirstPossible(() => Dense(byRows: rows < columns), () => Dense(byRows: rows >= columns));
    }

    /// <param name="pattern">Where the entries are.</param>
    /// <param name="isTrusted">False for a pattern from the user, which is checked along one more direction.</param>
    public Matrix<double> Sparse(SparsityPattern pattern, bool isTrusted)
    {
        if ((pattern.RowCount, pattern.ColumnCount) != (rows, columns))
            throw new ArgumentException($"The pattern is {pattern.RowCount} × {pattern.ColumnCount}, but the matrix is {rows} × {columns}.", nameof(pattern));
        Matrix<double> matrix = pattern.ToMatrix(FirstPossible(
            () => Entries(pattern, pattern.Coloring), () => Entries(pattern, new Coloring(pattern, int.MaxValue)), () => Entries(pattern, new Coloring(pattern, 0))));
        return isTrusted ? matrix : FirstPossible(() => Checked(matrix, isTransposed: false), () => Checked(matrix, isTransposed: true));
    }

    /// <summary>A block may have its action for only one direction.</summary>
    private static T FirstPossible<T>(params ReadOnlySpan<Func<T>> ways)
    {
        try
        {
            return ways[0]();
        }
        catch (MissingDerivativeException) when (ways.Length > 1)
        {
            return FirstPossible(ways[1..]);
        }
    }

    private Matrix<double> Dense(bool byRows)
    {
        (int count, int length) = byRows ? (rows, columns) : (columns, rows);
        double[] byColumn = new double[rows * columns];
        ByColors([.. Enumerable.Range(0, count)], count, byRows, (first, width, products) =>
        {
            for (int i = 0; i < length; i++)
            {
                for (int k = 0; k < width; k++)
                    byColumn[byRows ? i * rows + first + k : (first + k) * rows + i] = products[i * width + k];
            }
        });
        return Matrix<double>.Build.Dense(rows, columns, byColumn);
    }

    private double[] Entries(SparsityPattern pattern, Coloring coloring)
    {
        double[] values = new double[pattern.Count];
        ByColors(coloring.ColumnColors, coloring.ColumnColorCount, isTransposed: false, (first, width, products) => Take(byRows: false, first, width, products));
        ByColors(coloring.RowColors, coloring.RowColorCount, isTransposed: true, (first, width, products) => Take(byRows: true, first, width, products));
        return values;

        void Take(bool byRows, int first, int width, double[] products)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int at = pattern.Starts[row]; at < pattern.Starts[row + 1] && byRows == (coloring.RowColors[row] != Coloring.None); at++)
                {
                    int column = pattern.Columns[at], k = (byRows ? coloring.RowColors[row] : coloring.ColumnColors[column]) - first;
                    if ((uint)k < (uint)width)
                        values[at] = products[(byRows ? column : row) * width + k];
                }
            }
        }
    }

    private void ByColors(int[] colors, int count, bool isTransposed, Receiver receive)
    {
        for (int first = 0; first < count; first += widest)
        {
            int width = Math.Min(widest, count - first);
            double[] seeds = new double[colors.Length * width];
            for (int i = 0; i < colors.Length; i++)
            {
                if ((uint)(colors[i] - first) < (uint)width)
                    seeds[i * width + colors[i] - first] = 1;
            }
            receive(first, width, multiply(seeds, width, isTransposed));
        }
    }

    private Matrix<double> Checked(Matrix<double> matrix, bool isTransposed)
    {
        var random = new Random(0);
        double[] probe = [.. Enumerable.Range(0, isTransposed ? rows : columns).Select(_ => 1 + random.NextDouble())];
        double[] misses = multiply(probe, 1, isTransposed), sizes = new double[misses.Length];
        foreach ((int row, int column, double entry) in matrix.EnumerateIndexed(Zeros.AllowSkip))
        {
            (int i, double term) = isTransposed ? (column, entry * probe[row]) : (row, entry * probe[column]);
            (misses[i], sizes[i]) = (misses[i] - term, sizes[i] + Math.Abs(term));
        }
        double noise = 1e-14 * sizes.Where(double.IsFinite).Append(0).Max();
        for (int i = 0; i < misses.Length; i++)
        {
            if (double.IsFinite(sizes[i]) && !(Math.Abs(misses[i]) <= 1e-9 * sizes[i] + noise))
                throw new ArgumentException($"The sparsity pattern lacks a place in {(isTransposed ? "column" : "row")} {i}, or one that was coloured with it, at which the derivative is not zero.");
        }
        return matrix;
    }
}
