using AdGen;
using AdGen.Solvers;

namespace Conductivity;

/// <summary>The unit square in right triangles, two to a cell. Nodes are numbered row by row.</summary>
internal sealed class Mesh
{
    public Mesh(int cells)
    {
        Cells = cells;
        Nodes = [.. Enumerable.Range(0, (cells + 1) * (cells + 1)).Select(node => ((double)(node % (cells + 1)) / cells, (double)(node / (cells + 1)) / cells))];
        Triangles = [.. Enumerable.Range(0, cells * cells).Select(cell => cell + cell / cells).SelectMany(corner =>
            ((int, int, int)[])[(corner, corner + 1, corner + cells + 1), (corner + cells + 2, corner + cells + 1, corner + 1)])];
        (int Row, int Column)[] places = [.. from t in Triangles from row in (int[])[t.Corner, t.A, t.B] from column in (int[])[t.Corner, t.A, t.B] select (row, column)];
        Mass = new AdSparseMatrix(Nodes.Length, Nodes.Length, places, Array.ConvertAll(places, place => TriangleArea / (place.Row == place.Column ? 6 : 12)));
        MassOperator = new LinearOperator(Mass.ToMathNet());
        MassFactors = new SparseCholeskySolver().Factor(MassOperator);
    }

    public int Cells { get; }

    public (double X, double Y)[] Nodes { get; }

    /// <summary>The right angle is at the corner.</summary>
    public (int Corner, int A, int B)[] Triangles { get; }

    public double TriangleArea => 0.5 / (Cells * Cells);

    public IEnumerable<int> Boundary => Enumerable.Range(0, Nodes.Length).Where(node => Nodes[node] is { X: 0 or 1 } or { Y: 0 or 1 });

    /// <summary>The integrals of the products of the linear basis functions.</summary>
    public AdSparseMatrix Mass { get; }

    public LinearOperator MassOperator { get; }

    public IFactorization MassFactors { get; }

    public MeshFunction Interpolate(Func<double, double, double> function) => new(this, Array.ConvertAll(Nodes, node => function(node.X, node.Y)));
}
