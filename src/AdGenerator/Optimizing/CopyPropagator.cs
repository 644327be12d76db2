using System.Collections.Immutable;
using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>After "a = b", writes b for a until either changes.</summary>
/// <param name="follows">Which assignments to follow.</param>
internal sealed class CopyPropagator(Func<Variable, Expr, bool> follows)
{
    private ImmutableDictionary<Variable, Fact> facts = ImmutableDictionary<Variable, Fact>.Empty;

    public List<Statement> Run(List<Statement> block)
    {
        ImmutableDictionary<Variable, Fact> before = facts;
        List<Statement> result = block.ConvertAll(Visit);
        facts = before;
        return result.FindAll(statement =>
            statement is not Assign { Variable: { IsPrivate: true } target } assign || !assign.Value.Is(target));
    }

    /// <summary>Only for adjoints, where the sign of a zero means nothing.</summary>
    private static Expr WithoutZeroTerm(Expr value) => value switch
    {
        Arithmetic { IsSum: true } sum when sum.Right.IsZero() => sum.Left,
        Arithmetic { IsSum: true } sum when sum.Left.IsZero() => sum.Term,
        _ => value,
    };

    private Statement Visit(Statement statement)
    {
        if (statement is Assign { Variable: { } target } assign)
        {
            Forget(assign.Value.Writes);
            Expr value = assign.Value.Substitute(
                variable => assign.Value is Call && variable == target ? null : Known(variable));
            value = target.IsAdjoint ? WithoutZeroTerm(value) : value;
            Fact? source = value is Read read ? facts.Find(read.Variable) : null;
            facts = facts.SetItem(
                target, target.IsPrivate && follows(target, value) ? new Fact(value, source) : new Fact(null, null));
            return assign with { Value = value };
        }
        List<Variable> changed = [.. statement.AllWrites];
        Forget(statement is If ? statement.Writes : changed);
        Statement result = statement.MapExpressions(expression => expression.Substitute(Known)).MapBlocks(Run);
        Forget(changed);
        return result;
    }

    private void Forget(IEnumerable<Variable> variables)
    {
        foreach (Variable variable in variables)
            facts = facts.SetItem(variable, new Fact(null, null));
    }

    private Expr? Known(Variable variable) =>
        facts.Find(variable) is { } fact
            && (fact.Value is not Read source || facts.Find(source.Variable) == fact.Source)
            ? fact.Value
            : null;

    /// <summary>
    /// Each assignment makes a new one, so a copy holds as long as its source still has the fact that it had.
    /// </summary>
    private sealed class Fact(Expr? value, Fact? source)
    {
        public Expr? Value { get; } = value;

        public Fact? Source { get; } = source;
    }
}
