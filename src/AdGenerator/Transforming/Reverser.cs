using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>
/// Writes the reverse sweep of a body without jumps. The sweep mentions only variables that keep one value in their
/// scope; anything else that it needs is first copied to such a variable. <see cref="Storage"/> then sees to it that
/// each is there again.
/// </summary>
internal sealed class Reverser
{
    private readonly Vocabulary words;
    private readonly Scopes scopes;
    private readonly Storage storage;
    private readonly HashSet<Variable> useful;
    private readonly Dictionary<Variable, Variable> adjoints = [];

    /// <summary>Whether an infinity can arise from finite inputs, so that products must let zero win.</summary>
    private readonly bool canBeSingular;

    private Reverser(List<Statement> body, Vocabulary words, IEnumerable<Variable> arguments, bool isSplit)
    {
        (this.words, scopes) = (words, new Scopes(body));
        storage = new Storage(words, scopes, new MemoryOrder(body, arguments), isSplit);
        useful = Useful(body);
        canBeSingular = body.All().Any(statement => statement is Paired { Forward.Purity: Purity.Effects }
            || statement.Expressions.SelectMany(expression => expression.All).Any(part =>
                part is Call { CanBeSingular: true } or Arithmetic { Operator: '/' } || (part is Code code && code.Text.Contains("Infinity"))));
    }

    /// <param name="body">The statements.</param>
    /// <param name="words">Their vocabulary.</param>
    /// <param name="arguments">The arrays that came from the caller.</param>
    /// <param name="isSplit">Whether the two sweeps will be separate methods, which share only the workspace.</param>
    public static (List<Statement> Forward, List<Statement> Reverse) Run(List<Statement> body, Vocabulary words, IEnumerable<Variable> arguments, bool isSplit) =>
        new Reverser(body, words, arguments, isSplit).Reverse(body, isOutermost: true);

    /// <summary>The variables whose adjoints can be other than zero.</summary>
    private static HashSet<Variable> Useful(List<Statement> body)
    {
        List<Statement> statements = [.. body.All()];
        ILookup<Variable, Assign> assignments = statements.OfType<Assign>().Where(assign => assign.Target is Read).ToLookup(assign => ((Read)assign.Target).Variable);
        var pending = new Stack<Variable>(statements.SelectMany(statement => statement switch
        {
            Assign { Target: Element } store => Sources(store.Value),
            Paired { Reverse: { } reverse } => reverse.Parts.OfType<AdjointOf>().SelectMany(adjoint => adjoint.Variables),
            _ => [],
        }));
        HashSet<Variable> found = [];
        while (pending.Count > 0)
        {
            Variable next = pending.Pop();
            foreach (Variable source in found.Add(next) ? assignments[next].SelectMany(assign => Sources(assign.Value)) : [])
                pending.Push(source);
        }
        return found;

        static IEnumerable<Variable> Sources(Expr value) => value switch
        {
            Read read => [read.Variable],
            Call call => call.Slopes.SelectMany(pair => Sources(pair.Operand)),
            Arithmetic or Negate => value.Children.SelectMany(Sources),
            _ => [],
        };
    }

    private static bool IsSame(Expr a, Expr b) => (a, b) switch
    {
        (Code x, Code y) => x.Text == y.Text && x.Purity <= Purity.ReadsHeap && x.Parts.Zip(y.Parts, IsSame).All(same => same),
        (Element x, Element y) => IsSame(x.Cells, y.Cells) && IsSame(x.Index, y.Index),
        _ => a is Read && a == b,
    };

    private (List<Statement> Forward, List<Statement> Reverse) Reverse(List<Statement> block, bool isOutermost = false)
    {
        Storage.Block stored = storage.Open(block);
        List<Statement> reverse = [];
        foreach (Statement statement in block)
        {
            stored.Begin(statement);
            List<Statement> steps = [];
            stored.Add(statement switch
            {
                Assign { Target.Kind: Kind.Real } assign => ReverseAssign(assign, stored, steps),
                Paired paired => ReversePaired(paired, stored, steps),
                If test => ReverseIf(test, stored, steps),
                While loop => ReverseWhile(loop, stored, steps),
                For loop => ReverseFor(loop, stored, steps),
                _ => [statement],
            });
            reverse.InsertRange(0, steps);
        }
        return stored.Close(Started([.. scopes.LocalsOf(block).Where(adjoints.ContainsKey).Select(local => adjoints[local])], reverse), isOutermost);
    }

