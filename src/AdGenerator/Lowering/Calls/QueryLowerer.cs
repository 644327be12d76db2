using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lowers a LINQ query over active values to one loop, which takes each item through all stages as LINQ does.
/// </summary>
internal sealed class QueryLowerer(
    BlockBuilder code,
    Shapes shapes,
    Assigner assigner,
    Arrays arrays,
    EffectAnalysis effects,
    Compilation compilation,
    Lowerers lower)
{
    private const int FirstCapacity = 8;

    /// <summary>Gives the item at an index. If there is an exit, it jumps there when the items have run out.</summary>
    private delegate Value Step(Expr index, Variable? exit);

    /// <summary>Null unless the call ends a query that something active is in.</summary>
    public Value? Lower(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        bool isReduction = IsQuery(method)
            && method.Name is "Sum" or "Average" or "Min" or "Max"
            && call.Type.IsDouble()
            && call.Arguments.Length <= 2;
        bool isArray = call.Type is { } type && type.IsFlatArray()
            && ((IsQuery(method) && method.Name == "ToArray")
                || (method.Name == "ConvertAll" && ArrayMethodLowerer.Handles(method) && IsInPlace(call)));
        if (!(isReduction || isArray) || !lower.Expressions.MentionsActive(call))
            return null;
        Items items = Stage(call, mayBuffer: !effects.Of(call).MayWrite())();
        return isReduction ? Reduce(method.Name, items, call) : Gather(items, call.Type!, call);
    }

    /// <summary>All the items of a sequence, as an array or span.</summary>
    public Value AsArray(IOperation sequence)
    {
        IOperation source = sequence.Unconverted();
        if (!IsActiveStage(source))
            return lower.Value(source) is var value && value.Type.ElementType() is null
                ? Buffered(value, source)
                : value;
        return Gather(
            Prepare(source, mayBuffer: false)(),
            shapes.ArrayOf(ItemType(source.Type!, source).TypeArguments[0]),
            source);
    }

    private static bool IsQuery(IMethodSymbol method) =>
        method.ContainingType.Name == "Enumerable" && method.IsInLibrary("System");

    private static bool IsInPlace(IInvocationOperation call) =>
        call.Arguments.Any(argument => argument.Value is IDelegateCreationOperation);

    private static INamedTypeSymbol ItemType(ITypeSymbol sequence, IOperation at) =>
        sequence.AllInterfaces.Prepend(sequence as INamedTypeSymbol)
            .FirstOrDefault(candidate =>
                candidate?.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
            ?? throw Refusals.Unsupported(at);

    private bool IsActiveStage(IOperation source) =>
        source is IInvocationOperation { TargetMethod: { Name: "Select" or "Zip" } method }
            && IsQuery(method)
            && lower.Expressions.MentionsActive(source);

    /// <summary>Evaluates the arguments of a query, and gives what starts it.</summary>
    /// <param name="sequence">The query.</param>
    /// <param name="mayBuffer">Whether it would not show if a plain sequence in it were read ahead.</param>
    private Func<Items> Prepare(IOperation sequence, bool mayBuffer)
    {
        IOperation source = sequence.Unconverted();
        if (IsActiveStage(source))
            return Stage((IInvocationOperation)source, mayBuffer);
        if (source is IInvocationOperation { TargetMethod.Name: "Range" } range && IsQuery(range.TargetMethod))
            return Counting(range);
        Value value = lower.Value(source);
        if (value.Type.ElementType() is null && mayBuffer && LibraryPurity.IsKnownSequence(source))
            value = Buffered(value, source);
        value = code.Hold(value, "items");
        return value.Type.ElementType() is null
            ? () => Enumerated(value, source)
            : () => Indexed(arrays.Count(value), index => arrays.Read(value, index));
    }

    /// <summary>A call with one or two sequences, and perhaps a function of their items.</summary>
    private Func<Items> Stage(IInvocationOperation call, bool mayBuffer)
    {
        SortedDictionary<int, Func<Items>> sources = [];
        Func<Value[], Value>? selector = null;
        bool zips = call.TargetMethod.Name == "Zip";
        foreach (IArgumentOperation argument in call.Arguments)
        {
            if (argument.Parameter!.Type.TypeKind == TypeKind.Delegate)
                selector = Callback(argument.Value);
            else
                sources[argument.Parameter.Ordinal] =
                    Prepare(argument.Value, mayBuffer && (!zips || IsFinite(argument.Value.Unconverted())));
        }
        if (zips && selector is null)
            selector =
                items => new Aggregate(ItemType(call.Type!, call).TypeArguments[0], [.. items.Take(items.Length - 1)]);
        return () =>
        {
            List<Items> all = [.. sources.Values.Select(start => start())];
            // When the second side of a zip ends, the first has already taken another step.
            bool isCounted = all.TrueForAll(items => items.Count is not null) && (!zips || mayBuffer);
            return new Items(
                isCounted ? all.Select(items => items.Count!).Aggregate((a, b) => Runtime.Least.Of(a, b)) : null, Next)
            {
                Disposals = [.. Enumerable.Reverse(all).SelectMany(items => items.Disposals)],
            };

            Value Next(Expr index, Variable? exit)
            {
                List<Value> items = Operands.InOrder(code, all, side => side.Next(index, exit));
                return selector is null ? items[0] : selector([.. items, shapes.Int(index)]);
            }
        };

        bool IsFinite(IOperation side) => LibraryPurity.IsPlainCollection(side.Type) || IsActiveStage(side);
    }

    private Func<Value[], Value> Callback(IOperation callback)
    {
        switch ((callback as IDelegateCreationOperation)?.Target)
        {
            case IAnonymousFunctionOperation lambda:
                return items =>
                    lower.Inliner.Inline(SiteOf(lambda.Symbol, null, items), wantActive: false, lambda.Body);
            case IMethodReferenceOperation { Method: var method } group
                when !method.IsStatic || group.Instance is null:
                Argument? receiver = group.Instance is null
                    ? null
                    : lower.CallSites.OnValue(code.Hold(lower.Value(group.Instance)), method, group.Instance);
                return items => lower.Calls.Call(SiteOf(method, receiver, items));
            default:
                throw new RefusalException(
                    callback,
                    "An active value is passed to a delegate, which the generator cannot see into. " +
                    "Write the lambda in place");
        }

        CallSite SiteOf(IMethodSymbol method, Argument? receiver, Value[] items) =>
            CallSite.Of(
                callback,
                method,
                receiver,
                [
                    .. method.Parameters.Zip(
                        items, (parameter, item) => lower.Conversions.Convert(item, parameter.Type, callback))
                ]);
    }

    private Items Indexed(Expr count, Func<Expr, Value> itemAt)
    {
        count = code.Hold(count, "length");
        return new Items(count, (index, exit) =>
        {
            if (exit is not null)
                code.Emit(new If(index.Compare(Operator.Less, count), [], [new Jump(exit)]));
            return itemAt(index);
        });
    }

    private Func<Items> Counting(IInvocationOperation range)
    {
        CallSite site = lower.CallSites.Of(range, range.TargetMethod, null, range.Arguments);
        Expr[] ends = [.. site.InOrder.Select(argument => code.Hold(argument.Value.AsPlain(range)))];
        Expr count = code.Hold(Runtime.RangeLength.Of(ends), "length");
        return () => Indexed(count, index => shapes.Int(ends[0].Add(index)));
    }

    private Items Enumerated(Value sequence, IOperation source)
    {
        INamedTypeSymbol enumerable = ItemType(sequence.Type, source);
        var getEnumerator = (IMethodSymbol)enumerable.MemberNamed(WellKnownMemberNames.GetEnumeratorMethodName)!;
        var moveNext = (IMethodSymbol)compilation.GetSpecialType(SpecialType.System_Collections_IEnumerator)
            .MemberNamed(WellKnownMemberNames.MoveNextMethodName)!;
        var current = (IPropertySymbol)((INamedTypeSymbol)getEnumerator.ReturnType).MemberNamed(
            WellKnownMemberNames.CurrentPropertyName)!;
        var collection = new Argument(source, lower.Conversions.Convert(sequence, enumerable, source));
        Enumerator enumerator =
            lower.Enumerators.Open(collection, getEnumerator, moveNext, current, isDisposed: true, source);
        return new Items(
            null, (_, exit) => lower.Enumerators.Next(enumerator, exit!))
        {
            Disposals = enumerator.Disposals
        };
    }

    private Value Buffered(Value sequence, IOperation source)
    {
        INamedTypeSymbol enumerable = ItemType(sequence.Type, source);
        var toArray =
            (IMethodSymbol)compilation.GetTypeByMetadataName("System.Linq.Enumerable")!.MemberNamed("ToArray")!;
        CallSite site = CallSite.Of(
            source,
            toArray.Construct(enumerable.TypeArguments[0]),
            null,
            lower.Conversions.Convert(sequence, enumerable, source));
        return lower.PlainCalls.Call(
            site with
            {
                KnownEffects = LibraryPurity.IsKnownSequence(source) ? effects.Of(source) | Effects.Computes : null
            });
    }

    /// <summary>Runs a statement for each item and its index, and gives their number.</summary>
    private Expr ForEach(Items items, Action<Value, Expr> use)
    {
        if (items.Count is { } known)
        {
            Expr count = code.Hold(known, "length");
            code.Repeat(count, index => use(items.Next(index, null), index));
            return count;
        }
        Expr taken = code.Copy(Literal.Of(0), "taken");
        var exit = new Variable("stopped", IrType.Bool);
        List<Statement> round = code.CollectRound(() =>
        {
            use(items.Next(taken, exit), taken);
            code.Emit(new Assign(taken, taken.Add(1)));
        });
        code.Region(
            exit, code.Collect(() => code.Emit(new While(Literal.True, round) { Finally = [.. items.Disposals] })));
        return taken;
    }

    private Value Reduce(string name, Items items, IOperation at)
    {
        bool chooses = name is "Min" or "Max";
        double start = !chooses ? 0 : name == "Min" ? double.PositiveInfinity : double.NegativeInfinity;
        var total = new Real(shapes.DoubleType, code.Copy(Lift.Of(Literal.Of(start)), name.ToLowerInvariant()));
        Expr count = ForEach(
            items,
            (item, _) => assigner.Assign(total, Folded(lower.Conversions.Convert(item, shapes.DoubleType, at)), at));
        if (name != "Sum")
            code.Emit(Runtime.RequireElements.Run(count));
        return name == "Average"
            ? lower.Operators.Combine(Operator.Divide, total, shapes.Int(count), shapes.DoubleType, at)
            : total;

        // LINQ takes NaN to be less than any number.
        Value Folded(Value item) => chooses
            ? lower.Math.Elementary(Functions.Named(name == "Max" ? "MaxNumber" : name, 2), [total, item], at)
            : lower.Operators.Combine(Operator.Add, total, item, shapes.DoubleType, at);
    }

    private Value Gather(Items items, ITypeSymbol type, IOperation at)
    {
        if (items.Count is { } known)
        {
            Value array = arrays.New(type, [known], at);
            ForEach(items, (item, index) => assigner.Assign(arrays.ElementAt(array, index), item, at));
            return array;
        }
        var buffer = (Flat)assigner.Copy(arrays.New(type, [Literal.Of(FirstCapacity)], at), "buffer", at);
        Expr count = ForEach(items, (item, index) =>
        {
            item = code.Hold(item, "item");
            code.Emit(new If(
                index.Compare(Operator.Less, arrays.Count(buffer)), [], code.Collect(() => Grow(buffer, index, at))));
            assigner.Assign(arrays.ElementAt(buffer, index), item, at);
        });
        return code.Hold(arrays.Slice(buffer, Literal.Of(0), count, type));
    }

    private void Grow(Flat buffer, Expr length, IOperation at)
    {
        var larger = (Flat)arrays.New(buffer.Type, [length.Times(2)], at);
        arrays.CopyCells(buffer.Cells, larger.Cells);
        assigner.Assign(buffer, larger, at);
    }

    /// <summary>A sequence that has been started.</summary>
    /// <param name="Count">Null if it is not known beforehand.</param>
    /// <param name="Next">Takes one step.</param>
    private sealed record Items(Expr? Count, Step Next)
    {
        public IReadOnlyList<Expr> Disposals { get; init; } = [];
    }
}
