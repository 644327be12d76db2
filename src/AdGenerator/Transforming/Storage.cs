using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Decides how the reverse sweep gets each value that it mentions. Outside loops a variable is simply still there. Inside,
/// it is computed again if that needs no more storage, and otherwise pushed at the end of its block.
/// </summary>
internal sealed class Storage(Vocabulary words, Scopes scopes, MemoryOrder memory, bool isSplit, Func<Variable, bool> isNeverWritten)
{
    // Copies made here are fixed and can be pushed, and the scopes know nothing of them.
    private readonly HashSet<Variable> copies = [];
    private readonly Dictionary<Variable, bool> free = [];
    private Block? innermost;

    public Block Open(List<Statement> source) => innermost = new(this, source, innermost);

    private bool CanRepeat(Expr expression, Statement at, bool isNeededEarly = true) => DependsOnlyOnVariables(expression, at, isNeededEarly) && expression.Variables.All(IsAvailable);

    private bool DependsOnlyOnVariables(Expr expression, Statement at, bool isNeededEarly) =>
        expression is not Call
        && expression.Impurity <= (isSplit ? Purity.Pure : Purity.ReadsHeap)
        && (!isSplit || expression.All.OfType<Element>().SelectMany(element => Aliases.Roots(element.Cells)).All(isNeverWritten))
        && memory.StaysTheSame(expression, at, isNeededEarly);

    private bool IsAvailable(Variable variable) => scopes.IsFixed(variable)
        && (variable.StackSuffix is not null || Survives(variable) || (scopes.Declaration(variable) is { } assign && CanRepeat(assign.Value, assign)));

    private bool Survives(Variable variable) => variable.IsPassedToReverse || (!isSplit && scopes.LoopsAround(variable) == 0);

    /// <summary>Whether computing it again needs nothing that must be pushed as often as it would be.</summary>
    private bool IsFree(Variable variable, HashSet<Variable> needed)
    {
        if (copies.Contains(variable) || scopes.Declaration(variable) is not { } assign || !CanRepeat(assign.Value, assign))
            return false;
        if (free.TryGetValue(variable, out bool known) && known)
            return true;
        return free[variable] = variable.StackSuffix is null || assign.Value.Variables.All(source =>
            scopes.IsCounter(source) || needed.Contains(source) || scopes.LoopsAround(source) < scopes.LoopsAround(variable)
            || (free.TryGetValue(source, out bool sourceIsFree) ? sourceIsFree : IsFree(source, needed)));
    }

    /// <summary>The forward sweep of one block as it grows.</summary>
    public sealed class Block(Storage storage, List<Statement> source, Block? outer)
    {
        private readonly List<Statement> forward = [];

        /// <summary>Copies of variables that have not changed since.</summary>
        private readonly Dictionary<Variable, Variable> current = [];
        private readonly HashSet<Variable> own = [];
        private readonly Block? outer = outer;
        private Statement statement = null!;

        /// <summary>The variables that the current statement, or any inside it, assigns.</summary>
        private HashSet<Variable> changing = [];

        /// <summary>The same for other expressions, by key.</summary>
        private readonly Dictionary<string, (Expr Original, Variable Copy)> taken = [];

        private Vocabulary Words => storage.Words;

        public void Begin(Statement next) => (statement, changing) = (next, [.. next.AllWrites]);

        public void Add(List<Statement> statements)
        {
            forward.AddRange(statements);
            foreach (Variable written in changing)
                current.Remove(written);
            foreach (string key in taken.Where(pair => pair.Value.Original.All.Any(part => part is Element) || !Keeps(pair.Value.Original)).Select(pair => pair.Key).ToList())
                taken.Remove(key);
        }

        /// <summary>A variable that the caller assigns once in this block.</summary>
        public Variable Declare(string name, Expr like)
        {
            Variable variable = Words.NewVariable(name, like);
            storage.copies.Add(variable);
            own.Add(variable);
            return variable;
        }

        /// <summary>What the reverse sweep may write for the value that an expression has just before the current statement.</summary>
        public Expr Need(Expr expression) => Need(expression, "value");

