using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// An inner loop as a function of its own. It takes its arrays as spans, and returns the variables that it changes.
/// </summary>
internal sealed class Kernel
{
    private readonly HashSet<Variable> own;
    private readonly HashSet<Variable> written;
    private readonly List<(Variable Parameter, Expr Argument)> inputs = [];
    private readonly Dictionary<(Variable Cells, bool IsAdjoint), Variable> views = [];
    private readonly Dictionary<Variable, Variable> parameters = [];
    private readonly List<Variable> outputs;
    private readonly List<Expr> stackOperations;
    private readonly For inside;

    public Kernel(For loop, Scopes scopes)
    {
        Loop = loop;
        Function = new LocalFunction($"LoopOver_{loop.Counter.Name}{(loop.IsReverse ? "_Reversed" : "")}");
        own = [loop.Counter, .. scopes.LocalsWithin(loop)];
        written = [.. loop.AllWrites];
        stackOperations = loop.Parts().FindAll(part => part is Push or Pop);
        Expr first = loop.First is Literal && !loop.IsReverse ? loop.First : Input("first", IrType.Int, loop.First);
        Expr end = loop.End is Literal ? loop.End : Input("end", IrType.Int, loop.End);
        inside = (For)(loop with { First = first, End = end }).MapAll(Inside);
        outputs = [.. parameters.Keys.Where(written.Contains)];
        Exit = new Return(outputs.Count == 0 ? null : Together(outputs.Select(output => parameters[output])));
        Body = UsesStack ? WithTopOfStack(inside) : [inside];
        if (outputs.Count > 0)
            Body.Add(Exit);
    }

    /// <summary>The loop as it stood in the sweep.</summary>
    public For Loop { get; }

    public LocalFunction Function { get; }

    public List<Statement> Body { get; }

    public Return Exit { get; }

    public IrType ReturnType => Exit.Value?.Type ?? IrType.Void;

    public IEnumerable<Variable> Parameters => inputs.Select(input => input.Parameter);

    /// <summary>If so, it takes a reference to the stack after its other parameters.</summary>
    public bool UsesStack => stackOperations.Count > 0;

    /// <summary>Null if its rounds must run one by one.</summary>
    public LaneLoop? InLanes { get; set; }

    public LaneLoop? Vectorize() =>
        Vectorizer.Run(inside, views.ToDictionary(view => view.Value, view => view.Key.Cells));

    /// <summary>What takes the place of the loop.</summary>
    public IEnumerable<Statement> Call()
    {
        List<Expr> arguments = inputs.ConvertAll(input => input.Argument);
        if (UsesStack)
            arguments.Add(new Reference(Ambient.Saved, RefKind.Ref));
        Expr call = new LocalCall(Function, [.. arguments], ReturnType, Purity.Once);
        return
        [
            .. Reserve(),
            new Do(outputs.Count == 0 ? call : new Store(Together(outputs), call)) { Line = Loop.Line }
        ];
    }

    private static Expr Together(IEnumerable<Variable> variables)
    {
        Expr[] all = [.. variables.Select(variable => new Read(variable))];
        return all.Length == 1 ? all[0] : new TupleOf([.. all], new TupleType([.. all.Select(part => part.Type)]));
    }

    private List<Statement> WithTopOfStack(For loop)
    {
        bool movesOnlyNumbers =
            stackOperations.TrueForAll(operation => ((operation as Push)?.Value ?? operation).Kind == Kind.Real);
        return
        [
            new Do(new Declaration(Ambient.Saved with { Type = IrType.SavedRun }, Runtime.Top.Of(Ambient.Stack))),
            loop,
            (movesOnlyNumbers ? Runtime.MoveNumbersTo : Runtime.MoveTo).Run(Ambient.Stack, Ambient.Saved),
        ];
    }

    /// <summary>Room for all that the loop could push, so that it need not check.</summary>
    private IEnumerable<Statement> Reserve()
    {
        List<Push> pushes = [.. stackOperations.OfType<Push>()];
        int numbers = pushes.Count(push => push.Value.Kind == Kind.Real);
        if (pushes.Count > 0)
        {
            Do reserve = Runtime.Reserve.Run(
                Ambient.Saved, Runtime.RoundsOf(Loop), Literal.Of(numbers), Literal.Of(pushes.Count - numbers));
            yield return reserve with { Line = Loop.Line };
        }
    }

    private Expr Inside(Expr expression) => expression switch
    {
        Element { Cells: Read { Variable: var cells } } element when !written.Contains(cells) =>
            new Element(View(cells, element.IsAdjoint), Inside(element.Index)),
        Read { Variable: var outer } when !own.Contains(outer) =>
            parameters.GetOrAdd(outer, () => Input(outer.AsParameter(), outer)),
        _ => expression.MapChildren(Inside),
    };

    private Variable View(Variable cells, bool isAdjoint) => views.GetOrAdd((cells, isAdjoint), () => isAdjoint
        ? Input(cells.NameFor("Bar"), IrType.AdjointView, Runtime.ViewOfAdjoints.Of(cells))
        : Input(cells.NameFor("Span"), IrType.NumberSpan, Runtime.Span.Of(cells)));

    private Variable Input(string name, IrType type, Expr argument) =>
        Input(new Variable(name, type) { IsParameter = true }, argument);

    private Variable Input(Variable parameter, Expr argument)
    {
        inputs.Add((parameter, argument));
        own.Add(parameter);
        return parameter;
    }
}
