using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>The target of an assignment, after all that selects it has been evaluated once.</summary>
/// <param name="Target">The operation.</param>
internal abstract record Place(IOperation Target);

/// <summary>A variable, element or field.</summary>
internal sealed record StoredPlace(IOperation Target, Value Location) : Place(Target);

/// <summary>A property or indexer, with its receiver and arguments.</summary>
internal sealed record PropertyPlace(IOperation Target, IPropertySymbol Property, CallSite Site) : Place(Target);

internal sealed record DiscardPlace(IOperation Target) : Place(Target);

/// <summary>Finds the locations that expressions stand for, and reads and writes them.</summary>
internal sealed class PlaceLowerer(
    BlockBuilder code, Frames frames, Shapes shapes, Bindings bindings, Assigner assigner, Arrays arrays, Loans loans,
    Lowerers lower)
{
    /// <summary>What an expression refers to if it is a location, and otherwise its value.</summary>
    public Value Location(IOperation operation, bool wantActive = false) => operation switch
    {
        { ConstantValue.HasValue: true } => lower.Value(operation),
        IParameterReferenceOperation { Parameter: var parameter } when bindings.IsField(parameter) =>
            Field(frames.Current.This, parameter.BackingField() ?? throw Refusals.Unsupported(operation), operation),
        _ when operation.Variable() is { } symbol => Variable(operation, symbol, wantActive),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } =>
            frames.Initialized.Peek(),
        IInstanceReferenceOperation => frames.Current.This ?? throw Refusals.Unsupported(operation),
        IDiscardOperation => shapes.Declare("discarded", operation.Type!, isActive: false, operation.Syntax),
        IFieldReferenceOperation field => Field(Owner(field, wantActive), field.Field, operation),
        IPropertyReferenceOperation property => Property(property, wantActive),
        IArrayElementReferenceOperation element =>
            lower.Indexing.Lower(element, element.ArrayReference, element.Indices, wantActive),
        IInlineArrayAccessOperation element => lower.Indexing.InInlineArray(element),
        IImplicitIndexerReferenceOperation indexer => lower.Indexing.Implicit(indexer, wantActive),
        IConditionalOperation { IsRef: true } choice => lower.References.Choose(choice),
        ISimpleAssignmentOperation { IsRef: true } repointing => lower.References.Repoint(repointing),
        _ => lower.Value(operation, wantActive),
    };

    public Place Locate(IOperation target) => target switch
    {
        IDiscardOperation => new DiscardPlace(target),
        IPropertyReferenceOperation { Property: { RefKind: RefKind.None } property } reference =>
            Settled(
                target,
                property,
                lower.CallSites.Of(
                    target,
                    property.Accessor(isSetter: true) ?? property.GetMethod!,
                    reference.Instance,
                    reference.Arguments)),
        IImplicitIndexerReferenceOperation indexer
            when indexer.IndexerSymbol is IPropertySymbol { RefKind: RefKind.None } property =>
            Settled(target, property, lower.Indexing.SiteOf(indexer, property.Accessor(isSetter: true)!)),
        _ => new StoredPlace(target, Location(target)),
    };

    /// <summary>Whether what is stored there must be active from its start.</summary>
    public bool WantsActive(Place place) => place switch
    {
        StoredPlace stored => stored.Location is not Plain,
        PropertyPlace { Site: var site } =>
            site.Receiver?.Value is Aggregate || lower.Calls.WantsActive(site.At, site.Method, site.Arguments.Count),
        _ => false,
    };

    public Value Load(Place place) => place switch
    {
        StoredPlace stored => loans.Current(stored.Location),
        PropertyPlace property =>
            Get(property.Site with { Method = property.Property.Accessor(isSetter: false)! }, wantActive: false),
        _ => throw Refusals.Unsupported(place.Target),
    };

    public void Store(Place place, Value value, IOperation source)
    {
        if (place is PropertyPlace property)
        {
            Set(property, value, source);
        }
        else if (place is StoredPlace { Location: var location })
        {
            if (location is Plain && value is not Plain && !bindings.Activate(place.Target))
                throw Refusals.Stored(place.Target);
            assigner.Assign(location, value, source);
        }
        else
        {
            code.Discard(value);
        }
    }

    /// <summary>The value of a field or a property.</summary>
    public Value Member(Value owner, ISymbol member, IOperation at) => member switch
    {
        IFieldSymbol field => loans.Current(Field(owner, field, at)),
        IPropertySymbol property => Size(owner, property)
            ?? Get(new CallSite(at, property.GetMethod!, new Argument(at, owner), []), wantActive: false),
        _ => throw Refusals.Unsupported(at),
    };

    /// <summary>The location of a field. That of a ref field is what it refers to.</summary>
    public Value Field(Value? owner, IFieldSymbol field, IOperation at) =>
        shapes.Dereferenced(FieldItself(owner, field, at));

    public Value FieldItself(Value? owner, IFieldSymbol field, IOperation at)
    {
        if (owner is null or Plain)
            return assigner.FieldOf(owner as Plain, field, at);
        if (owner is not Aggregate aggregate)
            throw Refusals.Unsupported(at);
        RequireNotNull(aggregate);
        string name = (field.CorrespondingTupleField ?? field).Name;
        int index = aggregate.Type.Fields()
            .ToList()
            .FindIndex(candidate => (candidate.CorrespondingTupleField ?? candidate).Name == name);
        return index >= 0 ? aggregate.Members[index] : throw Refusals.Unsupported(at);
    }

    public void RequireNotNull(Aggregate record)
    {
        if (record.Presence is { } presence && presence != Lift.One)
            code.Emit(
                new If(record.IsNull(), code.Collect(() => code.Emit(new Throw(Runtime.NullReference.Of()))), []));
    }

    private static bool IsInLocal(IOperation? location) => location is ILocalReferenceOperation
        || (location is IMemberReferenceOperation { Instance: { Type.IsValueType: true } instance }
            && IsInLocal(instance));

    private Value Variable(IOperation use, ISymbol symbol, bool wantActive)
    {
        IOperation named = use is IDeclarationExpressionOperation declaration ? declaration.Expression : use;
        if (wantActive && !bindings.IsActive(named))
            bindings.Activate(use);
        return shapes.Dereferenced(bindings.ValueOf(symbol, use.Syntax));
    }

    // The fields of the receiver, or of a constant argument, are not ours to make active.
    private Value? Owner(IMemberReferenceOperation member, bool wantActive) =>
        member.Instance is null
            ? null
            : Location(member.Instance, wantActive && IsInLocal(member) && member.Instance.Type.HoldsArrays());

    private Value Property(IPropertyReferenceOperation reference, bool wantActive)
    {
        IPropertySymbol property = reference.Property;
        if (reference.Instance is { Type: { } type } array
            && type.ElementType() is not null
            && property.IsInLibrary("System"))
        {
            if (property.IsIndexer)
                return lower.Indexing.Lower(reference, array, [reference.Arguments[0].Value], wantActive);
            if (property.Name is "Length" or "IsEmpty" or "LongLength")
                return Size(lower.Value(array), property)!;
        }
        IMethodSymbol getter = property.Accessor(isSetter: false) ?? throw Refusals.Unsupported(reference);
        if (wantActive && getter.IsAutomatic() && IsInLocal(reference))
            bindings.Activate(reference.Instance);
        return Get(lower.CallSites.Of(reference, getter, reference.Instance, reference.Arguments), wantActive);
    }

    private Value? Size(Value array, IPropertySymbol property) =>
        array.Type.ElementType() is null || !property.IsInLibrary("System") ? null : property.Name switch
        {
            "Length" => shapes.Int(arrays.Count(array)),
            "LongLength" => new Plain(property.Type, arrays.Count(array).Widened(IrType.Long)),
            "IsEmpty" => shapes.Bool(arrays.Count(array).Compare(Operator.Equal, Literal.Of(0))),
            _ => null,
        };

    private Value Get(CallSite site, bool wantActive) =>
        site.Receiver?.Value is Aggregate owner
            && site.Method.IsAutomatic()
            && site.Method.AssociatedSymbol!.BackingField() is { } field
            ? loans.Current(Field(owner, field, site.At))
            : lower.Calls.Call(site, wantActive);

    private void Set(PropertyPlace place, Value value, IOperation source)
    {
        (CallSite site, IMethodSymbol? setter) = (place.Site, place.Property.Accessor(isSetter: true));
        // A constructor assigns to the field of a property that has no setter.
        bool assignsField = setter is null
            || (setter.IsAutomatic() && (value is not Plain || site.Receiver?.Value is Aggregate));
        if (assignsField && place.Property.BackingField() is { } field && site.Receiver?.Value is Aggregate owner)
            assigner.Assign(Field(owner, field, place.Target), value, source);
        else if (!assignsField)
            lower.Calls.Call(
                site with
                {
                    Arguments = [.. site.Arguments, new Argument(source, value) { Ordinal = site.Arguments.Count }]
                });
        else if (!bindings.Activate(place.Target))
            throw Refusals.Stored(place.Target);
    }

    private PropertyPlace Settled(IOperation target, IPropertySymbol property, CallSite site)
    {
        return new PropertyPlace(
            target,
            property,
            site with
            {
                Receiver = site.Receiver is null ? null : Kept(site.Receiver),
                Arguments = [.. site.Arguments.Select(Kept)]
            });

        Argument Kept(Argument argument) =>
            argument with { Value = argument.IsLocation ? code.Pin(argument.Value) : code.Hold(argument.Value) };
    }
}
