using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

// Calls of tagged methods that have written rules, or whose bodies are in another assembly. These go through their generated overloads.
internal sealed partial class Lowerer
{
    private bool hasSites;

    private Value CallWithRules(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        Signature signature = new SignatureReader(TypeReader.Of(bodies.Compilation)).Read(method);
        if (!IsAccessible(method) || signature.Inputs.Select(input => input.Type).Concat(signature.Outputs.Select(output => output.Type)).Any(type => type.Shape is Shape.Registered or Shape.MathNetVector or Shape.MathNetMatrix)
            || signature.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out && parameter.Type.IsActive && !parameter.Type.IsScalar))
        {
            throw Refuse(call, $"A differentiated body can call the tagged method '{method.Name}' only if it is accessible, and its active values are doubles, arrays and spans, with only doubles passed by reference");
        }
        Expr[] receiver = call.Instance is null ? [] : [Hold(Lower(call.Instance) as Plain ?? throw Escapes(call.Instance, call)).Expr];
        string target = $"{(call.Instance is null ? TypeText(method.ContainingType, call.Syntax) : "#")}.{Identifiers.Escape(method.Name)}";
        var values = new Value[method.Parameters.Length];
        foreach (IArgumentOperation argument in call.Arguments)
        {
            IParameterSymbol symbol = argument.Parameter!;
            Parameter parameter = signature.Parameters[symbol.Ordinal];
            if (parameter is { Type.IsScalar: true, IsOutput: true } && !WantsActive(argument) && argument.Value is not IDiscardOperation && !Activate(argument.Value))
                throw Unsupported(argument);
            Value value = argument.Value is IDiscardOperation ? Declare("discarded", symbol.Type, parameter.Type.IsActive, argument.Syntax) : Lower(argument.Value, parameter.Type.IsActive && MayWrite(symbol));
            if (!parameter.Type.IsActive && value is not Plain)
                throw Refuse(argument.Value, $"An active value is passed to '{parameter.Name}' of '{method.Name}', which has no derivative. Make that parameter active, or mark the input [Constant]");
            values[symbol.Ordinal] = parameter.IsOutput ? Pin(value) : Hold(parameter.Type.IsActive && value is Plain plain ? Promote(plain, argument.Value) : value);
        }

        RequireApart(call, [.. method.Parameters.Where(symbol => symbol.RefKind != RefKind.None || values[symbol.Ordinal] is Flat)
            .Select(symbol => (values[symbol.Ordinal], IsOutput(symbol) || (values[symbol.Ordinal] is Flat && MayWrite(symbol))))]);

