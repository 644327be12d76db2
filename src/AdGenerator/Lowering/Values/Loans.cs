using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Plain arrays that stand among active ones. Each is copied into cells, which must not be written. If the body may
/// write to the original, each element is copied again just before it is read.
/// </summary>
internal sealed class Loans(BlockBuilder code, Facts facts)
{
    private readonly List<(Variable Copy, SyntaxNode At)> borrowed = [];

    /// <summary>
    /// The spans that the current function has borrowed. The runtime cannot keep them, so they are checked at its end.
    /// </summary>
    private List<Statement> spanChecks = [];

    public Flat Borrow(Plain array, IOperation at)
    {
        if (array.Type.IsJagged() || !array.Type.ElementType()!.IsBlittable())
            throw new RefusalException(
                at,
                $"This plain '{array.Type.Brief()}' flows into an array that holds active values. " +
                    "Copy its elements in a loop");
        Expr original = code.Hold(array.Expr);
        bool mayChange = facts.RefreshesLoans && !IsFresh(at);
        Expr copy = mayChange && array.Type is not IArrayTypeSymbol ? BorrowSpan(original, at)
            : mayChange
                ? code.Hold(Runtime.Borrow.Of(Ambient.Work, original, Runtime.Doubles.Of(original)), "constants")
            : code.Hold(Runtime.Constants.Of(Ambient.Work, Runtime.Doubles.Of(original)), "constants");
        if (!IsFresh(at))
            borrowed.Add((((Read)copy).Variable, at.Syntax));
        int rank = array.Type is IArrayTypeSymbol { Rank: 2 } ? 2 : 0;
        return new Flat(
            array.Type,
            copy,
            [
                .. Enumerable.Range(0, rank)
                    .Select(axis => code.Hold(Runtime.SizeOf.Of(original, Literal.Of(axis)), "size"))
            ]);
    }

    /// <summary>A value that is about to be read from its location.</summary>
    public Value Current(Value value)
    {
        foreach (Element element in facts.RefreshesLoans ? value.Leaves.OfType<Element>() : [])
            code.Emit(new Paired(
                Runtime.Refresh.Of(Ambient.Work, element.Cells, element.Index), null)
            {
                Refreshed = [element.Cells]
            });
        return value;
    }

    /// <summary>Cells that are about to be read as a whole.</summary>
    public Expr Current(Expr cells)
    {
        if (facts.RefreshesLoans)
            code.Emit(new Paired(Runtime.Refresh.Of(Ambient.Work, cells), null) { Refreshed = [cells] });
        return cells;
    }

    /// <summary>Lowers the body of a function, and then checks the spans that it has borrowed.</summary>
    public void InFunction(Action lower)
    {
        List<Statement> outer = spanChecks;
        spanChecks = [];
        lower();
        code.Append(spanChecks);
        spanChecks = outer;
    }

    /// <summary>
    /// Once all is lowered: refuses writes to the copies, and drops the refreshing of what is no copy.
    /// </summary>
    public IEnumerable<Finding> Settle(Program program)
    {
        if (borrowed.Count == 0 && !facts.RefreshesLoans)
            return [];
        facts.Learnt(program.WritesMemory && !facts.RefreshesLoans);
        facts.RefreshesLoans |= program.WritesMemory;
        var flow = new ArrayFlow(program);
        Func<Expr, bool> mayBeCopy = flow.From(borrowed.Select(loan => loan.Copy));
        program.MapBodies(body =>
            body.Without(
                statement => statement is Paired { Forward: Intrinsic, Refreshed: [var cells] } && !mayBeCopy(cells)));
        List<Expr> assigned = [.. program.Everything.All().SelectMany(Assigned).Where(mayBeCopy)];
        return borrowed.Where(loan => assigned.Count > 0 && assigned.Any(flow.From([loan.Copy])))
            .Select(loan => new RefusalException(
                loan.At,
                $"Active values may be stored in '{Refusals.Shortened(loan.At)}', an array that outlives the call " +
                    "and has no derivative. Use a local copy, or pass it as an active parameter").Finding);

        // A procedure's own statements show what it assigns to.
        static IEnumerable<Expr> Assigned(Statement statement) =>
            statement is Paired paired ? paired.Forward is LocalCall ? [] : paired.Written : statement.WrittenCells;
    }

    private static bool IsFresh(IOperation source) => source switch
    {
        IConversionOperation conversion => IsFresh(conversion.Operand),
        IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] } => true,
        IInvocationOperation { TargetMethod: { Name: "ToArray" or "Clone" or "ConvertAll" } method } =>
            method.IsInLibrary("System"),
        _ => source is IArrayCreationOperation or ICollectionExpressionOperation,
    };

    private Variable BorrowSpan(Expr span, IOperation at)
    {
        Variable original = Variable.For("borrowed", span), copy = new("constants", IrType.Cells);
        Do check =
            Runtime.RequireCurrent.Run(copy, Runtime.Doubles.Of(original), Literal.Text(Refusals.Shortened(at.Syntax)));
        // In a loop, this is the end of the round before's loan.
        if (code.IsInLoop)
            code.Emit(check);
        code.Emit(new Assign(original, span));
        code.Emit(new Assign(copy, Runtime.Constants.Of(Ambient.Work, Runtime.Doubles.Of(original))));
        spanChecks.Add(check);
        return copy;
    }
}
