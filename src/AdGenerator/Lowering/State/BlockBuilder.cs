using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>The block that statements are being added to.</summary>
internal sealed class BlockBuilder(Visibility visibility, SyntaxNode start)
{
    /// <summary>The temporaries that are never assigned again, with their values.</summary>
    private readonly Dictionary<Variable, Expr> settled = [];
    private readonly HashSet<Variable> repointed = [];
    private List<Statement> block = [];
    private SyntaxNode syntax = start;
    private SourceLine? line;
    private int loops;

    /// <summary>The number of statements made so far, in all blocks.</summary>
    public int Count { get; private set; }

    public bool IsInLoop => loops > 0;

    public void Emit(Statement statement)
    {
        Count++;
        block.Add(statement with { Line = line });
    }

    /// <summary>Adds statements that were collected earlier.</summary>
    public void Append(IEnumerable<Statement> statements) => block.AddRange(statements);

    public List<Statement> Collect(Action lower)
    {
        List<Statement> outer = block;
        block = [];
        try
        {
            lower();
            return block;
        }
        finally
        {
            block = outer;
        }
    }

    public (List<Statement> Statements, T Result) Collect<T>(Func<T> lower)
    {
        T result = default!;
        List<Statement> statements = Collect(() => { result = lower(); });
        return (statements, result);
    }

    /// <summary>Collects the body of a loop.</summary>
    public List<Statement> CollectRound(Action lower)
    {
        loops++;
        try
        {
            return Collect(lower);
        }
        finally
        {
            loops--;
        }
    }

    /// <summary>Lowers something whose statements belong to a place in the user's source.</summary>
    public void At(SyntaxNode place, Action lower)
    {
        (SyntaxNode outerSyntax, SourceLine? outerLine) = (syntax, line);
        FileLinePositionSpan span = place.SyntaxTree.GetMappedLineSpan(place.Span);
        syntax = place;
        line = new SourceLine(span.Path, span.StartLinePosition.Line + 1);
        try
        {
            lower();
        }
        finally
        {
            syntax = outerSyntax;
            line = outerLine;
        }
    }

    /// <summary>Statements that a jump to the flag leaves.</summary>
    public void Region(Variable flag, List<Statement> body)
    {
        if (body is [.., Jump last] && last.Flag == flag)
            body.RemoveAt(body.Count - 1);
        if (body.Exits().Contains(flag))
            Emit(new Region(flag, body));
        else
            Append(body);
    }

    /// <summary>A loop over the indices below a length that the body does not change.</summary>
    public void Repeat(Expr length, Action<Expr> body)
    {
        var index = new Variable("i", IrType.Int);
        length = Hold(length, "length");
        List<Statement> round = CollectRound(() => body(index));
        if (!round.Exits().Any())
        {
            Emit(For.Below(index, length, round));
            return;
        }
        Emit(new Assign(index, Literal.Of(0)));
        Emit(new While(
            new Read(index).Compare(Operator.Less, length), [.. round, new Assign(index, new Read(index).Add(1))]));
    }

    /// <summary>A new variable with the value, which the caller may assign to.</summary>
    public Variable Copy(Expr expression, string name)
    {
        if (expression.Type is UserType user)
            visibility.RequireName(user.Symbol, syntax);
        var variable = Variable.For(name, expression);
        Emit(new Assign(variable, expression));
        return variable;
    }

    /// <summary>The value as it is now, whatever is assigned later.</summary>
    public Expr Hold(Expr expression, string name = "value")
    {
        if (IsSettled(expression))
            return expression;
        Variable variable = Copy(expression, name);
        settled[variable] = expression;
        return variable;
    }

    /// <inheritdoc cref="Hold(Expr, string)"/>
    public T Hold<T>(T value, string name = "value") where T : Value => (T)value.Map(leaf => Hold(leaf, name));

    public bool IsSettled(Expr expression) =>
        expression.IsConstant || (expression is Read read && settled.ContainsKey(read.Variable));

    /// <summary>What a temporary holds, if the expression is one that was set aside.</summary>
    public Expr? Definition(Expr expression) => expression is Read read ? settled.Find(read.Variable) : null;

    /// <summary>
    /// Runs an expression here and now, unless it can wait until its value is used. That leaves no operand with side
    /// effects.
    /// </summary>
    public Expr Evaluate(Expr expression, string name = "value")
    {
        if (expression.Type != IrType.Void)
            return expression.IsRepeatable ? expression : Hold(expression, name);
        Emit(new Do(expression));
        return Literal.Default(IrType.Void);
    }

    /// <summary>Evaluates a value that nothing uses, for what it may throw.</summary>
    public void Discard(Value value)
    {
        foreach (Expr leaf in value.Leaves.Where(leaf => leaf.CanThrow))
            Hold(leaf, "unused");
    }

    /// <summary>Notes a plain reference that may be moved, and so cannot stand for one location.</summary>
    public void NoteRepointed(Value reference)
    {
        if (reference is Plain { Expr: Read read })
            repointed.Add(read.Variable);
    }

    /// <summary>
    /// The same location, whatever happens later to what selects it. It throws now if there is no such location.
    /// </summary>
    public Value Pin(Value place)
    {
        if (place is Plain plain && Locations.VariableOf(plain.Expr) is { } root && repointed.Contains(root))
        {
            var pinned = new Variable(root.Name, plain.Expr.Type) { IsReference = true };
            Emit(new Assign(pinned, new Reference(plain.Expr, RefKind.Ref) { IsRetained = true }));
            return plain with { Expr = pinned };
        }
        place = place.Map(
            leaf => Locations.MapOperands(leaf, operand => Hold(operand, operand.Type == IrType.Int ? "at" : "owner")));
        if (place.Leaves.FirstOrDefault(leaf => leaf.CanThrow) is { } first)
            Hold(first, "unused");
        return place;
    }
}
