using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    /// <summary>A static function of one of MathNet's distributions, written out in elementary ones.</summary>
    private Value? DistributionFunction(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (!method.IsStatic || !method.ContainingType.IsIn("MathNet.Numerics.Distributions") || !call.Arguments.Any(WantsActive)
            || Distributions.Find(method.ContainingType.Name, method.Name) is not { } distribution)
        {
            return null;
        }
        var algebra = new Algebra(
            constant => Literal(constant, doubleType),
            (kind, a, b) => Combine(kind, a, b, doubleType, call),
            (name, operand) => Elementary(Functions.Find(name, 1)!, [operand], call));
        Term[] arguments = [.. ArgumentValues(call).Select(value => new Term(algebra, Hold(Convert(value, doubleType, call))))];
        Expr isOutside = distribution.Domain.Select(bound => Compare(bound.Symbol, arguments[bound.Argument].Value, Literal(bound.Limit, doubleType), call)).Aggregate((a, b) => Code.Bool("# || #", a, b));
        RequireDomain($"{method.ContainingType.Name}.{method.Name}", isOutside);
        return distribution.Formula(arguments).Value;
    }
}
