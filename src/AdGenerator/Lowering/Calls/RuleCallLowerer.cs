using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Calls a tagged method that has written rules, or whose body is in another assembly, through its generated overloads.
/// </summary>
internal sealed class RuleCallLowerer(
    Program program, BlockBuilder code, Facts facts, Shapes shapes, Bindings bindings, Assigner assigner, Loans loans,
    EffectAnalysis effects, ReachedState reached, Setting setting)
{
    private readonly Bodies bodies = setting.Bodies;

    public Value Call(CallSite site)
    {
        IMethodSymbol method = site.Method;
        Signature signature = new SignatureReader(TypeReader.Of(bodies.Compilation)).Read(method);
        if (!setting.Visibility.CanUse(method, site.Receiver?.Value.Type) || !CanBePassed(signature))
        {
            throw new RefusalException(
                site.At,
                $"A differentiated body can call the tagged method '{method.Name}' only if it is accessible, " +
                    "and its active values are doubles, arrays and spans, with only doubles passed by reference");
        }
        Expr? receiver = site.Receiver is not { } instance ? null
            : instance.Value is not Plain plain ? throw Refusals.Escapes(instance.Source, site.At)
            : instance.IsWritable ? new Reference(code.Pin(plain).AsPlain(site.At), RefKind.Ref)
            : code.Hold(plain.Expr);
        var values = new Value[method.Parameters.Length];
        foreach (Argument argument in site.Arguments)
            values[argument.Ordinal] = Prepared(argument, signature.Parameters[argument.Ordinal], method);
        RequireApart(site, values);

        bool changesState = MayChangeState(method);
        program.HasEffects |= changesState;
        if (!changesState && IsOnScalars(method, signature) && receiver?.IsConstant != false)
            return OnScalars(method, receiver, values);
        bool readsObjects = receiver is not null || values.Any(IsObject);
        bool mayGoStale = facts.WritesMemory && (readsObjects || reached.MayReadStatics(method));
        List<Expr> written =
        [
            .. method.Parameters
                .Where(MayWrite)
                .Select(parameter => values[parameter.Ordinal])
                .OfType<Flat>()
                .Select(array => array.Cells)
        ];
        return new RuleSiteBuilder(
            code, shapes, assigner, loans, site, signature).Call(receiver, values, written, mayGoStale);
    }

    public bool MayWrite(IParameterSymbol parameter)
    {
        if (bodies.Of((IMethodSymbol)parameter.ContainingSymbol) is not null)
            return IsMarkedInPlace(parameter) ?? new WriteFinder(bodies).AccessTo(parameter) != Access.Read;
        IEnumerable<IMethodSymbol> overloads =
            parameter.ContainingType.GetMembers(parameter.ContainingSymbol.Name).OfType<IMethodSymbol>();
        return overloads.SelectMany(overload => overload.Parameters)
            .Any(twin => twin.Name == parameter.Name && IsMarkedInPlace(twin) == true);
    }

    private static bool? IsMarkedInPlace(IParameterSymbol parameter) =>
        parameter.GetAttributes().AdGenAttribute("InPlace")?.ConstructorArguments[0].Value as bool?;

    private static bool CanBePassed(Signature signature)
    {
        IEnumerable<TypeModel> types =
            signature.Inputs.Select(input => input.Type).Concat(signature.Outputs.Select(output => output.Type));
        return !types.Any(type => type.Shape is Shape.Registered or Shape.MathNetVector or Shape.MathNetMatrix)
            && !signature.Parameters.Any(parameter =>
                parameter is { RefKind: RefKind.Ref or RefKind.Out, Type: { IsActive: true, IsScalar: false } });
    }

    /// <summary>The block copies an array of values, but only refers to any other object.</summary>
    private static bool IsObject(Value value) =>
        value is Plain { Type: { SpecialType: not SpecialType.System_String } type }
        && (type.IsRefLikeType || !type.IsUnmanagedType)
        && type.ElementType() is not { IsUnmanagedType: true };

    private static bool IsOnScalars(IMethodSymbol method, Signature signature) =>
        signature is { HasOneScalarOutput: true, Outcomes.Count: 0 }
            && !method.ContainingType.WrittenMembers(method.Name).Any(member => member is IMethodSymbol { Arity: 1 })
            && method.Parameters.All(
                parameter => parameter.RefKind == RefKind.None && IrType.Of(parameter.Type).Item is not null);

    private static IEnumerable<Expr> Memory(Value value) =>
        value is Flat array
            ? [array.Cells]
            : value.Leaves.OfType<Element>()
                .Select(element => Runtime.Slice.Of(element.Cells, element.Index, Literal.Of(1)));

    /// <summary>
    /// A method with rules must give the same result when it is run again. That is taken on trust unless something
    /// shows otherwise.
    /// </summary>
    private bool MayChangeState(IMethodSymbol method)
    {
        if (bodies.Of(method) is null)
        {
            return method.ContainingType
                .GetMembers(new BodyNames(method.Name).Adjoint)
                .SelectMany(adjoint => adjoint.GetAttributes())
                .Any(attribute => attribute.AttributeClass.Is("AdGen.CompilerServices", "HasSideEffectsAttribute"));
        }
        Effects own = effects.OfCall(method, null);
        return own.HasAny(Effects.ChangesMembers)
            || (own.ChangesState() && effects.Reachable([method]).Any(scan => scan.Fields.Exists(IsSharedObject)));

        bool IsSharedObject(IFieldSymbol field) =>
            WriteFinder.CanAlias(field.Type) && (field.IsStatic || !method.IsStatic)
                && (own.HasAny(Effects.Unknown) || method.Parameters.All(parameter => !MayWrite(parameter)));
    }

    private Value Prepared(Argument argument, Parameter parameter, IMethodSymbol method)
    {
        Value value = argument.Source is IDiscardOperation
            ? shapes.Declare("discarded", argument.Value.Type, parameter.Type.IsActive, argument.Source.Syntax)
            : argument.Value;
        if (parameter is { Type.IsScalar: true, IsOutput: true }
            && value is Plain
            && !bindings.Activate(argument.Source))
            throw Refusals.Stored(argument.Source);
        if (!parameter.Type.IsActive && value is not Plain)
        {
            throw new RefusalException(
                argument.Source,
                $"An active value is passed to '{parameter.Name}' of '{method.Name}', which has no derivative. " +
                    "Make that parameter active, or mark the input [Constant]");
        }
        if (parameter.IsOutput)
            return code.Pin(value);
        return code.Hold(
            parameter.Type.IsActive && value is Plain plain ? assigner.Promote(plain, argument.Source) : value,
            parameter.Name);
    }

    /// <summary>
    /// The call works on copies of its arguments, so none that is written may share memory with another.
    /// </summary>
    private void RequireApart(CallSite site, Value[] values)
    {
        List<(Value Value, bool IsWritten)> shared =
        [
            .. from parameter in site.Method.Parameters
               let value = values[parameter.Ordinal]
               where value is not Plain && (parameter.RefKind != RefKind.None || value is Flat)
               select (
                   value, parameter.RefKind is RefKind.Ref or RefKind.Out || (value is Flat && MayWrite(parameter))),
        ];
        foreach ((Value first, Value second) in shared.Pairs()
            .Where(pair => pair.First.IsWritten || pair.Second.IsWritten)
            .Select(pair => (pair.First.Value, pair.Second.Value)))
        {
            if (first is Real { Expr: Read } && first == second)
                throw new RefusalException(
                    site.At,
                    "One variable is passed by reference twice, which the generator cannot follow through this call. " +
                    "Pass a copy for one of them");
            foreach ((Expr one, Expr other) in Memory(first).SelectMany(
                _ => Memory(second), (one, other) => (one, other)))
                code.Emit(Runtime.RequireApart.Run(one, other, Literal.Text(site.Method.Name)));
        }
    }

    /// <summary>
    /// Each slope is the tangent of a call on dual numbers, made in the forward sweep, while all that the rule reads is
    /// as the method found it.
    /// </summary>
    private Real OnScalars(IMethodSymbol method, Expr? receiver, Value[] values)
    {
        Expr[] operands = [.. values.Select(value => value.Leaves.Single())];
        var result = new Variable(Naming.Uncapitalized(method.Name), IrType.Number) { IsTemporary = true };
        IEnumerable<Partial> partials = operands
            .Select((operand, moved) => new Partial(operand, Runtime.Tangent.Of(OnDuals(moved))))
            .Where(partial => partial.Operand.IsVaried);
        code.Emit(new Assign(
            result,
            new Call(
                new OverloadCall(method, receiver, [.. operands], IrType.Number, null),
                [.. partials],
                CanBeSingular: true)));
        return new Real(shapes.DoubleType, result);

        OverloadCall OnDuals(int moved) => new(
            method, receiver,
            [
                .. operands.Select((operand, i) =>
                    operand.Kind == Kind.Real
                        ? Runtime.NewDual.Of(operand, i == moved ? Lift.One : Lift.Zero)
                        : operand)
            ],
            IrType.Dual, null);
    }
}
