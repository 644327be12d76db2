using System.Diagnostics;
using System.Globalization;
using AdGen;
using AdGen.Solvers;
using Conductivity;
using Samples;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string plotPath = Path.GetFullPath(args is [string path] ? path : "conductivity.png");
var clock = Stopwatch.StartNew();

OptimizationResult coarseFit;
using (var coarse = new Recovery(cells: 32))
    coarseFit = coarse.Run();

using var recovery = new Recovery(cells: 128);
ReducedFunctional misfit = recovery.Misfit;
Console.WriteLine($"128 × 128 cells, {misfit.Size} controls. Misfit at the start: {misfit.Value:G6}");

TaylorTestResult taylor = TaylorTest.Run(misfit, misfit.Point, direction: recovery.Mesh.Interpolate((x, y) => 1 + x * y).Values);
Console.WriteLine($"Taylor rates: {taylor.FirstOrderRate:F2} with the gradient, {taylor.SecondOrderRate:F2} with the Hessian (right derivatives give 2 and 3)");

Console.WriteLine($"\n{"iteration",9}  {"misfit",10}  {"gradient",9}");
OptimizationResult fit = recovery.Run(new EveryOtherIteration());
Console.WriteLine($"\n{fit.Status} after {fit.Iterations} iterations; on 32 × 32 cells it takes {coarseFit.Iterations}.");
Console.WriteLine($"The recovered log k is {recovery.ErrorOf(fit.Point):P0} from the truth.");

double solve = Seconds(() => misfit.Evaluate(recovery.Truth.Values)), gradient = Seconds(() => misfit.Gradient());
Console.WriteLine($"A forward solve takes {solve:F2} s, and a gradient {gradient:F2} s more.");

FieldPlot.Save("conductivity", Array.ConvertAll(recovery.Truth.Values, Math.Exp), Array.ConvertAll(fit.Point, Math.Exp), plotPath);
Console.WriteLine($"Saved the plot to {plotPath}, after {clock.Elapsed.TotalSeconds:F0} s in all.");
return fit.Status == OptimizationStatus.Converged ? 0 : 1;

static double Seconds(Action action)
{
    long start = Stopwatch.GetTimestamp();
    action();
    return Stopwatch.GetElapsedTime(start).TotalSeconds;
}

// Progress<T> would print from another thread, out of order.
internal sealed class EveryOtherIteration : IProgress<OptimizationProgress>
{
    public void Report(OptimizationProgress value)
    {
        if (value.Iteration % 2 == 0)
            Console.WriteLine($"{value.Iteration,9}  {value.Value,10:0.0000e+00}  {value.GradientNorm,9:0.00e+00}");
    }
}
