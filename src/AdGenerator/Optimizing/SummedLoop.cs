using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>One round of a summing loop as a body of its own, and the call that takes the place of the loop.</summary>
internal sealed class SummedLoop
{
    private readonly For loop;
    private readonly Variable sum;
    private readonly List<(Variable Parameter, Expr Argument)> passed = [];
    private readonly List<Variable> sharedArrays = [];

    /// <summary>What a round has for each variable from outside the loop.</summary>
    private readonly Dictionary<Variable, Variable> inside = [];
    private readonly List<Statement> beforeLoop = [];
    private readonly List<Statement> startOfRound = [];

    /// <param name="loop">The loop.</param>
    /// <param name="sum">What its rounds add to.</param>
    /// <param name="inputs">The variables from outside that they read.</param>
    /// <param name="scratch">The arrays from outside of which each round can have its own.</param>
    /// <param name="tuning">What may be done.</param>
    public SummedLoop(For loop, Variable sum, List<Variable> inputs, List<Variable> scratch, Tuning tuning)
    {
        this.loop = loop;
        this.sum = sum;
        Function = new LocalFunction("SumOver_" + CounterName);
        foreach (Variable plain in inputs.Where(input => input.Kind == Kind.Plain))
            inside[plain] = Pass(plain.AsParameter(), plain);
        ShareActiveValues(inputs);
        foreach (Variable array in scratch)
            Start(array, Runtime.Allocate.Of(Ambient.Work, PassInt(array.NameFor("Length"), new Length(array))));
        Start(sum, Lift.Zero);
        Variable counter = NumberRounds();

        List<Statement> statements = [.. startOfRound, .. loop.Body.Rename(inside)];
        Paired finish = Paired.Seeding(inside[sum], Runtime.RoundSeed.Of(Ambient.Round)) with
        {
            Forward = Runtime.AddToSum.Of(Ambient.Round, inside[sum]),
        };
        Variable single = counter.Twin();
        Body =
        [
            new Assign(single, Runtime.FirstRound.Of(Ambient.Round)),
            .. statements.Rename(new Dictionary<Variable, Variable> { [counter] = single }),
            finish
        ];
        bool isInOrder = !tuning.MayReorder || HasEffects;
        InLanes = !isInOrder && RoundWidener.Run(statements, counter) is { } widened ? [.. widened, finish] : null;
        UsesThreads = tuning.UsesThreads && !isInOrder && !Parameters.Any(parameter => parameter.Type.IsStackOnly);
    }

    /// <summary>The function that runs all the rounds.</summary>
    public LocalFunction Function { get; }

    public string CounterName => loop.Counter.Name;

    /// <summary>The plain values that a round takes.</summary>
    public IEnumerable<Variable> Parameters => passed.Select(pair => pair.Parameter);

    /// <summary>Without jumps, and not yet reversed.</summary>
    public List<Statement> Body { get; }

    /// <summary>The same for eight rounds at once, if that can be done.</summary>
    public List<Statement>? InLanes { get; }

    public bool UsesThreads { get; }

    private bool HasEffects => loop.Body.WritesHeap();

    /// <param name="number">Its place among the summing loops of its method.</param>
    public List<Statement> Call(int number)
    {
        Variable rounds = new("rounds", IrType.LoopSum), terms = Variable.For("terms", sum);
        Expr first = loop.Step == 1 ? loop.First : Literal.Of(0);
        Expr begin = Runtime.BeginSum.Of(
            Ambient.Work, Literal.Of(number), first, Runtime.RoundsOf(loop), Literal.Of(InLanes is not null));
        var run = new LocalCall(
            Function,
            [rounds, .. passed.Select(pair => pair.Argument)],
            IrType.Number,
            HasEffects ? Purity.Effects : Purity.Once);
        return
        [
            .. beforeLoop,
            new Assign(rounds, begin) { Line = loop.Line },
            .. sharedArrays.Select(array => Runtime.Share.Run(rounds, array)),
            new Paired(new Store(terms, run), Runtime.PassOn.Run(rounds, new AdjointOf(terms))) { Line = loop.Line },
            Assign.Adding(sum, terms),
        ];
    }

    private void ShareActiveValues(List<Variable> inputs)
    {
        List<Variable> numbers = inputs.FindAll(input => input.Kind == Kind.Real);
        List<Variable> arrays = inputs.FindAll(input => input.Kind == Kind.Cells);
        List<Variable> jagged = inputs.FindAll(input => input.Kind == Kind.Rows);

        // Active numbers travel in an array of their own.
        var carrier = new Variable("numbers", IrType.Cells);
        if (numbers.Count > 0)
        {
            arrays.Add(carrier);
            beforeLoop.Add(new Assign(carrier, Runtime.Allocate.Of(Ambient.Work, Literal.Of(numbers.Count))));
            beforeLoop.AddRange(numbers.Select((number, i) => new Assign(new Element(carrier, Literal.Of(i)), number)));
        }
        for (int i = 0; i < arrays.Count; i++)
            Start(arrays[i], Runtime.Shared.Of(Ambient.Round, Literal.Of(i)));
        for (int i = 0; i < jagged.Count; i++)
            Start(jagged[i], Runtime.SharedRows.Of(Ambient.Round, Literal.Of(i)));
        for (int i = 0; i < numbers.Count; i++)
            Start(numbers[i], new Element(inside[carrier], Literal.Of(i)));
        sharedArrays.AddRange([.. arrays, .. jagged]);
    }

    /// <summary>
    /// The rounds are numbered by the loop's counter, or from zero if that takes other steps than one.
    /// </summary>
    private Variable NumberRounds()
    {
        if (loop.Step == 1)
            return inside[loop.Counter] = loop.Counter.AsParameter();
        var round = new Variable(loop.Counter.NameFor("Round"), IrType.Int) { IsParameter = true };
        Expr first = PassInt(loop.Counter.NameFor("First"), loop.First);
        Start(loop.Counter, first.Add(new Read(round).Times(loop.Step)));
        return round;
    }

    private void Start(Variable outer, Expr value)
    {
        inside[outer] =
            new Variable(outer.Name, outer.Type) { LongName = outer.LongName, IsCaptured = outer.IsCaptured };
        startOfRound.Add(new Assign(inside[outer], value));
    }

    private Variable PassInt(string name, Expr argument) =>
        Pass(new Variable(name, IrType.Int) { IsParameter = true }, argument);

    private Variable Pass(Variable parameter, Expr argument)
    {
        passed.Add((parameter, argument));
        return parameter;
    }
}
