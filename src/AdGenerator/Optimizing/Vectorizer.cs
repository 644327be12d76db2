using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Rewrites the statements of an outlined inner loop so that each takes eight rounds at once.</summary>
internal sealed class Vectorizer(For loop, LaneLoop result)
{
    /// <summary>The tests that strips are apart grow with the square of their number.</summary>
    private const int MostStrips = 64;
    private const int LargestIndex = 100;

    private readonly HashSet<Variable> changing = [.. loop.AllWrites];
    private readonly Dictionary<Variable, Variable> wide = [];

    /// <summary>The locals that hold an index, each in terms of the counter.</summary>
    private readonly Dictionary<Variable, Expr> indices = [];
    private readonly Dictionary<Expr, Variable> prepared = [];
    private readonly HashSet<Expr> checkedRows = [];

    /// <param name="loop">A loop whose arrays are views, and whose other inputs are parameters.</param>
    /// <param name="viewed">The cells behind each view.</param>
    /// <returns>Null if some round may need an earlier one, or a statement has no vector form.</returns>
    public static LaneLoop? Run(For loop, IReadOnlyDictionary<Variable, Variable> viewed)
    {
        var result = new LaneLoop(loop, new Strips(viewed));
        return Math.Abs(loop.Step) == 1
            && loop.Body.TrueForAll(new Vectorizer(loop, result).Add)
            && result.Strips.Guards() is not null
            ? result
            : null;
    }

    /// <summary>
    /// Whether it is a function that can take several rounds at once. The others branch, or need plain arguments.
    /// </summary>
    public static bool WorksInLanes(Expr function) =>
        function is Intrinsic { Routine.WorksInLanes: true }
            && function.Children.All(operand => operand.Kind == Kind.Real);

    private static bool IsMatrixIndex(Expr index) => Runtime.MatrixIndex.IsCalledBy(index);

    private bool Add(Statement statement)
    {
        switch (statement)
        {
            case Do { Action: Push { Value.Kind: Kind.Real } push }:
                result.UsesStack = true;
                return Add(Widen(push.Value), value => new Do(new Push(Ambient.Top, value)));
            case Assign { Variable: { IsParameter: true, Kind: Kind.Real } sum } assign:
                return loop.Body.OnlyAddTo(sum) && Add(Widen(assign.Term!), term => result.AddToSum(sum, term));
            case Assign { Variable: { IsParameter: false } index } assign when index.Type == IrType.Int:
                return AddIndex(index, Resolved(assign.Value));
            case Assign { Variable: { IsParameter: false } local } assign when local.Kind == Kind.Real
                || local.Type == IrType.Double:
                Expr? widened = local.Kind == Kind.Real ? Widen(assign.Value) : WidenPlain(Resolved(assign.Value));
                return Add(
                    widened,
                    value => new Assign(wide.GetOrAdd(local, () => new Variable(local.Name, IrType.Wide)), value));
            case Assign { Target: Element element } assign when element.Children.All(IsInvariant):
                return assign.Term is { } added
                    && Add(Widen(added), term => result.AddToSum(element, term))
                    && StripOf(element, StripUse.Add) is not null;
            case Assign { Target: Element element } assign:
                return AddStore(element, assign);
            default:
                return false;
        }
    }

    private bool Add(Expr? value, Func<Expr, Statement> statement)
    {
        if (value is not null)
            result.Body.Add(statement(value));
        return value is not null;
    }

    /// <summary>It is never evaluated as it stands, so it must not be able to fail.</summary>
    private bool AddIndex(Variable index, Expr value)
    {
        indices[index] = value;
        return value.All.Count < LargestIndex
            && IsConsecutive(value)
            && value.Impurity == Purity.Pure
            && !value.All.Exists(HasHazardBeyondOverflow);

        static bool HasHazardBeyondOverflow(Expr part) =>
            part.OwnHazards != Hazards.None && part is not Binary { Operator: <= Operator.Multiply };
    }

    private bool AddStore(Element element, Assign assign)
    {
        Expr? term = element.Cells.Type == IrType.AdjointView ? assign.Term : null;
        if (Widen(term ?? assign.Value) is not { } value
            || StripOf(element, term is null ? StripUse.Write : StripUse.Add) is not { } strip)
            return false;
        result.Body.Add(result.Store(strip, value, adds: term is not null));
        return true;
    }

    private Expr? Widen(Expr value) => value switch
    {
        Lift zero when zero.IsZero() => zero with { Type = IrType.Wide },
        Pop => PopLanes(),
        Element element when element.Children.All(IsInvariant) =>
            StripOf(element, StripUse.Read) is null ? null : Broadcast(element),
        Element element =>
            StripOf(element, StripUse.Read) is { } strip ? Runtime.StripAt.Of(strip, result.Lanes) : null,
        _ when IsInvariant(value) => Broadcast(value),
        Read read => wide.Find(read.Variable) is { } local ? new Read(local) : null,
        Lift lift => WidenPlain(Resolved(lift.Operand)),
        Arithmetic or Negate or ChainProduct or Detached => WithWideParts(value),
        _ => WorksInLanes(value) ? InLanes(value) : null,
    };

