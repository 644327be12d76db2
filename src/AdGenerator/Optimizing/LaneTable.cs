using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Data that an inner loop reads alike in each round of the loop around it is gathered into lanes once, before that.
/// </summary>
internal sealed class LaneTable(Scopes scopes, LaneValues lanes, For middle, For inner)
{
    /// <summary>Each local may be mentioned twice by the next, so there must be a limit.</summary>
    private const int MostLookups = 64;

    private readonly HashSet<Variable> changing =
        [.. middle.AllWrites, .. middle.AllWrites.Select(lanes.NumberFor).OfType<Variable>()];
    private int lookups;

    /// <summary>
    /// The element of a new table that holds a plain value. Null if the value changes with the middle loop.
    /// </summary>
    /// <param name="plain">A value in the inner loop.</param>
    /// <param name="before">Gets the statements that fill the table.</param>
    public Element? Lookup(Expr plain, List<Statement> before)
    {
        Expr value = lanes.InLane(Resolved(plain)), end = Resolved(inner.End);
        bool valueChanges = value.Variables.Any(variable => variable != inner.Counter && changing.Contains(variable));
        if (valueChanges || end.Variables.Any(changing.Contains) || LaneValues.HasNumbers(end) || !end.IsRepeatable)
            return null;
        Expr rounds = new Cast(Runtime.RoundsOf(inner with { End = end }), IrType.Int);
        Variable length = lanes.Agreed(new Conditional(middle.RunsAtAll, rounds, Literal.Of(0)), before);
        Variable table = new("table", IrType.Cells), entry = new("entry", IrType.Int);
        List<Statement> fill = [];
        Variable gathered = lanes.Gather(value.Substitute(inner.Counter, inner.First.Add(entry)), fill);
        fill.Add(new Assign(new Element(table, entry) { IsInTable = true }, gathered));
        before.Add(new Assign(table, Runtime.Allocate.Of(Ambient.Work, length)));
        before.Add(For.Below(entry, length, fill));
        return new Element(table, new Read(inner.Counter).Subtract(inner.First)) { IsInTable = true };
    }

    /// <summary>Writes the locals of the middle loop in terms of what they were computed from.</summary>
    private Expr Resolved(Expr part) => part switch
    {
        Length { Array: Read cells } when Runtime.Slice.In(Declared(cells.Variable)) is [_, _, var count] =>
            Resolved(count),
        Read { Kind: Kind.Plain, Variable: var local }
            when lanes.NumberFor(local) is null && Declared(local) is { } declared =>
            Resolved(declared),
        _ => part.MapChildren(Resolved),
    };

    private Expr? Declared(Variable variable)
    {
        if (!changing.Contains(variable) || !scopes.IsFixed(variable) || ++lookups > MostLookups)
            return null;
        return scopes.Declaration(variable)?.Value is { IsRepeatable: true } declared
            && !LaneValues.HasNumbers(declared)
            ? declared
            : null;
    }
}
