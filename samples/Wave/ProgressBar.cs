using AdGen;
using AdGen.Solvers;

namespace Wave;

/// <summary>One line that shows the search and the sweep under way. Into a file it writes a line for every tenth iteration instead.</summary>
internal sealed class ProgressBar(int iterations) : IProgress<OptimizationProgress>, IProgress<SweepProgress>
{
    private const int Width = 40;
    private string line = "";

    public void Report(OptimizationProgress value)
    {
        line = $"[{new string('#', Width * value.Iteration / iterations),-Width}] {value.Iteration,3}/{iterations}  misfit {value.Value:0.00e+00}";
        if (Console.IsOutputRedirected && value.Iteration % 10 == 0)
            Console.WriteLine(line);
    }

    public void Report(SweepProgress value)
    {
        if (!Console.IsOutputRedirected)
            Console.Write($"\r{line}  {value.Kind,-7} {value.Fraction,5:P0}");
    }
}
