using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Proves that an array which is made before a loop carries nothing into a round or out of the loop, so that each round
/// can have its own.
/// </summary>
internal sealed class ScratchArrays(Variable array, Expr length, Scopes scopes)
{
    public static bool IsScratch(Variable array, For loop, List<Statement> body, Scopes scopes) =>
        scopes.IsFixed(array) && Runtime.Allocate.In(scopes.Declaration(array)?.Value) is [_, var length]
        && new ScratchArrays(array, length, scopes).IsOnlyUsedIn(loop, body);

    private bool IsOnlyUsedIn(For loop, List<Statement> body)
    {
        // Its declaration, its length and its elements in the loop must be all that mentions it.
        List<Expr> everywhere = body.Parts();
        int harmless = 1 + everywhere.Count(IsItsLength) + loop.Body.Parts().Count(IsItsElement);
        return everywhere.Count(part => part.Is(array)) == harmless && IsFilledFirst(loop.Body);
    }

    private bool IsItsLength(Expr part) => part is Length size && size.Array.Is(array);

    private bool IsItsElement(Expr part) =>
        part is Element element
            ? element.Cells.Is(array)
            : Runtime.IndexOfExtreme.In(part) is [var searched, ..] && searched.Is(array);

    private bool Touches(Statement statement) => statement.Parts().Exists(IsItsElement);

    private bool IsFilledFirst(List<Statement> block) => block.FindAll(Touches) switch
    {
        [For first, ..] when Fills(first) => true,
        [var only] when !only.Expressions.SelectMany(expression => expression.All).Any(IsItsElement) =>
            only.Blocks.All(inner => !inner.Exists(Touches) || IsFilledFirst(inner)),
        _ => false,
    };

    private bool Fills(For fill) => fill is { First: Literal { Value: 0 }, Step: 1, IncludesEnd: false }
        && IsWholeLength(Resolved(fill.End))
        && fill.Body.Find(statement => Touches(statement) && !IsIndexCheck(statement, fill)) is Assign store
        && IsItsElement(store.Target) && !store.Value.All.Exists(IsItsElement)
        && fill.Body.Parts().Where(IsItsElement).All(part => part is Element element && element.Index.Is(fill.Counter));

    /// <summary>A read whose value nothing uses is there only to throw in the right order.</summary>
    private bool IsIndexCheck(Statement statement, For fill) =>
        statement is Assign { Variable: { IsTemporary: true } copy, Value: Element } && scopes.IsFixed(copy)
        && fill.Body.Parts().Count(part => part.Is(copy)) == 1;

    private bool IsWholeLength(Expr end) => IsItsLength(end)
        || (end == Resolved(length)
            && end.Impurity == Purity.Pure
            && !end.ReadsElements
            && end.Variables.All(scopes.IsFixed));

    private Expr Resolved(Expr size) => size.Substitute(variable => FixedLength(variable));

    private Length? FixedLength(Variable variable)
    {
        if (!scopes.IsFixed(variable) || scopes.Declaration(variable)?.Value is not Length value)
            return null;
        return value.Variables.All(scopes.IsFixed) ? value : null;
    }
}
