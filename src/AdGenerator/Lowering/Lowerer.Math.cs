using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private Value? MathFunction(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        INamedTypeSymbol owner = method.ContainingType.IsExtension ? method.ContainingType.ContainingType : method.ContainingType;
        if (!method.IsStatic || !(owner.IsDouble() || owner.Is("System", "Math") || owner.Is("MathNet.Numerics", "SpecialFunctions") || owner.Is("AdGen", "AdSpecialMath"))
            || !(method.Parameters.FirstOrDefault()?.Type).IsDouble() || !call.Arguments.Any(WantsActive))
        {
            return null;
        }
        List<Value> values = ArgumentValues(call);
        string holes = string.Join(", ", values.Select(_ => "$"));
        if (values.TrueForAll(value => value is Plain))
        {
            string type = TypeText(call.Type!, call.Syntax);
            return Hold(new Plain(call.Type!, Code.Of(Kind.Plain, type, $"{owner.Source()}.{method.Name}({holes})", [.. values.SelectMany(value => value.Leaves)]) with { Purity = Purity.Once }));
        }
        if (Functions.Find(method.Name, values.Count) is { } function)
            return Elementary(function, values, call);
        Expr[] operands = [.. values.Select(value => value.Type.IsDouble() ? Number(value, call) : PlainExpr(value, call))];
        if (method.Name is "Floor" or "Ceiling" or "Truncate" or "Round")
            return new Real(doubleType, words.Real($"{words.Number}.{method.Name}({holes})", operands));
        if (call.Type!.SpecialType is SpecialType.System_Boolean or SpecialType.System_Int32)
            return new Plain(call.Type, Code.Of(Kind.Plain, call.Type.Source(), $"{words.Number}.{method.Name}({holes})", operands));
        return Composite(method.Name, [.. values.Select(value => Hold(value))], call)
            ?? throw Refuse(call, $"The generator has no derivative for '{method.Name}'. Call it from a tagged method that has a rule");
    }

    /// <summary>Evaluated in the order written, and given in that of the parameters.</summary>
    private List<Value> ArgumentValues(IInvocationOperation call) =>
        [.. LowerInOrder(call.Arguments.Select(argument => argument.Value)).Zip(call.Arguments, (value, argument) => (value, argument.Parameter!.Ordinal)).OrderBy(pair => pair.Ordinal).Select(pair => pair.value)];

    private void RequireDomain(string function, Expr isOutside) =>
        Emit(new If(isOutside, [new Do(Code.Void($"throw new global::System.ArgumentException(\"An argument of {function} is outside the domain in which it has derivatives.\")"), Throws: true)], []));

    /// <summary>The functions that are written with others.</summary>
    private Value? Composite(string name, List<Value> x, IOperation at)
    {
        if (name is "Logit" or "BetaLn")
            RequireDomain(name, name == "Logit" ? Code.Bool("# < # || # > #", N(0), words.Zero, N(0), One()) : Code.Bool("# <= # || # <= #", N(0), words.Zero, N(1), words.Zero));
        return name switch
        {
            "Clamp" => Apply("Min", Apply("Max", x[0], x[1]), x[2]),
            "SinCos" or "SinCosPi" => new Aggregate(at.Type!, [Apply("Sin" + name[6..], x[0]), Apply("Cos" + name[6..], x[0])]),
            "AsinPi" or "AcosPi" or "AtanPi" or "Atan2Pi" => Arithmetic(Apply(name[..^2], [.. x]), BinaryOperatorKind.Divide, Math.PI),
            "DegreesToRadians" => Arithmetic(Arithmetic(x[0], BinaryOperatorKind.Multiply, Math.PI), BinaryOperatorKind.Divide, 180),
            "RadiansToDegrees" => Arithmetic(Arithmetic(x[0], BinaryOperatorKind.Multiply, 180), BinaryOperatorKind.Divide, Math.PI),
            "Log2P1" or "Log10P1" => Arithmetic(Apply("LogP1", x[0]), BinaryOperatorKind.Divide, Math.Log(name == "Log2P1" ? 2 : 10)),
            "Exp2M1" or "Exp10M1" => Apply("ExpM1", Arithmetic(x[0], BinaryOperatorKind.Multiply, Math.Log(name == "Exp2M1" ? 2 : 10))),
            "ReciprocalEstimate" or "ReciprocalSqrtEstimate" => Apply("Pow", x[0], Literal(name == "ReciprocalEstimate" ? -1 : -0.5, doubleType)),
            "Logit" => Combine(BinaryOperatorKind.Subtract, Apply("Log", x[0]), Apply("LogP1", Arithmetic(x[0], BinaryOperatorKind.Multiply, -1)), doubleType, at),
            "BetaLn" => Combine(BinaryOperatorKind.Subtract, Sum(Apply("GammaLn", x[0]), Apply("GammaLn", x[1])), Apply("GammaLn", Sum(x[0], x[1])), doubleType, at),
            "Beta" => Apply("Exp", Composite("BetaLn", x, at)!),
            "FusedMultiplyAdd" or "MultiplyAddEstimate" => WithSlopes(N(1), N(0), One()),
            "Lerp" => WithSlopes(new Arithmetic('-', One(), N(2)), N(2), new Arithmetic('-', N(1), N(0))),
            "ScaleB" => WithSlopes(words.Real($"{words.Number}.ScaleB($, $)", One(), PlainExpr(x[1], at))),
            _ => null,
        };

        Expr N(int i) => Number(x[i], at);
        Expr One() => words.Real($"{words.Number}.One");
        Value Apply(string function, params Value[] operands) => Elementary(Functions.Find(function, operands.Length)!, operands, at);
        Value Sum(Value a, Value b) => Combine(BinaryOperatorKind.Add, a, b, doubleType, at);
        Value Arithmetic(Value value, BinaryOperatorKind kind, double constant) => Combine(kind, value, Literal(constant, doubleType), doubleType, at);

        Value WithSlopes(params Expr[] slopes) => Called(
            name, words.Real($"{words.Number}.{name}({string.Join(", ", x.Select(_ => "$"))})", [.. x.Select(value => value.Type.IsDouble() ? Number(value, at) : PlainExpr(value, at))]),
            _ => slopes.Select((slope, i) => (N(i), (Expr?)slope)), canBeSingular: false);
    }

    private Value Elementary(Function function, IReadOnlyList<Value> values, IOperation at)
    {
        Expr[] operands = [.. values.Select(value => value is Plain { Type.SpecialType: SpecialType.System_Int32 } whole && function.Value.Contains("RootN") ? Hold(whole.Expr) : Hold(Number(value, at), "x"))];
        string template = function.Value.Replace("T.", words.Number + ".").Replace("<T>", $"<{words.Number}>");
        string name = function.Value.Split('(', '<')[0].Split('.').Last() is var word && char.IsLetter(word[0]) ? word : "Remainder";
        return Called(name, words.Real(template, operands), result => operands.Zip(function.Slopes, (operand, slope) => (operand, SlopeOf(slope, result))), function.CanBeSingular);

        Expr? SlopeOf(string? slope, Expr result) => slope?.Split(' ') switch
        {
            null => null,
            [string method, string takes] => words.Real($"{words.Op}.{method}({string.Join(", ", takes.Select(_ => "$"))})",
                [.. takes.Select(c => c == 'y' ? result : operands[c == 'b' ? 1 : 0]).Select(part => part.Kind == Kind.Real ? part : words.Lift(part))]),
            _ => words.Real($"{words.Number}.One"),
        };
    }

    private Real Called(string name, Code value, Func<Expr, IEnumerable<(Expr Operand, Expr? Slope)>> slopes, bool canBeSingular)
    {
        Variable result = words.NewVariable(char.ToLowerInvariant(name[0]) + name[1..], Kind.Real, words.Number);
        Emit(new Assign(result, new Call(
            value with { Purity = Purity.Once }, [.. slopes(result).Where(pair => pair.Operand.IsVaried && pair.Slope is not null).Select(pair => (pair.Operand, pair.Slope!))], canBeSingular)));
        return new Real(doubleType, result);
    }
}
