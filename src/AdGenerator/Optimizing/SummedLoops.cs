using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>
/// Takes out of a body the outer loops whose rounds are independent and only add to one sum. Each round is then
/// reversed straight after it has run, so that it stores nothing for later, and rounds without side effects can go side
/// by side in lanes and on threads.
/// </summary>
internal sealed class SummedLoops(List<Statement> body, Tuning tuning)
{
    private readonly Scopes scopes = new(body);
    private readonly Activity activity = new(body);

    public List<SummedLoop> Found { get; } = [];

    /// <summary>The body with a call in place of each such loop.</summary>
    public List<Statement> Run() => Visit(body);

    private static bool CanStandAlone(For loop)
    {
        bool hasEffects = loop.Body.WritesHeap();
        return loop.Body.All()
            .TrueForAll(statement => statement is not Paired paired || Runtime.CopyTo.IsCalledBy(paired.Forward))
            && loop.Parts().TrueForAll(part => part switch
            {
                Read { Variable: var variable } =>
                    !variable.IsVolatile && variable.Type != IrType.Site && !(hasEffects && variable.IsCaptured),
                // The rounds see copies of the arrays, in a workspace of their own.
                _ => !Runtime.IsSameAs.IsCalledBy(part) && !Runtime.Borrow.IsCalledBy(part),
            });
    }

    /// <summary>
    /// Whether adding up the rounds first gives the very same sum: it starts at zero, and each round adds at most one
    /// term.
    /// </summary>
    private static bool KeepsOrder(For loop, Variable sum, IEnumerable<Statement> before) =>
        before.LastOrDefault(statement => statement.AllWrites.Contains(sum)) is Assign start && start.Value.IsZero()
        && loop.Body.AllWrites().Count(written => written == sum) == 1
        && !loop.Body.All().Exists(statement => statement.IsLoop && statement.AllWrites.Contains(sum));

    private static bool IsDeeplyJagged(Variable variable) => variable.Type is RowsType { Row: RowsType };

    private List<Statement> Visit(List<Statement> block) =>
    [
        .. block.SelectMany((statement, place) => statement switch
        {
            For loop => Extract(loop, block.Take(place)) ?? [loop],
            If => [statement.MapBlocks(Visit)],
            _ => [statement],
        }),
    ];

    private List<Statement>? Extract(For loop, IEnumerable<Statement> before)
    {
        // A single loop is quicker as it is, with its own lanes.
        if (!loop.Body.HasLoops() || !CanStandAlone(loop))
            return null;
        HashSet<Variable> own =
            [.. loop.All.OfType<For>().Select(inner => inner.Counter), .. scopes.LocalsWithin(loop)];
        List<Variable> outer = [.. loop.Body.Variables().Distinct().Where(variable => !own.Contains(variable))];
        if (loop.AllWrites.Intersect(outer).ToList() is not [{ Kind: Kind.Real } sum]
            || !loop.Body.OnlyAddTo(sum)
            || !activity.IsActive(sum))
            return null;
        if (outer.Exists(IsDeeplyJagged) || !(tuning.MayReorder || KeepsOrder(loop, sum, before)))
            return null;
        Func<Variable, bool> isChanged = new Aliases(loop.Body).IsChanged();
        List<Variable> scratch = outer.FindAll(variable => variable.Type.IsArray && isChanged(variable));
        if (!scratch.TrueForAll(array => ScratchArrays.IsScratch(array, loop, body, scopes)))
            return null;
        var summed = new SummedLoop(loop, sum, [.. outer.Except([sum, .. scratch])], scratch, tuning);
        Found.Add(summed);
        return summed.Call(Found.Count - 1);
    }
}
