using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>Tells whether what a statement reads from memory is still there when the forward sweep ends.</summary>
internal sealed class MemoryOrder
{
    private readonly Aliases aliases;
    private readonly Dictionary<Variable, int> lastWrites = [];
    private readonly Dictionary<Statement, int> positions = new(IdentityComparer<Statement>.Instance);
    private int lastHeapWrite = -1;

    /// <param name="body">A body without jumps.</param>
    /// <param name="arguments">The arrays that came from the caller, any of which may overlap.</param>
    public MemoryOrder(List<Statement> body, IEnumerable<Variable> arguments)
    {
        aliases = new Aliases(body);
        aliases.Join(arguments);
        int next = 0;
        Visit(body, null);

        // All that is in a loop has the position of the outermost one, since a later round comes after each of its statements.
        void Visit(List<Statement> block, int? loop)
        {
            foreach (Statement statement in block)
            {
                int position = positions[statement] = loop ?? next++;
                foreach (Variable written in statement.WrittenCells.SelectMany(Aliases.Roots))
                    lastWrites[aliases.GroupOf(written)] = position;
                if (statement.WritesHeap)
                    lastHeapWrite = position;
                foreach (List<Statement> inner in statement.Blocks)
                    Visit(inner, statement is If ? loop : position);
            }
        }
    }

    public bool StaysTheSame(Expr expression, Statement at) =>
        (expression.Impurity != Purity.ReadsHeap || lastHeapWrite < positions[at])
        && expression.All.OfType<Element>().SelectMany(element => Aliases.Roots(element.Cells))
            .All(root => !lastWrites.TryGetValue(aliases.GroupOf(root), out int last) || last < positions[at]);
}

/// <summary>Records are equal when they look alike. This tells them apart.</summary>
internal sealed class IdentityComparer<T> : IEqualityComparer<T> where T : class
{
    public static readonly IdentityComparer<T> Instance = new();

    public bool Equals(T x, T y) => ReferenceEquals(x, y);

    public int GetHashCode(T obj) => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(obj);
}
