using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Reading;

/// <summary>Rough answers about a lowered method, from all the source that was read for it. They err towards yes.</summary>
internal static class BodyScan
{
    private static readonly HashSet<string> SubstitutedInDouble =
    [
        "AsinPi", "AcosPi", "AtanPi", "Atan2Pi", "DegreesToRadians", "RadiansToDegrees", "Log2P1", "Log10P1", "Exp2M1", "Exp10M1",
        "ReciprocalEstimate", "ReciprocalSqrtEstimate", "SinCos", "SinCosPi", "MultiplyAddEstimate",
    ];

    public static bool UsesSubstituteFormulas(Bodies bodies) =>
        Operations(bodies).OfType<IInvocationOperation>().Any(call => HasSubstitute(call.TargetMethod));

    /// <summary>A test of any array that is not plainly another parameter counts, since it could be this one under another name.</summary>
    public static bool IsTestedForNull(IParameterSymbol parameter, Bodies bodies) =>
        parameter is { RefKind: not RefKind.Out, Type: IArrayTypeSymbol { Rank: 1 } }
        && Operations(bodies).Select(TestedForNull).Any(tested => tested is not null && MayBe(tested, parameter));

    private static IOperation? TestedForNull(IOperation operation) => operation switch
    {
        IBinaryOperation { RightOperand.ConstantValue: { HasValue: true, Value: null } } comparison => comparison.LeftOperand,
        IBinaryOperation { LeftOperand.ConstantValue: { HasValue: true, Value: null } } comparison => comparison.RightOperand,
        IIsPatternOperation test => test.Value,
        ISwitchExpressionOperation choice => choice.Value,
        ICoalesceOperation coalesce => coalesce.Value,
        ICoalesceAssignmentOperation coalesce => coalesce.Target,
        IConditionalAccessOperation access => access.Operation,
        IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "ThrowIfNull" } } guard => guard.Value,
        _ => null,
    };

    private static bool MayBe(IOperation tested, IParameterSymbol parameter) => tested switch
    {
        IConversionOperation conversion => MayBe(conversion.Operand, parameter),
        IParameterReferenceOperation { Parameter: var other } when other.ContainingSymbol.SameAs(parameter.ContainingSymbol) =>
            other.SameAs(parameter),
        _ => parameter.Type.SameAs(tested.Type),
    };

    private static IEnumerable<IOperation> Operations(Bodies bodies) => bodies.BodiesRead.SelectMany(body => body.Descendants());

    private static bool HasSubstitute(IMethodSymbol method) =>
        method.ContainingAssembly?.Name == "MathNet.Numerics" || SubstitutedInDouble.Contains(method.Name);
}
