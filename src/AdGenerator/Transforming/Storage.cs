using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Decides how the reverse sweep gets each value that it mentions. Outside loops a variable is simply still there.
/// Inside, it is computed again if that needs no more storage, and otherwise pushed at the end of its block.
/// </summary>
internal sealed class Storage(Scopes scopes, MemoryOrder memory, Reversal how)
{
    /// <summary>Past this many definitions, each in terms of the one before, a value is stored.</summary>
    private const int LongestRecomputation = 48;

    // Copies are fixed and can be pushed, and the scopes know nothing of them.
    private readonly HashSet<Variable> copies = [];
    private readonly Dictionary<Variable, bool> available = [];
    private readonly Dictionary<Variable, bool> free = [];
    private int depth;

    public Scopes Scopes => scopes;

    /// <summary>Whether the reverse of a block finds its variables as the forward sweep left them.</summary>
    public bool KeepsVariablesOf(List<Statement> block) => !how.IsSplit && scopes.LoopsAround(block) == 0;

    public Variable NewCopy(string name, Expr like)
    {
        var copy = Variable.For(name, like);
        copies.Add(copy);
        return copy;
    }

    public bool CanRepeat(Expr expression, Statement at, bool isNeededEarly = true) =>
        DependsOnlyOnVariables(expression, at, isNeededEarly) && expression.Variables.All(IsAvailable);

    public bool DependsOnlyOnVariables(Expr expression, Statement at, bool isNeededEarly) =>
        expression is not Call
        && (how.IsSplit ? SurvivesBetweenSweeps(expression) : expression.IsRepeatable)
        && memory.StaysTheSame(expression, at, isNeededEarly);

    /// <summary>Whether the reverse sweep can have it, by any of the three means.</summary>
    public bool IsAvailable(Variable variable)
    {
        if (!scopes.IsFixed(variable))
            return false;
        if (variable.CanBePushed || Survives(variable))
            return true;
        if (!available.TryGetValue(variable, out bool known))
            known = available[variable] = Deeper(() => CanBeDeclaredAgain(variable));
        return known;
    }

    /// <summary>Whether computing it again needs nothing that must be pushed as often as it would be.</summary>
    public bool IsFree(Variable variable, HashSet<Variable> needed)
    {
        if (copies.Contains(variable) || !CanBeDeclaredAgain(variable))
            return false;
        if (!variable.CanBePushed || (free.TryGetValue(variable, out bool known) && known))
            return true;
        return free[variable] = scopes.Declaration(variable)!.Value.Variables.All(IsAtHand);

        bool IsAtHand(Variable source) => scopes.IsCounter(source)
            || needed.Contains(source)
            || scopes.LoopsAround(source) < scopes.LoopsAround(variable)
            || (free.TryGetValue(source, out bool isFree) ? isFree : Deeper(() => IsFree(source, needed)));
    }

    private bool SurvivesBetweenSweeps(Expr expression) => expression.Impurity == Purity.Pure
        && expression.All.OfType<Element>().SelectMany(element => Aliases.Roots(element.Cells)).All(how.IsNeverWritten);

    private bool CanBeDeclaredAgain(Variable variable) =>
        scopes.Declaration(variable) is { } assign && CanRepeat(assign.Value, assign);

    private bool Survives(Variable variable) =>
        variable.IsPassedToReverse || (!how.IsSplit && scopes.LoopsAround(variable) == 0);

    private bool Deeper(Func<bool> question)
    {
        if (depth == LongestRecomputation)
            return false;
        depth++;
        bool answer = question();
        depth--;
        return answer;
    }
}
