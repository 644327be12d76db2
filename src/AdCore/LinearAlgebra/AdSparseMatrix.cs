using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>A sparse matrix whose entries are a vector on the tape. It never changes.</summary>
public sealed class AdSparseMatrix
{
    private const int RecentLayouts = 8;

    [ThreadStatic]
    private static List<WeakReference<MatrixLayout>>? recent;

    private readonly MatrixLayout layout;
    private readonly AdVector entries;

    /// <summary>Makes a matrix with each entry at the place of the same index. Entries at one place are summed, as in finite-element assembly.</summary>
    public AdSparseMatrix(int rows, int columns, IEnumerable<(int Row, int Column)> places, AdVector entries)
    {
        ArgumentNullException.ThrowIfNull(places);
        ArgumentNullException.ThrowIfNull(entries);
        (int, int)[] listed = [.. places];
        Errors.RequireLength(listed.Length, entries.Length, "the list of places has", "vector of entries");
        (layout, this.entries) = (LayoutFor(rows, columns, listed), entries.Copy());
    }

    /// <summary>Makes a constant from a copy of the entries that are not zero.</summary>
    public AdSparseMatrix(Matrix<double> matrix)
        : this((matrix ?? throw new ArgumentNullException(nameof(matrix))).RowCount, matrix.ColumnCount, [.. matrix.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item3 != 0)])
    {
    }

    private AdSparseMatrix(int rows, int columns, (int Row, int Column, double Value)[] given)
        : this(rows, columns, given.Select(entry => (entry.Row, entry.Column)), Array.ConvertAll(given, entry => entry.Value))
    {
    }

    /// <summary>The number of rows.</summary>
    public int RowCount => layout.Rows;

    /// <summary>The number of columns.</summary>
    public int ColumnCount => layout.Columns;

    /// <summary>This matrix times a vector.</summary>
    public AdVector Dot(AdVector vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        Errors.RequireLength(ColumnCount, vector.Length, "a row of the matrix has", nameof(vector));
        return SparseProductBlock.Apply(layout, entries, vector);
    }

    /// <summary>The x for which this matrix times x is b.</summary>
    /// <param name="b">The right side.</param>
    /// <param name="solver">By default a <see cref="KrylovSolver"/>.</param>
    /// <exception cref="SolveFailedException">The solver found no answer.</exception>
    public AdVector Solve(AdVector b, ILinearSolver? solver = null)
    {
        ArgumentNullException.ThrowIfNull(b);
        return SolveBlock.Apply(layout, entries, b, b.Length, solver ?? new KrylovSolver(), AdVector.Wrap);
    }

    /// <summary>A sparse copy of the plain values. The tape does not follow it.</summary>
    public Matrix<double> ToMathNet() => layout.ToMathNet(entries.Elements);

    /// <summary>The shape and the number of entries.</summary>
    public override string ToString() => FormattableString.Invariant($"{RowCount} × {ColumnCount} with {entries.Length} entries");

    /// <summary>A simulation assembles the same places at every step, and its blocks would each keep a copy.</summary>
    private static MatrixLayout LayoutFor(int rows, int columns, (int, int)[] places)
    {
        foreach (WeakReference<MatrixLayout> reference in recent ??= [])
        {
            if (reference.TryGetTarget(out MatrixLayout? known) && known.Is(rows, columns, places))
                return known;
        }
        var made = new MatrixLayout(rows, columns, places);
        recent = [new(made), .. recent.Take(RecentLayouts - 1)];
        return made;
    }
}
