using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>One round of a summing loop as a body of its own.</summary>
/// <param name="Name">Of the function that runs all the rounds.</param>
/// <param name="Counter">The name of the loop's counter.</param>
/// <param name="Parameters">The plain values that a round takes.</param>
/// <param name="Body">Without jumps, and not yet reversed.</param>
/// <param name="InLanes">The same for eight rounds at once, if that can be done.</param>
/// <param name="UsesThreads">Whether the rounds are shared among threads.</param>
internal sealed record SummedLoop(string Name, string Counter, List<Variable> Parameters, List<Statement> Body, List<Statement>? InLanes, bool UsesThreads);

/// <summary>
/// Takes out of a body the outer loops whose rounds are independent and only add to one sum. Each round is then reversed straight after
/// it has run, so that it stores nothing for later, and rounds without side effects can go side by side in lanes and on threads.
/// </summary>
internal sealed class SummedLoops(List<Statement> body, Vocabulary words, Tuning tuning)
{
    private readonly Scopes scopes = new(body);
    private readonly Activity activity = new(body);
    private readonly string round = words.Local("round");

    public List<SummedLoop> Found { get; } = [];

    /// <summary>The body with a call in place of each such loop.</summary>
    public List<Statement> Run() => Visit(body);

    private List<Statement> Visit(List<Statement> block) =>
        [.. block.SelectMany((statement, place) => statement is For loop ? Extract(loop, block.Take(place)) ?? [loop] : [statement is If ? statement.MapBlocks(Visit) : statement])];

    private static bool HasEffects(For loop) => new[] { loop }.Parts().Any(part => part is Code { Purity: Purity.Effects });

    private static bool CanStandAlone(For loop, bool hasEffects) =>
        loop.Body.All().All(statement => statement is not Paired paired || paired.Forward?.Shape == "#.CopyTo($)")
        && new[] { loop }.Parts().All(part => part switch
        {
            Read read => read.Variable is { IsVolatile: false, StackSuffix: not "Site" } && !(hasEffects && read.Variable.IsCaptured),
            // The rounds see copies of the arrays.
            Code code => !code.Text.Contains(".IsSameAs("),
            _ => true,
        });

    /// <summary>Whether adding up the rounds first gives the very same sum: it starts at zero, and each round adds at most one term.</summary>
    private static bool KeepsOrder(For loop, Variable sum, IEnumerable<Statement> before) =>
        before.LastOrDefault(statement => statement.AllWrites.Contains(sum)) is Assign { Value: Code { IsZero: true } }
        && loop.Body.All().OfType<Assign>().Count(assign => assign.AllWrites.Contains(sum)) == 1
        && !loop.Body.All().Any(statement => statement is For or While && statement.AllWrites.Contains(sum));

    private List<Statement>? Extract(For loop, IEnumerable<Statement> before)
    {
        // A single loop is quicker as it is, with its own lanes.
        if (!loop.Body.All().Any(statement => statement is For or While) || !CanStandAlone(loop, HasEffects(loop)) || loop.Expressions.Any(bound => bound.Impurity > Purity.ReadsHeap))
            return null;
        HashSet<Variable> own = [.. loop.All.OfType<For>().Select(inner => inner.Counter), .. loop.All.SelectMany(statement => statement.Blocks).SelectMany(scopes.LocalsOf)];
        List<Variable> outer = [.. loop.Body.Variables().Distinct().Where(variable => !own.Contains(variable))];
        if (loop.AllWrites.Intersect(outer).ToList() is not [{ Kind: Kind.Real } sum] || !loop.Body.OnlyAddTo(sum) || !activity.IsUseful(sum) || !activity.IsVaried(sum)
            || outer.Exists(variable => variable.Kind == Kind.Rows && variable.Type != words.CellsType + "[]") || !(tuning.MayReorder || KeepsOrder(loop, sum, before)))
        {
            return null;
        }
        var aliases = new Aliases(loop.Body);
        List<Variable> scratch = outer.FindAll(variable => variable.Kind is Kind.Cells or Kind.Rows && aliases.IsWritten(variable));
        return scratch.TrueForAll(array => ScratchArrays.IsScratch(array, loop, body, scopes, words)) ? Replace(loop, sum, [.. outer.Except([sum, .. scratch])], scratch) : null;
    }

