using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>An inner loop in vector lanes, and the code round it that decides whether to run it.</summary>
internal sealed class LaneLoop(For loop, Strips strips)
{
    // Below these, setting up the lanes takes longer than the plain loop.
    public const int FewestRounds = 12, FewestRoundsWithFunctions = 3;

    private const int MostOperationsOnAnyHardware = 36;

    /// <summary>For each target that the rounds add to, its sum in each lane.</summary>
    private readonly Dictionary<Expr, Variable> sums = [];

    /// <summary>For each statement that writes to a strip, that strip.</summary>
    private readonly Dictionary<Statement, Variable> stores = new(IdentityComparer<Statement>.Instance);

    public Strips Strips { get; } = strips;

    public Variable Lanes { get; } = new("lanes", IrType.LaneGroup);

    /// <summary>The least value of the counter.</summary>
    public Variable Lowest { get; } = new("lowest", IrType.Int);

    public Variable Count { get; } = new("roundCount", IrType.Int);

    public List<Statement> Setup { get; } = [];

    public List<Statement> Body { get; } = [];

    /// <summary>The stack then has another layout, so the loop and its reverse must both take the same way.</summary>
    public bool UsesStack { get; set; }

    public bool CallsFunctions { get; set; }

    public bool ChangesRounding => CallsFunctions || sums.Count > 0;

    private bool IsLong =>
        Body.Parts().Count(part => part.Kind == Kind.Real && part is not Read) > MostOperationsOnAnyHardware;

    public Statement AddToSum(Expr target, Expr term)
    {
        Variable sum = sums.GetOrAdd(
            target, () => new Variable(target is Read read ? read.Variable.NameFor("Lanes") : "sumLanes", IrType.Wide));
        return Assign.Adding(sum, Runtime.Within.Of(Lanes, term));
    }

    public Statement Store(Variable strip, Expr value, bool adds)
    {
        Do store = adds
            ? Runtime.AddToStrip.Run(strip, Lanes, value)
            : new Do(new Store(Runtime.StripAt.Of(strip, Lanes), value));
        stores[store] = strip;
        return store;
    }

    /// <summary>What goes before the plain loop, and returns if it has done its work.</summary>
    /// <param name="forward">
    /// For a reverse loop that pops, the one that pushed. Rounds that were independent there are so here.
    /// </param>
    /// <param name="exit">The kernel's return statement.</param>
    public Statement Prologue(LaneLoop? forward, Statement exit)
    {
        LaneLoop decider = forward ?? this;
        List<Expr> guards = decider.Strips.Guards()!;
        Expr areIndependent = forward is not null ? new Pop(Ambient.Stack, IrType.Bool)
            : UsesStack ? Runtime.NoteOutcome.Of(Ambient.Stack, guards.AllHold())
            : guards.AllHold();
        (Expr low, Expr high) = loop.Step > 0 ? (loop.First, loop.End) : (loop.End, loop.First);
        int extra = loop.IncludesEnd ? 1 : 0;
        List<Statement> run = [.. Passes(), exit];
        List<Statement> body =
        [
            new Assign(Lowest, loop.Step > 0 || loop.IncludesEnd ? low : low.Add(1)),
            new Assign(Count, high.Subtract(low).Add(extra)),
            .. Strips.Declarations.Concat(Setup).Select(statement => statement with { Line = loop.Body[0].Line }),
            .. guards.Count == 0 ? run : [new If(areIndependent, run, [])],
        ];
        return new If(decider.Suits(high.Widened(IrType.Long).Subtract(low).Add(extra)), body, []);
    }

    private static List<Statement> WithOwnLocals(List<Statement> body) =>
        body.Rename(body.AllWrites().Distinct().ToDictionary(local => local, local => local.Twin()));

    private Intrinsic Suits(Expr count) =>
        (IsLong ? Runtime.SuitsLongBody : Runtime.Suits).Of(
            count, Literal.Of(CallsFunctions ? FewestRoundsWithFunctions : FewestRounds));

    private List<Statement> Passes()
    {
        Dictionary<Variable, int> early = UsesStack ? [] : Strips.EarlyPasses();
        List<Statement> passes =
            [.. sums.Values.Select(sum => new Assign(sum, new Lift(Literal.Of(0.0), IrType.Wide)))];
        foreach (int pass in early.Values.Distinct())
        {
            List<Statement> needed = Body.FindAll(statement => DefinesLocal(statement) || PassOf(statement) == pass);
            passes.AddRange(Pass(WithOwnLocals(new DeadStores(_ => true).Run(needed))));
        }
        passes.AddRange(Pass(Body.FindAll(statement => PassOf(statement) == 0)));
        passes.AddRange(sums.Select(sum => Assign.Adding(sum.Key, Runtime.Total.Of(sum.Value))));
        return UsesStack
            ?
            [
                new Do(new Declaration(Ambient.Top, Runtime.Top.Of(Ambient.Stack))),
                .. passes,
                Runtime.MoveNumbersTo.Run(Ambient.Stack, Ambient.Top)
            ]
            : passes;

        int PassOf(Statement statement) =>
            stores.Find(statement) is { } strip && early.TryGetValue(strip, out int pass) ? pass : 0;
        bool DefinesLocal(Statement statement) =>
            statement is Assign { Variable: { } target } && !sums.ContainsValue(target);
    }

    /// <summary>A reverse loop goes down, to pop in order and to start where the caches are warm.</summary>
    private Statement[] Pass(List<Statement> body) =>
    [
        new Assign(Lanes, (loop.IsReverse ? Runtime.LastLanes : Runtime.FirstLanes).Of(Count)),
        new While(
            Runtime.HasRounds.Of(Lanes), [.. body, (loop.IsReverse ? Runtime.Retreat : Runtime.Advance).Run(Lanes)]),
    ];
}
