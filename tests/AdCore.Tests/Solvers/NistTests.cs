using System.Globalization;
using System.Runtime.CompilerServices;
using AdGen.Solvers;

namespace AdGen.Tests.Solvers;

/// <summary>NIST's Statistical Reference Datasets for nonlinear regression, read from ../shared/data/nist beside the checkout.</summary>
public class NistTests
{
    private static readonly string[] Problems =
    [
        "Bennett5", "BoxBOD", "Chwirut1", "Chwirut2", "DanWood", "ENSO", "Eckerle4", "Gauss1", "Gauss2", "Gauss3", "Hahn1", "Kirby2", "Lanczos1", "Lanczos2",
        "Lanczos3", "MGH09", "MGH10", "MGH17", "Misra1a", "Misra1b", "Misra1c", "Misra1d", "Nelson", "Rat42", "Rat43", "Roszman1", "Thurber",
    ];

    [Test]
    public void ReachesTheCertifiedValues([ValueSource(nameof(Problems))] string problem, [Values(0, 1)] int start)
    {
        if (!File.Exists(PathOf(problem)))
            Assert.Ignore("NIST's reference data is not beside the checkout.");
        string[][] lines = [.. File.ReadLines(PathOf(problem)).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        double[][] parameters = [.. lines.Where(words => words is [['b', ..], "=", _, _, _, _]).Select(words => Numbers(words[2..]))];
        double[][] data = [.. lines.SkipWhile(words => words is not ["Data:", "y", ..]).Skip(1).Where(words => words.Length > 0).Select(Numbers)];

        LeastSquaresResult fit = Optimizer.LeastSquares(ReducedFunction.Record(
            b => [.. data.Select(row => NistModels.Predict(problem, b, row[1..]) - (problem == "Nelson" ? Math.Log(row[0]) : row[0]))], [.. parameters.Select(row => row[start])]));

        (double digits, double errorDigits) = (Digits(fit.Point, 2), Digits(fit.StandardErrors, 3));
        TestContext.Out.WriteLine(FormattableString.Invariant($"{problem} {start + 1}: {digits:F1} digits, {errorDigits:F1} in the standard errors, {fit.Iterations} iterations"));
        Assert.That(fit.Status, Is.EqualTo(OptimizationStatus.Converged));
        Assert.That(digits, Is.GreaterThanOrEqualTo(6));
        // The residuals of Lanczos1 are 1e-13, so doubles hold only three of their digits.
        Assert.That(errorDigits, Is.GreaterThanOrEqualTo(problem == "Lanczos1" ? 2 : 5));

        double Digits(double[] found, int column) => -Math.Log10(found.Zip(parameters, (value, row) => Math.Abs(value / row[column] - 1)).Max(error => double.IsNaN(error) ? 1 : error));
    }

    private static string PathOf(string problem, [CallerFilePath] string here = "") => Path.Combine(Path.GetDirectoryName(here)!, "../../../../shared/data/nist", problem + ".dat");

    private static double[] Numbers(string[] words) => Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture));
}
