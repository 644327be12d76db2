using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>
/// For a recursion whose results are only scaled and added, as over a tree. The adjoint of each call is then known
/// before it is made, so one function can compute the value and add to the adjoints of the elements, and nothing is
/// stored.
/// </summary>
/// <param name="procedure">It has one number for a result, takes none, and changes nothing.</param>
/// <param name="chain">How an adjoint is multiplied by a slope.</param>
/// <param name="isNeverWritten">Tells the arrays whose adjoints may be added to at any time.</param>
internal sealed class SummedRecursion(Procedure procedure, ChainRule chain, Func<Variable, bool> isNeverWritten)
{
    public LocalFunction Function { get; } = new(procedure.Name + "AndReverse");

    public Variable Seed { get; } = new("resultSeed", IrType.Number) { IsParameter = true, IsAdjoint = true };

    public static bool Suits(Procedure procedure) =>
        procedure.Outputs is [{ Kind: Kind.Real }]
        && procedure.Inputs.TrueForAll(input => input.Local.Kind != Kind.Real)
        && procedure.Body.All().TrueForAll(statement => !statement.WrittenCells.Any()
            && (statement is Paired ? procedure.ArgumentsIn(statement) is not null : !statement.WritesHeap));

    /// <summary>The statements of the one function. Null if the recursion is of another kind.</summary>
    /// <param name="body">Its simplified body, whose last statement returns the result.</param>
    /// <param name="bothSweeps">Gives some statements followed by their reverse.</param>
    public List<Statement>? BodyOfFunction(List<Statement> body, Func<List<Statement>, List<Statement>> bothSweeps)
    {
        if (body[^1] is not Return { Value: Read result })
            return null;
        var terms = new ResultTerms(Seed, new Scopes(body));
        if (terms.Seeded(body.GetRange(0, body.Count - 1), result.Variable) is not { } seeded)
            return null;
        if (seeded.All().SelectMany(Sources).Any(terms.IsSum) || WithCalls(seeded) is not { } called)
            return null;
        var scopes = new Scopes(called);
        bool roundsAreApart = called.All().Where(statement => statement.IsLoop)
            .All(loop => !loop.All.SelectMany(Sources).Except(scopes.LocalsWithin(loop)).Any());
        return roundsAreApart ? [.. Sweep(called), body[^1]] : null;

        // The reverser passes over a region, so each loop is done before the block around it.
        List<Statement> Sweep(List<Statement> block) => Opened(bothSweeps(Closed(block)));

        List<Statement> Closed(List<Statement> block) =>
            block.ConvertAll(statement =>
                statement.IsLoop ? new Region(Seed, [statement.MapBlocks(Sweep)]) : statement.MapBlocks(Closed));

        static List<Statement> Opened(List<Statement> block) =>
            block.ConvertAll(statement => statement is Region region ? region.Body[0] : statement.MapBlocks(Opened));
    }

    /// <summary>
    /// A body in which each call is of the one function. Null if the adjoint of some call is not known before it.
    /// </summary>
    public List<Statement>? WithCalls(List<Statement> body)
    {
        var adjoints = new EarlyAdjoints(body, chain, isNeverWritten);
        bool isKnown = true;
        List<Statement> rewritten = Visit(body);
        return isKnown ? rewritten : null;

        List<Statement> Visit(List<Statement> block) => [.. block.Select((statement, at) =>
        {
            if (procedure.ArgumentsIn(statement)?.GetRange(0, procedure.Inputs.Count) is not { } arguments)
                return statement.MapBlocks(Visit);
            Variable result = statement.Writes.Last();
            bool readsSafely = arguments.SelectMany(Aliases.Roots).All(isNeverWritten);
            Expr? seed = readsSafely ? adjoints.Of(result, block.GetRange(at, block.Count - at)) : null;
            isKnown &= seed is not null;
            var call =
                new LocalCall(Function, [Ambient.Work, .. arguments, seed ?? Seed], IrType.Number, Purity.Effects);
            return new Assign(result, call) { Line = statement.Line };
        })];
    }

    /// <summary>The variables through which a derivative flows into a statement, once for each mention.</summary>
    public static IEnumerable<Variable> Sources(Statement statement) => statement switch
    {
        Assign { Target.Kind: Kind.Real } assign => Sources(assign.Value),
        Paired paired => paired.Differentiated.Except(paired.Writes),
        _ => [],
    };

    public static IEnumerable<Variable> Sources(Expr value) =>
        value.Sources().OfType<Read>().Select(read => read.Variable);
}
