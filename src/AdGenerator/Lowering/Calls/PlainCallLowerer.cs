using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Makes a call through which no derivative flows, once and in its place unless a listed rule shows it to be harmless.
/// </summary>
internal sealed class PlainCallLowerer(
    Program program, BlockBuilder code, Shapes shapes, Assigner assigner, EffectAnalysis analysis, Recall recall,
    Visibility visibility, Lowerers lower)
{
    private static readonly HashSet<string> MayFailOnDoubles = ["Sign", "Clamp", "Round"];

    public Value Call(CallSite site)
    {
        if (site.Method.ExtensionParameter() is not null)
            site = AsStatic(site);
        IMethodSymbol method = site.Method.Implementation();
        if (!visibility.CanReach(method, site.Receiver?.Value.Type))
            throw Refusals.Unreachable(method.AssociatedSymbol ?? method, visibility.Container, site.At.Syntax);
        Effects effects = site.KnownEffects
            ?? analysis.OfCall(site.Method, site.Receiver?.Value.Type, WrittenArguments(site));
        var builder = new Builder(site, method, effects);
        Expr? receiver = site.Receiver is null ? null : Receiver(site.Receiver, builder);
        Expr[] arguments = [.. site.Arguments.Select(argument => Argument(argument, builder))];

        ITypeSymbol type = method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType;
        Expr call = InParameterOrder(
            new Invoke(method, receiver, [.. arguments], IrType.Of(type), effects.ToPurity()), site) with
        {
            ConstrainedTo = ConstrainedTo(site.At),
            MayThrow = HazardsOf(method, receiver),
        };
        Value result = Finish(call, type, site, effects);
        builder.CopiedOut.ForEach(each => assigner.Assign(each.Place.Value, each.Temporary, each.Place.Source));
        return result;
    }

    /// <summary>A member of an extension block is called as the static method that implements it.</summary>
    private static CallSite AsStatic(CallSite site) => site with
    {
        Receiver = null,
        Arguments =
        [
            site.Receiver! with { Ordinal = 0 },
            .. site.Arguments.Select(argument => argument with { Ordinal = argument.Ordinal + 1 })
        ],
    };

    private static IEnumerable<IArgumentOperation>? WrittenArguments(CallSite site) => site.At switch
    {
        IInvocationOperation call when call.TargetMethod.SameAs(site.Method) => call.Arguments,
        IObjectCreationOperation creation when creation.Constructor.SameAs(site.Method) => creation.Arguments,
        _ => null,
    };

    private static ITypeSymbol? ConstrainedTo(IOperation at) =>
        (at as IInvocationOperation)?.ConstrainedToType ?? (at as IMemberReferenceOperation)?.ConstrainedToType;

    /// <summary>
    /// The arguments have no side effects left. If more than one can throw, they are named, and so keep their order.
    /// </summary>
    private static Invoke InParameterOrder(Invoke call, CallSite site)
    {
        int[] ordinals = [.. site.Arguments.Select(argument => argument.Ordinal)];
        if (ordinals.SequenceEqual(ordinals.OrderBy(ordinal => ordinal)))
            return call;
        return call.Arguments.Count(argument => argument.CanThrow) > 1
            ? call with { Ordinals = [.. ordinals] }
            : call with
            {
                Arguments = [.. call.Arguments.Zip(ordinals).OrderBy(pair => pair.Second).Select(pair => pair.First)]
            };
    }

    private static Hazards HazardsOf(IMethodSymbol method, Expr? receiver)
    {
        if (method.IsAutomatic() && !method.CanBeOverridden(null))
            return receiver is null or This || receiver.Type.IsStruct ? Hazards.None : Hazards.Access;
        bool isElementary = (method.ContainingType.Is("System", "Math") || method.ContainingType.IsDouble())
            && method.IsStatic;
        bool isOnNumbers = method.Parameters.All(parameter => parameter.Type.IsDouble())
            || method.Name is "Min" or "Max";
        return isElementary && isOnNumbers && !MayFailOnDoubles.Contains(method.Name) ? Hazards.None : Hazards.Anything;
    }

    private Value Finish(Expr call, ITypeSymbol type, CallSite site, Effects effects)
    {
        // The library's own writes to an array are no more than the assignments that they stand for.
        bool isListed = LibraryPurity.Of(site.Method, WrittenArguments(site)) is { } listed && listed == effects;
        if (effects.MayWrite() && !isListed && !lower.Messages.IsThrowing)
        {
            program.HasEffects = true;
            if (!site.GivesLocation && IsSpeltOut(site))
                call = recall.Noted(call, site.At);
        }
        if (site.GivesLocation)
        {
            Value reference = shapes.DeclareReference("location", type, isActive: false, site.At.Syntax);
            lower.References.Point(reference, new Plain(type, call), site.At);
            return reference;
        }
        if (!site.At.IsStatement() || !IsSpeltOut(site) || call.Type == IrType.Void)
            return new Plain(type, code.Evaluate(call, Naming.Uncapitalized(site.Method.PlainName())));
        code.Emit(new Do(call));
        return shapes.Nothing;
    }

    private static bool IsSpeltOut(CallSite site) => site.At switch
    {
        IInvocationOperation call => call.TargetMethod.SameAs(site.Method),
        IPropertyReferenceOperation property => property.Property.GetMethod.SameAs(site.Method),
        _ => false,
    };

    private Expr Receiver(Argument receiver, Builder call)
    {
        Expr value = lower.Messages.Plainly(receiver.Value, receiver.Source, call.Site.At, call.Effects);
        INamedTypeSymbol owner = call.Method.ContainingType;
        bool needsInterfaceCast = owner.TypeKind == TypeKind.Interface
            && receiver.Value.Type.TypeKind is TypeKind.Class or TypeKind.Struct or TypeKind.Array;
        if (needsInterfaceCast)
            return lower.Conversions
                .Convert(new Plain(receiver.Value.Type, value), owner, receiver.Source)
                .AsPlain(receiver.Source);
        return receiver is { IsLocation: true, Value: Plain } && call.UsesLocations
            ? Refer(value, receiver.RefKind, call)
            : value;
    }

    private Expr Argument(Argument argument, Builder call)
    {
        IParameterSymbol parameter = call.Method.Parameters[argument.Ordinal];
        if (argument is { RefKind: RefKind.Out, Value: not Plain })
        {
            Value temporary = shapes.Declare(parameter.Name, parameter.Type, isActive: false, argument.Source.Syntax);
            call.CopiedOut.Add((argument with { Value = code.Pin(argument.Value) }, temporary));
            return new Reference(temporary.AsPlain(argument.Source), RefKind.Out);
        }
        if (argument is { IsWritable: true, Value: not Plain })
            throw Refusals.Escapes(argument.Source, call.Site.At);
        var value = new Plain(
            argument.Value.Type, lower.Messages.Plainly(argument.Value, argument.Source, call.Site.At, call.Effects));
        if (argument is { IsLocation: true, Value: Plain } && (argument.IsWritable || call.UsesLocations))
            return Refer(value.Expr, argument.RefKind, call);
        // C# can call this operator only on a variable.
        if (call.Method is { MethodKind: MethodKind.UserDefinedOperator, Parameters.Length: 1 }
            && call.Site.At is IIncrementOrDecrementOperation)
            return new Reference(code.Copy(value.Expr, "operand"), RefKind.Ref);
        return value.Expr is Opaque { IsLambda: true }
            ? value.Expr
            : lower.Conversions.Convert(value, parameter.Type, argument.Source).AsPlain(argument.Source);
    }

    private Reference Refer(Expr location, RefKind kind, Builder call)
    {
        bool isRetained = call.Method.MayRetainReferences() && kind != RefKind.Out && !location.Type.IsStackOnly;
        return isRetained ? lower.References.Retained(location, kind) : new Reference(location, kind);
    }

    /// <summary>What is known of a call while its operands are being made.</summary>
    private sealed record Builder(CallSite Site, IMethodSymbol Method, Effects Effects)
    {
        /// <summary>The active locations that are to get what the call leaves in a temporary.</summary>
        public List<(Argument Place, Value Temporary)> CopiedOut { get; } = [];

        /// <summary>Whether the callee could tell a location from a copy of it.</summary>
        public bool UsesLocations =>
            Effects.MayWrite() || Effects.HasAny(Effects.WritesThroughReference) || Method.MayRetainReferences();
    }
}