        bool mayNotRepeat = method.ContainingType.GetMembers(new BodyNames(method.Name).Adjoint).SelectMany(adjoint => adjoint.GetAttributes())
            .Any(attribute => attribute.AttributeClass.Is("AdGen.CompilerServices", "HasSideEffectsAttribute"));
        effects.SawUnknownCall |= mayNotRepeat;
        bool isSimple = !mayNotRepeat && signature is { HasOneScalarOutput: true, Outcomes.Count: 0 } && receiver.All(IsConstant) && !method.ContainingType.WrittenMembers(method.Name).Any(member => member is IMethodSymbol { Arity: 1 })
            && signature.Parameters.All(parameter => parameter is { RefKind: RefKind.None } && (parameter.Type.IsScalar || parameter.Type.Name is "int" or "bool" or "double"));
        return isSimple ? CallOnScalars(call, target, receiver, values) : CallThroughSite(call, signature, target, receiver, values);
    }

    /// <summary>For a call that works on copies of its arguments: none that is written may share memory with another.</summary>
    private void RequireApart(IOperation call, List<(Value Value, bool IsWritten)> arguments)
    {
        for (int i = 0; i < arguments.Count; i++)
        {
            foreach ((Value other, _) in arguments.Skip(i + 1).Where(other => other.IsWritten || arguments[i].IsWritten))
            {
                if (arguments[i].Value.Leaves.OfType<Read>().Intersect(other.Leaves.OfType<Read>()).Any() && other is not Flat)
                    throw Refuse(call, "One variable is passed by reference twice, which the generator cannot follow through this call. Pass a copy for one of them");
                foreach ((Expr first, Expr second) in Memory(arguments[i].Value).SelectMany(_ => Memory(other), (first, second) => (first, second)))
                    Emit(new Do(Code.Void($"{words.Op}.RequireApart($, $, \"{(call as IInvocationOperation)?.TargetMethod.Name ?? "a call"}\")", first, second)));
            }
        }

        IEnumerable<Expr> Memory(Value value) => value is Flat flat ? [flat.Cells] : value.Leaves.OfType<Element>().Select(element => words.Cells("#.Slice($, 1)", element.Cells, element.Index));
    }

    private bool MayWrite(IParameterSymbol parameter) => bodies.Of((IMethodSymbol)parameter.ContainingSymbol) is not null
        ? parameter.GetAttributes().AdGenAttribute("InPlace")?.ConstructorArguments[0].Value as bool? ?? new WriteFinder(bodies).AccessTo(parameter) != Access.Read
        : parameter.ContainingType.GetMembers(parameter.ContainingSymbol.Name).OfType<IMethodSymbol>().SelectMany(overload => overload.Parameters)
            .Any(twin => twin.Name == parameter.Name && twin.GetAttributes().AdGenAttribute("InPlace") is { ConstructorArguments: [{ Value: true }] });

    /// <summary>Each slope is the tangent of a call on dual numbers, made in the forward sweep, while all that the rule reads is as the method found it.</summary>
    private Real CallOnScalars(IInvocationOperation call, string target, Expr[] receiver, Value[] values)
    {
        string dual = $"global::AdGen.Forward.Dual<{words.Number}>";
        Expr[] parts = [.. receiver, .. values.SelectMany(value => value.Leaves)];
        return Called(
            call.TargetMethod.Name, words.Real($"{target}<{words.Number}>({string.Join(", ", values.Select(_ => "$"))})", parts),
            _ => values.Select((value, moved) => (value.Leaves.Single(), (Expr?)(words.Real(
                $"{target}<{dual}>({string.Join(", ", values.Select((other, i) => other is Real ? $"new($, {words.Number}.{(i == moved ? "One" : "Zero")})" : "$"))}).Tangent", parts) with
            { Purity = Purity.Once }))),
            canBeSingular: true);
    }

    private Value CallThroughSite(IInvocationOperation call, Signature signature, string target, Expr[] receiver, Value[] values)
    {
        Variable site = words.NewSite("site");
        List<Code> before = [], arguments = [], after = [];
        List<string> outputs = [];
        List<Action> finish = [];
        string returned = words.Names.New("returned");
        Value result = signature.Result is null ? Nothing : Take(signature.Result, call.Type!, returned);
        foreach ((Parameter parameter, Value value) in signature.Parameters.Zip(values, (parameter, value) => (parameter, value)))
        {
            Code argument = value switch
            {
                _ when !parameter.Type.IsActive => Code.Void(Modifier(parameter) + "$", value.Leaves.Single()) with { Writes = parameter.IsOutput ? [.. value.Leaves.OfType<Read>().Select(read => read.Variable)] : [] },
                _ when !parameter.IsInput => Code.Void("default"),
                Flat flat => Code.Void(flat.Dimensions.Count == 0 ? "#.Vector($)" : "#.Matrix($, $, $)", [site, .. flat.Leaves]),
                _ => Code.Void("#.Scalar($)", site, InOwnCell(Number(value, call))),
            };
            if (parameter is { Type.IsScalar: true, IsOutput: true })
            {
                string local = words.Names.New(parameter.Name + "Taped");
                before.Add(Code.Void($"{TypeModel.AdScalar} {local} = $; ", argument));
                argument = Code.Void(Modifier(parameter) + local);
                Value output = Take(new ResultType(parameter.Type, "", false, []), doubleType, local);
                finish.Add(() => Assign(value, output, call));
            }
            arguments.Add(argument);
        }

        string flag = new Identifiers(signature.Parameters.Select(parameter => parameter.Name).Append(call.TargetMethod.Name)).New("annotate");
        Emit(new Assign(site, Code.Of(Kind.Plain, site.Type, $"new {site.Type}({words.Work}, \"{call.TargetMethod.ContainingType.Name}.{call.TargetMethod.Name}\")") with { Purity = Purity.Once }));
        Code forward = Code.Void(
            $"using ($) {{ {Holes(before, "")}{(signature.Result is null ? "" : $"{signature.Result.Type.Overloaded} {returned} = ")}{target}({Holes(arguments, ", ")}, {flag}: true); {Holes(after, "")}#.Differentiate({string.Join(", ", outputs)}); }}",
            [site, .. before, .. receiver, .. arguments, .. after, site]);
        bool readsObjects = call.Instance is not null || values.Any(value => value is Plain && WriteFinder.CanAlias(value.Type) && value.Type.ElementType() is not { IsValueType: true });
        bool mayGoStale = knowledge.ChangesMembers || (knowledge.WritesHeap && (readsObjects || new StaticReads(bodies).MayHappenIn(call.TargetMethod)));
        hasSites = true;
        Emit(new Paired(forward with { Purity = Purity.Effects }, null, [.. call.TargetMethod.Parameters.Where(MayWrite).Select(parameter => values[parameter.Ordinal]).OfType<Flat>().Select(flat => flat.Cells)]));
        Emit(new Paired(null, Code.Void("#.PullBack()", mayGoStale ? Code.Of(Kind.Plain, site.Type, "#.Linearized()", site) with { Purity = Purity.Once } : site)));
        finish.ForEach(step => step());
        return result;

        static string Modifier(Parameter parameter) => parameter.RefKind == RefKind.Ref ? "ref " : parameter.RefKind == RefKind.Out ? "out " : "";

        static string Holes(List<Code> codes, string separator) => string.Join(separator, codes.Select(_ => "$"));

        Value Take(ResultType part, ITypeSymbol type, string path)
        {
            if (part.Elements.Count > 0)
                return new Aggregate(type, [.. part.Elements.Zip(type.Fields(), (element, field) => Take(element, field.Type, $"{path}.{Identifiers.Escape(element.Member)}"))]);
            Value value = Declare("output", type, part.Type.IsActive, call.Syntax);
            foreach ((Expr leaf, string member) in value is Flat matrix ? matrix.Dimensions.Zip([".RowCount", ".ColumnCount"], (leaf, member) => (leaf, member)) : value is Plain plain ? [(plain.Expr, "")] : [])
                after.Add(Code.Void($"$ = {path}{member}; ", leaf) with { Writes = [.. leaf.Variables] });
            if (value is not Plain)
            {
                Code cells = words.Cells($"#.Output({outputs.Count})", site) with { Purity = Purity.Once };
                outputs.Add(value is Real ? $"{TypeModel.AdVector}.Create({path})" : path);
                finish.Add(() => Emit(new Assign(value.Leaves.First(), value is Real ? words.At(Hold(cells, "cell"), Code.Int(0)) : cells)));
            }
            return value;
        }
    }

    private Expr InOwnCell(Expr number)
    {
        Expr cell = Hold(words.Allocate(Code.Int(1)), "cell");
        Emit(new Assign(words.At(cell, Code.Int(0)), number));
        return cell;
    }
}
