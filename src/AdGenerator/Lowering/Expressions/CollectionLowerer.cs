using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers the making of arrays, spans and other collections.</summary>
internal sealed class CollectionLowerer(
    BlockBuilder code, Frames frames, Shapes shapes, Assigner assigner, Arrays arrays, EffectAnalysis effects,
    Visibility visibility, Lowerers lower)
{
    public Value Array(IArrayCreationOperation creation, bool wantActive)
    {
        List<IOperation> elements = creation.Initializer is null ? [] : [.. Elements(creation.Initializer)];
        List<Value> sizes = Operands.InOrder(code, creation.DimensionSizes, size => lower.Value(size));
        return Make(creation, sizes, elements, wantActive, creation.Type!);

        static IEnumerable<IOperation> Elements(IOperation part) =>
            part is IArrayInitializerOperation list ? list.ElementValues.SelectMany(Elements) : [part];
    }

    public Value StackAlloc(IOperation allocation, bool wantActive)
    {
        visibility.RequireName(allocation.Type!, allocation.Syntax);
        List<IOperation> children = [.. allocation.ChildOperations];
        bool hasElements = allocation.Syntax is not StackAllocArrayCreationExpressionSyntax { Initializer: null };
        Value size = hasElements ? shapes.Int(Literal.Of(children.Count - 1)) : lower.Value(children[0]);
        // A helper's stack memory is freed when it returns, but an inlined one does not return.
        bool wouldPileUp = code.IsInLoop && frames.Current.Caller is not null;
        return Make(
            allocation,
            [size],
            children.GetRange(1, children.Count - 1),
            wantActive,
            wouldPileUp ? OnHeap(allocation.Type!) : allocation.Type!);
    }

    public Value Collection(ICollectionExpressionOperation collection, bool wantActive)
    {
        ITypeSymbol type = collection.Type!;
        if (!collection.Elements.Any(element => element is ISpreadOperation))
            return Make(
                collection,
                [shapes.Int(Literal.Of(collection.Elements.Length))],
                collection.Elements,
                wantActive,
                plainType: null);
        bool isActive = wantActive || (type.CanBeActive() && collection.Elements.Any(lower.Expressions.MentionsActive));
        return isActive ? WithSpreads(collection) : lower.Quoter.Expression(collection);
    }

    /// <summary>
    /// A span of a collection expression lasts to the end of its block, and a choice or an assignment would make it
    /// outlast that.
    /// </summary>
    private static bool MayOutlastItsBlock(IOperation collection) =>
        collection.Parent?.Parent is not (IArgumentOperation or IVariableInitializerOperation or IForEachLoopOperation)
        && !collection.IsImplicit
        && ((ICollectionExpressionOperation)collection).Elements.Any(element => !element.ConstantValue.HasValue);

    private IArrayTypeSymbol OnHeap(ITypeSymbol span) => shapes.ArrayOf(span.ElementType()!);

    /// <param name="creation">The expression.</param>
    /// <param name="sizes">One for each dimension.</param>
    /// <param name="elements">Row by row, or none.</param>
    /// <param name="wantActive">Whether it must be active even if its elements are not.</param>
    /// <param name="plainType">What to allocate if it is plain. Null for a collection expression.</param>
    private Value Make(
        IOperation creation,
        List<Value> sizes,
        IReadOnlyList<IOperation> elements,
        bool wantActive,
        ITypeSymbol? plainType)
    {
        ITypeSymbol type = creation.Type!;
        bool rowsAreActive = wantActive || (type.IsJagged() && elements.Any(lower.Expressions.MentionsActive));
        List<Value> values = Operands.InOrder(code, elements, element => lower.Value(element, rowsAreActive));
        if (!wantActive && !(type.CanBeActive() && values.Exists(value => value is not Plain)))
            return MakePlain(
                creation,
                sizes,
                [.. values.Zip(elements, (value, element) => lower.Messages.Plainly(value, element, creation))],
                plainType);
        if (elements.Count == 0)
            shapes.MayBeDefault(type.ElementType()!);
        Value array =
            arrays.New(type, [.. sizes.Select(size => lower.Indexing.Position(size, null, creation))], creation);
        for (int i = 0; i < values.Count; i++)
            assigner.Assign(arrays.ElementAt(array, Literal.Of(i)), values[i], elements[i]);
        return array;
    }

    private Value MakePlain(IOperation creation, List<Value> sizes, List<Expr> elements, ITypeSymbol? allocated)
    {
        ITypeSymbol type = creation.Type!;
        visibility.RequireName(type, creation.Syntax);
        if (allocated is null && type.IsRefLikeType && type.ElementType() is not null && MayOutlastItsBlock(creation))
            allocated = OnHeap(type);
        Expr made = allocated is null
            ? new ListOf([.. elements], IrType.Of(type), effects.OfNode(creation).ToPurity())
            : new NewArray([.. sizes.Select(size => size.AsPlain(creation))], [.. elements], IrType.Of(allocated));
        return lower.Conversions.Convert(new Plain(allocated ?? type, code.Hold(made, "array")), type, creation);
    }

    private Value WithSpreads(ICollectionExpressionOperation collection)
    {
        List<Value> parts = Parts(collection.Elements);
        Expr[] lengths =
        [
            .. collection.Elements.Select(
                (element, i) => element is ISpreadOperation ? arrays.Count(parts[i]) : Literal.Of(1))
        ];
        Value array = arrays.New(collection.Type!, [lengths.Aggregate((sum, length) => sum.Add(length))], collection);
        Expr offset = Literal.Of(0);
        for (int i = 0; i < parts.Count; i++)
        {
            (IOperation element, Value part, Expr start) = (collection.Elements[i], parts[i], offset);
            if (element is ISpreadOperation)
                code.Repeat(lengths[i], index => Put(start.Add(index), arrays.Read(part, index), element));
            else
                Put(start, part, element);
            offset = code.Hold(start.Add(lengths[i]), "offset");
        }
        return array;

        void Put(Expr index, Value value, IOperation at) =>
            assigner.Assign(
                arrays.ElementAt(array, index), lower.Conversions.Convert(value, array.Type.ElementType()!, at), at);
    }

    /// <summary>
    /// The elements and the spread arrays, each of which is copied before a later element could change it.
    /// </summary>
    private List<Value> Parts(IReadOnlyList<IOperation> elements)
    {
        List<Value> parts = [];
        List<int> uncopied = [];
        int evaluatedFirst = CountEvaluatedBeforeCopying(elements);
        foreach (IOperation element in elements)
        {
            (List<Statement> statements, Value part) = code.Collect(() => code.Hold(PartOf(element)));
            if (parts.Count >= evaluatedFirst && statements.All().Exists(MayChangeElements))
            {
                uncopied.ForEach(i => parts[i] = CopyOf(parts[i], elements[i]));
                uncopied.Clear();
            }
            code.Append(statements);
            if (element is ISpreadOperation)
                uncopied.Add(parts.Count);
            parts.Add(part);
        }
        return parts;

        Value PartOf(IOperation element) => element is ISpreadOperation spread
            ? lower.Queries.AsArray(spread.Operand)
            : lower.Value(element, wantActive: true);

        static bool MayChangeElements(Statement statement) => statement.WritesHeap || statement.WrittenCells.Any();
    }

    /// <summary>
    /// To learn the length, the C# compiler first evaluates all up to the last spread, if those are few and can be
    /// counted.
    /// </summary>
    private static int CountEvaluatedBeforeCopying(IReadOnlyList<IOperation> elements)
    {
        const int MostTemporaries = 3;
        int throughLastSpread = elements.ToList().FindLastIndex(element => element is ISpreadOperation) + 1;
        bool hasKnownLength = elements.OfType<ISpreadOperation>()
            .All(spread => spread.Operand.Unconverted().Type is { } type && IsCountable(type));
        return hasKnownLength && throughLastSpread <= MostTemporaries ? throughLastSpread : 0;

        static bool IsCountable(ITypeSymbol type) => type.ElementType() is not null
            || type.AllInterfaces
                .Prepend(type)
                .Any(owner => owner.GetMembers("Count").Any(member => member is IPropertySymbol));
    }

    private Value CopyOf(Value array, IOperation at)
    {
        if (!array.Type.CanBeActive())
            return array;
        Value copy = arrays.New(shapes.ArrayOf(array.Type.ElementType()!), [arrays.Count(array)], at);
        code.Repeat(
            arrays.Count(array),
            index => assigner.Assign(arrays.ElementAt(copy, index), arrays.Read(array, index), at));
        return copy;
    }
}
