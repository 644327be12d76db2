using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>
/// Rewrites a round of a summing loop so that its number type can be lanes, each with another value of the counter. Plain values that
/// differ between lanes become numbers. What steers the round must agree in all lanes; if it does not, the round returns before it has
/// changed anything, and is run again singly.
/// </summary>
internal sealed partial class RoundWidener
{
    private readonly Vocabulary words;
    private readonly Scopes scopes;
    private readonly string round, lane;

    /// <summary>The plain variables that differ between lanes.</summary>
    private readonly HashSet<Variable> varying;

    /// <summary>What one lane has for each of those.</summary>
    private readonly Dictionary<Variable, Expr> perLane = [];

    /// <summary>The numbers that take the place of those that are doubles.</summary>
    private readonly Dictionary<Variable, Variable> numbers = [];

    /// <summary>The statements around the current one, each with the block that is being written before it.</summary>
    private readonly List<(Statement Statement, List<Statement> Before)> around = [];
    private List<Statement> output = [];
    private bool hasFailed;

    private RoundWidener(List<Statement> body, Variable counter, Vocabulary words)
    {
        (this.words, scopes, round, lane, varying) = (words, new Scopes(body), words.Local("round"), words.Local("lane"), [counter]);
        perLane[counter] = Code.Int($"{round}.Counter({lane})");
        List<Assign> plain = [.. body.All().OfType<Assign>().Where(assign => assign.Target.Kind == Kind.Plain)];
        for (int count = 0; count != (count = varying.Count);)
            varying.UnionWith([.. plain.Where(assign => Varies(assign.Value) && !VariesOnlyInLengths(assign.Value) && !HasNumbers(assign.Value)).SelectMany(assign => assign.Writes)]);
        foreach (Variable variable in varying.Where(variable => variable.Type == "double"))
            perLane[variable] = Code.Of(Kind.Plain, "double", $"{round}.Lane($, {lane})", numbers[variable] = new Variable(variable.Name, Kind.Real, words.Number));
        hasFailed = varying.Any(variable => variable.IsCaptured) || body.Parts().Any(part => part is Code { Writes.Count: > 0 });
    }

    /// <summary>Null if the round cannot run in lanes, or would gain nothing.</summary>
    public static List<Statement>? Run(List<Statement> body, Variable counter, Vocabulary words)
    {
        var widener = new RoundWidener(body, counter, words);
        List<Statement> widened = widener.Visit(body);
        return widener.hasFailed ? null : widened;
    }

    private static bool HasNumbers(Expr plain) => plain.All.Any(part => part.Kind == Kind.Real);

    private bool Varies(Expr value) => value.Variables.Any(varying.Contains);

    /// <summary>Rows of data are nearly always of one length.</summary>
    private bool VariesOnlyInLengths(Expr value) => PlainMath.Expand(value) is var node && (!Varies(node) || PlainMath.IsLength(node) || (node.Type == "int" && PlainMath.OperatorOf(node) is not null && node.Children.All(VariesOnlyInLengths)));

    private T Fail<T>(T anything)
    {
        hasFailed = true;
        return anything;
    }

    private List<Statement> Visit(List<Statement> block)
    {
        (List<Statement> outer, output) = (output, []);
        foreach (Statement statement in block.TakeWhile(_ => !hasFailed))
            Visit(statement);
        (List<Statement> written, output) = (output, outer);
        return written;
    }

    private void Visit(Statement statement)
    {
        switch (statement)
        {
            case Assign { Target: Read { Variable: var variable } } assign when varying.Contains(variable):
                Define(variable, assign.Value);
                break;
            case Assign { Target.Kind: Kind.Plain } assign:
                output.Add(assign with { Value = Steering(assign.Value) });
                break;
            case Assign { Target.Kind: Kind.Real } assign:
                output.Add(assign.MapExpressions(Number));
                break;
            case If test when TrySelect(test):
                break;
            case If or For:
                Nest(statement.MapExpressions(Steering));
                break;
            case Do { Throws: true }:
                output.Add(new Do(Code.Void("return"), Throws: true));
                break;
            default:
                Nest(statement.Expressions.Any(part => Varies(part) || HasNumbers(part)) ? Fail(statement) : statement);
                break;
        }
    }

    private void Nest(Statement statement)
    {
        around.Add((statement, output));
        Statement widened = statement.MapBlocks(Visit);
        around.RemoveAt(around.Count - 1);
        output.Add(widened);
    }

    private void Define(Variable variable, Expr value)
    {
        if (HasNumbers(value))
        {
            hasFailed = true;
        }
        else if (numbers.TryGetValue(variable, out Variable? number))
        {
            output.Add(new Assign(number, Lifted(value)));
        }
        else
        {
            // It is worked out again wherever it is used, and here only for what it may throw.
            perLane[variable] = InLane(value.Variables.Append(variable).All(scopes.IsFixed) ? value : Fail(value));
            if (!PlainMath.Expand(value).All.All(node => node is Read or Code { Parts: [], Purity: Purity.Pure } || PlainMath.OperatorOf(node) is '+' or '-' or '*'))
                output.Add(ForEachLane("_ = $", perLane[variable]));
        }
    }

