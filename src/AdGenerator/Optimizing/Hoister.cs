using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Moves out of an inner loop what is the same in every round: values before it, and additions to one adjoint after it.</summary>
internal sealed class Hoister
{
    private readonly Vocabulary words;
    private readonly HashSet<Variable> changing;
    private readonly List<Element> written;
    private readonly List<Statement> before = [], after = [];
    private readonly Dictionary<string, Variable> hoisted = [];

    private Hoister(For loop, Vocabulary words) =>
        (this.words, changing, written) = (words, [.. loop.AllWrites], [.. loop.Body.All().OfType<Assign>().Select(assign => assign.Target).OfType<Element>()]);

    public static List<Statement> Run(List<Statement> body, Vocabulary words)
    {
        var scopes = new Scopes(body);
        return InnerLoops.Rewrite(body, words, loop => [new Hoister(loop, words).Rewrite(loop, scopes)]);
    }

    private static bool CannotThrow(Expr expression) => expression switch
    {
        Read or Code { Parts: [], Purity: Purity.Pure } => true,
        Arithmetic or Negate => expression.Children.All(CannotThrow),
        Code { Kind: Kind.Real } code => code.Parts.All(part => CannotThrow(part) && (part.Kind == Kind.Real || code.Parts.Count == 1)),
        _ => false,
    };

    private static bool MayMeet(Element a, Element b) => a.IsAdjoint == b.IsAdjoint && Aliases.MayShare(a.Cells, b.Cells);

    // A sum is not worth a register, since it becomes part of an address.
    private static bool IsCostlyIndex(Expr expression) => expression is Code { Type: "int" } code && code.Text.IndexOfAny(['*', '/', '%', '.', '[']) >= 0;

    private Statement Rewrite(For loop, Scopes scopes)
    {
        List<Statement> body = [];
        foreach (Statement statement in loop.Body)
        {
            if (statement is Assign { Target: Read { Variable: var target } } assign && scopes.IsFixed(target) && IsInvariant(assign.Value))
            {
                before.Add(assign);
                changing.Remove(target);
            }
            else
            {
                body.Add(Hoist(statement, isCertain: true));
            }
        }
        body = SinkAdjoints(body);
        // An element is known to exist only if the loop runs.
        return before.Count == 0 ? loop : new If(Code.Bool($"# {loop.Comparison} #", loop.First, loop.End), [.. before, loop with { Body = body }, .. after], []);
    }

    private bool IsInvariant(Expr expression) => expression.Impurity <= Purity.ReadsHeap && !expression.Variables.Any(changing.Contains)
        && !expression.All.Any(part => part is Element element && written.Exists(other => MayMeet(element, other)));

    private Statement Hoist(Statement statement, bool isCertain) => statement
        .MapExpressions(expression => Hoist(expression, isCertain))
        .MapBlocks(block => block.ConvertAll(inner => Hoist(inner, isCertain: false)));

    /// <param name="expression">A part of the loop.</param>
    /// <param name="isCertain">Whether every round evaluates it.</param>
    private Expr Hoist(Expr expression, bool isCertain)
    {
        bool isWorthIt = expression is not Read && (expression.Kind is Kind.Real or Kind.Cells || IsCostlyIndex(expression)) && (expression.Variables.Any() || expression.Impurity == Purity.ReadsHeap);
        if (!isWorthIt || !IsInvariant(expression) || !(isCertain || CannotThrow(expression)))
        {
            // The user's own code may skip some of its parts.
            return expression.MapChildren(part => Hoist(part, isCertain && expression.Kind == Kind.Real));
        }
        if (!hoisted.TryGetValue(expression.Key, out Variable? variable))
        {
            string name = expression switch { Element => "element", Arithmetic { Operator: '/' } => "ratio", { Kind: Kind.Cells } => "row", _ => "same" };
            before.Add(new Assign(variable = hoisted[expression.Key] = words.NewVariable(name, expression), expression));
        }
        return variable;
    }

    private List<Statement> SinkAdjoints(List<Statement> body)
    {
        List<Element> used = [.. body.All().Where(statement => AdjointUpdates.AddsTo(statement) is null).SelectMany(statement => statement.Expressions).SelectMany(expression => expression.All).OfType<Element>()];
        Dictionary<string, Variable> sums = [];
        foreach (Element element in body.Select(AdjointUpdates.AddsTo).OfType<Element>().Where(element => element.Children.All(IsInvariant) && !sums.ContainsKey(element.Key) && !used.Exists(other => MayMeet(element, other))))
        {
            Variable sum = sums[element.Key] = words.NewAdjoint("elementBar");
            before.Add(new Assign(sum, words.Zero));
            after.Add(new Assign(element, new Arithmetic('+', element, sum)));
        }
        return body.ConvertAll(Redirect);

        Statement Redirect(Statement statement) => AdjointUpdates.AddsTo(statement) is { } element && sums.TryGetValue(element.Key, out Variable? sum)
            ? new Assign(sum, (Arithmetic)((Assign)statement).Value with { Left = sum })
            : statement.MapBlocks(block => block.ConvertAll(Redirect));
    }
}
