using ScottPlot;

namespace Samples;

/// <summary>Two fields on a square grid, side by side in the colours of the first.</summary>
internal static class FieldPlot
{
    public static void Save(string name, double[] truth, double[] recovered, string path)
    {
        var figure = new Multiplot();
        figure.AddPlots(2);
        figure.Layout = new ScottPlot.MultiplotLayouts.Columns();
        int side = (int)Math.Sqrt(truth.Length);
        foreach ((int index, (string title, double[] values)) in new[] { ("True " + name, truth), ("Recovered", recovered) }.Index())
        {
            double[,] grid = new double[side, side];
            for (int node = 0; node < values.Length; node++)
                grid[side - 1 - node / side, node % side] = values[node];
            Plot plot = figure.GetPlot(index);
            var map = plot.Add.Heatmap(grid);
            (map.Rectangle, map.ManualRange) = (new CoordinateRect(0, 1, 0, 1), new ScottPlot.Range(truth.Min(), truth.Max()));
            plot.Add.ColorBar(map);
            plot.Axes.SetLimits(0, 1, 0, 1);
            plot.Title(title);
        }
        figure.SavePng(path, 960, 420);
    }
}
