using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Evaluates the receiver and the arguments of a call once each, in C#'s order, and makes the copies that C# makes.
/// </summary>
internal sealed class CallSiteBuilder(BlockBuilder code, Frames frames, Assigner assigner, Lowerers lower)
{
    /// <param name="at">The expression.</param>
    /// <param name="method">What it calls.</param>
    /// <param name="instance">Its receiver, if it has one.</param>
    /// <param name="arguments">In the order in which they are written.</param>
    /// <param name="viewsActive">Whether the result is a view of its first operand, and must be active.</param>
    public CallSite Of(
        IOperation at,
        IMethodSymbol method,
        IOperation? instance,
        IEnumerable<IArgumentOperation> arguments,
        bool viewsActive = false) =>
        Of(
            at,
            method,
            instance,
            arguments.Select(argument => (argument.Parameter!.Ordinal, argument.Value)),
            viewsActive);

    public CallSite OfOperator(IOperation at, IMethodSymbol method) =>
        Of(at, method, null, at.ChildOperations.Select((operand, i) => (i, operand)));

    public CallSite Of(
        IOperation at,
        IMethodSymbol method,
        IOperation? instance,
        IEnumerable<(int Ordinal, IOperation Value)> arguments,
        bool viewsActive = false)
    {
        if (instance?.Syntax is BaseExpressionSyntax && (method.IsVirtual || method.IsOverride))
            throw new RefusalException(
                instance,
                "The generator cannot call a virtual member through 'base'. " +
                "Put that call in a property or method of this type");
        var operands = new Operands(code);
        List<Argument> evaluated = [];
        if (instance is not null)
            Add(() => Receiver(instance, method, viewsActive));
        foreach ((int ordinal, IOperation value) in arguments)
            Add(() => Argument(at, method, method.Parameters[ordinal], value, viewsActive && ordinal == 0));
        List<Argument> all = [.. evaluated.Select((argument, i) => argument with { Value = operands[i] })];
        return new CallSite(at, method, instance is null ? null : all[0], [.. all.Skip(instance is null ? 0 : 1)])
        {
            GivesLocation = method.RefKind != RefKind.None && Mutation.IsAddressTaken(at),
        };

        void Add(Func<Argument> evaluate)
        {
            Argument argument = operands.After(evaluate);
            evaluated.Add(argument);
            _ = argument.IsLocation ? operands.AddAddress(() => argument.Value) : operands.Add(() => argument.Value);
        }
    }

    /// <summary>
    /// A method of a struct works on the variable itself, unless that is read-only and the method might change it.
    /// </summary>
    public Argument Receiver(IOperation instance, IMethodSymbol method, bool wantActive = false)
    {
        ITypeSymbol type = instance.Type!;
        // A class is built in place as well.
        if (instance is IInstanceReferenceOperation
            && type.IsReferenceType
            && lower.Places.Location(instance) is Aggregate self)
            return new Argument(instance, self, RefKind.Ref) { IsNamedBySource = true };
        bool isByReference = method.ExtensionParameter() is { } extended
            ? extended.RefKind != RefKind.None
            : !type.IsReferenceType && type.ElementType() is null;
        bool mayChange = method.MethodKind == MethodKind.Constructor
            || method.IsInitOnly
            || method.MayChangeReceiver(type);
        bool isInitialized =
            instance is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver };
        bool isCopied = !isByReference
            || !Mutation.IsLocation(instance)
            || (mayChange && !isInitialized && Mutation.IsReadOnly(instance, frames.Current.Method));
        if (isCopied)
            return OnValue(lower.Value(instance, wantActive), method, instance);
        RefKind refKind = mayChange ? RefKind.Ref : RefKind.In;
        return new Argument(instance, lower.Places.Location(instance), refKind) { IsNamedBySource = true };
    }

    /// <summary>A value as a receiver, with a copy of its own if the method may change it.</summary>
    public Argument OnValue(Value value, IMethodSymbol method, IOperation source) =>
        method.MayChangeReceiver(value.Type) && !method.IsAutomatic()
            ? new Argument(source, assigner.Copy(value, "copy", source), RefKind.Ref)
            : new Argument(source, value);

    private Argument Argument(
        IOperation at, IMethodSymbol method, IParameterSymbol parameter, IOperation value, bool wantActive)
    {
        if (parameter.RefKind != RefKind.None && Mutation.IsLocation(value))
        {
            RefKind kind = parameter.RefKind == RefKind.RefReadOnlyParameter ? RefKind.In : parameter.RefKind;
            return new Argument(value, lower.Places.Location(value), kind)
            {
                Ordinal = parameter.Ordinal,
                IsNamedBySource = true
            };
        }
        wantActive = wantActive || lower.Calls.WantsActive(at, method, parameter.Ordinal);
        // The library's methods for arrays take them as other types, which an active array is not converted to.
        if (ArrayMethodLowerer.Handles(method) && value.Unconverted().Type?.ElementType() is not null)
            value = value.Unconverted();
        Value evaluated = lower.Messages.IsMessage(parameter)
            ? lower.Messages.Text(value)
            : lower.Value(value, wantActive);
        return new Argument(value, evaluated) { Ordinal = parameter.Ordinal };
    }
}
