using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// For a round that runs in lanes: which plain values differ between the lanes, and how to get at one lane's.
/// </summary>
internal sealed class LaneValues
{
    /// <summary>Stands for the number of a lane, until a loop or a zero takes its place.</summary>
    private readonly Variable lane = new("lane", IrType.Int);
    private readonly HashSet<Variable> varying;

    /// <summary>What one lane has for each varying variable.</summary>
    private readonly Dictionary<Variable, Expr> perLane = [];

    /// <summary>The numbers that take the place of the varying doubles.</summary>
    private readonly Dictionary<Variable, Variable> numbers = [];

    public LaneValues(List<Statement> body, Variable counter)
    {
        varying = [counter];
        perLane[counter] = Runtime.CounterInLane.Of(Ambient.Round, lane);
        List<Assign> plain = [.. body.All().OfType<Assign>().Where(assign => assign.Target.Kind == Kind.Plain)];
        for (int count = 0; count < varying.Count;)
        {
            count = varying.Count;
            foreach (Assign assign in plain.Where(
                assign => !VariesOnlyInLengths(assign.Value) && !HasNumbers(assign.Value)))
                varying.UnionWith(assign.Writes);
        }
        foreach (Variable variable in varying.Where(variable => variable.Type == IrType.Double))
        {
            numbers[variable] = new Variable(variable.Name, IrType.Number);
            perLane[variable] = Runtime.ValueInLane.Of(Ambient.Round, numbers[variable], lane);
        }
    }

    public bool AreAllPrivate => varying.All(variable => variable.IsPrivate);

    public static bool HasNumbers(Expr plain) => plain.All.Exists(part => part.Kind == Kind.Real);

    /// <summary>
    /// The same arithmetic on numbers, if a node is arithmetic on doubles. Null if it is not, or if an operand gives
    /// null.
    /// </summary>
    public static Expr? OnNumbers(Expr node, Func<Expr, Expr?> operand) => node switch
    {
        _ when node.Type != IrType.Double => null,
        Binary { IsArithmetic: true } binary =>
            operand(binary.Left) is { } left && operand(binary.Right) is { } right
                ? new Arithmetic(binary.Operator, left, right)
                : null,
        Unary { Operator: Operator.Negate } negation =>
            operand(negation.Operand) is { } negated ? new Negate(negated) : null,
        Cast { Operand.Type.IsIntOrDouble: true } cast => operand(cast.Operand),
        _ => null,
    };

    public bool Varies(Expr value) => value.Variables.Any(varying.Contains);

    /// <summary>Rows of data are nearly always of one length.</summary>
    public bool VariesOnlyInLengths(Expr value) => !Varies(value)
        || value is Length
        || (value is Binary { IsArithmetic: true }
            && value.Type == IrType.Int
            && value.Children.All(VariesOnlyInLengths));

    /// <summary>The number that stands for a varying double.</summary>
    public Variable? NumberFor(Variable variable) => numbers.Find(variable);

    /// <summary>Notes that a varying variable is worked out again wherever it is used.</summary>
    public void Define(Variable variable, Expr value) => perLane[variable] = InLane(value);

    public Expr InLane(Expr plain) => plain.Substitute(perLane.Find);

    public Expr InFirstLane(Expr plain) => InLane(plain).Substitute(lane, Literal.Of(0));

    /// <summary>Runs a statement, whose expressions come from <see cref="InLane"/>, for each lane.</summary>
    public For ForEachLane(Statement statement)
    {
        Variable counter = lane.Twin();
        return For.Below(
            counter, Runtime.LaneCount.Of(Ambient.Round), [statement.MapAll(part => part.Substitute(lane, counter))]);
    }

    /// <summary>A number with each lane's value of an expression that comes from <see cref="InLane"/>.</summary>
    public Variable Gather(Expr inLane, List<Statement> into)
    {
        var gathered = new Variable("gathered", IrType.Number);
        into.Add(ForEachLane(new Do(new Store(Runtime.LaneToGather.Of(Ambient.Round, lane), inLane))));
        into.Add(new Assign(gathered, Runtime.Gathered.Of(Ambient.Round)));
        return gathered;
    }

    /// <summary>A variable with the value that all lanes agree on. The round returns if they do not.</summary>
    public Variable Agreed(Expr plain, List<Statement> into)
    {
        var agreed = Variable.For("agreed", plain);
        into.Add(new Assign(agreed, new Snapshot(InFirstLane(plain))));
        if (Varies(plain))
            into.Add(ForEachLane(new If(InLane(plain).Compare(Operator.NotEqual, agreed), [new Return()], [])));
        return agreed;
    }
}
