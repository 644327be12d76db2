using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>Lowers the functions of <c>Math</c>, <c>double</c> and MathNet on active numbers.</summary>
internal sealed class MathLowerer(LoweredBody output, BlockBuilder code, Shapes shapes, Lowerers lower)
{
    private static readonly Dictionary<string, Routine> Steps =
        ((string[])["Floor", "Ceiling", "Truncate", "Round"]).ToDictionary(
            name => name, name => Functions.OfNumber(name, Purity.Pure));

    /// <summary>Null if the method is none of these, or has no active argument.</summary>
    public Value? Call(CallSite site)
    {
        IMethodSymbol method = site.Method;
        if (!method.IsStatic || !site.HasActive || site.Arguments.Any(argument => argument.IsLocation))
            return null;
        List<Value> values = site.InOrder.ConvertAll(argument => argument.Value);
        if (method.ContainingType.IsIn("MathNet.Numerics.Distributions"))
            return Distributions.Find(method.ContainingType.Name, method.Name) is { } distribution
                ? Density(distribution, values, site)
                : null;
        if (!IsFunctionOfDoubles(method))
            return null;
        if (Functions.Find(method.Name, values.Count) is { } function)
            return Elementary(function, values, site.At);
        if (Steps.Find(method.Name) is { } step)
            return new Real(shapes.DoubleType, step.Of(Operands(values, site.At)));
        if (method.ReturnType.SpecialType is SpecialType.System_Boolean or SpecialType.System_Int32)
        {
            var test = new Routine(Host.Number, method.Name, IrType.Of(method.ReturnType))
            {
                Hazards = method.Name == "Sign" ? Hazards.Anything : Hazards.None
            };
            return new Plain(method.ReturnType, test.Of(Operands(values, site.At)));
        }
        return Composite(method.Name, values.ConvertAll(value => code.Hold(value)), site)
            ?? throw new RefusalException(
                site.At,
                $"The generator has no derivative for '{method.Name}'. Call it from a tagged method that has a rule");
    }

    public Real Elementary(Function function, IReadOnlyList<Value> values, IOperation at)
    {
        // The degree of a root stays an int.
        bool keepsInts = !function.Value.WorksInLanes;
        Expr[] operands =
        [
            .. values.Select(value =>
                code.Hold(
                    keepsInts && value.Type.SameAs(shapes.IntType) ? value.AsPlain(at) : value.AsNumber(at), "operand"))
        ];
        string name = function.Value.Name
            + (values is [Real { Expr: Read { Variable: { IsTemporary: false } of } }]
                ? "Of" + Naming.Capitalized(of.Name)
                : "");
        return Called(
            name,
            function.Value.Of(operands),
            function.CanBeSingular,
            result => operands.Zip(function.Slopes, (operand, slope) => (operand, SlopeOf(slope, result))));

        Expr? SlopeOf(Slope? slope, Expr result) =>
            slope is null
                ? null
                : slope.Routine?.Of([.. slope.Inputs.Select(input => Input(input, result))]) ?? Lift.One;
        Expr Input(SlopeInput input, Expr result) => input == SlopeInput.Y ? result : AsNumber(operands[(int)input]);
        static Expr AsNumber(Expr operand) => operand.Kind == Kind.Real ? operand : Lift.Of(operand);
    }

    private static bool IsFunctionOfDoubles(IMethodSymbol method)
    {
        INamedTypeSymbol owner = method.ContainingType.IsExtension
            ? method.ContainingType.ContainingType
            : method.ContainingType;
        bool isKnown = owner.IsDouble()
            || owner.Is("System", "Math")
            || owner.Is("MathNet.Numerics", "SpecialFunctions")
            || owner.Is("AdGen", "AdSpecialMath");
        return isKnown && method.Parameters is [{ Type.SpecialType: SpecialType.System_Double }, ..];
    }

    private static Expr[] Operands(List<Value> values, IOperation at) =>
        [.. values.Select(value => value.Type.IsDouble() ? value.AsNumber(at) : value.AsPlain(at))];

    private Real Called(
        string name, Expr value, bool canBeSingular, Func<Expr, IEnumerable<(Expr Operand, Expr? Slope)>> slopes)
    {
        var result = new Variable(Naming.Uncapitalized(name), IrType.Number) { IsTemporary = true };
        IEnumerable<Partial> partials = slopes(result)
            .Where(pair => pair is { Operand.IsVaried: true, Slope: not null })
            .Select(pair => new Partial(pair.Operand, pair.Slope!));
        code.Emit(new Assign(result, new Call(value, [.. partials], canBeSingular)));
        return new Real(shapes.DoubleType, result);
    }

    private Algebra AlgebraAt(IOperation at) => new(
        shapes.Double,
        (kind, a, b) => lower.Operators.Combine(kind, a, b, shapes.DoubleType, at),
        (name, operand) => Elementary(Functions.Named(name, 1), [operand], at));