        public Expr Need(Expr expression, string name)
        {
            if (expression is Arithmetic or Negate)
                return expression.MapChildren(Need);
            if (storage.CanRepeat(expression, statement, isNeededEarly: false))
                return expression;
            if (expression is Read { Variable.IsVolatile: false } read && current.TryGetValue(read.Variable, out Variable? known))
                return known;
            if (expression is Read && LoopThatKeeps(expression) is { } around)
                return around.Need(expression, name);
            if (expression is Code { Kind: Kind.Cells, Purity: Purity.ReadsHeap, Parts: [Read { Kind: Kind.Rows } rows, Read index] } && LoopThatKeeps(expression) is { } aroundRow)
                return aroundRow.taken.TryGetValue(expression.Key, out (Expr, Variable Copy) row) ? row.Copy : aroundRow.Copy(Words.Cells($"{Words.Op}.RowIfAny($, $)", rows, index) with { Purity = Purity.ReadsHeap }, "row");
            if (expression is not Read && storage.DependsOnlyOnVariables(expression, statement, isNeededEarly: false) && expression.Variables.All(IsCheapToKeep))
                return expression.Substitute(variable => Need(variable));
            return Copy(expression, name);
        }

        /// <summary>A variable with the value that an expression has just before the current statement.</summary>
        public Variable Copy(Expr expression, string name)
        {
            if (expression is not Read && expression.Impurity <= Purity.ReadsHeap && taken.TryGetValue(expression.Key, out (Expr, Variable Copy) same))
                return same.Copy;
            Variable copy = Declare(expression is Read named ? named.Variable.Name + "Was" : expression.Type == "int" ? "index" : name, expression);
            forward.Add(new Assign(copy, expression));
            if (expression is Read original)
                current[original.Variable] = copy;
            else if (expression.Kind is Kind.Cells or Kind.Real)
                taken[expression.Key] = (expression, copy);
            return copy;
        }

        /// <summary>The block of the outermost loop around here that leaves the expression as it is. One copy made there serves every round.</summary>
        private Block? LoopThatKeeps(Expr expression)
        {
            Block? found = null;
            for (Block? block = outer; block is not null && block.Keeps(expression); block = block.outer)
                found = block.statement is If ? found : block;
            return found;
        }

        private bool Keeps(Expr expression) => expression.Variables.All(variable => !variable.IsVolatile && !changing.Contains(variable))
            && (expression.Impurity == Purity.Pure || !statement.All.Any(inner => inner.WritesHeap));

        private bool IsCheapToKeep(Variable variable) => storage.IsAvailable(variable) || (!variable.IsVolatile && variable.StackSuffix is not null
            && (variable.Type == "int" || current.ContainsKey(variable) || LoopThatKeeps(variable) is not null));

        public (List<Statement> Forward, List<Statement> Reverse) Close(List<Statement> reverse, bool isOutermost)
        {
            storage.innermost = outer;
            if (!storage.IsSplit && storage.Scopes.LoopsAround(source) == 0)
                return (forward, reverse);
            own.UnionWith(storage.Scopes.LocalsOf(source));
            HashSet<Variable> needed = [.. reverse.Variables()];
            List<Statement> repeated = [];
            List<Variable> pushed = [];
            foreach (Assign assign in Enumerable.Reverse(forward).OfType<Assign>())
            {
                if (assign.Target is not Read { Variable: var variable } || !own.Contains(variable) || !needed.Contains(variable))
                    continue;
                if (storage.IsFree(variable, needed))
                {
                    repeated.Insert(0, assign);
                    needed.UnionWith(assign.Value.Variables);
                }
                else
                {
                    pushed.Add(variable);
                }
            }
            pushed.AddRange(needed.Where(variable => isOutermost && variable.IsParameter && !variable.IsPassedToReverse).OrderBy(variable => variable.Name, StringComparer.Ordinal));
            forward.AddRange(Enumerable.Reverse(pushed).Select(variable => new Do(Words.Push(variable))));
            reverse = [.. pushed.Select(variable => new Assign(variable, Words.Pop(variable))), .. repeated, .. reverse];

            // The reverse sweep has its own variables of the same names, so that each can be declared where it is used.
            Dictionary<Variable, Variable> twins = needed.Where(variable => own.Contains(variable) || pushed.Contains(variable)).ToDictionary(variable => variable, variable => variable.Named(variable.Name));
            return (forward, reverse.ConvertAll(step => step.Substitute(variable => twins.TryGetValue(variable, out Variable? twin) ? new Read(twin) : null)));
        }
    }

    private Vocabulary Words => words;

    private Scopes Scopes => scopes;

    private bool IsSplit => isSplit;
}
