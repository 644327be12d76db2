using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

// A recursive method becomes a procedure with a forward and a reverse half. What it captures is passed to it, and references are copied in and out.
internal sealed partial class Lowerer
{
    private readonly Dictionary<IMethodSymbol, Procedure> procedures = new(SymbolEqualityComparer.Default);

    private static bool IsOutput(IParameterSymbol parameter) => parameter.RefKind is RefKind.Ref or RefKind.Out;

    private Value CallProcedure(IMethodSymbol method, CallPath path, IOperation site, Argument? receiver, IReadOnlyList<Argument> arguments, bool wantActive)
    {
        if (receiver is not null && (receiver.Value ?? Lower(receiver.Operation)) is not Plain { Expr: Code { Text: "this" } })
            throw Refuse(site, $"The recursive method '{method.Name}' belongs to another object. Make it static, and pass what it needs");
        if (wantActive && !path.IsResultActive)
            path.IsResultActive = knowledge.HasGrown = true;

        List<Slot> slots = SlotsOf(method);
        arguments = [.. arguments, .. Captures.Of(method, bodies).Select(capture => new Argument(capture.Use))];
        var inputs = new Value?[slots.Count];
        List<(Value Place, Slot Parameter, IOperation Operation)> places = [];
        for (int i = 0; i < arguments.Count; i++)
        {
            (Slot parameter, IOperation operation) = (slots[arguments[i].Position ?? i], arguments[i].Operation);
            Value value = operation is IDiscardOperation ? Declare("discarded", parameter.Type, true, operation.Syntax) : arguments[i].Value ?? Lower(operation, path.Active.Contains(parameter.Symbol));
            knowledge.HasGrown |= value is not Plain && path.Active.Add(parameter.Symbol);
            if (parameter.IsOutput)
                places.Add((value = Pin(value), parameter, operation));
            if (parameter.RefKind != RefKind.Out)
                Assign(inputs[parameter.Ordinal] = Declare(parameter.Symbol.Name, parameter.Type, path.Active.Contains(parameter.Symbol), site.Syntax), value, operation);
        }

        RequireApart(site, [.. places.Select(place => (place.Place, true))]);
        if (places.Exists(place => place.Place.Leaves.Any(leaf => leaf is Element)))
            places.ForEach(place => inputs.OfType<Flat>().ToList().ForEach(array => RequireApart(site, [(place.Place, true), (array, false)])));
        if (method.Parameters.Any(parameter => parameter.RefKind is RefKind.In or RefKind.RefReadOnlyParameter) && slots.Exists(slot => slot.IsOutput || slot.IsWritten))
            throw Refuse(site, $"The recursive method '{method.Name}' could change what its 'in' parameter refers to. Pass that by value");

        Procedure procedure = ProcedureFor(method, slots, path, site);
        Value? result = method.ReturnsVoid ? null : Declare("result", method.ReturnType, path.IsResultActive, site.Syntax);
        Dictionary<int, Value> copies = slots.Where(slot => slot.IsOutput).ToDictionary(parameter => parameter.Ordinal, parameter => Declare(parameter.Symbol.Name, parameter.Type, path.Active.Contains(parameter.Symbol), site.Syntax));
        Expr[] passed = [.. inputs.SelectMany(input => input?.Leaves ?? [])], taken = [.. result?.Leaves ?? [], .. copies.Values.SelectMany(copy => copy.Leaves)];
        Expr[] seeds = [.. taken.Where(leaf => leaf.Kind == Kind.Real)], accumulators = [.. passed.Where(leaf => leaf.Kind == Kind.Real)];
        Emit(new Paired(
            Code.Void($"{procedure.Name}({string.Join(", ", [words.Work, .. passed.Select(_ => "$"), .. taken.Select(_ => "out $")])})", [.. passed, .. taken])
                with
            { Purity = Purity.Effects, Writes = [.. taken.SelectMany(leaf => leaf.Variables)] },
            Code.Void($"{procedure.ReverseName}({string.Join(", ", [words.Work, .. seeds.Select(_ => "$"), .. accumulators.Select(_ => "ref $")])})", [.. seeds.Concat(accumulators).Select(leaf => new AdjointOf(leaf))]),
            [.. slots.Where(slot => slot.IsWritten).SelectMany(parameter => inputs[parameter.Ordinal]?.Leaves ?? []).Where(leaf => leaf.Kind is Kind.Cells or Kind.Rows)]));
        foreach ((Value place, Slot parameter, IOperation operation) in places)
        {
            if (place is Plain && copies[parameter.Ordinal] is not Plain && !Activate(operation))
                throw Unsupported(operation);
            Assign(place, copies[parameter.Ordinal], operation);
        }
        return result is null ? Nothing : Hold(result);
    }

    private Procedure ProcedureFor(IMethodSymbol method, List<Slot> slots, CallPath path, IOperation site)
    {
        if (procedures.TryGetValue(method, out Procedure? procedure))
            return procedure;
        procedure = procedures[method] = new Procedure(words.Names.New(method.Name + "Forward"), words.Names.New(method.Name + "Reverse"));
        program.Procedures.Add(procedure);
        var inner = new Frame(method, path, null) { This = frame.Chain.Last().This };
        foreach (Slot captured in slots.Skip(method.Parameters.Length))
            inner.Values[captured.Symbol] = Declare(captured.Symbol.Name, captured.Type, path.Active.Contains(captured.Symbol), site.Syntax);
        // Calls in the body were lowered for the activity known now, so any change to it must start another pass.
        if (!method.ReturnsVoid)
            ResultOf(inner, site.Syntax);
        procedure.Body = Collect(() => In(inner, () =>
        {
            foreach (Slot parameter in slots.Where(parameter => parameter.RefKind != RefKind.Out))
            {
                foreach (Variable local in ValueOf(parameter.Symbol, site.Syntax).Leaves.SelectMany(leaf => leaf.Variables))
                    procedure.Inputs.Add((new Variable(words.Names.New(local.Name.TrimStart('@') + "In"), local.Kind, local.Type) { IsParameter = true, IsStackOnly = local.IsStackOnly }, local));
            }
            Value[] outputs = [.. slots.Where(slot => slot.IsOutput).Select(parameter => ValueOf(parameter.Symbol, site.Syntax))];
            Value result = Run(bodies.Of(method), site);
            procedure.Outputs.AddRange(outputs.Prepend(result).SelectMany(output => output.Leaves).SelectMany(leaf => leaf.Variables));
            return result;
        }));
        return procedure;
    }

    private List<Slot> SlotsOf(IMethodSymbol method) =>
    [
        .. method.Parameters.Select(parameter => new Slot(parameter, parameter.Type, parameter.RefKind, parameter.Ordinal, new WriteFinder(bodies).AccessTo(parameter) != Access.Read)),
        .. Captures.Of(method, bodies).Select((capture, i) =>
            new Slot(capture.Symbol, capture.Use.Type!, capture.IsAssigned ? RefKind.Ref : RefKind.None, method.Parameters.Length + i,
                capture.Use.Type.HoldsArrays() && new WriteFinder(bodies).AccessToCaptured(capture.Symbol) != Access.Read)),
    ];

    /// <summary>A parameter, or a captured variable.</summary>
    private sealed record Slot(ISymbol Symbol, ITypeSymbol Type, RefKind RefKind, int Ordinal, bool IsWritten)
    {
        public bool IsOutput => RefKind is RefKind.Ref or RefKind.Out;
    }
}
