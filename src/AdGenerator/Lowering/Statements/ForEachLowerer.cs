using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lowers <c>foreach</c>: by index over an array or span, and otherwise through the enumerator that Roslyn chose.
/// </summary>
internal sealed class ForEachLowerer(BlockBuilder code, Frames frames, Assigner assigner, Arrays arrays, Lowerers lower)
{
    public void Lower(IForEachLoopOperation loop)
    {
        if (loop.IsAsynchronous)
            throw new RefusalException(
                loop, "The generator cannot differentiate async code. Await outside the tagged method");
        ForEachStatementInfo info =
            loop.SemanticModel.GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax);
        IOperation source = loop.Collection.Unconverted();
        if (source.Type?.IsInlineArray() == true)
            OverInlineArray(loop, source, info.ElementType!);
        else if (source.Type?.ElementType() is not null)
            ByIndex(loop, source, info);
        else
            ByEnumerator(loop, lower.CallSites.Receiver(loop.Collection, info.GetEnumeratorMethod!), info);
    }

    private void ByIndex(IForEachLoopOperation loop, IOperation source, ForEachStatementInfo info)
    {
        Value collection = lower.Value(source);
        if (collection is Plain { Type: IArrayTypeSymbol { Rank: > 1 } })
        {
            ByEnumerator(
                loop,
                new Argument(
                    source, lower.Conversions.Convert(collection, info.GetEnumeratorMethod!.ContainingType, source)),
                info);
            return;
        }
        collection = code.Hold(collection, "items");
        code.Repeat(arrays.Count(collection), index => Round(loop, source, arrays.Read(collection, index)));
    }

    /// <summary>The loop goes over the variable itself, and so sees what its body writes there.</summary>
    private void OverInlineArray(IForEachLoopOperation loop, IOperation source, ITypeSymbol element)
    {
        Expr buffer = code.Pin(lower.Places.Location(source)).AsPlain(source);
        Literal length = Literal.Of(source.Type!.InlineLength()!.Value);
        code.Repeat(
            length,
            index => Round(loop, source, new Plain(element, new ArrayElement(buffer, [index], IrType.Of(element)))));
    }

    private void ByEnumerator(IForEachLoopOperation loop, Argument collection, ForEachStatementInfo info)
    {
        Enumerator enumerator = lower.Enumerators.Open(
            collection, info.GetEnumeratorMethod!, info.MoveNextMethod!, info.CurrentProperty!,
            info.DisposeMethod is not null, loop.Collection);
        enumerator = enumerator with
        {
            IsOverPlainCollection =
                collection.Source.Unconverted().Type is IArrayTypeSymbol or { SpecialType: SpecialType.System_String }
        };
        List<Statement> round = code.CollectRound(() =>
        {
            Value item = lower.Enumerators.Next(
                enumerator, frames.Current.Labels[loop.ExitLabel], keepsLocation: IsByReference(loop));
            Round(loop, collection.Source, lower.Conversions.Convert(item, info.ElementType!, loop.Collection));
        });
        code.Emit(new While(Literal.True, round) { Finally = [.. enumerator.Disposals] });
    }

    private static bool IsByReference(IForEachLoopOperation loop) =>
        loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol.IsRef: true };

    private void Round(IForEachLoopOperation loop, IOperation source, Value item)
    {
        if (loop.LoopControlVariable is not IVariableDeclaratorOperation { Symbol: var local })
            lower.Deconstructions.InLoop(loop, code.Hold(item, "item"));
        else if (local.IsRef)
            lower.References.Bind(local, frames.Current, item, source);
        else
            assigner.Initialize(
                local,
                frames.Current,
                lower.Conversions.Convert(item, local.Type, loop.Collection, Quoter.IsChecked(loop)),
                source);
        lower.Loops.Body(loop);
    }
}
