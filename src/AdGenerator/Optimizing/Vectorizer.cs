using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Runs several rounds of a reverse loop at once, if all that it does is add to the adjoints of consecutive elements. Additions
/// commute and no value changes, so the arrays may overlap in any way.
/// </summary>
internal sealed class Vectorizer(For loop, Vocabulary words)
{
    private const string Vector = "global::System.Numerics.Vector";
    private readonly string type = $"{Vector}<{words.Number}>";
    private readonly Dictionary<Variable, Variable> lanes = [];

    /// <summary>What goes before the loop, and moves its first round on past those that it has done. Nothing if the loop does not qualify.</summary>
    public IEnumerable<Statement> Prologue()
    {
        List<Element> updated = [.. loop.Body.OfType<Assign>().Select(assign => assign.Target).OfType<Element>()];
        // Overlapping vector stores would each wait for the one before.
        if (loop is not { IsReverse: true, Step: -1, IncludesEnd: true, First: Read { Variable: var first } } || updated.Count == 0 || updated.Select(element => element.Cells).Distinct().Count() < updated.Count)
            return [];
        List<Statement?> body = loop.Body.ConvertAll(Widen);
        Code lowest = Code.Int($"# - {type}.Count + 1", first);
        Variable start = loop.Counter.Named(loop.Counter.Name);
        return body.Contains(null) ? [] :
        [
            new While(
                Code.Bool($"{words.Op}.HasLanes<{words.Number}>() && $ >= #", lowest, loop.End),
                [new Assign(start, lowest), .. body.Select(statement => statement!.Substitute(variable => variable == loop.Counter ? new Read(start) : null)), new Do(Code.Void($"$ -= {type}.Count", first))]),
        ];
    }

    private Statement? Widen(Statement statement) => statement switch
    {
        Assign { Target: Element { Cells.Type: var view } element, Value: Arithmetic { Operator: '+' or '-' } sum } when view == words.Support("AdjointView") && sum.Left.IsSameAs(element) && IsConsecutive(element) =>
            Widen(sum.Right) is { } term ? new Do(Code.Void("#.Add($, $)", element.Cells, element.Index, sum.Operator == '+' ? term : new Negate(term))) : null,
        Assign { Target: Read { Variable: { IsParameter: false, Kind: Kind.Real } local } } assign when Widen(assign.Value) is { } value =>
            new Assign(lanes.TryGetValue(local, out Variable? wide) ? wide : lanes[local] = new Variable(local.Name, Kind.Real, type), value),
        _ => null,
    };

    private Expr? Widen(Expr value)
    {
        if (value.Impurity == Purity.Pure && value.Variables.All(variable => variable.IsParameter) && !value.All.Any(part => part is Element))
            return Code.Of(Kind.Real, type, $"{Vector}.Create($)", value);
        return value switch
        {
            Read read => lanes.TryGetValue(read.Variable, out Variable? wide) ? new Read(wide) : null,
            Element element when element.Cells.Type == words.SpanType && IsConsecutive(element) => Code.Of(Kind.Real, type, $"{words.Op}.Lanes($, $)", element.Cells, element.Index),
            Arithmetic or Negate or Code { IsChainProduct: true } when value.Children.Select(Widen).ToList() is var parts && !parts.Contains(null) => WithParts(value, new Queue<Expr>(parts!)),
            _ => null,
        };

        static Expr WithParts(Expr value, Queue<Expr> parts) => value.MapChildren(_ => parts.Dequeue());
    }

    private bool IsConsecutive(Element element) => element.Index is Read read ? read.Variable == loop.Counter
        : element.Index is Code { Parts: [Read { Variable: var counter }] } code && counter == loop.Counter && code.Text.Split(' ') is [[Code.OperandHole], "+" or "-", var offset] && offset.All(char.IsDigit);
}
