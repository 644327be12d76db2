using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>A function of a distribution, in the order of MathNet's arguments.</summary>
/// <param name="Formula">Its value.</param>
/// <param name="Domain">The comparisons under which the formula does not hold.</param>
internal sealed record Distribution(
    Func<Term[], Term> Formula, params (int Argument, Operator Comparison, double Limit)[] Domain);

internal static class Distributions
{
    /// <summary>From here on, MathNet takes Student's t for a normal distribution.</summary>
    private const double MostFreedom = 1e8;

    private static readonly double LogRootTwoPi = 0.5 * Math.Log(2 * Math.PI), RootTwo = Math.Sqrt(2);

    public static Distribution? Find(string type, string function) => (type, function) switch
    {
        (not "Poisson", "PDFLn") or ("Poisson", "PMFLn") => LogDensity(type),
        (not "Poisson", "PDF") or ("Poisson", "PMF") =>
            LogDensity(type) is { } log ? log with { Formula = p => log.Formula(p).Then("Exp") } : null,
        ("Normal", "CDF") => new(p => NormalTail(p[0], p[1], p[2]), Positive(1)),
        ("LogNormal", "CDF") => new(p => NormalTail(p[0], p[1], Log(p[2])), Positive(1, 2)),
        ("Normal", "InvCDF") => new(
            p => p[0] - RootTwo * p[1] * (2 * p[2]).Then("ErfcInv"),
            [.. Positive(1, 2), (2, Operator.GreaterOrEqual, 1)]),
        _ => null,
    };

    private static Distribution? LogDensity(string type) => type switch
    {
        "Normal" => new(p => NormalLogDensity(p[0], p[1], p[2]), Positive(1)),
        "LogNormal" => new(p => NormalLogDensity(p[0], p[1], Log(p[2])) - Log(p[2]), Positive(1, 2)),
        "Exponential" => new(p => Log(p[0]) - p[0] * p[1], [.. Positive(0), (1, Operator.Less, 0)]),
        "Gamma" =>
            new(p => p[0] * Log(p[1]) + (p[0] - 1) * Log(p[2]) - p[1] * p[2] - LogGamma(p[0]), Positive(0, 1, 2)),
        "Beta" => new(
            p =>
                (p[0] - 1) * Log(p[2])
                    + (p[1] - 1) * (-1 * p[2]).Then("LogP1")
                    + LogGamma(p[0] + p[1]) - LogGamma(p[0]) - LogGamma(p[1]),
            [.. Positive(0, 1, 2), (2, Operator.GreaterOrEqual, 1)]),
        "Cauchy" => new(p => -1 * (Log(Math.PI * p[1]) + Square((p[2] - p[0]) / p[1]).Then("LogP1")), Positive(1)),
        "StudentT" => new(
            p =>
                LogGamma(
                    0.5 * (p[2] + 1)) - LogGamma(
                        0.5 * p[2]) - 0.5 * Log(
                            Math.PI * p[2]) - Log(p[1]) - 0.5 * (p[2] + 1) * (Square(
                                (p[3] - p[0]) / p[1]) / p[2]).Then("LogP1"),
            [.. Positive(1, 2), (2, Operator.GreaterOrEqual, MostFreedom)]),
        "Poisson" => new(p => p[1] * Log(p[0]) - p[0] - LogGamma(p[1] + 1), [.. Positive(0), (1, Operator.Less, 0)]),
        _ => null,
    };

    private static (int, Operator, double)[] Positive(params int[] arguments) =>
        Array.ConvertAll(arguments, argument => (argument, Operator.LessOrEqual, 0.0));

    private static Term NormalLogDensity(Term mean, Term deviation, Term x) =>
        -0.5 * Square((x - mean) / deviation) - Log(deviation) - LogRootTwoPi;

    private static Term NormalTail(Term mean, Term deviation, Term x) =>
        0.5 * ((mean - x) / (RootTwo * deviation)).Then("Erfc");

    private static Term Square(Term x) => x * x;

    private static Term Log(Term x) => x.Then("Log");

    private static Term LogGamma(Term x) => x.Then("GammaLn");
}
