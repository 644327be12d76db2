using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>An inner loop in vector lanes, and the code round it that decides whether to run it.</summary>
internal sealed class LaneLoop(For loop, Vocabulary words, Strips strips)
{
    // Below these, setting up the lanes takes longer than the plain loop.
    public const int FewestRounds = 12, FewestRoundsWithFunctions = 3;

    private const int MostOperationsOnAnyHardware = 36;

    private readonly Dictionary<string, (Expr Target, Variable Lanes)> sums = [];
    private readonly Dictionary<Statement, Variable> stores = new(Transforming.IdentityComparer<Statement>.Instance);

    public Strips Strips { get; } = strips;

    public Variable Lanes { get; } = new(words.Local("lanes"), Kind.Plain, words.Service("LaneGroup"));

    /// <summary>The least value of the counter.</summary>
    public Variable Lowest { get; } = new(words.Local("lowest"), Kind.Plain, "int");

    public Variable Count { get; } = new(words.Local("roundCount"), Kind.Plain, "int");

    /// <summary>The name of the top of the stack.</summary>
    public string Run { get; } = words.Local("top");

    public List<Statement> Setup { get; } = [];

    public List<Statement> Body { get; } = [];

    /// <summary>The stack then has another layout, so the loop and its reverse must both take the same way.</summary>
    public bool UsesStack { get; set; }

    public bool CallsFunctions { get; set; }

    public bool ChangesRounding => CallsFunctions || sums.Count > 0;

    private int Least => CallsFunctions ? FewestRoundsWithFunctions : FewestRounds;

    private string Test => Body.Parts().Count(part => part.Kind == Kind.Real && part is not Read) > MostOperationsOnAnyHardware ? "SuitsLongBody" : "Suits";

    public Statement AddToSum(Expr target, Expr term)
    {
        if (!sums.TryGetValue(target.Key, out (Expr, Variable Lanes) sum))
            sums[target.Key] = sum = (target, new Variable(target is Read read ? words.NameFor(read.Variable, "Lanes") : words.Local($"sum{sums.Count + 1}"), Kind.Real, words.Service("Wide")));
        return new Assign(sum.Lanes, new Arithmetic('+', sum.Lanes, Code.Of(Kind.Real, sum.Lanes.Type, "#.Within($)", Lanes, term)));
    }

    public Statement Store(Read strip, Expr value, bool adds)
    {
        var store = new Do(Code.Void(adds ? "#.Add($, $)" : "#[$] = $", strip, Lanes, value));
        stores[store] = strip.Variable;
        return store;
    }

    /// <summary>What goes before the plain loop, and returns if it has done its work.</summary>
    /// <param name="forward">For a reverse loop that pops, the one that pushed. Rounds that were independent there are so here.</param>
    /// <param name="stack">The name of the stack.</param>
    /// <param name="exit">The kernel's return statement.</param>
    public Statement Prologue(LaneLoop? forward, string stack, Statement exit)
    {
        List<Expr> guards = (forward ?? this).Strips.Guards()!;
        Code independent = Code.Bool(guards.Count == 0 ? "true" : string.Join(" && ", guards.Select(_ => "$")), [.. guards]);
        List<Statement> run = [.. Passes(stack), exit];
        (Expr low, Expr high) = loop.Step > 0 ? (loop.First, loop.End) : (loop.End, loop.First);
        string inclusive = loop.IncludesEnd ? " + 1" : "", span = (low is Code { Text: "0" } ? "#" : "# - #") + inclusive;
        Expr[] ends = low is Code { Text: "0" } ? [high] : [high, low];
        return new If(
            Code.Bool($"{Lanes.Type}.{(forward ?? this).Test}<{words.Number}>((long){span}, {(forward ?? this).Least})", ends),
            [
                new Assign(Lowest, loop.Step > 0 || loop.IncludesEnd ? low : Code.Int("# + 1", low)), new Assign(Count, Code.Int(span, ends)), .. Strips.Declarations, .. Setup,
                .. guards.Count == 0 ? run : [new If(forward is not null ? Code.Bool($"{stack}.PopBool()") : UsesStack ? Code.Bool($"{stack}.Note($)", independent) : independent, run, [])],
            ],
            []);
    }

    private IEnumerable<Statement> Passes(string stack)
    {
        Dictionary<Variable, int> early = UsesStack ? [] : Strips.EarlyPasses();
        int PassOf(Statement statement) => stores.TryGetValue(statement, out Variable? strip) && early.TryGetValue(strip, out int pass) ? pass : 0;
        bool IsLocal(Statement statement) => statement is Assign { Target: Read target } && sums.Values.All(sum => sum.Lanes != target.Variable);

        return
        [
            .. UsesStack ? [new Do(Code.Void($"{words.Support("SavedRun")} {Run} = {stack}.Top"))] : (Statement[])[],
            .. sums.Values.Select(sum => new Assign(sum.Lanes, Code.Of(Kind.Real, sum.Lanes.Type, $"{sum.Lanes.Type}.Zero"))),
            .. early.Values.Distinct().SelectMany(pass => Pass(WithOwnLocals(new DeadStores(_ => true).Run(Body.FindAll(statement => IsLocal(statement) || PassOf(statement) == pass))))),
            .. Pass(Body.FindAll(statement => PassOf(statement) == 0)),
            .. sums.Values.Select(sum => new Assign(sum.Target, new Arithmetic('+', sum.Target, words.Real($"#.Total<{words.Number}>()", sum.Lanes)))),
            .. UsesStack ? [new Do(Code.Void($"{stack}.MoveNumbersTo({Run})"))] : (Statement[])[],
        ];
    }

    private static List<Statement> WithOwnLocals(List<Statement> body)
    {
        Dictionary<Variable, Variable> twins = body.SelectMany(statement => statement.Writes).Distinct().ToDictionary(local => local, local => local.Named(local.Name));
        return body.ConvertAll(statement => statement.Substitute(local => twins.TryGetValue(local, out Variable? twin) ? new Read(twin) : null));
    }

    /// <summary>A reverse loop goes down, to pop in order and to start where the caches are warm.</summary>
    private Statement[] Pass(List<Statement> body) =>
    [
        new Assign(Lanes, Code.Of(Kind.Plain, Lanes.Type, $"{Lanes.Type}.{(loop.IsReverse ? "Last" : "First")}($)", Count)),
        new While(Code.Bool("#.HasRounds", Lanes), [.. body, new Do(Code.Void(loop.IsReverse ? "#.Retreat()" : "#.Advance()", Lanes))]),
    ];
}
