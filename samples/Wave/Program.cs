using System.Globalization;
using AdGen.Checkpointing;
using AdGen.Solvers;
using Samples;
using Wave;

const int Size = 64, Steps = 400, Snapshots = 12, Iterations = 100;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string plotPath = Path.GetFullPath(args is [string path] ? path : "wave.png");

using var survey = new Survey(Size, Steps, Schedule.Revolve(Steps, Snapshots));
Console.WriteLine($"{Steps} steps on {Size} × {Size} nodes. The tape takes {survey.Tape.Usage.Bytes / 1e6:F1} MB with {survey.Tape.Usage.Snapshots} snapshots.");

// Ctrl+C ends the search with the best speed so far.
using var interruption = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    interruption.Cancel();
};
var bar = new ProgressBar(Iterations);
(survey.Tape.Progress, survey.Tape.CancellationToken) = (bar, interruption.Token);

double firstMisfit = survey.Misfit.Value;
OptimizationResult fit = Optimizer.Minimize(survey.Misfit, new()
{
    MaxIterations = Iterations,
    Lower = [.. survey.Truth.Select(_ => 0.7)],
    Upper = [.. survey.Truth.Select(_ => 1.3)],
    Progress = bar,
    CancellationToken = interruption.Token,
});

double error = Math.Sqrt(fit.Point.Zip(survey.Truth, (found, exact) => Math.Pow(found - exact, 2)).Sum() / survey.Truth.Sum(exact => Math.Pow(exact - 1, 2)));
Console.WriteLine($"\nThe misfit fell from {firstMisfit:G3} to {fit.Value:G3}, and {error:P0} of the error in the speed is left. {survey.Tape.Usage.RecomputedSteps} steps were run again.");
FieldPlot.Save("wave speed", survey.Truth, fit.Point, plotPath);
Console.WriteLine($"Saved the plot to {plotPath}");
