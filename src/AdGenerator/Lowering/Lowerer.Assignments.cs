using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private IMethodSymbol? SetterWithBody(IOperation target) =>
        target is IPropertyReferenceOperation { Property.SetMethod: { } setter } && bodies.Of(setter) is not null ? setter : null;

    /// <param name="target">The location.</param>
    /// <param name="source">Where the value comes from, for messages.</param>
    /// <param name="lowerValue">Gets the place, or null if a setter or a discard stands for it.</param>
    private Value Store(IOperation target, IOperation source, Func<Value?, Value> lowerValue)
    {
        if (target is IDiscardOperation)
            return Hold(lowerValue(null));
        if (SetterWithBody(target) is { } setter && target is IPropertyReferenceOperation property)
        {
            Value assigned = Hold(lowerValue(null));
            Inline(setter, target, Argument.Of(property.Instance), [.. property.Arguments.Select(argument => new Argument(argument.Value)), new Argument(source, assigned)], wantActive: false);
            return assigned;
        }
        List<Value> place = [Lower(target)];
        Value value = After(place, () => lowerValue(place[0]), earlierArePlaces: true);
        if (place[0] is Plain && value is not Plain && !Activate(target))
        {
            throw Refuse(target, $"An active value is stored in '{Shortened(target.Syntax)}', which outlives the call and has no derivative. " +
                "Return it or use an out parameter, or keep it in a local array");
        }
        if (source.Parent?.Parent is not (null or IExpressionStatementOperation or IObjectOrCollectionInitializerOperation))
            value = Hold(value);
        Assign(place[0], value, source);
        return value.Map(leaf => leaf is Code { Purity: >= Purity.Once } ? Code.Int(0) : leaf);
    }

    private (Value Old, Value New) Update(IOperation update, IOperation target, BinaryOperatorKind kind, IMethodSymbol? method, Func<Value> lowerOperand)
    {
        bool isUsed = update.Parent is not IExpressionStatementOperation;
        Value old = null!;
        Value updated = Store(target, target, place =>
        {
            List<Value> values = [isUsed ? Hold(place ?? Lower(target)) : place ?? Lower(target)];
            Value operand = After(values, lowerOperand);
            old = values[0];
            return method is not null && bodies.Of(method) is not null && method.IsStatic
                ? Inline(method, update, null, [.. new Argument[] { new(target, old), new(target, operand) }.Take(method.Parameters.Length)], wantActive: false)
                : (old, operand) is (Plain, Real) && !target.Type.IsDouble()
                    ? Convert(Combine(kind, old, operand, doubleType, update), target.Type!, update)
                    : Combine(kind, old, operand, target.Type!, update);
        });
        return (old, updated);
    }

    private Value AssignIfNull(ICoalesceAssignmentOperation assignment)
    {
        Emit(new If(IsNull(Lower(assignment.Target), assignment), Collect(() => Store(assignment.Target, assignment.Value, place => Lower(assignment.Value, place is not Plain))), []));
        return Lower(assignment.Target);
    }

    private Value Step(IIncrementOrDecrementOperation change)
    {
        BinaryOperatorKind kind = change.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        (Value old, Value updated) = Update(change, change.Target, kind, change.OperatorMethod, () => change.Type.IsDouble() ? Literal(1.0, doubleType) : Literal(1, intType));
        return change.IsPostfix ? old : updated;
    }

    /// <summary>The targets of a deconstruction that lie in arrays. C# settles where they are before it evaluates the right side.</summary>
    private Dictionary<IOperation, Value> PlacesInArrays(IOperation target) => target is ITupleOperation tuple
        ? tuple.Elements.SelectMany(PlacesInArrays).ToDictionary(pair => pair.Key, pair => pair.Value)
        : SetterWithBody(target) is null && target.DescendantsAndSelf().Any(part => part is IArrayElementReferenceOperation or IPropertyReferenceOperation { Property.IsIndexer: true } or IImplicitIndexerReferenceOperation)
            ? new() { [target] = Pin(Lower(target)) }
            : [];

    /// <summary>Assigns the parts of a value that has been set aside already.</summary>
    private Value Deconstruct(IOperation target, Dictionary<IOperation, Value> elements, Value value)
    {
        if (elements.TryGetValue(target, out Value? place) && (place is not Plain || value is Plain))
            Assign(place, Convert(value, target.Type!, target), target);
        else if ((target is IDeclarationExpressionOperation declaration ? declaration.Expression : target) is not ITupleOperation tuple)
            Store(target, target, _ => target is IDiscardOperation ? value : Convert(value, target.Type!, target));
        else
        {
            foreach ((IOperation element, Value part) in tuple.Elements.Zip(Parts(value, tuple.Elements.Length, target), (element, part) => (element, part)))
                Deconstruct(element, elements, part);
        }
        return value;
    }

    /// <summary>What deconstructing a value gives.</summary>
    private IReadOnlyList<Value> Parts(Value value, int count, IOperation at)
    {
        if (value.Type.IsTupleType)
            return [.. value.Type.Fields().Select(field => MemberOf(value, field, at))];
        IMethodSymbol method = value.Type.GetMembers("Deconstruct").OfType<IMethodSymbol>().FirstOrDefault(candidate => candidate.Parameters.Length == count) ?? throw Unsupported(at);
        if (method.IsImplicitlyDeclared)
            return [.. method.Parameters.Select(parameter => MemberOf(value, value.Type.GetMembers(parameter.Name)[0], at))];
        Value[] parts = [.. method.Parameters.Select(parameter => Declare(parameter.Name, parameter.Type, value is not Plain, at.Syntax))];
        Inline(method, at, new Argument(at, value), [.. parts.Select(part => new Argument(at, part))], wantActive: false);
        return parts;
    }
}
