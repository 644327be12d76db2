namespace AdGenerator.Ir;

/// <summary>Where each variable of a body without jumps lives, and whether it keeps one value there.</summary>
internal sealed class Scopes
{
    private readonly Dictionary<List<Statement>, Nesting> blocks = [];
    private readonly Dictionary<Variable, Usage> usages = [];
    private readonly Dictionary<Variable, List<Statement>> counters = [];
    private ILookup<List<Statement>, Variable>? locals;

    public Scopes(List<Statement> body) => Visit(body, new Nesting(null, 0, 0));

    /// <summary>The locals whose every mention lies in the block, and in no smaller one.</summary>
    public IEnumerable<Variable> LocalsOf(List<Statement> block) =>
        (locals ??=
            usages.Where(usage => IsLocal(usage.Key)).ToLookup(usage => usage.Value.Scope, usage => usage.Key))[block];

    /// <summary>The locals of all the blocks inside a statement.</summary>
    public IEnumerable<Variable> LocalsWithin(Statement statement) =>
        statement.All.SelectMany(inner => inner.Blocks).SelectMany(LocalsOf);

    public bool IsCounter(Variable variable) => counters.ContainsKey(variable);

    /// <summary>The number of loops around the variable's scope.</summary>
    public int LoopsAround(Variable variable) => counters.Find(variable) is { } body ? LoopsAround(body)
        : variable.IsParameter ? 0
        : LoopsAround(usages[variable].Scope);

    public int LoopsAround(List<Statement> block) => blocks[block].Loops;

    /// <summary>The assignment that is the variable's first mention, if that stands directly in its scope.</summary>
    public Assign? Declaration(Variable variable) =>
        IsLocal(variable) && usages.Find(variable) is { } usage && usage.FirstBlock == usage.Scope
            ? usage.FirstAssignment
            : null;

    /// <summary>Whether it has one value from its first mention to the end of its scope.</summary>
    public bool IsFixed(Variable variable) => variable switch
    {
        { IsVolatile: true } => false,
        _ when IsCounter(variable) => true,
        { IsParameter: true } => usages[variable].Writes == 0,
        _ => usages[variable].Writes == 1 && Declaration(variable) is not null,
    };

    private bool IsLocal(Variable variable) => !variable.IsParameter && !IsCounter(variable);

    private void Visit(List<Statement> block, Nesting nesting)
    {
        blocks[block] = nesting;
        foreach (Statement statement in block)
        {
            if (statement is For loop)
                counters[loop.Counter] = loop.Body;
            foreach (Variable variable in statement.Expressions.SelectMany(expression => expression.Variables))
                Mention(variable, statement, block);
            // A loop's condition is evaluated many times, though it stands once.
            foreach (Variable written in statement.Writes)
                usages[written].Writes += statement is While ? 2 : 1;
            foreach (List<Statement> inner in statement.Blocks)
                Visit(inner, new Nesting(block, nesting.Depth + 1, nesting.Loops + (statement is If ? 0 : 1)));
        }
    }

    private void Mention(Variable variable, Statement statement, List<Statement> block)
    {
        if (usages.Find(variable) is { } usage)
        {
            usage.Scope = Common(usage.Scope, block);
            return;
        }
        bool declares = statement is Assign assign && assign.Variable == variable && !assign.Reads.Contains(variable);
        usages[variable] = new Usage(declares ? (Assign)statement : null, block) { Scope = block };
    }

    private List<Statement> Common(List<Statement> a, List<Statement> b)
    {
        while (a != b)
            (a, b) = blocks[a].Depth >= blocks[b].Depth ? (blocks[a].Outer!, b) : (a, blocks[b].Outer!);
        return a;
    }

    private sealed record Nesting(List<Statement>? Outer, int Depth, int Loops);

    private sealed class Usage(Assign? firstAssignment, List<Statement> firstBlock)
    {
        public Assign? FirstAssignment { get; } = firstAssignment;

        public List<Statement> FirstBlock { get; } = firstBlock;

        public required List<Statement> Scope { get; set; }

        public int Writes { get; set; }
    }
}
