using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

[Flags]
internal enum StripUse
{
    Read = 1,
    Write = 2,

    /// <summary>Additions commute, so strips that are only added to may overlap.</summary>
    Add = 4,
}

/// <summary>
/// The runs of elements that an inner loop visits, and what must hold of them for its rounds to be independent.
/// </summary>
/// <param name="viewed">The cells behind each view.</param>
internal sealed class Strips(IReadOnlyDictionary<Variable, Variable> viewed)
{
    private readonly List<Strip> strips = [];

    /// <summary>Whether a round reads what it has itself changed.</summary>
    private bool readsBack;

    public int Count => strips.Count;

    public IEnumerable<Statement> Declarations =>
        strips.Select(strip => new Assign(strip.Variable, Runtime.NewStrip.Of(strip.View, strip.Start, strip.Length)));

    public bool IsView(Variable variable) => viewed.ContainsKey(variable);

    public Variable Use(Variable view, Expr start, Expr length, StripUse use)
    {
        if (strips.Find(known => known.View == view && known.Start == start) is not { } strip)
        {
            string name = viewed[view].NameFor((view.Type == IrType.AdjointView ? "Bar" : "") + Whereabouts(start));
            strips.Add(strip = new Strip(new Variable(name, IrType.Strip), view, start, length));
        }
        readsBack |= use == StripUse.Read && strip.Uses > StripUse.Read;
        strip.Uses |= use;
        return strip.Variable;
    }

    /// <summary>The tests to make at run time. Null if the rounds are known to depend on each other.</summary>
    public List<Expr>? Guards()
    {
        List<(Strip First, Strip Second)> pairs =
            [.. strips.Pairs().Where(pair => MayConflict(pair.First, pair.Second))];
        bool areDependent = strips.Exists(strip => strip.IsOneElement && !Commute(strip.Uses))
            || pairs.Exists(pair => AreNeighbours(pair.First, pair.Second));
        return areDependent
            ? null
            : pairs.ConvertAll(pair => (Expr)Runtime.Avoids.Of(pair.First.Variable, pair.Second.Variable));
    }

    /// <summary>
    /// Those whose additions are to go in an earlier pass over the rounds, with its number. In a stencil, each
    /// overlapping store would otherwise wait for the one before.
    /// </summary>
    public Dictionary<Variable, int> EarlyPasses() => readsBack ? [] : strips
        .Where(strip => strip.Uses == StripUse.Add)
        .Select(strip =>
            (strip.Variable, Pass: strips.Take(strips.IndexOf(strip)).Count(earlier => AreNeighbours(earlier, strip))))
        .Where(entry => entry.Pass > 0)
        .ToDictionary(entry => entry.Variable, entry => entry.Pass);

    private static string Whereabouts(Expr start) => start == WithoutOffset(start) ? "Strip"
        : ((Binary)start).Operator == Operator.Add ? "Ahead"
        : "Behind";

    private static bool Commute(StripUse uses) => uses is StripUse.Read or StripUse.Add;

    private static bool AreNeighbours(Strip a, Strip b) =>
        a.View == b.View && !a.IsOneElement && !b.IsOneElement && WithoutOffset(a.Start) == WithoutOffset(b.Start);

    private static Expr WithoutOffset(Expr index) =>
        index is Binary { IsSum: true, Right: Literal { Value: >= 0 and < 10 } } sum ? sum.Left : index;

    private bool MayConflict(Strip a, Strip b) =>
        a.View.Type == b.View.Type && Aliases.MayShare(viewed[a.View], viewed[b.View]) && !Commute(a.Uses | b.Uses);

    private sealed record Strip(Variable Variable, Variable View, Expr Start, Expr Length)
    {
        public StripUse Uses { get; set; }

        /// <summary>Whether it is an element that every round uses.</summary>
        public bool IsOneElement => Length is Literal;
    }
}
