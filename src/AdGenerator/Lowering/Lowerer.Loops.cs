using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private static bool LeavesEarly(List<Statement> body) => body.Exits().Any();

    private void Loop(ILoopOperation loop) => Region(loop.ExitLabel, "stopped", () =>
    {
        switch (loop)
        {
            case IForLoopOperation counted:
                ForLoop(counted);
                break;
            case IWhileLoopOperation { ConditionIsTop: true } top:
                WhileLoop(loop, top.Condition, () => Body(loop));
                break;
            case IWhileLoopOperation bottom:
                Emit(new While(Code.Bool("true"), Collect(() =>
                {
                    Body(loop);
                    Emit(new If(Condition(bottom.Condition!), [], [new Jump(frame.Labels[loop.ExitLabel])]));
                })));
                break;
            default:
                ForEach((IForEachLoopOperation)loop);
                break;
        }
    });

    private void Body(ILoopOperation loop) => Region(loop.ContinueLabel, "skipped", () => Statement(loop.Body));

    private void WhileLoop(ILoopOperation loop, IOperation? condition, Action body)
    {
        Expr test = Code.Bool("true");
        List<Statement> before = Collect(() => test = condition is null ? test : Condition(condition));
        Emit(before.Count == 0 ? new While(test, Collect(body)) : new While(Code.Bool("true"), Collect(body, [.. before, new If(test, [], [new Jump(frame.Labels[loop.ExitLabel])])])));
    }

    private void ForLoop(IForLoopOperation loop)
    {
        loop.Before.ToList().ForEach(Statement);
        List<Statement> body = Collect(() => Body(loop));
        if (!TryCounted(loop, body))
        {
            WhileLoop(loop, loop.Condition, () =>
            {
                block.AddRange(body);
                loop.AtLoopBottom.ToList().ForEach(Statement);
            });
        }
    }

    private bool TryCounted(IForLoopOperation loop, List<Statement> body)
    {
        (IOperation? stepped, int step) = loop.AtLoopBottom is [IExpressionStatementOperation { Operation: var update }, ..] ? update switch
        {
            IIncrementOrDecrementOperation change => (change.Target, change.Kind == OperationKind.Increment ? 1 : -1),
            ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract, Value.ConstantValue.Value: int size and > 0 } change =>
                (change.Target, change.OperatorKind == BinaryOperatorKind.Add ? size : -size),
            _ => (null, 0),
        } : (null, 0);
        if (stepped is not ILocalReferenceOperation { Type.SpecialType: SpecialType.System_Int32, Local: var local } || !loop.Locals.Any(local.SameAs)
            || loop.Condition is not IBinaryOperation test || Offset(test.LeftOperand, local) is not { } offset
            || !(step > 0 ? test.OperatorKind is BinaryOperatorKind.LessThan or BinaryOperatorKind.LessThanOrEqual : test.OperatorKind is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.GreaterThanOrEqual)
            || ValueOf(local, loop.Syntax) is not Plain { Expr: Read { Variable: { IsVolatile: false } counter } }
            || block is not [.., Ir.Assign { Target: Read first } start] || first.Variable != counter || LeavesEarly(body))
        {
            return false;
        }
        // In "i++, p *= q" the later updates can go before the first if they do not use its counter.
        if (loop.AtLoopBottom.Skip(1).SelectMany(other => other.Descendants()).Any(part => part is IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } || local.SameAs(Effects.VariableIn(part))))
            return false;
        body = Collect(() => loop.AtLoopBottom.Skip(1).ToList().ForEach(Statement), [.. body]);
        Expr end = null!;
        bool needsStatements = Collect(() => end = PlainExpr(Lower(test.RightOperand), test)).Count > 0;
        HashSet<Variable> written = [.. body.All().SelectMany(statement => statement.Writes)];
        if (needsStatements || written.Contains(counter) || end.Variables.Any(variable => variable == counter || variable.IsVolatile || written.Contains(variable))
            || end.All.Any(part => part is Element) || (end.Impurity != Purity.Pure && body.All().Any(statement => statement.WritesHeap)))
        {
            return false;
        }
        block[^1] = new For(counter, start.Value, offset == 0 ? end : Code.Int(For.IsFarFromLimits(end) ? "# - #" : $"global::System.Math.Max($, int.MinValue + {offset}) - #", end, Code.Int(offset)), step, test.OperatorKind is BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual, body);
        return true;
    }

    /// <summary>The constant that a condition adds to the counter, as in "i + 1 &lt; n". Null if it tests something else.</summary>
    private static int? Offset(IOperation tested, ILocalSymbol counter) => tested switch
    {
        ILocalReferenceOperation local when local.Local.SameAs(counter) => 0,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Add, LeftOperand: ILocalReferenceOperation left, RightOperand.ConstantValue.Value: int offset and > 0 } when left.Local.SameAs(counter) => offset,
        _ => null,
    };

    /// <summary>A loop over the indices below a length that the body does not change.</summary>
    private void Repeat(Expr length, Action<Expr> body)
    {
        Variable index = words.NewVariable("i", Kind.Plain, "int");
        length = Hold(length, "length");
        List<Statement> statements = Collect(() => body(index));
        if (!LeavesEarly(statements))
        {
            Emit(new For(index, Code.Int(0), length, 1, false, statements));
            return;
        }
        Emit(new Assign(index, Code.Int(0)));
        Emit(new While(Code.Bool("# < #", index, length), [.. statements, new Assign(index, Code.Int("# + 1", index))]));
    }

    private void ForEach(IForEachLoopOperation loop)
    {
        IOperation source = loop.Collection is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : loop.Collection;
        Value collection = Hold(Lower(source), "items");
        if (collection is not Plain || collection.Type.ElementType() is not null && collection.Type is not IArrayTypeSymbol { Rank: > 1 })
        {
            Repeat(Count(collection, loop), index => Round(ElementAt(collection, index, loop)));
            return;
        }
        ITypeSymbol element = Microsoft.CodeAnalysis.CSharp.CSharpExtensions.GetForEachStatementInfo(loop.SemanticModel, (CommonForEachStatementSyntax)loop.Syntax).ElementType ?? throw Unsupported(loop);
        string type = TypeText(element, loop.Syntax);
        Expr items = Hold(
            Code.Of(Kind.Plain, $"global::System.Collections.Generic.IEnumerator<{type}>", $"global::System.Linq.Enumerable.Cast<{type}>($).GetEnumerator()", ((Plain)collection).Expr) with { Purity = Purity.Once }, "items");
        Emit(new While(Code.Bool("#.MoveNext()", items) with { Purity = Purity.Effects }, Collect(() => Round(new Plain(element, Code.Of(Kind.Plain, type, "#.Current", items) with { Purity = Purity.Once })))));

        void Round(Value item)
        {
            if (loop.LoopControlVariable is not IVariableDeclaratorOperation { Symbol: var local })
                Deconstruct(loop.LoopControlVariable, [], Hold(item, "item"));
            else if (local.IsRef)
                (frame.Values[local], frame.Origins[local]) = (Pin(item), new Origin(source, frame));
            else
                Initialize(local, frame, Convert(item, local.Type, loop), source);
            Body(loop);
        }
    }
}
