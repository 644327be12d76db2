using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Calls a recursive or large helper as a procedure, which has a forward and a reverse half. Its receiver and what it
/// captures are passed to it. Plain references stay references, and active ones are copied in and out.
/// </summary>
internal sealed class ProcedureLowerer(
    Program program, BlockBuilder code, Frames frames, Facts facts, Shapes shapes, Bindings bindings, Assigner assigner,
    Loans loans, Bodies bodies, Lowerers lower)
{
    private readonly Dictionary<CallPath, Procedure> procedures = [];

    /// <summary>Null if the method is to be inlined here.</summary>
    public Value? Call(CallSite site, bool wantActive)
    {
        IMethodSymbol method = site.Method.Definition();
        bool isRecursive = facts.Recursive.Contains(method);
        if (!isRecursive && !facts.Large.Contains(method))
            return null;
        List<Slot> slots = SlotsOf(site, method);
        if (Obstacle(method, slots, isRecursive) is { } reason)
            return isRecursive
                ? throw new RefusalException(site.At, $"The recursive method '{method.Name}' {reason}")
                : null;

        string key = isRecursive
            ? ""
            : string.Concat(slots.Select(slot => slot.Argument.Value is Plain ? '-' : 'a')) + wantActive;
        CallPath path = facts.Procedures.GetOrAdd((method, key), () => new CallPath());
        if (!isRecursive && slots.Exists(slot => path.Has(slot.Symbol, Traits.InCells)))
            return null;
        bool isBuilt = procedures.ContainsKey(path);
        foreach (Slot slot in slots.Where(slot => slot.Argument.Value is not Plain))
            facts.Learnt(path.Add(slot.Symbol, Traits.Active) && isBuilt);
        facts.Learnt(wantActive && !path.IsResultActive && isBuilt);
        path.IsResultActive |= wantActive;
        return Call(site, slots, path, procedures.Find(path) ?? Build(method, slots, path, site.At));
    }

    private static bool ShareVariables(Slot first, Slot second) =>
        first.Argument.Value.Leaves.OfType<Read>().Intersect(second.Argument.Value.Leaves.OfType<Read>()).Any();

    /// <summary>The parameters, the receiver and the captured variables, each with what this call has for it.</summary>
    private List<Slot> SlotsOf(CallSite site, IMethodSymbol method)
    {
        List<Slot> slots =
        [
            .. site.InOrder.Select(argument =>
                new Slot(method.Parameters[argument.Ordinal], method.Parameters[argument.Ordinal].RefKind, argument))
        ];
        if (site.Receiver is { } receiver)
        {
            RefKind kind = method.ExtensionParameter()?.RefKind
                ?? (method.MayChangeReceiver(method.ContainingType) ? RefKind.Ref : RefKind.None);
            slots.Add(new Slot(method.ExtensionParameter() ?? (ISymbol)method, kind, receiver));
        }
        else if (method is { MethodKind: MethodKind.LocalFunction, IsStatic: false }
            && frames.Current.This is { Type.IsReferenceType: true } self)
        {
            slots.Add(new Slot(method, RefKind.None, new Argument(site.At, self)));
        }
        foreach (Capture capture in Captures.Of(method, bodies))
        {
            Value value = bindings.ValueOf(capture.Symbol, capture.Use.Syntax);
            RefKind kind = capture.IsAssigned || value is Plain { Expr: Read { Variable.IsVolatile: true } }
                ? RefKind.Ref
                : RefKind.None;
            slots.Add(new Slot(
                capture.Symbol,
                kind,
                new Argument(capture.Use, value, RefKind.Ref) { IsNamedBySource = true })
            {
                IsCaptured = true
            });
        }
        return slots;
    }

    private string? Obstacle(IMethodSymbol method, List<Slot> slots, bool isRecursive)
    {
        List<Slot> shared = slots.FindAll(slot =>
            slot.Argument is { IsLocation: true, Value: not Plain }
                && (slot.IsCaptured || slot.RefKind != RefKind.None));
        if (method.RefKind != RefKind.None || method.MethodKind == MethodKind.Constructor)
            return "returns a reference, or is a constructor. Return a value from an ordinary method";
        bool hasWritableAlias = shared.Pairs()
            .Any(pair => (pair.First.IsWritable || pair.Second.IsWritable) && ShareVariables(pair.First, pair.Second));
        if (hasWritableAlias)
            return "is passed one variable by reference twice, which the generator cannot follow through this call. " +
                "Pass a copy for one of them";
        bool writesCapture =
            slots.Exists(slot => slot is { IsCaptured: true, IsWritable: true, Argument.Value: Plain });
        if (writesCapture && bodies.Of(method)!.Descendants().Any(IsPlainLambda))
            return "assigns to a variable of the method around it, and also has a lambda. " +
                "Pass that variable as a ref parameter";
        // A recursion has no other way, so there the elements that are written are checked as it runs.
        bool hasElements = shared.Exists(
            slot => slot.Argument.Value.Leaves.Any(leaf => leaf is not Read) && (!isRecursive || !slot.IsWritable));
        return hasElements && (!isRecursive || MayAssignArrays(method, slots))
            ? "could change what one of its references refers to. Pass that by value"
            : null;

        static bool IsPlainLambda(IOperation node) => node is IAnonymousFunctionOperation;
    }

    private bool MayAssignArrays(IMethodSymbol method, List<Slot> slots) =>
        slots.Exists(slot => slot.IsWritable) || facts.Procedures.Find((method, ""))?.AssignedInputs.Count > 0;

    private Value Call(CallSite site, List<Slot> slots, CallPath path, Procedure procedure)
    {
        List<Expr> inputs = [];
        List<(Value Place, Value Copy, IOperation Source)> copiedOut = [];
        foreach (Slot slot in slots)
        {
            bool isActive = path.Has(slot.Symbol, Traits.Active);
            if (isActive && slot.Argument.Value is Plain)
                AskForActive(site, slot);
            if (slot.IsReference(path))
            {
                inputs.Add(ByReference(slot.Argument, site.Method));
                continue;
            }
            Value value = slot.IsWritable ? code.Pin(slot.Argument.Value) : slot.Argument.Value;
            if (slot.RefKind != RefKind.Out)
                inputs.AddRange(assigner.Copy(Prepared(slot, value), slot.Name, slot.Argument.Source, isActive).Leaves);
            if (slot.IsWritable)
                copiedOut.Add(
                    (value, shapes.Declare(slot.Name, value.Type, isActive, site.At.Syntax), slot.Argument.Source));
        }
        RequireApart(site, copiedOut.ConvertAll(each => each.Place), inputs);

        Value? result = site.Method.ReturnsVoid
            ? null
            : shapes.Declare("result", site.Method.ReturnType, path.IsResultActive, site.At.Syntax);
        Emit(procedure, path, inputs, [.. result?.Leaves ?? [], .. copiedOut.SelectMany(each => each.Copy.Leaves)]);
        copiedOut.ForEach(each => assigner.Assign(each.Place, each.Copy, each.Source));
        return result is null ? shapes.Nothing : code.Hold(result, Naming.Uncapitalized(site.Method.PlainName()));
    }

    private Value Prepared(Slot slot, Value value) =>
        slot.Symbol is IMethodSymbol && !slot.Argument.IsLocation ? lower.Inliner.Checked(value, "self") : value;

    /// <summary>The procedure may store active values in an argument that is still plain here.</summary>
    private void AskForActive(CallSite site, Slot slot)
    {
        bool isShared = slot.IsWritable || slot.Argument.Value.Type.HoldsArrays();
        if (!isShared || slot.Argument.Source is IDiscardOperation)
            return;
        if (slot.Symbol is IParameterSymbol && !slot.Argument.IsLocation)
            facts.Learnt(frames.Current.Path.Through(site.At.Syntax, site.Method).Add(slot.Symbol, Traits.Active));
        else if (!bindings.Activate(slot.Argument.Source) && slot.IsWritable)
            throw Refusals.Stored(slot.Argument.Source);
    }

    private Reference ByReference(Argument argument, IMethodSymbol callee)
    {
        Expr value = argument.Value.Leaves.First();
        Expr location = argument.IsLocation ? value : code.Copy(value, "argument");
        return callee.MayRetainReferences()
            ? lower.References.Retained(location, RefKind.Ref)
            : new Reference(location, RefKind.Ref) { IsRetained = argument.RefKind == RefKind.In };
    }

    /// <summary>
    /// An element that is copied in and out must not be one that the procedure can reach in another way.
    /// </summary>
    private void RequireApart(CallSite site, List<Value> places, List<Expr> inputs)
    {
        List<Expr> cells =
        [
            .. places.SelectMany(place => place.Leaves)
                .OfType<Element>()
                .Select(element => Runtime.Slice.Of(element.Cells, element.Index, Literal.Of(1)))
        ];
        IEnumerable<(Expr, Expr)> withArrays =
            cells.SelectMany(_ => inputs.Where(input => input.Kind == Kind.Cells), (cell, array) => (cell, array));
        foreach ((Expr first, Expr second) in cells.Pairs().Concat(withArrays))
            code.Emit(Runtime.RequireApart.Run(first, second, Literal.Text(site.Method.Name)));
    }

    private void Emit(Procedure procedure, CallPath path, List<Expr> inputs, List<Expr> outputs)
    {
        IEnumerable<Expr> results = outputs.Select(output => new Reference(output, RefKind.Out));
        IEnumerable<Expr> seeds =
            outputs.Where(output => output.Kind == Kind.Real).Select(output => new AdjointOf(output));
        IEnumerable<Expr> accumulators = inputs.Where(input => input.Kind == Kind.Real)
            .Select(input => new Reference(new AdjointOf(input), RefKind.Ref));
        code.Emit(new Paired(
            new LocalCall(procedure.Forward, [Ambient.Work, .. inputs, .. results], IrType.Void, Purity.Effects),
            new Do(
                new LocalCall(procedure.Reverse, [Ambient.Work, .. seeds, .. accumulators], IrType.Void, Purity.Once)),
            [.. inputs.Where((_, i) => path.AssignedInputs.Contains(i))])
        {
            Refreshed = [.. inputs.Where((_, i) => path.RefreshedInputs.Contains(i))],
        });
    }

    private Procedure Build(IMethodSymbol method, List<Slot> slots, CallPath path, IOperation site)
    {
        Procedure procedure = procedures[path] = new Procedure(Naming.Capitalized(method.PlainName()));
        program.Procedures.Add(procedure);
        var inner = new Frame(method, path, null);
        // Calls in the body are lowered for the activity known now, so any change to it must start another pass.
        if (!method.ReturnsVoid)
            procedure.Outputs.AddRange(VariablesOf(lower.Statements.ResultOf(inner, site.Syntax)));
        procedure.Body = code.Collect(() =>
        {
            slots.ForEach(slot => Enter(slot, inner, procedure, site));
            loans.InFunction(() => lower.Messages.Outside(() => frames.In(inner, LowerBody)));
        });
        NoteWrites(procedure, path);
        return procedure;

        Value LowerBody() => lower.Inliner.Run(bodies.Of(method), site);
    }

    private static IEnumerable<Variable> VariablesOf(Value value) => value.Leaves.Select(leaf => ((Read)leaf).Variable);

    private static void AddInputs(Procedure procedure, Value value)
    {
        foreach (Variable local in VariablesOf(value))
            procedure.Inputs.Add((new Variable(local.Name, local.Type) { IsParameter = true }, local));
    }

    private void Enter(Slot slot, Frame inner, Procedure procedure, IOperation site)
    {
        Value value;
        if (slot.IsReference(inner.Path))
        {
            var reference = new Variable(
                slot.Name, IrType.Of(slot.Symbol.VariableType()))
            {
                IsParameter = true,
                IsReference = true
            };
            procedure.Inputs.Add((reference, reference));
            value = inner.Values[slot.Symbol] = new Plain(slot.Symbol.VariableType(), reference);
        }
        else if (slot.IsValueParameter && inner.Path.Has(slot.Symbol, Traits.InCells))
        {
            value = shapes.Declare(slot.Name, slot.Symbol.VariableType(), isActive: true, site.Syntax);
            AddInputs(procedure, value);
            assigner.Initialize(slot.Symbol, inner, value, site);
        }
        else
        {
            value = bindings.InVariables(slot.Symbol, slot.Name, inner, site.Syntax);
            if (slot.RefKind != RefKind.Out)
                AddInputs(procedure, value);
            if (slot.IsWritable)
                procedure.Outputs.AddRange(VariablesOf(value));
        }
        if (slot.Symbol is IMethodSymbol)
            inner.This = value;
    }

    private void NoteWrites(Procedure procedure, CallPath path)
    {
        var aliases = new Aliases(procedure.Body);
        Func<Variable, bool> isAssigned = aliases.IsAssigned();
        Func<Variable, bool> isRefreshed = aliases.Among(statement => (statement as Paired)?.Refreshed ?? []);
        for (int i = 0; i < procedure.Inputs.Count; i++)
        {
            Variable local = procedure.Inputs[i].Local;
            facts.Learnt(local.Type.IsArray && isAssigned(local) && path.AssignedInputs.Add(i));
            facts.Learnt(local.Type.IsArray && isRefreshed(local) && path.RefreshedInputs.Add(i));
        }
    }

    /// <param name="Symbol">A parameter or a captured variable, or the method itself for its receiver.</param>
    /// <param name="RefKind">How the method takes it.</param>
    /// <param name="Argument">What one call has for it.</param>
    private sealed record Slot(ISymbol Symbol, RefKind RefKind, Argument Argument)
    {
        public bool IsCaptured { get; init; }

        public string Name => Symbol is IMethodSymbol ? "self" : Symbol.Name;

        public bool IsValueParameter => Symbol is IParameterSymbol && RefKind == RefKind.None && !IsCaptured;

        public bool IsWritable => RefKind is RefKind.Ref or RefKind.Out;

        public bool IsReference(CallPath path) => RefKind != RefKind.None && !path.Has(Symbol, Traits.Active);
    }
}