    private void RequireDomain(
        string function, IEnumerable<(Value Value, Operator Comparison, double Limit)> outside, IOperation at)
    {
        Expr isOutside = outside
            .Select(bound => OperatorLowerer.Compare(bound.Comparison, bound.Value, shapes.Double(bound.Limit), at))
            .AnyHolds();
        code.Emit(new If(
            isOutside, code.Collect(() => code.Emit(new Throw(Runtime.OutsideDomain.Of(Literal.Text(function))))), []));
    }

    /// <summary>A static function of one of MathNet's distributions, written out in elementary ones.</summary>
    private Value Density(Distribution distribution, List<Value> values, CallSite site)
    {
        output.UsesSubstituteFormulas = true;
        Term[] arguments =
        [
            .. values.Select(value =>
                new Term(AlgebraAt(site.At), code.Hold(lower.Conversions.Convert(value, shapes.DoubleType, site.At))))
        ];
        RequireDomain(
            $"{site.Method.ContainingType.Name}.{site.Method.Name}",
            distribution.Domain.Select(bound => (arguments[bound.Argument].Value, bound.Comparison, bound.Limit)),
            site.At);
        return distribution.Formula(arguments).Value;
    }

    /// <summary>The functions that are written with others.</summary>
    private Value? Composite(string name, List<Value> values, CallSite site)
    {
        IOperation at = site.At;
        Expr[] x = name is "Clamp" ? [] : Operands(values, at);
        Value? exact = name switch
        {
            "Clamp" => Apply("Min", Apply("Max", values[0], LowerBound(values[1], values[2], at)), values[2]),
            "FusedMultiplyAdd" or "MultiplyAddEstimate" => WithSlopes(x[1], x[0], Lift.One),
            "Lerp" => WithSlopes(
                new Arithmetic(Operator.Subtract, Lift.One, x[2]), x[2], new Arithmetic(Operator.Subtract, x[1], x[0])),
            "ScaleB" => WithSlopes(Functions.OfNumber(name, Purity.Pure, worksInLanes: false).Of(Lift.One, x[1])),
            _ => null,
        };
        output.UsesSubstituteFormulas |= exact is null;
        return exact ?? Substitute(name, [.. values.Select(value => new Term(AlgebraAt(at), value))], site);

        Value Apply(string function, params Value[] operands) =>
            Elementary(Functions.Named(function, operands.Length), operands, at);

        Value WithSlopes(params Expr[] slopes) => Called(
            name, Functions.OfNumber(name, worksInLanes: false).Of(x), canBeSingular: false,
            _ => slopes.Select((slope, i) => (x[i], (Expr?)slope)));
    }

    private Value LowerBound(Value min, Value max, IOperation at) => (min, max) switch
    {
        (Plain { Expr: Literal { Value: double low } }, Plain { Expr: Literal { Value: double high } })
            when low <= high => min,
        (Plain low, Plain high) => low with { Expr = Runtime.LowerBound.Of(low.Expr, high.Expr) },
        _ => Elementary(Functions.LowerBound, [min, max], at),
    };

    private Value? Substitute(string name, Term[] x, CallSite site)
    {
        if (name == "Logit")
            RequireDomain(name, [(x[0].Value, Operator.Less, 0), (x[0].Value, Operator.Greater, 1)], site.At);
        if (name is "Beta" or "BetaLn")
            RequireDomain(
                name, [(x[0].Value, Operator.LessOrEqual, 0), (x[1].Value, Operator.LessOrEqual, 0)], site.At);
        if (name is "SinCos" or "SinCosPi")
            return new Aggregate(
                site.Method.ReturnType, [x[0].Then("Sin" + name[6..]).Value, x[0].Then("Cos" + name[6..]).Value]);
        Term? formula = name switch
        {
            "AsinPi" or "AcosPi" or "AtanPi" => x[0].Then(name[..^2]) / Math.PI,
            "Atan2Pi" => x[0] with
            {
                Value = Elementary(Functions.Named("Atan2", 2), [x[0].Value, x[1].Value], site.At)
            } / Math.PI,
            "DegreesToRadians" => Math.PI * x[0] / 180,
            "RadiansToDegrees" => 180 * x[0] / Math.PI,
            "Log2P1" => x[0].Then("LogP1") / Math.Log(2),
            "Log10P1" => x[0].Then("LogP1") / Math.Log(10),
            "Exp2M1" => (Math.Log(2) * x[0]).Then("ExpM1"),
            "Exp10M1" => (Math.Log(10) * x[0]).Then("ExpM1"),
            "ReciprocalEstimate" => Power(-1),
            "ReciprocalSqrtEstimate" => Power(-0.5),
            "Logit" => x[0].Then("Log") - (-1 * x[0]).Then("LogP1"),
            "BetaLn" => LogBeta(),
            "Beta" => LogBeta().Then("Exp"),
            _ => null,
        };
        return formula?.Value;

        Term Power(double exponent) =>
            x[0] with { Value = Elementary(Functions.Named("Pow", 2), [x[0].Value, shapes.Double(exponent)], site.At) };
        Term LogBeta() => x[0].Then("GammaLn") + x[1].Then("GammaLn") - (x[0] + x[1]).Then("GammaLn");
    }
}
