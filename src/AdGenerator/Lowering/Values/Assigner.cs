using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Copies values part by part, and gives a constant the form of the active value that it stands in for.
/// </summary>
internal sealed class Assigner(BlockBuilder code, Shapes shapes, Loans loans, Bindings bindings, Visibility visibility)
{
    public void Assign(Value place, Value value, IOperation at)
    {
        // The caller has made the place active, so this pass will be run again.
        if (place is Plain && value is not Plain)
            return;
        value = Conform(place, value, at);
        if (WouldOverwriteItsOwnInputs(place, value))
            value = code.Hold(value);
        foreach ((Expr target, Expr source) in place.Leaves.Zip(value.Leaves))
        {
            if (target is Read or Element)
                code.Emit(new Assign(target, source));
            else if (!target.IsConstant)
                code.Emit(new Do(new Store(target, source)));
        }
    }

    /// <summary>Gives a local or parameter its first value, and makes it active if that is.</summary>
    public void Initialize(ISymbol symbol, Frame owner, Value value, IOperation at)
    {
        if (value is not Plain)
            bindings.Learn(symbol, owner, Traits.Active);
        Assign(bindings.ValueOf(symbol, owner, at.Syntax), value, at);
    }

    /// <summary>New variables with the value, which the caller may assign to.</summary>
    public Value Copy(Value value, string name, IOperation at, bool isActive = false)
    {
        Value copy = shapes.Declare(name, value.Type, isActive || value is not Plain, at.Syntax);
        Assign(copy, value, at);
        return copy;
    }

    /// <summary>A constant in the form of an active value.</summary>
    public Value Promote(Plain value, IOperation at)
    {
        ITypeSymbol type = value.Type;
        if (!type.CanBeActive())
            return value;
        if (type.IsDouble())
            return new Real(type, Lift.Of(value.Expr));
        if (value.Expr is Literal { Value: null })
            return Default(type, at);
        return type.ElementType() is null ? TakeApart(value, at) : loans.Borrow(value, at);
    }

    /// <summary>The default of a type, in active form.</summary>
    public Value Default(ITypeSymbol type, IOperation at)
    {
        shapes.MayBeDefault(type);
        return shapes.Zeros(type, at.Syntax);
    }

    /// <summary>A field of a plain object, or a static one.</summary>
    public Plain FieldOf(Plain? owner, IFieldSymbol field, IOperation at)
    {
        bool isReachable = visibility.CanReach(field, owner?.Type)
            || (owner?.Expr is This { IsKeyword: true } && visibility.IsOwnParameter(field));
        if (!isReachable)
            throw Refusals.Unreachable(field.AssociatedSymbol ?? field, visibility.Container, at.Syntax);
        return new Plain(field.Type, new FieldAccess(owner?.Expr, field));
    }

    /// <summary>All parts are read before any is written, as in "p = new(p.Y, p.X)".</summary>
    private static bool WouldOverwriteItsOwnInputs(Value place, Value value)
    {
        List<Expr> later = [.. value.Leaves.Skip(1)];
        if (later.Count == 0)
            return false;
        HashSet<Variable> targets = [.. place.Leaves.OfType<Read>().Select(read => read.Variable)];
        bool writesElements = place.Leaves.Any(target => target is Element);
        return later.Exists(
            source => (writesElements && source.ReadsElements) || source.Variables.Any(targets.Contains));
    }

    /// <summary>The value with active parts wherever the place has them.</summary>
    private Value Conform(Value place, Value value, IOperation at) => (place, value) switch
    {
        (Plain, _) => value,
        (Pointer, Plain) => throw new RefusalException(
            at,
            $"This '{place.Type.Brief()}' holds a reference to a constant, and flows into one that " +
                "may refer to an active value. Make both where they are used"),
        (_, Plain plain) => Conform(place, Promote(plain with { Type = place.Type }, at), at),
        (Aggregate target, Aggregate source) => new Aggregate(
            target.Type,
            [.. target.Members.Zip(source.Members, (member, given) => Conform(member, given, at))],
            target.Presence is null ? null : source.Presence ?? Lift.One),
        _ => value,
    };

    private Value TakeApart(Plain value, IOperation at)
    {
        value = code.Hold(value);
        bool isNew = at.Unconverted() is IObjectCreationOperation or IWithOperation && value.Type.SameAs(at.Type);
        if (value.Type.IsValueType || isNew || value.Expr is This)
            return Fields();
        Value parts = Copy(Default(value.Type, at), "record", at);
        code.Emit(new If(value.IsNull().Not(), code.Collect(() => Assign(parts, Fields(), at)), []));
        return parts;

        Aggregate Fields() => new(value.Type, [.. value.Type.Fields().Select(Field)]);

        // An automatic property spares an accessor, unless its getter has a body.
        Plain Field(IFieldSymbol field)
        {
            if (field.AssociatedSymbol is not IPropertySymbol { GetMethod: { } getter } || !CanStandIn(getter))
                return FieldOf(value, field, at);
            var read = new Invoke(getter, value.Expr, [], IrType.Of(field.Type), Purity.Pure)
            {
                MayThrow = Hazards.None,
            };
            return new Plain(field.Type, read);
        }

        bool CanStandIn(IMethodSymbol getter) => getter.IsAutomatic() && visibility.CanUse(getter, value.Type);
    }
}
