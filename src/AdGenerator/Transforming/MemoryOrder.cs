using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Tells whether what a statement reads from memory will be there for the reverse sweep. An array that is read in
/// deeper loops than it is written in is restored: the reverse sweep undoes each write, which stores less than keeping
/// each read.
/// </summary>
internal sealed class MemoryOrder
{
    private readonly Aliases aliases;
    private readonly Dictionary<Statement, Place> places = new(IdentityComparer<Statement>.Instance);

    // These are by group of aliases.
    private readonly Dictionary<Variable, int> lastWrites = [];
    private readonly Dictionary<Variable, int> deepestWrites = [];
    private readonly Dictionary<Variable, int> deepestFactors = [];
    private readonly Dictionary<(List<Statement>, Variable), int> lastWritesInBlocks = [];

    private readonly bool mayRestore;
    private int lastHeapWrite = -1;
    private int next;

    /// <param name="body">A body without jumps.</param>
    /// <param name="arguments">The arrays that came from the caller, any of which may overlap.</param>
    /// <param name="mayRestore">False if the arrays must outlast the reverse sweep.</param>
    public MemoryOrder(List<Statement> body, IEnumerable<Variable> arguments, bool mayRestore)
    {
        aliases = new Aliases(body);
        aliases.Join(arguments);
        this.mayRestore = mayRestore && !body.All().Exists(WritesWhereAnElementSays);
        Visit(body, null, 0);
    }

    public bool IsRestored(Element element) => Groups(element.Cells).Any(IsRestored);

    /// <param name="expression">A part of the statement.</param>
    /// <param name="at">The statement.</param>
    /// <param name="isNeededEarly">Whether it is needed as soon as the reverse of the statement's block begins.</param>
    public bool StaysTheSame(Expr expression, Statement at, bool isNeededEarly)
    {
        Place place = places[at];
        if (expression.Impurity == Purity.ReadsHeap && lastHeapWrite >= place.Position)
            return false;
        return expression.All.OfType<Element>().SelectMany(element => Groups(element.Cells)).All(IsThere);

        bool IsThere(Variable group) => !IsWrittenLater(group) || (IsRestored(group) && IsRestoredInTime(group));
        bool IsWrittenLater(Variable group) => lastWrites.TryGetValue(group, out int last) && last >= place.Position;
        bool IsRestoredInTime(Variable group) => (at is Assign && !isNeededEarly)
            || !lastWritesInBlocks.TryGetValue((place.Block, group), out int last)
            || last < place.Index;
    }

    /// <summary>To undo a write one must know its place, which must therefore not be read from an element.</summary>
    private static bool WritesWhereAnElementSays(Statement statement) =>
        statement.WrittenCells.Any(cells => cells.ReadsElements)
            || statement is Assign { Target: Element { Index.ReadsElements: true } };

    private static IEnumerable<Element> Factors(Statement statement) => statement.Expressions
        .SelectMany(expression => expression.All)
        .Where(node => node is Arithmetic { IsSum: false, Left.IsVaried: true, Right.IsVaried: true })
        .SelectMany(product => product.Children.OfType<Element>());

    private static void Deepen(Dictionary<Variable, int> depths, Variable group, int depth) =>
        depths[group] = depths.TryGetValue(group, out int known) ? Math.Max(known, depth) : depth;

    private IEnumerable<Variable> Groups(Expr cells) => Aliases.Roots(cells).Select(aliases.GroupOf);

    private bool IsRestored(Variable group) =>
        mayRestore
            && deepestWrites.TryGetValue(group, out int writes)
            && deepestFactors.TryGetValue(group, out int reads)
            && reads > writes;

    // All that is in a loop has the position of the outermost one, since a later round comes after each of its
    // statements.
    private void Visit(List<Statement> block, int? loop, int depth)
    {
        for (int index = 0; index < block.Count; index++)
        {
            Statement statement = block[index];
            int position = loop ?? next++;
            places[statement] = new Place(position, block, index);
            foreach (Variable group in statement.WrittenCells.SelectMany(Groups))
            {
                lastWrites[group] = position;
                Deepen(deepestWrites, group, statement is Assign ? depth : int.MaxValue);
            }
            foreach (Variable group in statement.All.SelectMany(inner => inner.WrittenCells).SelectMany(Groups))
                lastWritesInBlocks[(block, group)] = index;
            foreach (Variable group in Factors(statement).SelectMany(factor => Groups(factor.Cells)))
                Deepen(deepestFactors, group, depth);
            if (statement.WritesHeap)
                lastHeapWrite = position;
            foreach (List<Statement> inner in statement.Blocks)
                Visit(inner, statement is If ? loop : position, statement is If ? depth : depth + 1);
        }
    }

    private sealed record Place(int Position, List<Statement> Block, int Index);
}
