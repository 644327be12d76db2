using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lowers <c>new</c> and <c>with</c>. An object that active values flow into is built field by field.
/// </summary>
internal sealed class ObjectLowerer(
    BlockBuilder code, Frames frames, Shapes shapes, Bindings bindings, Assigner assigner, Bodies bodies,
    Visibility visibility, Lowerers lower)
{
    public Value Creation(IObjectCreationOperation creation, bool wantActive)
    {
        ITypeSymbol type = creation.Type!;
        if (creation.Constructor is not { } constructor)
            throw Refusals.Unsupported(creation);
        bool canBeTakenApart = type.CanBeActive() && type.ElementType() is null && !type.IsTupleType;
        bool mustBeTakenApart = canBeTakenApart
            && (wantActive || (creation.Initializer is { } filling && lower.Expressions.MentionsActive(filling)));
        if (creation.Initializer is not null && !mustBeTakenApart && IsBetterQuoted(creation, canBeTakenApart))
            return lower.Quoter.Expression(creation);

        CallSite site = lower.CallSites.Of(
            creation, constructor, null, creation.Arguments, viewsActive: wantActive && type.ElementType() is not null);
        if (lower.ArrayMethods.NewSpan(site, wantActive) is { } span)
            return span;
        if (mustBeTakenApart || (canBeTakenApart && (site.HasActive || !visibility.CanReach(constructor, null))))
            return Construct(site, creation.Initializer);
        Value made = lower.PlainCalls.Call(site);
        return creation.Initializer is null ? made : Fill(assigner.Copy(made, "made", creation), creation.Initializer);
    }

    public Value With(IWithOperation with, bool wantActive)
    {
        ITypeSymbol type = with.Type!;
        if (!type.CanBeActive() || (!wantActive && lower.Quoter.CanQuote(with)))
            return lower.Quoter.Expression(with);
        Value original = assigner.Copy(
            lower.Value(with.Operand, wantActive), Naming.Uncapitalized(type.Name), with.Operand, isActive: true);
        lower.Places.RequireNotNull((Aggregate)original);
        return type.IsReferenceType && type.CopyConstructor() is { IsImplicitlyDeclared: false } constructor
            ? Construct(CallSite.Of(with, constructor, null, original), with.Initializer)
            : Fill(original, with.Initializer);
    }

    /// <summary>
    /// What runs before the body of the current constructor: a primary constructor's parameters are kept, and then come
    /// the initializers.
    /// </summary>
    public void InitializeFields(IOperation at)
    {
        (Frame frame, IMethodSymbol constructor) = (frames.Current, frames.Current.Method);
        bool callsAnother =
            constructor.Declaration() is ConstructorDeclarationSyntax { Initializer.ThisOrBaseKeyword.Text: "this" };
        bool copies = constructor.ContainingType is { IsRecord: true, IsReferenceType: true } record
            && constructor.SameAs(record.CopyConstructor());
        if (callsAnother || copies || (constructor.IsImplicitlyDeclared && constructor.ContainingType.IsValueType))
            return;
        IReadOnlyList<IFieldSymbol> fields = constructor.ContainingType.Fields();
        foreach (IFieldSymbol field in fields.Where(
            field => field.HoldsParameter() || field.AssociatedSymbol?.Declaration() is ParameterSyntax))
        {
            if (constructor.Parameters.FirstOrDefault(
                parameter => parameter.Name == field.MemberName()) is { } parameter)
                Keep(parameter, field, frame, at);
        }
        foreach (IFieldSymbol field in fields)
        {
            if (bodies.InitializerOf(field.AssociatedSymbol ?? field) is { } value)
                code.At(value.Syntax, () => Initialize(lower.Places.FieldItself(frame.This, field, at), value));
        }
    }

    private static bool NeedsItsInitializer(IObjectCreationOperation creation) =>
        HasRequiredMembers((INamedTypeSymbol)creation.Type!) || creation.Initializer!.Initializers.Any(SetsInitOnly);

    private static bool HasRequiredMembers(INamedTypeSymbol type) => type.SelfAndBases()
        .SelectMany(owner => owner.GetMembers())
        .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });

    private static bool SetsInitOnly(IOperation member) =>
        member is ISimpleAssignmentOperation { Target: IPropertyReferenceOperation target }
        && target.Property.SetMethod is { IsInitOnly: true };

    /// <summary>
    /// A plain initializer changes nothing that was there before, which separate assignments would not show.
    /// </summary>
    private bool IsBetterQuoted(IObjectCreationOperation creation, bool canBeTakenApart)
    {
        bool isInReach = creation.Initializer!.Evaluated().All(IsInReach)
            && visibility.CanUse(creation.Constructor!, null);
        return lower.Quoter.CanQuote(creation)
            ? isInReach || NeedsItsInitializer(creation)
            : !canBeTakenApart && NeedsItsInitializer(creation);

        bool IsInReach(IOperation node) => node switch
        {
            IPropertyReferenceOperation { Instance: { } owner, Property: var property } when IsInitialized(owner) =>
                visibility.CanUse(property.SetMethod ?? (ISymbol)property, owner.Type),
            IFieldReferenceOperation { Instance: { } owner, Field: var field } when IsInitialized(owner) =>
                visibility.CanUse(field, owner.Type),
            _ => true,
        };

        static bool IsInitialized(IOperation owner) =>
            owner is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver };
    }

    private Aggregate Construct(CallSite site, IObjectOrCollectionInitializerOperation? initializer)
    {
        ITypeSymbol type = site.Method.ContainingType;
        var zeros = (Aggregate)shapes.Zeros(type, site.At.Syntax);
        var self = (Aggregate)assigner.Copy(zeros with { Presence = null }, Naming.Uncapitalized(type.Name), site.At);
        self = self with { Presence = self.Presence is null ? null : Lift.One };
        List<Statement> building = code.Collect(() =>
        {
            lower.Inliner.Inline(site with { Receiver = new Argument(site.At, self, RefKind.Ref) }, wantActive: false);
            Fill(self, initializer);
        });
        HashSet<Variable?> surelyAssigned = [.. building.OfType<Assign>().Select(assign => assign.Variable)];
        foreach (Value member in self.Members.Where(
            member => !member.Leaves.SelectMany(leaf => leaf.Variables).All(surelyAssigned.Contains)))
            shapes.MayBeDefault(member.Type);
        code.Append(building);
        return self;
    }

    private Value Fill(Value self, IObjectOrCollectionInitializerOperation? initializer) =>
        Frames.With(frames.Initialized, self, () =>
        {
            foreach (IOperation member in initializer?.Initializers ?? [])
            {
                if (member is IMemberInitializerOperation nested)
                    Fill(Inner(nested.InitializedMember), nested.Initializer);
                else
                    code.Discard(lower.Value(member));
            }
            return self;

            Value Inner(IOperation member) =>
                member.Type!.IsValueType ? code.Pin(lower.Places.Location(member)) : code.Hold(lower.Value(member));
        });

    private void Keep(IParameterSymbol parameter, IFieldSymbol field, Frame frame, IOperation at)
    {
        Value place = lower.Places.Field(frame.This, field, at);
        Value given = bindings.ValueOf(parameter, at.Syntax);
        if (given is Plain && parameter.Type.HoldsArrays())
            bindings.Learn(parameter, frame, Traits.Active);
        assigner.Assign(place, given, at);
        // Once a parameter is kept in a field, the initializers use that field too.
        if (field.HoldsParameter())
            frame.Values[parameter] = place;
    }

    private void Initialize(Value field, IOperation value)
    {
        if (field is Pointer)
            lower.References.Point(field, lower.Places.Location(value), value);
        else
            assigner.Assign(field, lower.Value(value, field is not Plain), value);
    }
}