    private Pop PopLanes()
    {
        result.UsesStack = true;
        return new Pop(Ambient.Top, IrType.Wide);
    }

    private Expr? InLanes(Expr function)
    {
        result.CallsFunctions |= function.OwnPurity == Purity.Once;
        return WithWideParts(function with { Type = IrType.Wide });
    }

    private Expr? WithWideParts(Expr value)
    {
        var parts = new Queue<Expr?>(value.Children.Select(Widen));
        return parts.Contains(null) ? null : value.MapChildren(_ => parts.Dequeue()!);
    }

    private Expr? WidenPlain(Expr value) => value switch
    {
        { Type.IsIntOrDouble: false } => null,
        _ when IsInvariant(value) => Broadcast(value),
        Read read when wide.Find(read.Variable) is { } local => local,
        _ when value.Is(loop.Counter) => Broadcast(result.Lowest).Plus(Runtime.RoundsInLanes.Of(result.Lanes)),
        Binary { IsSum: true, Right: Literal { Value: >= 0 and < 1000 } } sum when sum.Left.Is(loop.Counter) =>
            new Arithmetic(sum.Operator, WidenPlain(sum.Left)!, Broadcast(sum.Right)),
        ArrayElement { Indices: [var index], IsInInlineArray: false } element when element.Type == IrType.Double =>
            FromData(element.Array, index),
        _ => LaneValues.OnNumbers(value, WidenPlain),
    };

    private Intrinsic? FromData(Expr array, Expr index)
    {
        if (!IsInvariant(array) || !IsConsecutive(index) || IsMatrixIndex(index))
            return null;
        string name = array is Read read ? read.Variable.NameFor("Strip") : "data";
        return Runtime.StripAt.Of(
            Prepared(name, Runtime.NewPlainStrip.Of(array, At(index, result.Lowest), result.Count)), result.Lanes);
    }

    /// <summary>A value that is the same in each round, in all lanes.</summary>
    private Expr Broadcast(Expr value)
    {
        Expr plain = value is Lift lift ? lift.Operand : value;
        Expr inLanes = plain.Kind == Kind.Real ? Runtime.Broadcast.Of(plain) : new Lift(plain, IrType.Wide);
        return Prepared(Naming.After(plain, otherwise: "constant") + "Lanes", inLanes);
    }

    /// <summary>A variable that is set before the loop.</summary>
    private Variable Prepared(string name, Expr value) => prepared.GetOrAdd(value, () =>
    {
        var variable = new Variable(name, value.Type);
        result.Setup.Add(new Assign(variable, value));
        return variable;
    });

    private Variable? StripOf(Element element, StripUse use)
    {
        Expr index = Resolved(element.Index);
        bool isOneElement = IsInvariant(index);
        if (element.Cells is not Read { Variable: var view } || !result.Strips.IsView(view))
            return null;
        if (!(isOneElement || IsConsecutive(index)) || result.Strips.Count == MostStrips)
            return null;
        // A strip must not run on into the next row.
        if (IsMatrixIndex(index) && !isOneElement && view.Type == IrType.NumberSpan && checkedRows.Add(index))
            result.Setup.Add(new Do(At(index, new Read(result.Lowest).Add(result.Count).Add(-1))));
        return result.Strips.Use(view, At(index, result.Lowest), isOneElement ? Literal.Of(1) : result.Count, use);
    }

    private Expr At(Expr index, Expr counter) => index.Substitute(loop.Counter, counter);

    private Expr Resolved(Expr plain) => plain.Substitute(indices.Find);

    private bool IsInvariant(Expr value) =>
        value.Impurity < Purity.Effects && !value.ReadsElements && !value.Variables.Any(changing.Contains);

    /// <summary>Whether an index goes up by one with the counter.</summary>
    private bool IsConsecutive(Expr index)
    {
        if (Runtime.MatrixIndex.In(index) is [var row, var column, var rows, var columns])
            return IsConsecutive(column) && IsInvariant(row) && IsInvariant(rows) && IsInvariant(columns);
        if (index is not Binary { IsSum: true, IsArithmetic: true } sum || sum.Children.Any(IsMatrixIndex))
            return index.Is(loop.Counter);
        return IsInvariant(sum.Right)
            ? IsConsecutive(sum.Left)
            : sum.Operator == Operator.Add && IsInvariant(sum.Left) && IsConsecutive(sum.Right);
    }
}
