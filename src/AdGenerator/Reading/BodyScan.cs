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

    private static IEnumerable<IOperation> Operations(Bodies bodies) => bodies.BodiesRead.SelectMany(body => body.Descendants());

    private static bool HasSubstitute(IMethodSymbol method) =>
        method.ContainingAssembly?.Name == "MathNet.Numerics" || SubstitutedInDouble.Contains(method.Name);
}
