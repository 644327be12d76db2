using ScottPlot;

namespace Conductivity;

internal static class FieldPlot
{
    public static void Save(MeshFunction truth, double[] recovered, string path)
    {
        var figure = new Multiplot();
        figure.AddPlots(2);
        figure.Layout = new ScottPlot.MultiplotLayouts.Columns();
        int side = truth.Mesh.Cells + 1;
        foreach ((int index, (string title, double[] values)) in new[] { ("True conductivity", truth.Values), ("Recovered", recovered) }.Index())
        {
            double[,] grid = new double[side, side];
            for (int node = 0; node < values.Length; node++)
                grid[side - 1 - node / side, node % side] = Math.Exp(values[node]);
            Plot plot = figure.GetPlot(index);
            var map = plot.Add.Heatmap(grid);
            (map.Rectangle, map.ManualRange) = (new CoordinateRect(0, 1, 0, 1), new ScottPlot.Range(Math.Exp(truth.Values.Min()), Math.Exp(truth.Values.Max())));
            plot.Add.ColorBar(map);
            plot.Axes.SetLimits(0, 1, 0, 1);
            plot.Title(title);
        }
        figure.SavePng(path, 960, 420);
    }
}
