using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>Where each variable of a body without jumps lives, and whether it keeps one value there.</summary>
internal sealed class Scopes
{
    private readonly Dictionary<List<Statement>, (List<Statement>? Outer, int Depth, int Loops)> blocks = [];
    private readonly Dictionary<Variable, Usage> usages = [];
    private readonly Dictionary<Variable, List<Statement>> counters = [];

    public Scopes(List<Statement> body) => Visit(body, null, 0, 0);

    /// <summary>The locals whose every mention lies in the block, and in no smaller one.</summary>
    public IEnumerable<Variable> LocalsOf(List<Statement> block) => usages.Where(usage => usage.Value.Scope == block && IsLocal(usage.Key)).Select(usage => usage.Key);

    public bool IsCounter(Variable variable) => counters.ContainsKey(variable);

    /// <summary>The number of loops around the variable's scope.</summary>
    public int LoopsAround(Variable variable) => counters.TryGetValue(variable, out List<Statement>? body) ? blocks[body].Loops : variable.IsParameter ? 0 : blocks[usages[variable].Scope].Loops;

    public int LoopsAround(List<Statement> block) => blocks[block].Loops;

    /// <summary>The assignment that is the variable's first mention, if that stands directly in its scope.</summary>
    public Assign? Declaration(Variable variable) => IsLocal(variable) && usages.TryGetValue(variable, out Usage? usage) && usage.FirstBlock == usage.Scope
        && usage.First is Assign { Target: Read target } assign && target.Variable == variable && (assign.Value is Call || !assign.Value.Variables.Contains(variable))
        ? assign
        : null;

    /// <summary>Whether it has one value from its first mention to the end of its scope.</summary>
    public bool IsFixed(Variable variable) => !variable.IsVolatile
        && (IsCounter(variable) || (variable.IsParameter ? usages[variable].Writes == 0 : usages[variable].Writes == 1 && Declaration(variable) is not null));

    private bool IsLocal(Variable variable) => !variable.IsParameter && !IsCounter(variable);

    private void Visit(List<Statement> block, List<Statement>? outer, int depth, int loops)
    {
        blocks[block] = (outer, depth, loops);
        foreach (Statement statement in block)
        {
            if (statement is For loop)
                counters[loop.Counter] = loop.Body;
            foreach (Variable variable in statement.Expressions.SelectMany(expression => expression.Variables))
            {
                if (usages.TryGetValue(variable, out Usage? usage))
                    usage.Scope = Common(usage.Scope, block);
                else
                    usages[variable] = new Usage(statement, block) { Scope = block };
            }
            // A loop's condition is evaluated many times, though it stands once.
            foreach (Variable written in statement.Writes)
                usages[written].Writes += statement is While ? 2 : 1;
            foreach (List<Statement> inner in statement.Blocks)
                Visit(inner, block, depth + 1, loops + (statement is If ? 0 : 1));
        }
    }

    private List<Statement> Common(List<Statement> a, List<Statement> b)
    {
        while (a != b)
            (a, b) = blocks[a].Depth >= blocks[b].Depth ? (blocks[a].Outer!, b) : (a, blocks[b].Outer!);
        return a;
    }

    private sealed class Usage(Statement first, List<Statement> firstBlock)
    {
        public Statement First { get; } = first;

        public List<Statement> FirstBlock { get; } = firstBlock;

        public required List<Statement> Scope { get; set; }

        public int Writes { get; set; }
    }
}