    /// <summary>Gives each adjoint its first value just before it is needed: its first term if that is how it is first used, and otherwise zero.</summary>
    private List<Statement> Started(HashSet<Variable> unset, List<Statement> reverse)
    {
        List<Statement> started = [];
        foreach (Statement step in reverse)
        {
            Statement next = step is Assign { Target: Read target, Value: Arithmetic { Operator: '+' or '-' } sum } && sum.Left == target
                && !sum.Right.Variables.Contains(target.Variable) && unset.Remove(target.Variable)
                ? new Assign(target, sum.Operator == '+' ? sum.Right : new Negate(sum.Right))
                : step;
            started.AddRange([.. new[] { next }.Variables().Where(unset.Remove).Select(adjoint => new Assign(adjoint, words.Zero)), next]);
        }
        return started;
    }

    private Variable AdjointOf(Variable variable) =>
        adjoints.TryGetValue(variable, out Variable? adjoint) ? adjoint : adjoints[variable] = words.NewVariable(variable.Name + "Bar", variable);

    private Expr AdjointOf(Expr place, Storage.Block stored) =>
        place is Element element ? words.Real("#.Adjoint($)", stored.Need(element.Cells), stored.Need(element.Index)) : AdjointOf(((Read)place).Variable);

    private List<Statement> ReverseAssign(Assign assign, Storage.Block stored, List<Statement> steps)
    {
        if (assign.Target is Read unused && !useful.Contains(unused.Variable))
            return [assign];
        Expr adjoint = AdjointOf(assign.Target, stored), value = assign.Value;
        bool isFixed = assign.Target is Read target && scopes.IsFixed(target.Variable);
        if (isFixed)
        {
            // The result of a quotient is what its slope needs.
            Propagate(value, adjoint, false, stored, steps, assign.Target);
            return [assign];
        }

        // In "x += y" the adjoint of x stays as it is.
        bool accumulates = value is Arithmetic { Operator: '+' or '-' } sum && IsSame(sum.Left, assign.Target);
        (Expr rest, bool isNegated) = accumulates ? (((Arithmetic)value).Right, ((Arithmetic)value).Operator == '-') : (value, false);
        Expr seed = adjoint;
        if (rest.IsVaried && !(accumulates && assign.Target is Read read && !rest.Variables.Contains(read.Variable)))
            steps.Add(new Assign(seed = words.NewVariable("seed", adjoint), adjoint));
        if (!accumulates)
            steps.Add(new Assign(adjoint, words.Zero));
        Propagate(rest, seed, isNegated, stored, steps);
        return [assign];
    }

    private void Propagate(Expr value, Expr seed, bool isNegated, Storage.Block stored, List<Statement> steps, Expr? result = null)
    {
        if (!value.IsVaried)
            return;
        if (seed is not Read && (value is Call { Slopes.Count: > 1 } || (value is Arithmetic { Left.IsVaried: true, Right.IsVaried: true })))
            seed = Named(seed);
        switch (value)
        {
            case Negate negation:
                Continue(negation.Operand, seed, !isNegated);
                break;
            case Arithmetic { Operator: '+' or '-' } sum:
                Continue(sum.Left, seed, isNegated);
                Continue(sum.Right, seed, isNegated != (sum.Operator == '-'));
                break;
            case Arithmetic { Operator: '*' } product when IsSame(product.Left, product.Right):
                Expr half = Named(Times(seed, stored.Need(product.Left)));
                Continue(product.Left, new Arithmetic('+', half, half), isNegated);
                break;
            case Arithmetic { Operator: '*' } product:
                foreach ((Expr factor, Expr other) in ((Expr, Expr)[])[(product.Left, product.Right), (product.Right, product.Left)])
                {
                    if (factor.IsVaried)
                        Continue(factor, Times(seed, stored.Need(other)), isNegated);
                }
                break;
            case Arithmetic quotient:
                Expr scaled = Times(seed, new Arithmetic('/', words.Real($"{words.Number}.One"), stored.Need(quotient.Right)));
                Continue(quotient.Left, scaled = quotient is { Left.IsVaried: true, Right.IsVaried: true } ? Named(scaled) : scaled, isNegated);
                if (quotient.Right.IsVaried)
                    Continue(quotient.Right, Times(scaled, result ?? stored.Need(quotient)), !isNegated);
                break;
            case Call call:
                foreach ((Expr operand, Expr slope) in call.Slopes)
                    Continue(operand, Times(seed, slope is Code { Purity: Purity.Pure } formula ? formula.MapChildren(stored.Need) : stored.Need(slope)), isNegated);
                break;
            default:
                Expr adjoint = AdjointOf(value, stored);
                steps.Add(new Assign(adjoint, new Arithmetic(isNegated ? '-' : '+', adjoint, seed)));
                break;
        }

        void Continue(Expr operand, Expr weight, bool isWeightNegated) => Propagate(operand, weight, isWeightNegated, stored, steps);

        Expr Named(Expr weight)
        {
            Variable named = words.NewVariable("weight", weight);
            steps.Add(new Assign(named, weight));
            return named;
        }
    }