    private Expr Number(Expr value) => value switch
    {
        Code { Lifted: { } plain } => HasNumbers(plain) ? Fail(value) : Varies(plain) ? Lifted(plain) : value,
        Element element => element.Children.Any(part => Varies(part) || HasNumbers(part)) ? Fail(value) : value,
        Code code when !Functions.WorksInLanes(code) => Fail(value),
        _ => value.MapChildren(Number),
    };

    /// <summary>A plain number that may differ between lanes, as a constant.</summary>
    private Expr Lifted(Expr plain) => PlainMath.Expand(plain) switch
    {
        var node when !Varies(node) => words.Lift(node),
        Read read when numbers.TryGetValue(read.Variable, out Variable? number) => number,
        var node => PlainMath.OnNumbers(node, Lifted) ?? FromTable(node) ?? (IsInInnerLoop ? Fail(words.Zero) : Gathered(InLane(node), output)),
    };

    /// <summary>Gathering there would be slower than the loop in lanes of its own.</summary>
    private bool IsInInnerLoop => around.FindLast(outer => outer.Statement is not If).Statement is { } loop && !loop.Blocks.Single().All().Any(statement => statement is For or While);

    private Expr Gathered(Expr inLane, List<Statement> into)
    {
        Variable gathered = words.NewVariable("gathered", Kind.Real, words.Number);
        into.AddRange([ForEachLane($"{round}[{lane}] = $", inLane), new Assign(gathered, words.Real($"{round}.Gathered") with { Purity = Purity.Once })]);
        return gathered;
    }

    /// <summary>Data that an inner loop reads alike in each round of the loop around it is gathered once, before that.</summary>
    private Element? FromTable(Expr plain)
    {
        if (around is not [.., (For middle, var before), (For { Step: 1, IncludesEnd: false, First: Code { Parts: [], Purity: Purity.Pure } first } inner, _)] || middle.Expressions.Any(bound => bound.Impurity > Purity.ReadsHeap))
            return null;
        HashSet<Variable> changing = [.. middle.AllWrites, .. middle.AllWrites.Where(numbers.ContainsKey).Select(variable => numbers[variable])];
        (Expr value, Expr end) = (InLane(Resolved(plain)), Resolved(original.TryGetValue(inner.End, out Expr? written) ? written : inner.End));
        if (value.Variables.Any(variable => variable != inner.Counter && changing.Contains(variable)) || end.Variables.Any(changing.Contains) || HasNumbers(end) || end.Impurity > Purity.ReadsHeap)
            return null;
        Variable length = Agreed(Code.Int($"# {middle.Comparison} # ? (int){words.Op}.Rounds($, $, 1) : 0", middle.First, middle.End, first, end), before);
        Variable table = words.NewVariable("table", Kind.Cells, words.CellsType), entry = words.NewVariable("entry", Kind.Plain, "int");
        List<Statement> fill = [];
        Expr gathered = Gathered(value.Substitute(variable => variable == inner.Counter ? Code.Int("# + #", first, entry) : null), fill);
        before.AddRange([new Assign(table, words.Allocate(length)), new For(entry, Code.Int(0), length, 1, false, [.. fill, new Assign(words.At(table, entry) with { IsConstant = true }, gathered)])]);
        return words.At(table, first.Text == "0" ? inner.Counter : Code.Int("# - #", inner.Counter, first)) with { IsConstant = true };

        Expr Resolved(Expr part) => part switch
        {
            Code { Shape: "#.Length", Parts: [Read cells] } when Declared(cells) is Code { Kind: Kind.Cells, Shape: "#.Slice($, $)" } slice => Resolved(slice.Parts[2]),
            Read { Kind: Kind.Plain } read when !numbers.ContainsKey(read.Variable) && Declared(read) is { } declared => Resolved(declared),
            _ => part.MapChildren(Resolved),
        };

        Expr? Declared(Read read) => changing.Contains(read.Variable) && scopes.IsFixed(read.Variable)
            && scopes.Declaration(read.Variable) is { Value: { Impurity: <= Purity.ReadsHeap } declared } && !HasNumbers(declared) ? declared : null;
    }

    private Expr InLane(Expr plain) => plain.Substitute(variable => perLane.TryGetValue(variable, out Expr? own) ? own : null);

    private Expr InFirstLane(Expr inLane) => inLane is Code code && code.Text.StartsWith(round + ".", StringComparison.Ordinal)
        ? code with { Text = code.Text.Replace(lane + ")", "0)") }
        : inLane.MapChildren(InFirstLane);

    private Do ForEachLane(string template, params Expr[] parts) => new(Code.Void($"for (int {lane} = 0; {lane} < {round}.Lanes; {lane}++) {template}", parts));
}
