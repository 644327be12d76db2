using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Moves out of an inner loop what is the same in every round: values before it, and additions to one adjoint after it.
/// </summary>
internal sealed class Hoister(For loop, Scopes scopes)
{
    private readonly HashSet<Variable> changing = [.. loop.AllWrites];
    private readonly List<Element> written =
        [.. loop.Body.All().OfType<Assign>().Select(assign => assign.Target).OfType<Element>()];
    private readonly List<Statement> before = [];
    private readonly List<Statement> after = [];
    private readonly Dictionary<Expr, Variable> hoisted = [];

    public static List<Statement> Run(List<Statement> body)
    {
        var scopes = new Scopes(body);
        return InnerLoops.Rewrite(body, loop => [new Hoister(loop, scopes).Rewrite()]);
    }

    private static bool MayMeet(Element a, Element b) =>
        a.IsAdjoint == b.IsAdjoint && Aliases.MayShare(a.Cells, b.Cells);

    // A sum of ints is not worth a register, since it becomes part of an address.
    private static bool IsWorthHoisting(Expr expression) => expression switch
    {
        Read or Ambient or { IsConstant: true } => false,
        { Kind: Kind.Real or Kind.Cells } => true,
        _ => expression.Type == IrType.Int
            && !expression.All.TrueForAll(part => part is Read or Literal or Binary { IsSum: true }),
    };

    private static bool MaySkipOperands(Expr expression) =>
        expression is Conditional or Opaque or Binary { Operator: Operator.AndAlso or Operator.OrElse };

    private static string NameFor(Expr expression) => expression switch
    {
        Element { Cells: Read cells } => cells.Variable.NameFor("Element"),
        Element => "element",
        Arithmetic { Operator: Operator.Divide } => "ratio",
        { Kind: Kind.Cells } => "row",
        { Kind: Kind.Real } => "factor",
        _ => "offset",
    };

    private Statement Rewrite()
    {
        List<Statement> body = [];
        foreach (Statement statement in loop.Body)
        {
            if (statement is Assign { Variable: { IsPrivate: true } target } assign
                && scopes.IsFixed(target)
                && IsInvariant(assign.Value))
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
        return before.Count == 0
            ? loop
            : new If(loop.RunsAtAll, [.. before, loop with { Body = body }, .. after], []) { Line = loop.Line };
    }

    private bool IsInvariant(Expr expression) => expression.IsRepeatable
        && !expression.Variables.Any(changing.Contains)
        && !expression.All.OfType<Element>().Any(element => written.Exists(other => MayMeet(element, other)));

    private Statement Hoist(Statement statement, bool isCertain) => statement
        .MapExpressions(expression => Hoist(expression, isCertain, statement.Line))
        .MapBlocks(block => block.ConvertAll(inner => Hoist(inner, isCertain: false)));

    /// <param name="expression">A part of the loop.</param>
    /// <param name="isCertain">Whether every round evaluates it.</param>
    /// <param name="line">Where it stands.</param>
    private Expr Hoist(Expr expression, bool isCertain, SourceLine? line)
    {
        if (!IsWorthHoisting(expression) || !IsInvariant(expression) || (!isCertain && expression.CanThrow))
            return expression.MapChildren(part => Hoist(part, isCertain && !MaySkipOperands(expression), line));
        return hoisted.GetOrAdd(expression, () =>
        {
            var variable = Variable.For(NameFor(expression), expression);
            before.Add(new Assign(variable, expression) { Line = line });
            return variable;
        });
    }

    private List<Statement> SinkAdjoints(List<Statement> body)
    {
        List<Element> used =
        [
            .. body.All().Where(statement => AdjointUpdates.AddsTo(statement) is null)
                .SelectMany(statement => statement.Expressions)
                .SelectMany(expression => expression.All)
                .OfType<Element>(),
        ];
        Dictionary<Expr, Variable> sums = [];
        foreach (Element element in body.Select(AdjointUpdates.AddsTo).OfType<Element>().Distinct().Where(CanSink))
        {
            Variable sum = sums[element] = Variable.Adjoint("elementBar");
            before.Add(new Assign(sum, Lift.Zero));
            after.Add(Assign.Adding(element, sum));
        }
        return body.ConvertAll(Redirect);

        bool CanSink(Element element) =>
            element.Children.All(IsInvariant) && !used.Exists(other => MayMeet(element, other));

        Statement Redirect(Statement statement) =>
            AdjointUpdates.AddsTo(statement) is { } element && sums.Find(element) is { } sum
                ? new Assign(sum, (Arithmetic)((Assign)statement).Value with { Left = sum })
                : statement.MapBlocks(block => block.ConvertAll(Redirect));
    }
}
