using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Tells whether what a statement reads from memory will be there for the reverse sweep. An array that is read in deeper
/// loops than it is written in is restored: the reverse sweep undoes each write, which stores less than keeping each read.
/// </summary>
internal sealed class MemoryOrder
{
    private readonly Aliases aliases;
    private readonly Dictionary<Variable, int> lastWrites = [], deepestWrites = [], deepestFactors = [];
    private readonly Dictionary<Statement, (int Position, List<Statement> Block, int Index)> places = new(IdentityComparer<Statement>.Instance);
    private readonly Dictionary<(List<Statement>, Variable), int> lastWritesInBlocks = [];
    private readonly bool mayRestore;
    private int lastHeapWrite = -1, next;

    /// <param name="body">A body without jumps.</param>
    /// <param name="arguments">The arrays that came from the caller, any of which may overlap.</param>
    /// <param name="mayRestore">False if the arrays must outlast the reverse sweep.</param>
    public MemoryOrder(List<Statement> body, IEnumerable<Variable> arguments, bool mayRestore)
    {
        aliases = new Aliases(body);
        aliases.Join(arguments);
        // To undo a write one must know its place, which must therefore not be read from an element.
        this.mayRestore = mayRestore && !body.All().SelectMany(statement => statement.WrittenCells.Concat(statement is Assign { Target: Element target } ? [target.Index] : [])).Any(place => Elements(place).Any());
        Visit(body, null, 0);
    }

    public bool IsRestored(Element element) => Groups(element.Cells).Any(IsRestored);

    /// <param name="expression">A part of the statement.</param>
    /// <param name="at">The statement.</param>
    /// <param name="isNeededEarly">Whether it is needed as soon as the reverse of the statement's block begins.</param>
    public bool StaysTheSame(Expr expression, Statement at, bool isNeededEarly)
    {
        (int position, List<Statement> block, int index) = places[at];
        return (expression.Impurity != Purity.ReadsHeap || lastHeapWrite < position) && Elements(expression).SelectMany(element => Groups(element.Cells)).All(group =>
            !lastWrites.TryGetValue(group, out int last) || last < position
            || (IsRestored(group) && ((at is Assign && !isNeededEarly) || !lastWritesInBlocks.TryGetValue((block, group), out int lastHere) || lastHere < index)));
    }

    private static IEnumerable<Element> Elements(Expr expression) => expression.All.OfType<Element>();

    private IEnumerable<Variable> Groups(Expr cells) => Aliases.Roots(cells).Select(aliases.GroupOf);

    private bool IsRestored(Variable group) => mayRestore && deepestWrites.TryGetValue(group, out int writes) && deepestFactors.TryGetValue(group, out int reads) && reads > writes;

    // All that is in a loop has the position of the outermost one, since a later round comes after each of its statements.
    private void Visit(List<Statement> block, int? loop, int depth)
    {
        for (int index = 0; index < block.Count; index++)
        {
            Statement statement = block[index];
            int position = loop ?? next++;
            places[statement] = (position, block, index);
            foreach (Variable group in statement.WrittenCells.SelectMany(Groups))
            {
                lastWrites[group] = position;
                Deepen(deepestWrites, group, statement is Assign ? depth : int.MaxValue);
            }
            foreach (Variable group in statement.All.SelectMany(inner => inner.WrittenCells).SelectMany(Groups))
                lastWritesInBlocks[(block, group)] = index;
            foreach (Arithmetic product in statement.Expressions.SelectMany(expression => expression.All).OfType<Arithmetic>().Where(node => node is { Operator: '*' or '/', Left.IsVaried: true, Right.IsVaried: true }))
                product.Children.OfType<Element>().SelectMany(factor => Groups(factor.Cells)).ToList().ForEach(group => Deepen(deepestFactors, group, depth));
            if (statement.WritesHeap)
                lastHeapWrite = position;
            foreach (List<Statement> inner in statement.Blocks)
                Visit(inner, statement is If ? loop : position, statement is If ? depth : depth + 1);
        }

        static void Deepen(Dictionary<Variable, int> depths, Variable group, int depth) => depths[group] = depths.TryGetValue(group, out int known) ? Math.Max(known, depth) : depth;
    }
}

/// <summary>Records are equal when they look alike. This tells them apart.</summary>
internal sealed class IdentityComparer<T> : IEqualityComparer<T> where T : class
{
    public static readonly IdentityComparer<T> Instance = new();

    public bool Equals(T x, T y) => ReferenceEquals(x, y);

    public int GetHashCode(T obj) => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(obj);
}
