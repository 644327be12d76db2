using AdGenerator.Ir;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lowers <c>ref</c> locals, parameters and fields. A reference that always refers to one location is just another name
/// for it. One that is chosen while the method runs is a variable: a C# <c>ref</c> if it is plain, and a
/// <see cref="Pointer"/> if it is active.
/// </summary>
internal sealed class ReferenceLowerer(
    BlockBuilder code, Frames frames, Shapes shapes, Bindings bindings, Lowerers lower)
{
    /// <param name="reference">The local or parameter.</param>
    /// <param name="owner">Its frame.</param>
    /// <param name="location">What it refers to.</param>
    /// <param name="source">The expression for that, in the current frame.</param>
    /// <param name="hasOrigin">False if the location is a temporary, and not what the source says.</param>
    public void Bind(ISymbol reference, Frame owner, Value location, IOperation source, bool hasOrigin = true)
    {
        if (owner.Path.Has(reference, Traits.Repointed))
        {
            if (location is not Plain)
                owner.Path.Add(reference, Traits.Active);
            Value variable = shapes.DeclareReference(
                reference.Name, location.Type, owner.Path.Has(reference, Traits.Active), source.Syntax);
            code.NoteRepointed(variable);
            Point(owner.Values[reference] = variable, location, source);
            return;
        }
        owner.Values[reference] = code.Pin(location);
        if (hasOrigin)
            owner.Origins[reference] = new Origin(source, frames.Current);
    }

    /// <summary>Lowers "r = ref location", and gives that location.</summary>
    public Value Repoint(ISimpleAssignmentOperation assignment)
    {
        Value location = lower.Places.Location(assignment.Value);
        if (assignment.Target is IFieldReferenceOperation field
            && lower.Places.Location(field.Instance!) is Aggregate self)
        {
            Point(lower.Places.FieldItself(self, field.Field, field), location, assignment.Value);
            return location;
        }
        ISymbol symbol = assignment.Target.Variable() ?? throw Refusals.Unsupported(assignment);
        Frame owner = bindings.OwnerOf(symbol, assignment.Syntax);
        bindings.Learn(symbol, owner, location is Plain ? Traits.Repointed : Traits.Repointed | Traits.Active);
        Value variable = bindings.ValueOf(symbol, owner, assignment.Syntax);
        Point(variable, location, assignment.Value);
        return shapes.Dereferenced(variable);
    }

    /// <summary>Lowers "condition ? ref a : ref b".</summary>
    public Value Choose(IConditionalOperation choice)
    {
        Expr condition = lower.Plain(choice.Condition);
        (List<Statement> then, Value first) = code.Collect(() => lower.Places.Location(choice.WhenTrue));
        (List<Statement> other, Value second) = code.Collect(() => lower.Places.Location(choice.WhenFalse!));
        Value chosen =
            shapes.DeclareReference("chosen", choice.Type!, first is not Plain || second is not Plain, choice.Syntax);
        then.AddRange(code.Collect(() => Point(chosen, first, choice.WhenTrue)));
        other.AddRange(code.Collect(() => Point(chosen, second, choice.WhenFalse!)));
        code.Emit(new If(condition, then, other));
        return shapes.Dereferenced(chosen);
    }

    /// <summary>
    /// Makes a variable refer to a location. If only one of them is active, the pass will be run again.
    /// </summary>
    public void Point(Value variable, Value location, IOperation source)
    {
        if (variable is Pointer pointer)
        {
            code.Emit(new Assign(pointer.Cells, AddressOf(location, source).Cells));
        }
        else if (variable is Plain { Expr: Read { Variable.IsReference: true } reference } && location is Plain plain)
        {
            code.Emit(new Assign(reference, Retained(plain.Expr, RefKind.Ref)));
        }
    }

    /// <summary>A reference to a plain location that may be used at any later time.</summary>
    public Reference Retained(Expr location, RefKind kind)
    {
        if (Locations.VariableOf(location) is { IsReference: false } variable)
            bindings.Expose(variable, toWrites: true);
        return new Reference(location, kind) { IsRetained = true };
    }

    /// <summary>The cells of an active location. A variable is moved into cells for this.</summary>
    public Pointer AddressOf(Value location, IOperation source)
    {
        location = code.Pin(location);
        if (location is not Plain && location.Leaves.First() is Element first)
            return new Pointer(
                location.Type, Runtime.Slice.Of(first.Cells, first.Index, Literal.Of(shapes.CellCount(location.Type))));
        bool isRunAgain = location is Plain
            ? bindings.Activate(source)
            : location.Leaves.First() is Read read && bindings.MoveToCells(read.Variable);
        if (isRunAgain)
            return new Pointer(location.Type, Literal.Default(IrType.Cells));
        throw new RefusalException(
            source,
            "A reference that may be to an active value is here made to refer to " +
            $"'{Refusals.Shortened(source.Syntax)}'. " +
            "It can refer only to an element of a local array, or to a local that holds nothing but doubles");
    }
}
