using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>The places at which a matrix can be other than zero.</summary>
public sealed class SparsityPattern
{
    internal const int MostEntries = 1 << 27;

    private Coloring? coloring;

    /// <summary>Makes a pattern from its places, in any order. Repeats count once.</summary>
    public SparsityPattern(int rows, int columns, IEnumerable<(int Row, int Column)> places)
        : this(columns, Grouped(rows, columns, places))
    {
    }

    private SparsityPattern(int columns, int[][] rows)
    {
        RequireRoom(rows.Sum(row => (long)row.Length));
        (RowCount, ColumnCount, Starts, Columns) = (rows.Length, columns, new int[rows.Length + 1], [.. rows.SelectMany(row => row)]);
        for (int row = 0; row < rows.Length; row++)
            Starts[row + 1] = Starts[row] + rows[row].Length;
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>The number of places.</summary>
    public int Count => Columns.Length;

    /// <summary>The number of directions, forward and reverse together, that give every entry.</summary>
    public int ColorCount => Coloring.ColumnColorCount + Coloring.RowColorCount;

    /// <summary>The places, row by row.</summary>
    public IEnumerable<(int Row, int Column)> Places => Enumerable.Range(0, RowCount).SelectMany(row => Columns[Starts[row]..Starts[row + 1]].Select(column => (row, column)));

    internal int[] Starts { get; }

    internal int[] Columns { get; }

    internal Coloring Coloring => coloring ??= Coloring.Best(this);

    /// <summary>A square pattern with the main diagonal and some diagonals on each side of it.</summary>
    public static SparsityPattern Banded(int size, int below, int above)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        ArgumentOutOfRangeException.ThrowIfNegative(below);
        ArgumentOutOfRangeException.ThrowIfNegative(above);
        RequireRoom(size * Math.Min(size, 1L + below + above));
        return OfRows(size, [.. Enumerable.Range(0, size).Select(row => (int[])[.. Enumerable.Range(row - Math.Min(row, below), Math.Min(row, below) + 1 + Math.Min(size - 1 - row, above))])]);
    }

    /// <summary>The places at which a matrix is not zero.</summary>
    public static SparsityPattern Of(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return new(matrix.RowCount, matrix.ColumnCount, matrix.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item3 != 0).Select(entry => (entry.Item1, entry.Item2)));
    }

    /// <summary>The shape and the number of places.</summary>
    public override string ToString() => FormattableString.Invariant($"{RowCount} × {ColumnCount} with {Count} places");

    /// <summary>Each row must be sorted.</summary>
    internal static SparsityPattern OfRows(int columns, int[][] rows) => new(columns, rows);

    internal static void RequireRoom(long entries)
    {
        if (entries > MostEntries)
            throw new InvalidOperationException($"The sparsity pattern has more than {MostEntries} entries. Work with tangent, adjoint or Hessian actions instead of the matrix.");
    }

    internal ReadOnlySpan<int> Row(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    internal int IndexOf(int row, int column) => Starts[row] + Row(row).BinarySearch(column);

    internal SparsityPattern Transposed() => new(ColumnCount, RowCount, Places.Select(place => (place.Column, place.Row)));

    internal Matrix<double> ToMatrix(double[] values) => Matrix<double>.Build.SparseFromCompressedSparseRowFormat(RowCount, ColumnCount, Count, [.. Starts], [.. Columns], values);

    private static int[][] Grouped(int rows, int columns, IEnumerable<(int Row, int Column)> places)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentNullException.ThrowIfNull(places);
        var lists = new List<int>?[rows];
        foreach ((int row, int column) in places)
        {
            if ((uint)row >= (uint)rows || (uint)column >= (uint)columns)
                throw new ArgumentOutOfRangeException(nameof(places), $"There is no place ({row}, {column}) in a {rows} × {columns} matrix.");
            (lists[row] ??= []).Add(column);
        }
        return Array.ConvertAll(lists, list =>
        {
            list?.Sort();
            return list is null ? [] : list.Where((column, k) => k == 0 || column != list[k - 1]).ToArray();
        });
    }
}