    private List<Statement> Replace(For loop, Variable sum, List<Variable> inputs, List<Variable> scratch)
    {
        List<Statement> before = [], start = [];
        List<Variable> numbers = inputs.FindAll(input => input.Kind == Kind.Real), arrays = inputs.FindAll(input => input.Kind == Kind.Cells), jagged = inputs.FindAll(input => input.Kind == Kind.Rows);
        List<(Variable Parameter, Expr Argument)> passed = [.. inputs.Where(input => input.Kind == Kind.Plain).Select(input => (new Variable(input.Name, input.Kind, input.Type) { IsParameter = true, IsStackOnly = input.IsStackOnly }, (Expr)input))];
        Dictionary<Variable, Variable> inside = passed.ToDictionary(pair => ((Read)pair.Argument).Variable, pair => pair.Parameter);
        Variable Inside(Variable variable) => inside.TryGetValue(variable, out Variable? known) ? known : inside[variable] = new Variable(variable.Name, variable.Kind, variable.Type);

        // Active numbers travel in an array of their own.
        if (numbers.Count > 0)
        {
            arrays.Add(words.NewVariable("numbers", Kind.Cells, words.CellsType));
            before.AddRange([new Assign(arrays[^1], words.Allocate(Code.Int(numbers.Count))), .. numbers.Select((number, i) => new Assign(words.At(arrays[^1], Code.Int(i)), number))]);
        }
        start.AddRange(arrays.Select((array, i) => new Assign(Inside(array), words.Cells($"{round}.Shared({i})") with { Purity = Purity.Once })));
        start.AddRange(jagged.Select((rows, i) => new Assign(Inside(rows), Code.Of(Kind.Rows, rows.Type, $"{round}.SharedRows({i})") with { Purity = Purity.Once })));
        start.AddRange(numbers.Select((number, i) => new Assign(Inside(number), words.At(Inside(arrays[^1]), Code.Int(i)))));
        foreach (Variable array in scratch)
        {
            passed.Add((new Variable(words.NameFor(array, "Length"), Kind.Plain, "int") { IsParameter = true }, Code.Int("#.Length", array)));
            start.Add(new Assign(Inside(array), words.Allocate(passed[^1].Parameter)));
        }
        start.Add(new Assign(Inside(sum), words.Zero));
        // The rounds are numbered by the loop's counter, or from zero if that takes other steps than one.
        var counter = new Variable(loop.Step == 1 ? loop.Counter.Name : words.NameFor(loop.Counter, "Round"), Kind.Plain, "int") { IsParameter = true };
        if (loop.Step == 1)
        {
            inside[loop.Counter] = counter;
        }
        else
        {
            passed.Add((new Variable(words.NameFor(loop.Counter, "First"), Kind.Plain, "int") { IsParameter = true }, loop.First));
            start.Add(new Assign(Inside(loop.Counter), Code.Int("# + # * #", passed[^1].Parameter, Code.Int(loop.Step), counter)));
        }
        List<Statement> statements = [.. start, .. loop.Body.Select(statement => statement.Substitute(variable => inside.TryGetValue(variable, out Variable? known) ? new Read(known) : null))];
        var finish = new Paired(Code.Void($"{round}.Add($)", Inside(sum)), Code.Void($"$ += {round}.Seed", new AdjointOf(Inside(sum))));
        Variable single = counter.Named(counter.Name);
        bool isInOrder = !tuning.MayReorder || HasEffects(loop);
        var summed = new SummedLoop(
            words.Names.New("SumOver_" + counter.Name.TrimStart('@')), counter.Name.TrimStart('@'), passed.ConvertAll(pair => pair.Parameter),
            [new Assign(single, Code.Int($"{round}.First")), .. statements.Select(statement => statement.Substitute(variable => variable == counter ? new Read(single) : null)), finish],
            !isInOrder && RoundWidener.Run(statements, counter, words) is { } widened ? [.. widened, finish] : null,
            UsesThreads: tuning.UsesThreads && !isInOrder && !passed.Exists(pair => pair.Parameter.IsStackOnly));
        Found.Add(summed);
        return [.. before, .. Call(summed, loop, sum, [.. arrays, .. jagged], passed.ConvertAll(pair => pair.Argument))];
    }

    private List<Statement> Call(SummedLoop summed, For loop, Variable sum, List<Variable> shared, List<Expr> arguments)
    {
        Variable rounds = words.NewVariable("rounds", Kind.Plain, words.Support("LoopSum")), terms = words.NewVariable("terms", sum);
        string count = $"{words.Op}.Rounds($, $, ${(loop.IncludesEnd ? ", includesEnd: true" : "")})";
        Code begin = Code.Of(Kind.Plain, rounds.Type, $"{words.Work}.BeginSum({Found.Count - 1}, $, {count}, allowsLanes: {(summed.InLanes is null ? "false" : "true")})",
            loop.Step == 1 ? loop.First : Code.Int(0), loop.First, loop.End, Code.Int(loop.Step));
        return
        [
            new Assign(rounds, begin with { Purity = Purity.Once }),
            .. shared.Select(array => new Do(Code.Void("#.Share($)", rounds, array))),
            new Paired(
                Code.Void($"$ = {summed.Name}({string.Join(", ", arguments.Prepend(rounds).Select(_ => "$"))})", [terms, rounds, .. arguments]) with { Writes = [terms], Purity = HasEffects(loop) ? Purity.Effects : Purity.Once },
                Code.Void("#.PassOn($)", rounds, new AdjointOf(terms))),
            new Assign(sum, new Arithmetic('+', sum, terms)),
        ];
    }
}
