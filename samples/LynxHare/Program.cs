using System.Globalization;
using AdGen;
using AdGen.Solvers;
using LynxHare;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string plotPath = Path.GetFullPath(args is [string path] ? path : "lynx-hare.png");
double[] start = [.. LotkaVolterra.FirstGuess];

ReducedFunctional misfit = ReducedFunctional.Record(LotkaVolterra.Misfit, start);
Console.WriteLine($"Misfit at the start: {misfit.Value:G6}");

TaylorTestResult taylor = TaylorTest.Run(misfit, start, direction: start);
Console.WriteLine($"Taylor rates: {taylor.ZerothOrderRate:F2}, {taylor.FirstOrderRate:F2}, {taylor.SecondOrderRate:F2} (right derivatives give 1, 2, 3)");

Console.WriteLine($"\n{"iteration",9}  {"misfit",9}  {"gradient",9}");
OptimizationResult fit = Optimizer.Minimize(misfit, new() { Progress = new EveryTenthIteration() });

Console.WriteLine($"\n{fit.Status} after {fit.Iterations} iterations, with misfit {fit.Value:G6}");
foreach ((string name, double value) in LotkaVolterra.ControlNames.Zip(fit.Point))
    Console.WriteLine($"  {name,-2} = {value:G6}");

FitPlot.Save(fit.Point, plotPath);
Console.WriteLine($"\nSaved the plot to {plotPath}");
return fit.Status == OptimizationStatus.Converged ? 0 : 1;

// Progress<T> would print from another thread, out of order.
internal sealed class EveryTenthIteration : IProgress<OptimizationProgress>
{
    public void Report(OptimizationProgress value)
    {
        if (value.Iteration % 10 == 0)
            Console.WriteLine($"{value.Iteration,9}  {value.Value,9:F6}  {value.GradientNorm,9:0.00e+00}");
    }
}
