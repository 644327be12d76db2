using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Proves that an array which is made before a loop carries nothing into a round or out of the loop, so that each round can have its own.</summary>
internal static class ScratchArrays
{
    public static bool IsScratch(Variable array, For loop, List<Statement> body, Scopes scopes, Vocabulary words)
    {
        if (!scopes.IsFixed(array) || scopes.Declaration(array) is not { Value: Code { Parts: [var length] } made } || made.Text != words.Allocate(length).Text)
            return false;
        List<Expr> inLoop = [.. loop.Body.Parts()], everywhere = [.. body.Parts()];
        // Its declaration, its length and its elements in the loop must be all that mentions it.
        int mentions = everywhere.Count(IsArray), harmless = 1 + everywhere.Count(IsItsLength) + inLoop.Count(IsItsElement);
        return mentions == harmless && IsFilledFirst(loop.Body);

        bool IsArray(Expr part) => part is Read read && read.Variable == array;
        bool IsItsLength(Expr part) => part is Code { Shape: "#.Length", Parts: [var cells] } && IsArray(cells);
        bool IsItsElement(Expr part) => part is Element element ? IsArray(element.Cells) : part is Code { Parts: [var searched, ..] } search && ExtremeSearches.IsSearch(search) && IsArray(searched);
        bool Touches(Statement statement) => new[] { statement }.Parts().Any(IsItsElement);

        bool IsFilledFirst(List<Statement> block) => block.FindAll(Touches) switch
        {
            [For first, ..] when Fills(first) => true,
            [var only] when !only.Expressions.SelectMany(expression => expression.All).Any(IsItsElement) => only.Blocks.All(inner => !inner.Exists(Touches) || IsFilledFirst(inner)),
            _ => false,
        };

        bool Fills(For fill) => fill is { First: Code { Text: "0" }, Step: 1, IncludesEnd: false }
            && Resolved(fill.End) is var end && (IsItsLength(end) || (end.IsSameAs(Resolved(length)) && end.Impurity == Purity.Pure && !end.All.Any(part => part is Element) && end.Variables.All(scopes.IsFixed)))
            && fill.Body.Find(Touches) is Assign { Target: var target, Value: var value } && IsItsElement(target) && !value.All.Any(IsItsElement)
            && fill.Body.Parts().Where(IsItsElement).All(part => part is Element { Index: Read index } && index.Variable == fill.Counter);

        Expr Resolved(Expr size) => size.Substitute(variable =>
            variable.Type == "int" && scopes.IsFixed(variable) && scopes.Declaration(variable) is { Value: Code { Shape: "#.Length" } value } && value.Variables.All(scopes.IsFixed) ? value : null);
    }
}
