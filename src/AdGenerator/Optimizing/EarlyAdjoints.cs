using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>
/// Works out the adjoint of a variable before the variable is assigned, where all that follows is linear in it.
/// </summary>
internal sealed class EarlyAdjoints(List<Statement> body, ChainRule chain, Func<Variable, bool> isNeverWritten)
{
    private readonly ILookup<Variable, Statement> readers = By(body, SummedRecursion.Sources);
    private readonly ILookup<Variable, Statement> writers = By(body, statement => statement.Writes);

    /// <summary>Null if it cannot be known so early.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="rest">The statement that is to be given the adjoint, and those after it in its block.</param>
    public Expr? Of(Variable variable, List<Statement> rest)
    {
        if (readers[variable].ToList() is not [var reader] || writers[variable].Count() != 1)
            return null;
        int at = rest.FindIndex(statement => ReferenceEquals(statement, reader));
        if (at <= 0)
            return null;
        if (reader is Paired { Forward: null, Reverse: Assign { Target: AdjointOf, Term: { } seed } })
            return seed;
        if (reader is not Assign { Variable: { } target } assign || Of(target, rest) is not { } weight)
            return null;
        List<Statement> between = rest.GetRange(0, at);
        return Through(assign.Value, variable, weight, factor => Outlasts(factor, between));
    }

    private static ILookup<Variable, Statement> By(
        List<Statement> body, Func<Statement, IEnumerable<Variable>> variables) =>
        body.All()
            .SelectMany(variables, (statement, variable) => (statement, variable))
            .ToLookup(pair => pair.variable, pair => pair.statement);

    /// <summary>Whether a value is the same before some statements as after them.</summary>
    private bool Outlasts(Expr value, List<Statement> statements)
    {
        bool keepsHeap = statements.All().TrueForAll(statement => statement is Paired || !statement.WritesHeap);
        return value.Impurity <= (keepsHeap ? Purity.ReadsHeap : Purity.Pure)
            && !value.Variables.Intersect(statements.AllWrites()).Any()
            && value.All.OfType<Element>().SelectMany(element => Aliases.Roots(element.Cells)).All(isNeverWritten);
    }

    /// <summary>The adjoint of a variable in which a value is linear, from that of the value.</summary>
    private Expr? Through(Expr value, Variable variable, Expr weight, Func<Expr, bool> isKnown)
    {
        if (value is Negate negation)
            return Through(negation.Operand, variable, new Negate(weight), isKnown);
        if (value is not Arithmetic node)
            return value is Read ? weight : null;
        bool isLeft = SummedRecursion.Sources(node.Left).Contains(variable);
        (Expr inner, Expr other) = isLeft ? (node.Left, node.Right) : (node.Right, node.Left);
        Expr? next = node.Operator switch
        {
            Operator.Add => weight,
            Operator.Subtract => isLeft ? weight : new Negate(weight),
            Operator.Multiply when isKnown(other) => chain.Times(weight, other),
            Operator.Divide when isLeft && isKnown(other) => chain.Times(weight, other.Reciprocal()),
            _ => null,
        };
        return next is null ? null : Through(inner, variable, next, isKnown);
    }
}
