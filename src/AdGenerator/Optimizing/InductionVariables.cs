using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Writes an index that goes up in step with a loop, as in "a[next++]", in terms of the counter. It then need not be
/// stored.
/// </summary>
internal static class InductionVariables
{
    public static List<Statement> Run(List<Statement> body)
    {
        var scopes = new Scopes(body);
        ILookup<Variable, Variable> locals = body.All().OfType<For>()
            .SelectMany(loop => scopes.LocalsOf(loop.Body), (loop, local) => (loop.Counter, Local: local))
            .ToLookup(pair => pair.Counter, pair => pair.Local);
        return body.MapLoops(loop => loop.Step == 1 ? Rewrite(loop, [.. locals[loop.Counter]]) : [loop]);
    }

    private static List<Statement> Rewrite(For loop, HashSet<Variable> locals)
    {
        int at = IndexOfIncrement(loop, locals);
        if (at < 0)
            return [loop];
        Variable next = ((Assign)loop.Body[at]).Variable!;
        Expr offset = Variable.For(next.NameFor("Offset"), next), after = Variable.For(next.NameFor("After"), next);
        Expr current = offset.Add(loop.Counter);
        List<Statement> body =
        [
            .. loop.Body.Take(at).Select(statement => statement.MapAll(part => part.Substitute(next, current))),
            .. loop.Body.Skip(at + 1)
                .Select(statement => statement.MapAll(part => part.Substitute(next, current.Add(1)))),
        ];
        // The temporary that held the sum has lost its only reader.
        if (loop.Body[at] is Assign { Value: Read { Variable: var sum } }
            && locals.Contains(sum)
            && body.Variables().Count(used => used == sum) == 1)
            body.RemoveAll(statement => statement is Assign assign && assign.Variable == sum);
        return
        [
            new Assign(offset, new Read(next).Subtract(loop.First)) { Line = loop.Line },
            new Assign(after, new Read(next).Add(new Cast(Runtime.RoundsOf(loop), IrType.Int))) { Line = loop.Line },
            .. Rewrite(loop with { Body = body }, locals),
            new Assign(next, after),
        ];
    }

    /// <summary>
    /// The place of the only statement that changes some outer index, and adds one to it. Negative if there is none.
    /// </summary>
    private static int IndexOfIncrement(For loop, HashSet<Variable> locals)
    {
        ILookup<Variable, Variable> writes = loop.Body.AllWrites().ToLookup(written => written);
        for (int at = 0; at < loop.Body.Count; at++)
        {
            if (loop.Body[at] is Assign { Variable: { IsPrivate: true } index } assign
                && IsOuterIndex(index)
                && AddsOne(Resolved(assign.Value, at), index))
                return at;
        }
        return -1;

        bool IsWrittenOnce(Variable variable) => variable.Type == IrType.Int && writes[variable].Count() == 1;
        bool IsOuterIndex(Variable variable) => !locals.Contains(variable) && IsWrittenOnce(variable);

        // Sees through the temporaries of "next++".
        Expr Resolved(Expr value, int at)
        {
            for (int earlier = at - 1; earlier >= Math.Max(0, at - 2); earlier--)
            {
                if (loop.Body[earlier] is Assign { Variable: { IsPrivate: true } temporary } assign
                    && IsWrittenOnce(temporary))
                    value = value.Substitute(temporary, assign.Value);
            }
            return value;
        }
    }

    private static bool AddsOne(Expr value, Variable index) =>
        value is Binary { Operator: Operator.Add, IsChecked: false, Right: Literal { Value: 1 } } sum
            && sum.Left.Is(index);
}
