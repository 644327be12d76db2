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
        return result.FindAll(statement => statement is not Assign { Target: Read target } assign || assign.Value != target);
    }

    /// <summary>Only for adjoints, where the sign of a zero means nothing.</summary>
    private static Expr WithoutZeroTerm(Expr value) => value switch
    {
        Arithmetic { Operator: '+' or '-', Right: Code { IsZero: true } } sum => sum.Left,
        Arithmetic { Operator: '+', Left: Code { IsZero: true } } sum => sum.Right,
        Arithmetic { Operator: '-', Left: Code { IsZero: true } } sum => new Negate(sum.Right),
        _ => value,
    };

    private Statement Visit(Statement statement)
    {
        if (statement is Assign { Target: Read { Variable: var target } } assign)
        {
            Forget(assign.Value.All.OfType<Code>().SelectMany(code => code.Writes));
            Expr value = assign.Value.Substitute(variable => assign.Value is Call && variable == target ? null : Known(variable));
            value = target.IsAdjoint ? WithoutZeroTerm(value) : value;
            Fact? source = value is Read read ? FactOf(read.Variable) : null;
            facts = facts.SetItem(target, follows(target, value) ? new Fact(value, source) : new Fact(null, null));
            return assign with { Value = value };
        }
        List<Variable> changed = [.. statement.AllWrites];
        Forget(statement is If ? statement.Writes : changed);
        Statement result = statement.MapExpressions(expression => expression.Substitute(Known)).MapBlocks(Run);
        Forget(changed);
        return result;
    }

    private void Forget(IEnumerable<Variable> variables) => facts = facts.SetItems(variables.Select(variable => new KeyValuePair<Variable, Fact>(variable, new Fact(null, null))));

    private Fact? FactOf(Variable variable) => facts.TryGetValue(variable, out Fact? fact) ? fact : null;

    private Expr? Known(Variable variable) => FactOf(variable) is { } fact && (fact.Value is not Read source || FactOf(source.Variable) == fact.Source) ? fact.Value : null;

    /// <summary>Each assignment makes a new one, so a copy holds as long as its source still has the fact that it had.</summary>
    private sealed class Fact(Expr? value, Fact? source)
    {
        public Expr? Value { get; } = value;

        public Fact? Source { get; } = source;
    }
}
