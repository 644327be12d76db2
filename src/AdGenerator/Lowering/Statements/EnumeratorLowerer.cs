using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>An enumerator in use.</summary>
/// <param name="State">The variable that holds it.</param>
/// <param name="MoveNext">Its method.</param>
/// <param name="Current">Its getter.</param>
/// <param name="Disposals">What must run when its loop ends.</param>
/// <param name="At">The collection, for messages.</param>
internal sealed record Enumerator(
    Value State, IMethodSymbol MoveNext, IMethodSymbol Current, IReadOnlyList<Expr> Disposals, IOperation At)
{
    /// <summary>Set if its interface hides that it only reads an array or a string.</summary>
    public bool IsOverPlainCollection { get; init; }
}

/// <summary>Makes the calls that C# makes on an enumerator or a resource without their being written.</summary>
internal sealed class EnumeratorLowerer(BlockBuilder code, Shapes shapes, Assigner assigner, Lowerers lower)
{
    public Enumerator Open(
        Argument collection,
        IMethodSymbol getEnumerator,
        IMethodSymbol moveNext,
        IPropertySymbol current,
        bool isDisposed,
        IOperation at)
    {
        Value state = assigner.Copy(Call(collection, getEnumerator, at), "items", at);
        bool mayNeedDisposal = isDisposed
            && !EnumeratesPlainCollection(state.Type)
            && !IsArrayOrString(collection.Source.Unconverted().Type);
        return new Enumerator(state, moveNext, current.GetMethod!, mayNeedDisposal ? [Disposal(state, at)] : [], at);
    }

    private static bool EnumeratesPlainCollection(ITypeSymbol type) =>
        type.Name == "Enumerator" && LibraryPurity.IsPlainCollection(type.ContainingType);

    private static bool IsArrayOrString(ITypeSymbol? type) =>
        type is IArrayTypeSymbol or { SpecialType: SpecialType.System_String };

    /// <summary>Moves on and gives the item, or jumps to the exit if there is none.</summary>
    public Value Next(Enumerator enumerator, Variable exit, bool keepsLocation = false)
    {
        var receiver = new Argument(
            enumerator.At, enumerator.State, enumerator.State.Type.IsReferenceType ? RefKind.None : RefKind.Ref);
        Effects? known = enumerator.IsOverPlainCollection ? Effects.Computes : null;
        Expr hasMoved = Call(receiver, enumerator.MoveNext, enumerator.At, known: known).AsPlain(enumerator.At);
        code.Emit(new If(hasMoved, [], [new Jump(exit)]));
        Value item = Call(receiver, enumerator.Current, enumerator.At, keepsLocation, known);
        return keepsLocation ? item : code.Hold(item, "item");
    }

    /// <summary>What disposes of a plain value, if it is not null and can be disposed of.</summary>
    public Expr Disposal(Value resource, IOperation at)
    {
        if (resource is not Plain { Type: var type } plain)
            throw new RefusalException(
                at,
                $"A '{resource.Type.Brief()}' that holds active values cannot be disposed of. " +
                "Keep them out of it, or write a rule");
        IMethodSymbol? own = type.GetMembers(nameof(IDisposable.Dispose)).OfType<IMethodSymbol>()
            .FirstOrDefault(method =>
                method is { Parameters: [], DeclaredAccessibility: Accessibility.Public or Accessibility.Internal });
        if (type.IsValueType && own is not null)
            return new Invoke(own, new Reference(plain.Expr, RefKind.Ref), [], IrType.Void, Purity.Effects);
        return type.IsRefLikeType ? throw Refusals.Unsupported(at) : Runtime.Dispose.Of(plain.Expr);
    }

    private Value Call(
        Argument subject, IMethodSymbol method, IOperation at, bool keepsLocation = false, Effects? known = null)
    {
        method = method.ReducedFrom is null ? method : method.GetConstructedReducedFrom()!;
        List<Argument> arguments = method.IsStatic ? [subject with { RefKind = RefKind.None }] : [];
        foreach (IParameterSymbol omitted in method.Parameters.Skip(arguments.Count))
        {
            Value fallback = omitted.HasExplicitDefaultValue
                ? shapes.Constant(omitted.ExplicitDefaultValue, omitted.Type, at.Syntax)
                : throw Refusals.Unsupported(at);
            arguments.Add(new Argument(at, fallback) { Ordinal = omitted.Ordinal });
        }
        return lower.Calls.Call(new CallSite(
            at,
            method,
            method.IsStatic ? null : subject,
            arguments)
        {
            GivesLocation = keepsLocation,
            KnownEffects = known
        });
    }
}
