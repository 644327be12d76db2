using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

// The methods of arrays, spans and LINQ.
internal sealed partial class Lowerer
{
    /// <summary>Null if the method is none of these, or has nothing active to work on.</summary>
    private Value? ArrayMethod(IInvocationOperation call, bool wantActive)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method.DeclaringSyntaxReferences.Length > 0 || method.ContainingType.Name is not ("Array" or "Span" or "ReadOnlySpan" or "MemoryExtensions" or "Enumerable") || !(wantActive || WantsActive(call)))
            return null;
        IOperation[] operands = [.. call.Instance is null ? [] : (IOperation[])[call.Instance], .. call.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).Select(argument => argument.Value)];
        bool hasActiveArray = operands.Any(operand => WantsActive(operand) && (operand is IConversionOperation conversion ? conversion.Operand : operand).Type.HoldsArrays());
        return (method.Name, operands.Length) switch
        {
            ("Empty", 0) => NewArray(call.Type!, [Code.Int(0)], call),
            ("Sum" or "Average" or "Min" or "Max", 1 or 2) when call.Type.IsDouble() => Reduce(call, operands),
            ("ConvertAll", 2) when call.Type!.IsFlatArray() => Projection(call),
            ("ToArray", 1) when call.Type!.IsFlatArray() && WantsActive(call) => Sequence(operands[0]) is Flat flat ? Duplicate(flat, call.Type!, call) : null,
            ("AsSpan" or "Slice", _) when wantActive || hasActiveArray => View(call, operands, wantActive),
            ("GetLength", 2) when hasActiveArray => Length(Lower(operands[0]), operands[1]),
            ("Fill", 2 or 4) or ("Clear", 1 or 3) when (Effective(operands[0]).Type?.IsFlatArray()) == true => FillArray(call, operands),
            ("Copy", 3 or 5) or ("CopyTo", 2 or 3) when hasActiveArray => CopyArray(call, operands),
            _ => null,
        };

        Value Length(Value array, IOperation axis) => new Plain(intType, array is Flat { Dimensions: [{ } rows, { } columns] }
            ? axis.ConstantValue.Value is int known ? (known == 0 ? rows : columns) : Code.Int("# == 0 ? # : #", Condition(axis), rows, columns)
            : Count(array, call));
    }

    private static IOperation Effective(IOperation operand) => operand is IConversionOperation { IsImplicit: true, Operand.Type: IArrayTypeSymbol } conversion ? conversion.Operand : operand;

    /// <summary>An array that is about to receive active values.</summary>
    private Flat Writable(IOperation destination)
    {
        Value array = Sequence(destination, wantActive: true);
        return Hold(array as Flat ?? (array is Plain plain && array.Type.IsFlatArray() ? (Flat)Promote(plain, destination) : throw Unsupported(destination)));
    }

    private Value View(IInvocationOperation call, IOperation[] operands, bool wantActive)
    {
        Value array = Hold(Sequence(operands[0], wantActive));
        Flat flat = array as Flat ?? (array is Plain plain ? (Flat)Promote(plain, operands[0]) : throw Unsupported(call));
        return operands switch
        {
            [_] => flat with { Type = call.Type! },
            [_, IRangeOperation range] => Range(call, flat with { Type = call.Type! }, range),
            _ => Slice(flat, Hold(Position(operands[1], flat), "start"), operands.Length == 3 ? Position(operands[2], flat) : null, call.Type!),
        };
    }

    private Plain FillArray(IInvocationOperation call, IOperation[] operands)
    {
        Flat array = Writable(operands[0]);
        bool clears = call.TargetMethod.Name == "Clear";
        Value value = clears ? Default(array.Type.ElementType()!, call.Syntax) : Hold(Lower(operands[1]));
        if (operands.Length > 2)
            array = Hold(Slice(array, Hold(Position(operands[^2], array)), Position(operands[^1], array), array.Type));
        Repeat(Count(array, call), i => Assign(ElementAt(array, i, call), value, call));
        return Nothing;
    }

    private Plain CopyArray(IInvocationOperation call, IOperation[] operands)
    {
        Value original = Sequence(operands[0]);
        Flat source = Hold(original as Flat ?? (original is Plain plain && plain.Type.IsFlatArray() ? (Flat)Promote(plain, operands[0]) : throw Unsupported(call)));
        Flat destination = Writable(operands[operands.Length == 5 ? 2 : 1]);
        Expr[] numbers = [.. operands.Where(operand => operand.Type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64).Select(operand => Hold(Position(operand, source)))];
        (Expr from, Expr to, Expr? length) = (call.TargetMethod.Name, numbers) switch
        {
            ("Copy", [{ } count]) => (Code.Int(0), Code.Int(0), count),
            ("Copy", _) => (numbers[0], numbers[1], numbers[2]),
            _ => ((Expr)Code.Int(0), numbers.FirstOrDefault() ?? Code.Int(0), (Expr?)null),
        };
        CopyCells(length is null ? source.Cells : Slice(source, from, length, source.Type).Cells, to is Code { Text: "0" } ? destination.Cells : Slice(destination, to, null, destination.Type).Cells);
        return Nothing;
    }

    /// <summary>LINQ takes each element through all stages, and we finish one stage before the next. Only side effects can tell the difference.</summary>
    private void RequireIndependentStages(IInvocationOperation query)
    {
        List<IOperation> stages = [.. Stages(query)];
        if (stages.Count > 1 && stages.Find(stage => effects.HasSideEffects((stage as IDelegateCreationOperation)?.Target ?? stage)) is { } culprit)
            throw Refuse(culprit, "A lambda with side effects cannot be one of several in a query over active values. Write a loop");

        static IEnumerable<IOperation> Stages(IOperation source) => source switch
        {
            IInvocationOperation { TargetMethod.ContainingType.Name: "Enumerable" } call when call.Type is not IArrayTypeSymbol => call.Arguments.SelectMany(argument => Stages(argument.Value)),
            IConversionOperation conversion => Stages(conversion.Operand),
            _ => source.Type?.TypeKind == TypeKind.Delegate ? [source] : [],
        };
    }

    private Value Reduce(IInvocationOperation call, IOperation[] operands)
    {
        RequireIndependentStages(call);
        (string name, Value items) = (call.TargetMethod.Name, Hold(Sequence(operands[0]), "items"));
        Expr count = Hold(Count(items, call), "length");
        Variable total = words.NewVariable(name.ToLowerInvariant(), Kind.Real, words.Number);
        var running = new Real(doubleType, total);
        if (name != "Sum")
            Emit(new Do(Code.Void($"{words.Op}.RequireElements($)", count)));
        Emit(new Assign(total, name is "Min" or "Max" ? words.Real($"{words.Number}.{(name == "Min" ? "Positive" : "Negative")}Infinity") : words.Zero));
        Repeat(count, i =>
        {
            Value item = operands.Length == 1 ? ElementAt(items, i, call) : Callback(operands[1], [ElementAt(items, i, call)]);
            Assign(running, name is "Min" or "Max" ? Elementary(Functions.Find(name == "Max" ? "MaxNumber" : name, 2)!, [running, item], call) : Combine(BinaryOperatorKind.Add, running, item, doubleType, call), call);
        });
        return name == "Average" ? Combine(BinaryOperatorKind.Divide, running, new Plain(intType, count), doubleType, call) : running;
    }

    /// <summary>Select, Zip or ConvertAll, carried out at once.</summary>
    private Value Projection(IInvocationOperation call)
    {
        if (call.Arguments[^1].Value is not IDelegateCreationOperation { Type: INamedTypeSymbol { DelegateInvokeMethod: { } signature } } callback)
            throw Escapes(call.Arguments[0].Value, call);
        RequireIndependentStages(call);
        Value[] sources = [.. call.Arguments.Take(call.Arguments.Length - 1).Select(argument => Hold(Sequence(argument.Value), "items"))];
        Expr count = Hold(sources.Select(source => Count(source, call)).Aggregate((a, b) => Code.Int("global::System.Math.Min($, $)", a, b)), "length");
        Value array = NewArray(bodies.Compilation.CreateArrayTypeSymbol(signature.ReturnType), [count], call);
        Repeat(count, i =>
        {
            Value item = Callback(callback, [.. sources.Select(source => ElementAt(source, i, call)).Append(new Plain(intType, i)).Take(signature.Parameters.Length)]);
            Assign(ElementAt(array, i, call), item, call);
        });
        return array;
    }

    private Value Callback(IOperation callback, Value[] values)
    {
        Argument[] arguments = [.. values.Select(value => new Argument(callback, value))];
        return (callback as IDelegateCreationOperation)?.Target switch
        {
            IAnonymousFunctionOperation lambda => Inline(lambda.Symbol, callback, null, arguments, wantActive: false, lambda.Body),
            IMethodReferenceOperation { Method: var method } reference when bodies.Of(method) is not null && method.Tag() is null => Inline(method, callback, Argument.Of(reference.Instance), arguments, wantActive: false),
            IMethodReferenceOperation { Method: { ContainingType.Name: "Math" or "Double" } method } when Functions.Find(method.Name, values.Length) is { } function => Elementary(function, values, callback),
            _ => throw Refuse(callback, "An active value is passed to a delegate, which the generator cannot see into. Write the lambda in place"),
        };
    }
}
