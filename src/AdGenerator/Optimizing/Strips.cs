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

/// <summary>The runs of elements that an inner loop visits, and what must hold of them for its rounds to be independent.</summary>
/// <param name="words">The vocabulary.</param>
/// <param name="viewed">The cells behind each view.</param>
internal sealed class Strips(Vocabulary words, IReadOnlyDictionary<Variable, Variable> viewed)
{
    private readonly List<Strip> strips = [];

    /// <summary>Whether a round reads what it has itself changed.</summary>
    private bool readsBack;

    public IEnumerable<Statement> Declarations =>
        strips.Select(strip => new Assign(strip.Variable, Code.Of(Kind.Plain, strip.Variable.Type, $"{strip.Variable.Type}.Of($, $, $)", strip.View, strip.Start, strip.Length)));

    public bool IsView(Variable variable) => viewed.ContainsKey(variable);

    public Variable Use(Variable view, Expr start, Expr length, StripUse use)
    {
        if (strips.Find(known => known.View == view && known.Start.Key == start.Key) is not { } strip)
            strips.Add(strip = new Strip(new Variable(words.NameFor(view, $"{strips.Count(other => other.View == view) + 1}"), Kind.Plain, words.Service("Strip")), view, start, length));
        readsBack |= use == StripUse.Read && strip.Uses > StripUse.Read;
        strip.Uses |= use;
        return strip.Variable;
    }

    /// <summary>The tests to make at run time. Null if the rounds are known to depend on each other.</summary>
    public List<Expr>? Guards()
    {
        List<(Strip A, Strip B)> pairs =
        [
            .. from a in strips
               from b in strips.Skip(strips.IndexOf(a) + 1)
               where a.View.Type == b.View.Type && Aliases.MayShare(viewed[a.View], viewed[b.View]) && (a.Uses | b.Uses) is not (StripUse.Read or StripUse.Add)
               select (a, b),
        ];
        return strips.Exists(strip => strip.Length is Code && strip.Uses is not (StripUse.Read or StripUse.Add)) || pairs.Exists(pair => AreNeighbours(pair.A, pair.B))
            ? null
            : pairs.ConvertAll(pair => (Expr)Code.Bool("#.Avoids($)", pair.A.Variable, pair.B.Variable));
    }

    /// <summary>
    /// Those whose additions are to go in an earlier pass over the rounds, with its number. In a stencil, each overlapping store would
    /// otherwise wait for the one before.
    /// </summary>
    public Dictionary<Variable, int> EarlyPasses() => readsBack ? [] : strips
        .Where(strip => strip.Uses == StripUse.Add)
        .Select(strip => (strip.Variable, Pass: strips.Take(strips.IndexOf(strip)).Count(earlier => AreNeighbours(earlier, strip))))
        .Where(entry => entry.Pass > 0)
        .ToDictionary(entry => entry.Variable, entry => entry.Pass);

    private static bool AreNeighbours(Strip a, Strip b) => a.View == b.View && a.Length is Read && b.Length is Read && WithoutOffset(a.Start).Key == WithoutOffset(b.Start).Key;

    private static Expr WithoutOffset(Expr index) => index is Code { Parts: [var rest, Code { Parts: [], Text.Length: 1 }] } && PlainMath.OperatorOf(index) is '+' or '-' ? rest : index;

    /// <summary>The length is a variable, or a literal one for an element that every round uses.</summary>
    private sealed record Strip(Variable Variable, Variable View, Expr Start, Expr Length)
    {
        public StripUse Uses { get; set; }
    }
}
