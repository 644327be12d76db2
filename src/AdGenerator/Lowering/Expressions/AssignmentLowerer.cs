using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers assignments of every kind. Each finds its place once, and then reads and writes it.</summary>
internal sealed class AssignmentLowerer(BlockBuilder code, Shapes shapes, Lowerers lower)
{
    public Value Simple(ISimpleAssignmentOperation assignment)
    {
        Place place = lower.Places.Locate(assignment.Target);
        Value value = After(ref place, () => lower.Value(assignment.Value, lower.Places.WantsActive(place)));
        return Store(place, value, assignment, assignment.Value);
    }

    private static bool HidesCalls(ICompoundAssignmentOperation compound)
    {
        if (compound.InConversion.IsUserDefined || compound.OutConversion.IsUserDefined)
            return true;
        if (compound.OperatorMethod is not null)
            return compound.IsLifted;
        return compound.Type is { IsReferenceType: true } && !LibraryPurity.IsInert(compound.Value.Unconverted().Type);
    }

    public Value Compound(ICompoundAssignmentOperation compound)
    {
        if (compound.OperatorMethod is { IsStatic: false } inPlace)
            return InPlace(compound, compound.Target, inPlace, compound.Value);
        if (HidesCalls(compound))
            return lower.Quoter.CanQuote(compound)
                ? lower.Quoter.Expression(compound)
                : throw Refusals.Unsupported(compound);
        Operator kind = OperatorLowerer.Of(compound.OperatorKind, compound);
        return Update(
            compound,
            compound.Target,
            () => lower.Value(compound.Value),
            (old, operand) => compound.OperatorMethod is { } method
                ? ByOperator(compound, method, old, operand)
                : lower.Operators.Combine(kind, old, operand, compound.Type!, compound, compound.IsChecked)).New;
    }

    public Value Step(IIncrementOrDecrementOperation step)
    {
        if (step.OperatorMethod is { IsStatic: false } inPlace)
            return InPlace(step, step.Target, inPlace);
        if (step is { IsLifted: true, OperatorMethod: not null })
            return lower.Quoter.CanQuote(step) ? lower.Quoter.Expression(step) : throw Refusals.Unsupported(step);
        Operator kind = step.Kind == OperationKind.Increment ? Operator.Add : Operator.Subtract;
        Value one = step.Type.IsDouble() ? shapes.Double(1) : shapes.Int(Literal.Of(1));
        (Value old, Value updated) = Update(
            step,
            step.Target,
            () => one,
            (value, _) => step.OperatorMethod is { } method
                ? ByOperator(step, method, value)
                : lower.Operators.Combine(kind, value, one, step.Type!, step, step.IsChecked));
        return step.IsPostfix && !step.IsStatement() ? old : updated;
    }

    public Value IfNull(ICoalesceAssignmentOperation assignment)
    {
        Place place = Pinned(lower.Places.Locate(assignment.Target));
        Value current = code.Hold(lower.Places.Load(place));
        Value result = lower.Choices.Choose(
            assignment, current.IsNull(), Replace, () => lower.Choices.NotNull(current, assignment.Type!, assignment));
        return assignment.IsStatement() ? shapes.Nothing : result;

        Value Replace()
        {
            Value value = code.Hold(lower.Value(assignment.Value, lower.Places.WantsActive(place)));
            lower.Places.Store(
                place, lower.Conversions.Convert(value, assignment.Target.Type!, assignment), assignment.Value);
            return value;
        }
    }

    /// <summary>The same place, whatever happens to what selects it.</summary>
    public Place Pinned(Place place) =>
        place is StoredPlace stored ? stored with { Location = code.Pin(stored.Location) } : place;

    /// <summary>
    /// C# checks the index of an array only when it stores, but it takes the address of a span's element, or of a
    /// struct, at once.
    /// </summary>
    public static bool IsCheckedEarly(IOperation target) =>
        target is not (IArrayElementReferenceOperation or IFieldReferenceOperation)
            || Mutation.StructAround(target) is not null;

    private Value After(ref Place place, Func<Value> lowerValue)
    {
        if (place is not StoredPlace stored)
            return lowerValue();
        var operands = new Operands(code).AddTarget(stored.Location, IsCheckedEarly(stored.Target));
        Value value = operands.After(() => InTime(lowerValue(), stored));
        place = stored with { Location = operands[0] };
        return value;
    }

    /// <summary>
    /// Cells check an index before the value is worked out, which would show if the two can fail in different ways.
    /// </summary>
    private Value InTime(Value value, StoredPlace place) =>
        place.Location is Real { Expr: Element } && value.Leaves.Any(leaf => leaf.Hazards > Hazards.Access)
            ? code.Hold(value)
            : value;

    private Value Store(Place place, Value value, IOperation assignment, IOperation source)
    {
        if (!assignment.IsStatement())
            value = code.Hold(value);
        lower.Places.Store(place, value, source);
        return assignment.IsStatement() ? shapes.Nothing : value;
    }

    private (Value Old, Value New) Update(
        IOperation update, IOperation target, Func<Value> lowerOperand, Func<Value, Value, Value> combine)
    {
        Place place = lower.Places.Locate(target);
        Value old = shapes.Nothing;
        Place read = place;
        Value updated = After(ref place, () =>
        {
            Operands operands = new Operands(code).Add(
                () => update.IsStatement() ? lower.Places.Load(read) : code.Hold(lower.Places.Load(read), "old"));
            operands.Add(lowerOperand);
            old = operands[0];
            return combine(old, operands[1]);
        });
        return (old, Store(place, updated, update, target));
    }

    private Value ByOperator(IOperation update, IMethodSymbol method, params Value[] operands)
    {
        Value[] converted =
        [
            .. operands.Zip(
                method.Parameters, (operand, parameter) => lower.Conversions.Convert(operand, parameter.Type, update))
        ];
        return lower.Conversions.Convert(
            lower.Calls.Call(CallSite.Of(update, method, null, converted)), update.Type!, update);
    }

    /// <summary>An instance operator changes its target, and gives nothing.</summary>
    private Value InPlace(IOperation update, IOperation target, IMethodSymbol method, params IOperation[] operands)
    {
        CallSite site = lower.CallSites.Of(update, method, target, operands.Select(operand => (0, operand)));
        Argument receiver = site.Receiver!;
        receiver = receiver with { Value = receiver.IsLocation ? code.Pin(receiver.Value) : code.Hold(receiver.Value) };
        lower.Calls.Call(site with { Receiver = receiver });
        return update.IsStatement() ? shapes.Nothing : receiver.Value;
    }
}
