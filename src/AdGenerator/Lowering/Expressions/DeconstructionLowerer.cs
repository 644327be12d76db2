using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lowers deconstructions in C#'s order: all targets, the right side, the calls of <c>Deconstruct</c>, the conversions,
/// the stores.
/// </summary>
internal sealed class DeconstructionLowerer(BlockBuilder code, Shapes shapes, Bodies bodies, Lowerers lower)
{
    public Value Lower(IDeconstructionAssignmentOperation assignment)
    {
        DeconstructionInfo info = assignment.Steps();
        Value result = Assign(
            assignment.Target, info, places => Source(assignment.Value, assignment.Target, places), assignment.Value);
        return assignment.IsStatement() ? shapes.Nothing : Packed(result);
    }

    public void InLoop(IForEachLoopOperation loop, Value item) =>
        Assign(
            loop.LoopControlVariable,
            loop.SemanticModel.GetDeconstructionInfo((ForEachVariableStatementSyntax)loop.Syntax),
            _ => item,
            loop.Collection);

    /// <summary>The elements of a tuple.</summary>
    public IReadOnlyList<Value> Elements(Value tuple, IOperation at) =>
        tuple is Aggregate parts
            ? parts.Members
            : [.. tuple.Type.Fields().Select(field => lower.Places.Field(tuple, field, at))];

    /// <summary>
    /// What a method gives for a value that has been set aside, or without a method the elements of a tuple.
    /// </summary>
    public IReadOnlyList<Value> Parts(Value value, IMethodSymbol? method, IOperation at)
    {
        if (method is null)
            return Elements(value, at);
        method = method.ReducedFrom is null ? method : method.GetConstructedReducedFrom()!;
        if (value is Aggregate && method.IsImplicitlyDeclared)
            return
            [
                .. method.Parameters.Select(
                    part => code.Hold(lower.Places.Member(value, method.ContainingType.MemberNamed(part.Name)!, at)))
            ];
        bool isActive = value is not Plain && bodies.Of(method) is not null;
        List<Argument> parts =
        [
            .. method.Parameters.Where(part => part.RefKind == RefKind.Out)
                .Select(part =>
                    new Argument(
                        at,
                        shapes.Declare(part.Name, part.Type, isActive, at.Syntax),
                        RefKind.Out) { Ordinal = part.Ordinal }),
        ];
        lower.Calls.Call(method.IsStatic
            ? new CallSite(
                at,
                method,
                null,
                [new Argument(at, lower.Conversions.Convert(value, method.Parameters[0].Type, at)), .. parts])
            : new CallSite(at, method, lower.CallSites.OnValue(value, method, at), parts));
        return parts.ConvertAll(part => part.Value);
    }

    private static IReadOnlyList<IOperation>? Nested(IOperation target) =>
        ((target as IDeclarationExpressionOperation)?.Expression ?? target) is ITupleOperation tuple
            ? tuple.Elements
            : null;

    private static IEnumerable<IOperation> Leaves(IOperation target) =>
        Nested(target)?.SelectMany(Leaves)
            ?? [target is IDeclarationExpressionOperation { Expression: IDiscardOperation discard } ? discard : target];

    /// <summary>Gives the values that were stored, in the shape of the target.</summary>
    private Value Assign(
        IOperation target,
        DeconstructionInfo info,
        Func<Dictionary<IOperation, Place>, Value> lowerSource,
        IOperation source)
    {
        Dictionary<IOperation, Place> places = Leaves(target).ToDictionary(leaf => leaf, Locate);
        List<Value> values = [];
        Split(target, info, lowerSource(places), values, source);
        List<Place> ordered = [.. Leaves(target).Select(leaf => places[leaf])];
        values = [.. ordered.Zip(values, Converted)];
        foreach ((Place place, Value value) in ordered.Zip(values))
            lower.Places.Store(place, value, source is ITupleOperation ? place.Target : source);
        var stored = new Queue<Value>(values);
        return Shaped(target);

        Value Converted(Place place, Value value) =>
            place.Target.Type is { } type ? lower.Conversions.Convert(value, type, place.Target) : value;
        Value Shaped(IOperation part) =>
            Nested(part) is { } elements ? new Aggregate(part.Type!, [.. elements.Select(Shaped)]) : stored.Dequeue();
    }

    /// <summary>
    /// Only what selects each target is evaluated now. An index that is out of range shows when it is stored to.
    /// </summary>
    private Place Locate(IOperation target)
    {
        Place place = lower.Places.Locate(target);
        if (place is not StoredPlace stored)
            return place;
        return AssignmentLowerer.IsCheckedEarly(target)
            ? lower.Assignments.Pinned(place)
            : stored with
            {
                Location = stored.Location.Map(leaf => Locations.MapOperands(leaf, operand => code.Hold(operand, "at")))
            };
    }

    /// <summary>A tuple that is written out is never made.</summary>
    private Value Source(IOperation value, IOperation target, Dictionary<IOperation, Place> places)
    {
        if (value.Unconverted() is ITupleOperation tuple && Nested(target) is { } targets)
            return new Aggregate(
                tuple.Type!, [.. tuple.Elements.Zip(targets, (element, part) => Source(element, part, places))]);
        return code.Hold(lower.Value(value, Leaves(target).Any(leaf => lower.Places.WantsActive(places[leaf]))));
    }

    private void Split(IOperation target, DeconstructionInfo info, Value value, List<Value> values, IOperation source)
    {
        if (Nested(target) is not { } targets)
        {
            values.Add(value);
            return;
        }
        IReadOnlyList<Value> parts = Parts(value, info.Method, source);
        for (int i = 0; i < targets.Count; i++)
            Split(targets[i], info.Nested[i], parts[i], values, source);
    }

    /// <summary>The value of the assignment itself.</summary>
    private static Value Packed(Value stored)
    {
        if (stored is not Aggregate { Type.IsTupleType: true } tuple)
            return stored;
        List<Value> elements = [.. tuple.Members.Select(Packed)];
        return elements.TrueForAll(element => element is Plain)
            ? new Plain(
                tuple.Type, new TupleOf([.. elements.SelectMany(element => element.Leaves)], IrType.Of(tuple.Type)))
            : tuple with { Members = elements };
    }
}
