using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// The ends of what is lowered: how a method's or a rule's arguments come in, and its results go out.
/// </summary>
internal sealed class EntryLowerer(
    LoweredBody output, BlockBuilder code, Frames frames, Facts facts, Shapes shapes, Bindings bindings,
    Assigner assigner, Arrays arrays, Loans loans, ReachedState reached, Lowerers lower)
{
    private readonly Frame root = frames.Root;
    private readonly INamedTypeSymbol container = output.Setting.Tagged.ContainingType;

    /// <summary>The receiver and the plain parameters.</summary>
    private readonly List<(Plain Value, string Name)> given = [];

    public int StatementCount => code.Count;

    public void Method(Signature signature, IOperation body)
    {
        Lower(() =>
        {
            EnterReceiver("this");
            root.Path.IsResultActive = !signature.IsResultConstant;
            foreach (IParameterSymbol symbol in root.Method.Parameters)
                Enter(symbol, signature.Parameters[symbol.Ordinal], body);
            Value result = lower.Inliner.Run(body, body);
            if (signature.Result is { } returned)
                Leave(returned, result, "", body);
            foreach (IParameterSymbol symbol in root.Method.Parameters.Where(
                symbol => symbol.RefKind is RefKind.Ref or RefKind.Out))
                LeaveParameter(symbol, signature.Parameters[symbol.Ordinal], body);
        });
        if (output.WrittenInputs().Any())
            output.ConstantArrays.AddRange(reached.ArraysOf(root.Method, given));
    }

    public void Rule(Signature signature, Rule rule, IOperation body) => Lower(() =>
    {
        var fields = new BlockFields(signature);
        EnterReceiver(fields.Instance);
        root.Path.IsResultActive = true;
        List<(IParameterSymbol Parameter, int Port)> returnedInParameters = [];
        foreach ((IParameterSymbol symbol, RuleArgument argument) in root.Method.Parameters.Zip(rule.Arguments))
        {
            if (argument.Role == Role.Primal
                && signature.Parameters[argument.Subject] is { Type.IsActive: false, IsInput: true } constant)
                EnterConstant(
                    symbol,
                    fields.Constants[constant.Name],
                    isCopied: argument.MayWrite && constant.Type.Keeping != Keeping.AsIs,
                    body);
            else if (EnterPort(symbol, argument, PortOf(argument, signature), body))
                returnedInParameters.Add((symbol, PortOf(argument, signature)));
        }
        Value result = lower.Inliner.Run(body, body);
        IReadOnlyList<Value> parts = rule.Returns.Count > 1
            ? ((Aggregate)result).Members
            : [.. rule.Returns.Select(_ => result)];
        for (int i = 0; i < parts.Count; i++)
            LeavePort(parts[i], rule.Form == RuleForm.Tangent ? signature.Inputs.Count + i : i, body);
        returnedInParameters.ForEach(pair => LeavePort(root.Values[pair.Parameter], pair.Port, body));
    });

    private static int PortOf(RuleArgument argument, Signature signature) => argument.Role switch
    {
        Role.Primal when signature.Parameters[argument.Subject] is var primal => primal.IsInput
            ? signature.Inputs.IndexOf(primal)
            : signature.Inputs.Count + signature.Outputs.FindIndex(result => result.Parameter == primal),
        Role.InputTangent or Role.InputBuffer => argument.Subject,
        _ => signature.Inputs.Count + argument.Subject,
    };

    private static bool IsForeign(TypeModel type) =>
        type.Shape is Shape.MathNetVector or Shape.MathNetMatrix or Shape.Registered;

    private static bool ChangesMember(Expr part) => part switch
    {
        Store store => IsMember(store.Location),
        Reference { IsWritable: true } reference => IsMember(reference.Location),
        _ => false,
    };

    private static bool IsMember(Expr location) =>
        location is FieldAccess { IsInStruct: true } field
            ? IsMember(field.Instance!)
            : location is FieldAccess or This;

    private void Lower(Action lowerBody)
    {
        Program program = output.Program;
        program.Body = code.Collect(() => loans.InFunction(lowerBody));
        if (code.Count > BodyLowering.MostStatements)
            return;
        program.HasEffects |= program.Everything.Parts().Exists(ChangesMember);
        // A variable that a lambda has captured is memory too, to a rule that is given the lambda.
        bool writesMemory = program.WritesMemory || program.Everything.AllWrites().Any(variable => variable.IsCaptured);
        facts.Learnt(program.CallsRules && writesMemory && !facts.WritesMemory);
        facts.WritesMemory |= writesMemory;
        output.Findings.AddRange(loans.Settle(program));
    }

    private void EnterReceiver(string name)
    {
        if (root.Method.IsStatic)
            return;
        var self = new Plain(container, new This(IrType.Of(container), name));
        root.This = self;
        given.Add((self, "this"));
    }

    private void Enter(IParameterSymbol symbol, Parameter parameter, IOperation body)
    {
        bool isArrayByReference = parameter.Type.IsActive
            && symbol.RefKind == RefKind.Ref
            && symbol.Type.ElementType() is not null;
        if (IsForeign(parameter.Type) || isArrayByReference)
        {
            throw new RefusalException(
                symbol.Declaration()!,
                $"The generator cannot differentiate a body that takes '{symbol.Type.Brief()}' this way. " +
                    "Take an array by value, mark it [Constant], or write a rule");
        }
        if (parameter.Type.IsActive)
            root.Path.Add(symbol, Traits.Active);
        if (symbol.RefKind == RefKind.Out)
            return;
        if (parameter.Type.IsActive)
            EnterActive(symbol, body);
        else
            EnterPlain(symbol, body);
    }

    private void EnterActive(IParameterSymbol symbol, IOperation body)
    {
        bool isRecord = symbol.Type.ElementType() is null && !symbol.Type.IsDouble();
        string name = symbol.Name + (symbol.Type.IsDouble() ? "Value" : "Cells");
        Value input = output.Inputs[symbol.Name] = shapes.Declare(
            name, isRecord ? shapes.ArrayOf(shapes.DoubleType) : symbol.Type, isActive: true, body.Syntax);
        if (input is Flat { Cells: Read { Variable: var cells } })
        {
            cells.IsTemporary = false;
            output.Program.ArrayInputs.Add(cells);
        }
        assigner.Initialize(symbol, root, isRecord ? InArgument(symbol.Type, input) : input, body);
    }

    private void EnterPlain(IParameterSymbol symbol, IOperation body)
    {
        var value = new Plain(symbol.Type, bindings.Parameter(symbol));
        given.Add((value, symbol.Name));
        if (root.Path.Has(symbol, Traits.Active))
            assigner.Initialize(symbol, root, value, body.Descendants().First(use => symbol.SameAs(use.Variable())));
        else
            root.Values[symbol] = value;
    }

    private Value InArgument(ITypeSymbol record, Value flat) =>
        shapes.FieldsAt(record, ((Flat)flat).Cells, Literal.Of(0), isArgument: true);

    private void LeaveParameter(IParameterSymbol symbol, Parameter parameter, IOperation body)
    {
        if (root.Path.Has(symbol, Traits.Repointed))
            throw new RefusalException(
                symbol.Declaration()!,
                $"The parameter '{symbol.Name}' of a tagged method cannot be made to refer to something else. " +
                    "Use a ref local");
        Value value = bindings.ValueOf(symbol, body.Syntax);
        // A plain ref parameter is the caller's variable itself.
        if (value is Plain && symbol.RefKind == RefKind.Ref)
            return;
        if (value is Aggregate && symbol.RefKind == RefKind.Ref && output.Inputs.Find(symbol.Name) is { } input)
            assigner.Assign(InArgument(symbol.Type, input), NotNull(value), body);
        else
            Leave(new ResultType(parameter.Type, "", false, []), value, symbol.Name, body);
    }

    private void Leave(ResultType part, Value value, string path, IOperation body)
    {
        if (part.Elements.Count > 0)
        {
            foreach ((ResultType element, Value member) in part.Elements.Zip(((Aggregate)value).Members))
                Leave(element, member, $"{path}.{Identifiers.Escape(element.Member)}", body);
            return;
        }
        if (part.Type.IsActive == value is Plain)
        {
            throw new RefusalException(
                body,
                $"An output of type '{value.Type.Brief()}' cannot carry the derivatives that flow into it. " +
                    "Give doubles, arrays of them, or a struct or record of nothing but doubles");
        }
        if (value is Aggregate)
        {
            Value flat = arrays.New(shapes.ArrayOf(shapes.DoubleType), [Literal.Of(value.Type.Stride())], body);
            assigner.Assign(InArgument(value.Type, flat), NotNull(value), body);
            value = flat;
        }
        if (value is Flat array)
            loans.Current(array.Cells);
        output.Outputs[path] = value is Real { Expr: Element } ? code.Hold(value, "result") : value;
    }

    /// <summary>The flat form of a record has no way to say that one is null.</summary>
    private Value NotNull(Value record)
    {
        if (record is Aggregate parts)
        {
            lower.Places.RequireNotNull(parts);
            parts.Members.ToList().ForEach(member => NotNull(member));
        }
        return record;
    }

    private void EnterConstant(IParameterSymbol symbol, string field, bool isCopied, IOperation body)
    {
        Expr kept = new Ambient(field, IrType.Of(symbol.Type));
        Expr value = isCopied ? Runtime.Fresh.Of(kept) with { Type = kept.Type } : new Snapshot(kept);
        assigner.Initialize(symbol, root, new Plain(symbol.Type, code.Hold(value)), body);
    }

    /// <summary>True if the rule leaves a derivative in the parameter, which must be copied to the port.</summary>
    private bool EnterPort(IParameterSymbol symbol, RuleArgument argument, int port, IOperation body)
    {
        if (!argument.Type.IsActive || IsForeign(argument.Type))
            throw Refusals.Unsupported(body);
        Value value = Port(
            symbol.Type,
            port,
            argument.Role is Role.Primal or Role.Result ? Runtime.PortValue : Runtime.PortDerivative);
        bool isWritten = argument.Role is Role.InputBuffer or Role.OutputTangent;
        bool isWrittenInPlace = isWritten && symbol.RefKind == (symbol.Type.IsDouble() ? RefKind.Ref : RefKind.None);
        if (isWrittenInPlace)
            root.Values[symbol] = value;
        else
            assigner.Initialize(symbol, root, value, body);
        return isWritten && !isWrittenInPlace;
    }

    private void LeavePort(Value value, int port, IOperation body)
    {
        Value place = Port(value.Type, port, Runtime.PortDerivative);
        if (value is Flat flat)
            arrays.CopyCells(flat.Cells, place.Leaves.First());
        else
            assigner.Assign(place, value is Real ? value : throw Refusals.Unsupported(body), body);
    }

    private Value Port(ITypeSymbol type, int port, Routine part)
    {
        Expr[] which = [Ambient.Ports, Literal.Of(port)];
        Expr cells = code.Hold(part.Of(which), Naming.Uncapitalized(part.Name));
        if (type.IsDouble())
            return new Real(type, new Element(cells, Literal.Of(0)));
        return new Flat(
            type,
            cells,
            type is IArrayTypeSymbol { Rank: 2 } ? [Runtime.PortRows.Of(which), Runtime.PortColumns.Of(which)] : []);
    }
}