    private Expr Times(Expr seed, Expr slope) => canBeSingular && !IsOrdinaryLiteral(slope) ? words.Real($"{words.Op}.Chain($, $)", seed, slope) : new Arithmetic('*', seed, slope);

    private static bool IsOrdinaryLiteral(Expr slope) => slope switch
    {
        Code { Parts: [Code { Parts.Count: 0 } literal] } lift when lift.Text.Contains(".Lift<") =>
            double.TryParse(literal.Text.TrimEnd('d'), System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out double number) && number != 0,
        Arithmetic { Operator: '/', Left: Code { Parts.Count: 0 } } reciprocal => IsOrdinaryLiteral(reciprocal.Right),
        _ => false,
    };

    private List<Statement> ReversePaired(Paired paired, Storage.Block stored, List<Statement> steps)
    {
        if (paired.Reverse?.MapChildren(part => part is AdjointOf adjoint ? AdjointOf(adjoint.Operand, stored) : stored.Need(part)) is Code reverse)
            steps.Add(new Do(reverse with { Writes = [.. reverse.Parts.Zip(paired.Reverse.Parts, (mapped, part) => part is AdjointOf ? mapped : null).OfType<Read>().Select(read => read.Variable)] }));
        return paired.Forward is null ? [] : [new Do(paired.Forward)];
    }

    private List<Statement> ReverseIf(If test, Storage.Block stored, List<Statement> steps)
    {
        ((List<Statement> then, List<Statement> thenReverse), (List<Statement> other, List<Statement> otherReverse)) = (Reverse(test.Then), Reverse(test.Else));
        if (thenReverse.Count + otherReverse.Count == 0)
            return [new If(test.Condition, then, other)];
        Expr condition = stored.Need(test.Condition, "taken");
        steps.Add(new If(condition, thenReverse, otherReverse));
        return [new If(condition, then, other)];
    }

    private List<Statement> ReverseWhile(While loop, Storage.Block stored, List<Statement> steps)
    {
        (List<Statement> body, List<Statement> reverse) = Reverse(loop.Body);
        if (reverse.Count == 0)
            return [loop with { Body = body }];
        Variable count = words.NewVariable("count", Kind.Plain, "int"), rounds = stored.Declare("rounds", count);
        steps.Add(new For(words.NewVariable("round", Kind.Plain, "int"), Code.Int(0), rounds, 1, false, reverse));
        return [new Assign(count, Code.Int(0)), loop with { Body = [.. body, new Assign(count, Code.Int("# + 1", count))] }, new Assign(rounds, count)];
    }

    private List<Statement> ReverseFor(For loop, Storage.Block stored, List<Statement> steps)
    {
        (List<Statement> body, List<Statement> reverse) = Reverse(loop.Body);
        if (reverse.Count > 0)
        {
            (Expr first, Expr end) = (stored.Need(loop.First), stored.Need(loop.End));
            string back = loop.Step > 0 ? "# - 1" : "# + 1", on = loop.Step > 0 ? "# + 1" : "# - 1";
            Expr last = Math.Abs(loop.Step) == 1
                ? loop.IncludesEnd ? end : Code.Int(back, end)
                : Code.Int($"{words.Op}.Last($, $, $)", first, loop.IncludesEnd ? Code.Int(on, end) : end, Code.Int(loop.Step));
            steps.Add(new For(loop.Counter, last, first, -loop.Step, true, reverse));
        }
        return [loop with { Body = body }];
    }
}
