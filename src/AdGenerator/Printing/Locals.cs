using AdGenerator.Ir;

namespace AdGenerator.Printing;

/// <summary>The locals of one block while it is printed: their names, and where each is declared.</summary>
internal sealed class Locals
{
    private readonly NameScope names;
    private readonly List<Variable> declared = [];
    private readonly HashSet<Variable> reused = [];
    private readonly Dictionary<Variable, (int First, int Last)> lives = [];
    private readonly ILookup<int, Variable> withoutValue;

    /// <summary>
    /// All are named at once, since C# lets no inner block take a name that the outer one declares later.
    /// </summary>
    public Locals(List<Statement> block, Scopes scopes, NameScope names)
    {
        this.names = names;
        HashSet<Variable> own = [.. scopes.LocalsOf(block)];
        for (int i = 0; i < block.Count && own.Count > 0; i++)
        {
            foreach (Variable local in block[i].Variables().Where(own.Contains))
                lives[local] = (lives.TryGetValue(local, out (int First, int) life) ? life.First : i, i);
        }
        ILookup<int, Variable> starting = lives.ToLookup(life => life.Value.First, life => life.Key);
        ILookup<int, Variable> ending = lives.ToLookup(life => life.Value.Last, life => life.Key);
        Dictionary<(string, IrType), Stack<Variable>> finished = [];
        for (int i = 0; i < block.Count; i++)
        {
            foreach (Variable local in starting[i])
                Name(
                    local,
                    scopes.Declaration(local) is not null && CanShare(local)
                        ? finished.Find((local.Name, local.Type))
                        : null);
            foreach (Variable local in ending[i].Where(CanShare))
                finished.GetOrAdd((local.Name, local.Type), () => []).Push(local);
        }
        withoutValue = lives.Where(life => scopes.Declaration(life.Key) is null)
            .ToLookup(life => life.Value.First, life => life.Key);
    }

    /// <summary>
    /// Those that must be declared before a statement, because its first mention of them is no assignment.
    /// </summary>
    public IEnumerable<Variable> NeededBefore(int statement) => withoutValue[statement];

    /// <summary>
    /// Whether it takes over a namesake that is no longer needed, and so has no declaration of its own.
    /// </summary>
    public bool IsReused(Variable local) => reused.Contains(local);

    public void Release() => declared.ForEach(names.Release);

    private static bool CanShare(Variable local) => local.IsPrivate && (local.CanBePushed || local.Kind == Kind.Real);

    private void Name(Variable local, Stack<Variable>? finishedNamesakes)
    {
        if (finishedNamesakes is { Count: > 0 })
        {
            names.Reuse(local, finishedNamesakes.Pop());
            reused.Add(local);
            return;
        }
        names.Declare(local);
        declared.Add(local);
    }
}
