using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <param name="Arguments">The arrays that came from the caller.</param>
/// <param name="IsSplit">Whether the two sweeps will be separate methods, which share only the workspace.</param>
/// <param name="Chain">The method that multiplies an adjoint by a slope, or null if the operator will do.</param>
internal sealed record Reversal(IEnumerable<Variable> Arguments, bool IsSplit, string? Chain)
{
    /// <summary>For split sweeps, the arrays that nothing writes to between them either.</summary>
    public Func<Variable, bool> IsNeverWritten { get; init; } = _ => false;
}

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
    private readonly MemoryOrder memory;
    private readonly Activity activity;
    private readonly Dictionary<Variable, Variable> adjoints = [];
    private readonly string? chain;

    private Reverser(List<Statement> body, Vocabulary words, Reversal how)
    {
        (this.words, scopes, activity, chain) = (words, new Scopes(body), new Activity(body), how.Chain);
        memory = new MemoryOrder(body, how.Arguments, mayRestore: !how.IsSplit);
        storage = new Storage(words, scopes, memory, how.IsSplit, how.IsNeverWritten);
    }

    public static (List<Statement> Forward, List<Statement> Reverse) Run(List<Statement> body, Vocabulary words, Reversal how) =>
        new Reverser(body, words, how).Reverse(body, isOutermost: true);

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
        adjoints.TryGetValue(variable, out Variable? adjoint) ? adjoint : adjoints[variable] = words.NewAdjoint(variable.Name + "Bar");

    private Expr AdjointOf(Expr place, Storage.Block stored) =>
        place is Element element ? words.At(stored.Need(element.Cells), stored.Need(element.Index)) with { IsAdjoint = true } : AdjointOf(((Read)place).Variable);

    private List<Statement> ReverseAssign(Assign assign, Storage.Block stored, List<Statement> steps)
    {
        if (assign.Target is Element { IsConstant: true } || (assign.Target is Read unused && !(activity.IsUseful(unused.Variable) && activity.IsVaried(unused))))
            return [assign];
        Expr adjoint = AdjointOf(assign.Target, stored), value = assign.Value;
        if (assign.Target is Element element && memory.IsRestored(element))
            steps.Add(new Assign((Element)adjoint with { IsAdjoint = false }, stored.Copy(element, "old")));
        bool isFixed = assign.Target is Read target && scopes.IsFixed(target.Variable);
        if (isFixed)
        {
            // The result of a quotient is what its slope needs.
            Propagate(value, adjoint, false, stored, steps, assign.Target);
            return [assign];
        }

        // In "x += y" the adjoint of x stays as it is.
        bool accumulates = value is Arithmetic { Operator: '+' or '-' } sum && sum.Left.IsSameAs(assign.Target);
        (Expr rest, bool isNegated) = accumulates ? (((Arithmetic)value).Right, ((Arithmetic)value).Operator == '-') : (value, false);
        Expr seed = adjoint;
        if (activity.IsVaried(rest) && !(accumulates && assign.Target is Read read && !rest.Variables.Contains(read.Variable)))
            steps.Add(new Assign(seed = words.NewAdjoint("seed"), adjoint));
        if (!accumulates)
            steps.Add(new Assign(adjoint, words.Zero));
        Propagate(rest, seed, isNegated, stored, steps);
        return [assign];
    }

    private void Propagate(Expr value, Expr seed, bool isNegated, Storage.Block stored, List<Statement> steps, Expr? result = null)
    {
        if (!activity.IsVaried(value))
            return;
        if (seed is not Read && (value is Call { Slopes.Count: > 1 } || (value is Arithmetic && value.Children.All(activity.IsVaried))))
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
            case Arithmetic { Operator: '*' } product when product.Left.IsSameAs(product.Right):
                Expr half = Named(Times(seed, stored.Need(product.Left)));
                Continue(product.Left, new Arithmetic('+', half, half), isNegated);
                break;
            case Arithmetic { Operator: '*' } product:
                foreach ((Expr factor, Expr other) in ((Expr, Expr)[])[(product.Left, product.Right), (product.Right, product.Left)])
                {
                    if (activity.IsVaried(factor))
                        Continue(factor, Times(seed, stored.Need(other)), isNegated);
                }
                break;
            case Arithmetic quotient:
                Expr scaled = Times(seed, new Arithmetic('/', words.Real($"{words.Number}.One"), stored.Need(quotient.Right)));
                Continue(quotient.Left, scaled = quotient.Children.All(activity.IsVaried) ? Named(scaled) : scaled, isNegated);
                if (activity.IsVaried(quotient.Right))
                    Continue(quotient.Right, Times(scaled, result ?? stored.Need(quotient)), !isNegated);
                break;
            case Call call:
                foreach ((Expr operand, Expr slope) in call.Slopes.Where(pair => activity.IsVaried(pair.Operand)))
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
            Variable named = words.NewAdjoint("weight");
            steps.Add(new Assign(named, weight));
            return named;
        }
    }

    private Expr Times(Expr seed, Expr slope)
    {
        if (chain is null || IsOrdinaryLiteral(slope))
            return new Arithmetic('*', seed, slope);
        Code product = words.Real($"{chain}($, $)", seed, slope) with { IsChainProduct = true };
        return product;
    }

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
        steps.Add(new For(words.NewVariable("round", Kind.Plain, "int"), Code.Int(0), rounds, 1, false, reverse) { IsReverse = true });
        return [new Assign(count, Code.Int(0)), loop with { Body = [.. body, new Assign(count, Code.Int("# + 1", count))] }, new Assign(rounds, count)];
    }

    private List<Statement> ReverseFor(For loop, Storage.Block stored, List<Statement> steps)
    {
        (List<Statement> body, List<Statement> reverse) = Reverse(loop.Body);
        if (reverse.Count > 0)
        {
            (Expr first, Expr end) = (stored.Need(loop.First), stored.Need(loop.End));
            string back = loop.Step > 0 ? "# - 1" : "# + 1", on = loop.Step > 0 ? "# + 1" : "# - 1";
            Expr last = Math.Abs(loop.Step) == 1 && For.IsFarFromLimits(first) && For.IsFarFromLimits(end)
                ? loop.IncludesEnd ? end : Code.Int(back, end)
                : Code.Int($"{words.Op}.Last($, $, $)", first, loop.IncludesEnd ? Code.Int(on, end) : end, Code.Int(loop.Step));
            steps.Add(new For(loop.Counter, last, first, -loop.Step, true, reverse) { IsReverse = true });
        }
        return [loop with { Body = body }];
    }
}
